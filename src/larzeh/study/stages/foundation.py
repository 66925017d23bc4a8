"""[foundation]: clause 9's study of a mat over a fault's offset, as a screening analysis."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from larzeh.codes.fault_zone.assessment import Assessment
from larzeh.codes.fault_zone.mat import Mat, MatStudy, study_mat
from larzeh.codes.fault_zone.rules import MAX_LENGTH_M
from larzeh.errors import InputError, located
from larzeh.i18n import _
from larzeh.io.sections import Section
from larzeh.notices import warn
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import Output, TableOutput
from larzeh.study.stage import Run, Stage, Study
from larzeh.study.stages import parcels

_LEAST_SPACING_M = 0.5


class FoundationSection(Section):
    parcel: str | int | None = None
    vertical_offset_m: float | None = Field(default=None, ge=0, le=10)
    length_m: float = Field(ge=3, le=200)
    width_m: float = Field(ge=1, le=200)
    thickness_m: float = Field(ge=0.2, le=10)
    columns_m: list[float] = Field(min_length=2, max_length=100)
    load_kpa: float = Field(ge=1, le=2000)
    height_m: float = Field(gt=0, le=300)
    gravity_height_m: float | None = Field(default=None, ge=0)
    elastic_modulus_mpa: float = Field(default=25_000, ge=1000, le=1e6)
    unit_weight_kn_m3: float = Field(default=25, ge=0, le=80)
    subgrade_modulus_kn_m3: float = Field(ge=100, le=5e6)
    bearing_capacity_kpa: float = Field(gt=0, le=1e5)
    friction_coefficient: float = Field(gt=0, le=1.5)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.parcel is None and self.vertical_offset_m is None:
            raise InputError(_("Give vertical_offset_m, or the parcel whose offset to use."), key="vertical_offset_m")
        crowded = any(right - left < _LEAST_SPACING_M for left, right in pairwise(self.columns_m))
        if crowded or self.columns_m[0] < 0 or self.columns_m[-1] > self.length_m:
            message = _(
                "List the columns' distances from the mat's left end in rising order, from 0 to {length:g} m and at "
                "least 0.5 m apart.",
                length=self.length_m,
            )
            raise InputError(message, key="columns_m")
        if (self.gravity_height_m or 0) > self.height_m:
            raise InputError(_("The centre of gravity is above the roof. Lower it."), key="gravity_height_m")
        return self


@dataclass(frozen=True)
class FoundationInputs:
    mat: Mat
    vertical_offset_m: float
    parcel: Assessment | None


def prepare(section: FoundationSection, study: Study) -> FoundationInputs:
    gravity_height_m = section.height_m / 2 if section.gravity_height_m is None else section.gravity_height_m
    mat = Mat(
        **section.model_dump(exclude={"parcel", "vertical_offset_m", "columns_m", "gravity_height_m"}),
        columns_m=tuple(section.columns_m),
        gravity_height_m=gravity_height_m,
    )
    if mat.pressure_kpa >= mat.bearing_capacity_kpa:
        message = _(
            "{capacity:g} kPa cannot carry the building and mat, which press with {pressure:g} kPa. Give the ultimate "
            "bearing capacity in kPa, not the allowable pressure.",
            capacity=mat.bearing_capacity_kpa,
            pressure=mat.pressure_kpa,
        )
        raise InputError(message, key="bearing_capacity_kpa")
    if max(mat.length_m, mat.width_m) > MAX_LENGTH_M:
        warn(_("The mat is longer than the 40 m that clause 7 allows."))

    parcel, offset_m = None, section.vertical_offset_m
    if section.parcel is not None:
        with located(key="parcel"):
            parcel = study.inputs(parcels.STAGE).assessment(str(section.parcel))
        offset_m = parcel.greatest("vertical_m") if offset_m is None else offset_m
    if offset_m is None:
        raise InputError(_("This parcel is outside every zone. Give vertical_offset_m instead."), key="parcel")
    return FoundationInputs(mat, offset_m, parcel)


def compute(inputs: FoundationInputs, run: Run) -> MatStudy:
    study = study_mat(inputs.mat, inputs.vertical_offset_m)
    if not study.cases:
        message = _("The building finds no equilibrium even on level ground. Check its load, its height and the soil.")
        raise InputError(message, file=run.study.path, key="foundation")
    if study.unstable:
        message = _(
            "The building overturns, or finds no equilibrium, at {count} of the outcrop's positions. The mat's "
            "envelopes leave those out and cannot be used for design.",
            count=len(study.unstable),
        )
        warn(message)
    return study


def outputs(inputs: FoundationInputs, study: MatStudy) -> Iterator[Output]:
    envelopes = {"x_m": study.x_m}
    for quantity, name in (
        ("moment_knm", "moment_knm_m"),
        ("shear_kn", "shear_kn_m"),
        ("pressure_kpa", "pressure_kpa"),
    ):
        envelopes[f"min_{name}"], envelopes[f"max_{name}"] = study.envelope(quantity)
    yield TableOutput("mat_envelopes", pd.DataFrame(envelopes))

    figures = ("unsupported_m", "rotation", "overturning_ratio", "column_rotation", "column_distortion")
    stable = [
        {"outcrop_m": case.outcrop_m, "dropped_side": case.dropped_side, "stable": True}
        | {name: getattr(case, name) for name in figures}
        | {
            "p_delta_knm_m": case.p_delta_knm,
            "min_moment_knm_m": case.state.moment_knm.min(),
            "max_moment_knm_m": case.state.moment_knm.max(),
            "max_shear_kn_m": np.abs(case.state.shear_kn).max(),
        }
        for case in study.cases
    ]
    unstable = [{"outcrop_m": at_m, "dropped_side": side, "stable": False} for at_m, side in study.unstable]
    sweep = pd.DataFrame([*stable, *unstable]).sort_values(["dropped_side", "outcrop_m"], ignore_index=True)
    yield TableOutput("mat_sweep", sweep)

    summary = (
        {"vertical_offset_m": study.vertical_offset_m, "stable": not study.unstable}
        | {name: study.greatest(name) for name in figures}
        | {
            "p_delta_knm_m": study.greatest("p_delta_knm"),
            "min_moment_knm_m": sweep["min_moment_knm_m"].min(),
            "max_moment_knm_m": sweep["max_moment_knm_m"].max(),
            "max_shear_kn_m": sweep["max_shear_kn_m"].max(),
            "settlement_design_required": study.needs_settlement_design,
            "tilt_gap_m": study.tilt_gap_m,
            "drag_shear_kn": study.drag_shear_kn,
            "drag_moment_knm": study.drag_moment_knm,
        }
    )
    yield TableOutput("mat_summary", pd.DataFrame([summary]))


def chapter(inputs: FoundationInputs, study: MatStudy) -> Chapter:
    from larzeh.report.chapters.foundation import foundation_chapter

    return foundation_chapter(study, inputs.parcel)


STAGE: Stage[FoundationInputs, MatStudy] = Stage(
    name="foundation", section=FoundationSection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
