"""[liquefaction]: safety factors and the potential index of every borehole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
import shapely
from pydantic import Field

from larzeh.errors import InputError, Problems
from larzeh.i18n import _, some_names
from larzeh.io.sections import Section
from larzeh.notices import warn
from larzeh.report.chapters.liquefaction import chapter
from larzeh.soil.borehole import Borehole
from larzeh.soil.liquefaction import INDEX_DEPTH_M, Settings, Slice, assess, potential, potential_index
from larzeh.study.outputs import LayerOutput, Output, TableOutput
from larzeh.study.stage import Run, Stage, Study
from larzeh.study.stages import boreholes, site_spectrum

# The result's columns, and the terms of `Triggering` that fill them.
_TERMS = {
    "n1_60cs": "clean_sand_blows",
    "rd": "stress_reduction",
    "csr": "stress_ratio",
    "crr": "resistance_ratio",
    "msf": "magnitude_factor",
    "k_sigma": "confinement_factor",
    "safety_factor": "safety_factor",
}


class LiquefactionSection(Section):
    """`pga_g` is at the ground surface. It and the magnitude come from [site_spectrum] unless given."""

    pga_g: float | None = Field(default=None, gt=0, le=2.5)
    magnitude: float | None = Field(default=None, ge=5, le=9)
    equipment_factor: float = Field(default=Settings.equipment_factor, ge=0.5, le=1.6)
    clay_like_pi: float = Field(default=Settings.clay_like_plasticity_index, ge=0, le=50)
    index_limits: tuple[float, float] = (5.0, 15.0)


@dataclass(frozen=True)
class LiquefactionJob:
    section: LiquefactionSection
    ground: boreholes.Ground
    synthetic: bool


@dataclass(frozen=True)
class Assessment:
    borehole: Borehole
    pga_g: float
    magnitude: float
    slices: list[Slice]
    limits: tuple[float, float]

    @property
    def index(self) -> float:
        return potential_index(self.slices)

    @property
    def potential(self) -> str:
        """Ground that was not tested throughout is never called safe."""
        return potential(self.index, self.limits) if self.complete or self.index > 0 else "unknown"

    @property
    def least_safety_factor(self) -> float:
        """NaN where no depth can liquefy."""
        factors = (part.triggering.safety_factor for part in self.slices if part.triggering)
        return min(filter(math.isfinite, factors), default=math.nan)

    @property
    def liquefied_m(self) -> float:
        return sum((part.bottom_m - part.top_m for part in self.slices if part.status == "liquefies"), 0.0)

    @property
    def complete(self) -> bool:
        """Whether the index covers all the soil that could add to it. If not, it is a lower bound."""
        untested = any(part.status == "no_test" and part.top_m < INDEX_DEPTH_M for part in self.slices)
        deep_enough = self.borehole.depth_m >= INDEX_DEPTH_M or self.borehole.layers[-1].soil == "rock"
        return deep_enough and not untested


def prepare(section: LiquefactionSection, study: Study) -> LiquefactionJob:
    ground = study.inputs(boreholes.STAGE)
    problems = Problems()
    for key in ("pga_g", "magnitude"):
        if getattr(section, key) is None and not study.has("site_spectrum"):
            problems.add(_("A value is missing. Give it, or add a [site_spectrum] section to find it."), key=key)
    if not 0 < section.index_limits[0] < section.index_limits[1]:
        problems.add(_("Give two rising values above zero, such as [5, 15]."), key="index_limits")
    problems.raise_any()
    if unknown := [each.borehole.name for each in ground.profiles if each.borehole.water_table_m is None]:
        raise InputError(
            _(
                "Liquefaction needs the water table, which these logs lack: {names}. Give its depth or the word dry "
                "in the column water_table_m, or set water_table_m in [boreholes].",
                names=some_names(unknown),
            ),
            file=ground.section.file,
        )
    simulated = section.pga_g is None and study.inputs(site_spectrum.STAGE).source.synthetic
    return LiquefactionJob(section, ground, ground.section.synthetic or simulated)


def compute(job: LiquefactionJob, run: Run) -> list[Assessment]:
    section, cell_of = job.section, job.ground.cell_of
    settings = Settings(section.clay_like_pi, section.equipment_factor)
    spectra = run.result(site_spectrum.STAGE).cells if run.study.has("site_spectrum") else []
    by_cell = {each.cell.name: each for each in spectra}
    assessments = []
    for borehole in (profile.borehole for profile in job.ground.profiles):
        cell = cell_of[borehole.name].name
        pga_g = section.pga_g or by_cell[cell].surface_pga_g
        magnitude = section.magnitude or by_cell[cell].rock.earthquake.magnitude
        slices = assess(borehole, magnitude, pga_g, job.ground.settings.assumptions, settings)
        assessments.append(Assessment(borehole, pga_g, magnitude, slices, section.index_limits))
    _warn(section, assessments)
    return assessments


def _warn(section: LiquefactionSection, assessments: list[Assessment]) -> None:
    parts = [(each.borehole.name, part) for each in assessments for part in each.slices]
    liquefying = [(name, part.layer) for name, part in parts if part.status == "liquefies"]
    if "clay_like_pi" not in section.model_fields_set and any(part.status == "clay_like" for _name, part in parts):
        warn(
            _(
                "Clay, and silt of PI {index:g} or more, is taken not to liquefy. This limit is unverified: set "
                "clay_like_pi to confirm or change it.",
                index=section.clay_like_pi,
            )
        )
    if names := [each.borehole.name for each in assessments if not each.complete]:
        warn(
            _(
                "The liquefaction index is only a lower bound where blow counts do not cover the top 20 m: {names}.",
                names=some_names(names),
            )
        )
    if names := [name for name, layer in liquefying if layer.fines_pct is None]:
        warn(
            _(
                "Liquefying layers with no fines content are given the least of their class, which is on the safe "
                "side, in {names}.",
                names=some_names(names),
            )
        )
    if names := [name for name, part in parts if part.triggering and part.layer.soil == "gravel"]:
        warn(
            _(
                "Gravel inflates the blow count, so its safety against liquefaction may be overstated, in {names}.",
                names=some_names(names),
            )
        )


def outputs(job: LiquefactionJob, assessments: list[Assessment]) -> Iterator[Output]:
    layers = pd.DataFrame(
        {
            "borehole": each.borehole.name,
            "top_m": part.top_m,
            "bottom_m": part.bottom_m,
            "soil": part.layer.soil,
            "status": part.status,
            "total_stress_kpa": part.total_stress_kpa,
            "effective_stress_kpa": part.effective_stress_kpa,
            "n60": math.nan if part.n60 is None else part.n60,
            **{column: getattr(part.triggering, term, math.nan) for column, term in _TERMS.items()},
        }
        for each in assessments
        for part in each.slices
    )
    yield TableOutput("liquefaction_layers", layers.replace(math.inf, math.nan))
    summary = pd.DataFrame(
        {
            "borehole": each.borehole.name,
            "lon": each.borehole.lon,
            "lat": each.borehole.lat,
            "pga_g": each.pga_g,
            "magnitude": each.magnitude,
            "min_safety_factor": each.least_safety_factor,
            "liquefied_m": each.liquefied_m,
            "lpi": each.index,
            "potential": each.potential,
            "complete": each.complete,
            "synthetic": job.synthetic,
        }
        for each in assessments
    ).astype({"lon": float, "lat": float})
    yield TableOutput("liquefaction_index", summary)
    if len(placed := summary.dropna(subset="lon")):
        yield LayerOutput("liquefaction_index", placed, shapely.points(placed[["lon", "lat"]].to_numpy()))


STAGE: Stage[LiquefactionJob, list[Assessment]] = Stage(
    name="liquefaction", section=LiquefactionSection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
