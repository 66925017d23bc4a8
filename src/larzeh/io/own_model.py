"""A user's own ground-motion model: a small TOML file that describes a table of coefficients."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from larzeh.errors import InputError, located, suggest
from larzeh.gmm.coefficients import CoefficientTable
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import Measure
from larzeh.gmm.model import Component
from larzeh.gmm.ranges import ASSUMED_VS30, Range
from larzeh.gmm.table_model import AccelerationUnit, LengthUnit, TableModel
from larzeh.i18n import _
from larzeh.io.columns import Number, Text
from larzeh.io.measures import MeasureColumn
from larzeh.io.sections import Section, parse_section
from larzeh.io.tables import Table, read_table
from larzeh.io.toml import read_toml
from larzeh.notices import warn

_TERMS = ("constant", "m", "m2", "log_r", "m_log_r", "r", "h_km")
# Published models put the peak of the median spectrum well inside these limits, for Mw 6.5 at 20 km on rock.
_CREDIBLE_PEAK_G = (0.03, 2.0)


class _Description(Section):
    coefficients: Path
    sheet: str | None = None
    log_base: Literal[10, "e"]
    acceleration_unit: AccelerationUnit
    length_unit: LengthUnit | None = None
    distance: Literal["rrup", "rjb", "rhypo", "repi"]
    component: Literal["geometric_mean", "gmroti50", "rotd50", "larger"]
    magnitude_scale: Literal["Mw", "Ms"] = "Mw"
    site_limits: list[Annotated[float, Field(ge=50, le=3000)]] = Field(default_factory=list)
    magnitude_range: tuple[float, float]
    distance_range_km: tuple[float, float]
    vs30_range: tuple[float, float] | None = None

    @field_validator("log_base", mode="before")
    @classmethod
    def _unquoted(cls, given: object) -> object:
        return 10 if given == "10" else given

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if any(softer >= stiffer for stiffer, softer in pairwise(self.site_limits)):
            raise InputError(
                _("Give the limits from the stiffest class down, like [750, 375, 175]."), key="site_limits"
            )
        for key in ("magnitude_range", "distance_range_km", "vs30_range"):
            if (ends := getattr(self, key)) and ends[0] >= ends[1]:
                raise InputError(_("Give the lower limit first."), key=key)
        return self


def load_own_model(path: Path, name: str) -> TableModel:
    """Read and check a model's description and its table."""
    with located(file=path):
        given: _Description = parse_section(_Description, read_toml(path), "", path.absolute().parent)
        table = _read_coefficients(given)
        if given.length_unit is None and any(measure.unit != "g" for measure in table.measures):
            raise InputError(_('The table has PGV or PGD. Give their unit of length, "cm" or "m".'), key="length_unit")
    distance = f"{given.distance}_km"
    model = TableModel(
        name=name,
        table=table,
        log_base=10 if given.log_base == 10 else np.e,
        acceleration_unit=given.acceleration_unit,
        length_unit=given.length_unit or "cm",
        distance=distance,
        site_limits=given.site_limits,
        component=Component[given.component.upper()],
        magnitude_scale=given.magnitude_scale,
        ranges=(
            Range("ms" if given.magnitude_scale == "Ms" else "magnitude", *given.magnitude_range),
            Range(distance, *given.distance_range_km),
            Range("vs30", *given.vs30_range) if given.vs30_range else ASSUMED_VS30,
        ),
    )
    _warn_if_incredible(model, path)
    return model


def _read_coefficients(given: _Description) -> CoefficientTable:
    sites = [f"site_{number}" for number in range(1, len(given.site_limits) + 2)]
    names = [*_TERMS, *sites, "sigma"]
    columns = [
        MeasureColumn("imt", aliases=("period", "t", "دوره تناوب", "پریود")),
        *(Number(name, unit="km" if name == "h_km" else None, required=False) for name in _TERMS),
        # The stiffest class is often the reference, with no constant of its own.
        *(Number(name, required=name != "site_1") for name in sites),
        Number("sigma", above=0, maximum=2),
        Text("note", aliases=("notes", "remarks", "comment", "comments", "توضیح", "توضیحات"), required=False),
    ]

    def check(table: Table) -> None:
        first_row: dict[Measure, int] = {}
        repeated = [first_row.setdefault(measure, row) != row for row, measure in enumerate(table["imt"])]
        table.reject(repeated, "imt", _("An earlier row has the same measure. Keep one of them."))
        for name in filter(table.has, names):
            table.reject(np.isnan(table[name]), name, _("The cell is blank. Write 0 for a term that the model lacks."))
        if table.extra:
            # A misnamed coefficient would otherwise count as zero.
            message = _("This column is no term of the model. Rename or remove it, or add a site limit for it.")
            raise InputError(f"{message} {suggest(table.extra[0], names)}", file=table.file, column=table.extra[0])

    table = read_table(given.coefficients, columns, sheet=given.sheet, check=check)
    return CoefficientTable(tuple(table["imt"]), {name: np.nan_to_num(table[name]) for name in names})


def _warn_if_incredible(model: TableModel, path: Path) -> None:
    """A wrong unit, log base or sign shows as motions that are out by a factor of ten or more."""
    accelerations = [measure for measure in model.table.measures if measure.unit == "g"]
    if not accelerations:
        return
    example = Conditions(magnitude=6.5, vs30=760, rrup_km=20, rjb_km=20, rhypo_km=20, repi_km=20)
    peak_g = float(np.exp(min(model.ln_median(example, accelerations).max(), 700)))
    if not _CREDIBLE_PEAK_G[0] <= peak_g <= _CREDIBLE_PEAK_G[1]:
        warn(
            _(
                "{file}: the model gives at most {value:.3g} g for Mw 6.5 at 20 km on rock, which is not credible. "
                "Check its unit, its log base and the signs of its coefficients.",
                file=path.name,
                value=peak_g,
            )
        )
