"""One ground-motion model applied to a table of earthquakes and sites."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from larzeh.arrays import Floats
from larzeh.errors import InputError, located, suggest
from larzeh.gmm import get_model
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.magnitudes import mw_from_ms
from larzeh.gmm.measures import Measure, parse_measure
from larzeh.gmm.model import Model, SiteTerm
from larzeh.gmm.model_set import ModelSet
from larzeh.i18n import _
from larzeh.io.columns import Choice, Column, Number
from larzeh.io.headers import match_headers
from larzeh.io.measures import MeasureColumn
from larzeh.io.tables import Source, Table, read_table
from larzeh.notices import warn

_RESULTS = ("median", "sigma_ln", "tau", "phi")
_MW = Number("mag", aliases=("magnitude", "mw", "m", "بزرگا", "بزرگی", "بزرگای گشتاوری"), minimum=1, maximum=10)
_MS = Number("ms", minimum=1, maximum=10)
_DISTANCES = ("rrup", "rjb", "rhypo", "repi", "rseis")
# By the field of Conditions that each fills.
_NUMBERS = {
    "rake": Number("rake", aliases=("زاویه لغزش",), unit="deg", minimum=-360, maximum=360),
    "dip": Number("dip", aliases=("شیب",), unit="deg", above=0, maximum=90),
    "ztor_km": Number("ztor", unit="km", minimum=0, maximum=100),
    **{f"{name}_km": Number(name, unit="km", minimum=0, maximum=2000) for name in _DISTANCES},
    "vs30": Number("vs30", unit="m/s", minimum=30, maximum=5000),
    "z2pt5_km": Number("z2pt5", aliases=("z2.5",), unit="km", minimum=0, maximum=30, required=False),
    "z1pt0_km": Number("z1pt0", aliases=("z1.0",), unit="km", minimum=0, maximum=8, required=False),
}


def ground_motion(
    model: str | PathLike[str],
    rows: Source,
    *,
    imts: Sequence[str] | None = None,
    site_term: SiteTerm = "published",
    sheet: str | None = None,
) -> pd.DataFrame:
    """The rows, then each one's `median` in g, cm/s or cm, and its `sigma_ln`, `tau` and `phi`.

    `model` is a published model's name, or the .toml file of the user's own. Each row names its measure in the
    column `imt`; with `imts`, it is repeated for each of those instead.

    >>> row = {"mag": 7, "rake": 90, "rjb": 10, "vs30": 760, "imt": "PGA"}
    >>> ground_motion("KaleEtAl2015Iran", [row])["median"].round(3).tolist()
    [0.25]
    """
    chosen = _model(model, site_term)
    alone = ModelSet((chosen,), (1.0,))
    with located(key="imts"):
        asked = [parse_measure(text) for text in ([imts] if isinstance(imts, str) else imts or ())]
        alone.require(asked)
    table = read_table(rows, partial(_columns, chosen, bool(asked)), sheet=sheet, check=partial(_check, chosen))
    if asked and table.has("imt"):
        raise InputError(
            _("The table names its measures in this column. Give no others."), file=table.file, column="imt"
        )
    row_of = np.repeat(np.arange(len(table)), len(asked) or 1)
    codes, measures = pd.factorize(np.array(asked * len(table), dtype=object) if asked else table["imt"])
    given = _given(chosen, table)
    _warn(chosen, table, given, list(measures))
    fields = _with_stand_ins(chosen, given, len(table))

    results = np.full((len(_RESULTS), len(row_of)), np.nan)
    for code, measure in enumerate(measures):
        lines = np.flatnonzero(codes == code)
        conditions = Conditions(**{field: values[row_of[lines]] for field, values in fields.items()})
        prediction = chosen.predict(conditions, [measure])
        results[:2, lines] = np.exp(prediction.ln_median[0]), prediction.sigma[0]
        if parts := chosen.within_between(conditions, [measure]):
            results[2:, lines] = parts[1][0], parts[0][0]
    frame = (
        table.echo().iloc[row_of].reset_index(drop=True).rename(columns={name: f"{name}_input" for name in _RESULTS})
    )
    frame["imt"] = np.array([str(measure) for measure in measures])[codes]
    return frame.assign(**dict(zip(_RESULTS, results, strict=True)))


def _model(model: str | PathLike[str], site_term: SiteTerm) -> Model:
    if site_term not in get_args(SiteTerm):
        message = _("{value!r} is not allowed here.", value=site_term)
        raise InputError(f"{message} {suggest(site_term, get_args(SiteTerm))}", key="site_term")
    if not str(model).lower().endswith(".toml"):
        return get_model(str(model), site_term)
    from larzeh.io.own_model import load_own_model

    return load_own_model(Path(model), Path(model).stem)


def _replaced_by(model: Model) -> dict[str, str]:
    """The fields that a row may leave out if it fills another column, and that column."""
    replaced = {}
    if model.mechanisms:
        replaced["rake"] = "mech"
        if not model.reads_rseis:  # the model that reads Rseis needs the dip for its hanging wall too
            replaced["dip"] = "mech"
    if model.site_classes:
        replaced["vs30"] = "site_class"
    if model.reads_rseis:
        replaced["rrup_km"] = "rseis"
    return replaced


def _columns(model: Model, has_measures: bool, headers: list[str]) -> list[Column]:
    own, other = (_MS, _MW) if model.magnitude_scale == "Ms" else (_MW, _MS)
    found = match_headers(headers, [own, other]).found
    columns: list[Column] = [other if list(found) == [other.name] else own]
    optional = {*_replaced_by(model), "rseis_km"}
    for field, column in _NUMBERS.items():
        if field in model.reads or (field == "rseis_km" and model.reads_rseis):
            columns.append(replace(column, required=False) if field in optional else column)
        elif field == "vs30":  # only to warn when a model for rock is used on soil
            columns.append(replace(column, required=False))
    if model.mechanisms:
        columns.append(Choice("mech", model.mechanisms, aliases=("mechanism", "سازوکار"), required=False))
    if model.site_classes:
        columns.append(Choice("site_class", model.site_classes, required=False))
    return [*columns, MeasureColumn("imt", aliases=("measure", "شاخص شدت"), required=not has_measures)]


def _check(model: Model, table: Table) -> None:
    measures = table["imt"]
    lacking = [measure for measure in set(measures) if measure != "" and not model.supports(measure)]
    table.reject(pd.Series(measures).isin(lacking).to_numpy(), "imt", lambda row: model.refusal(measures[row]))
    for field, other in _replaced_by(model).items():
        name = _NUMBERS[field].name
        message = _("Give either {first} or {second}.", first=name, second=other)
        if not (table.has(name) or table.has(other)):
            raise InputError(message, file=table.file)
        unfilled = np.isnan(table[other]) if other == "rseis" else table[other] == ""
        table.reject(np.isnan(table[name]) & unfilled, name if table.has(name) else other, message)


def _given(model: Model, table: Table) -> dict[str, Floats]:
    """The table's values by field of Conditions, with NaN for blanks."""
    given = {field: table[column.name] for field, column in _NUMBERS.items() if table.has(column.name)}
    given["magnitude"] = table["mag"] if table.has("mag") else mw_from_ms(table["ms"])
    for field, name, classes in (
        ("mechanism", "mech", model.mechanisms),
        ("site_class", "site_class", model.site_classes),
    ):
        if table.has(name):
            given[field] = np.array([classes.index(key) if key else np.nan for key in table[name]], dtype=np.float64)
    if "rseis_km" in given:
        given["rrup_km"] = np.where(np.isnan(given["rseis_km"]), given.get("rrup_km", np.nan), given["rseis_km"])
    return given


def _with_stand_ins(model: Model, given: dict[str, Floats], count: int) -> dict[str, Floats]:
    """Fill the blanks that another column replaces. The value is never used, but a model refuses NaN."""
    return given | {field: np.nan_to_num(given.get(field, np.zeros(count))) for field in _replaced_by(model)}


def _warn(model: Model, table: Table, given: dict[str, Floats], measures: Sequence[Measure]) -> None:
    model.warn_outside_range(Conditions(**given))
    for caution in model.cautions(measures):
        warn(caution)
    if table.has("mag") and model.magnitude_scale == "Ms":
        warn(_("{model} is built on Ms, so Mw is converted to Ms by Scordilis (2006).", model=model.name))
    if table.has("ms") and model.magnitude_scale == "Mw":
        warn(_("{model} is built on Mw, so Ms is converted to Mw by Scordilis (2006).", model=model.name))
    if "z2pt5_km" in model.reads and np.isnan(table["z2pt5"]).any():
        warn(_("Where Z2.5 is not given it is taken as 2 km, at which the basin term is zero."))
    if {"rrup_km", "rjb_km"} <= given.keys() and (count := int(np.sum(given["rrup_km"] < given["rjb_km"] - 0.1))):
        warn(_("Rows whose Rjb exceeds their Rrup, which no fault allows: {count}. Check both columns.", count=count))
