"""The keys of [site_spectrum], and everything that can be checked before it is computed."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from larzeh.codes.standard2800 import VS30_LIMITS_M_S, DesignCode
from larzeh.errors import InputError, Problems, located, suggest
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import PGA
from larzeh.hazard.model import HazardModel
from larzeh.i18n import _, listed, some_names
from larzeh.io.sections import Section
from larzeh.notices import warn
from larzeh.records.source import RecordSource
from larzeh.records.suite import Target
from larzeh.soil.design_spectrum import FLOORS
from larzeh.soil.response import Analysis, sublayer_counts
from larzeh.study.code import CodeSection
from larzeh.study.stage import Study
from larzeh.study.stages import boreholes, hazard, records, sites

Part = Literal["response", "statistics", "uniform_hazard"]

MOST_ANALYSES = 1_000_000
_ONE_SITE_KM = 2.0
_CODE_YEARS = 475


class RockSection(Section):
    """The hazard on rock, from a study made elsewhere. The spectrum is optional and leaves out period 0."""

    pga_g: float = Field(ge=0.01, le=2.5)
    magnitude: float = Field(ge=4, le=9)
    distance_km: float = Field(ge=0, le=500)
    periods_s: list[float] = Field(default_factory=list)
    sa_g: list[float] = Field(default_factory=list)

    @model_validator(mode="after")
    def _check_spectrum(self) -> Self:
        if len(self.periods_s) != len(self.sa_g):
            raise InputError(_("Give one value of sa_g for each of periods_s."), key="sa_g")
        if not all(shorter < longer for shorter, longer in pairwise([0, *self.periods_s])):
            raise InputError(_("The periods must rise, from above zero. The value at zero is pga_g."), key="periods_s")
        if self.periods_s and not (self.periods_s[0] <= 0.2 and self.periods_s[-1] >= 1):
            raise InputError(_("The spectrum must cover 0.2 to 1 s at least. Add periods."), key="periods_s")
        if not all(0 < sa_g <= 6 * self.pga_g for sa_g in self.sa_g):
            raise InputError(
                _("Each value must be above zero and at most six times the PGA. Give it in g."), key="sa_g"
            )
        return self

    @property
    def target(self) -> Target:
        if not self.periods_s:
            return Target(self.pga_g)
        return Target(self.pga_g, np.array([0, *self.periods_s]), np.array([self.pga_g, *self.sa_g]))


class RandomSection(Section):
    count: int = Field(ge=1, le=100_000)
    sigma_ln: float | None = Field(default=None, ge=0, le=1)
    vary_layers: bool = False


class SiteSpectrumSection(Section):
    code: CodeSection | None = None
    rock: RockSection | None = None
    return_period: float = Field(default=_CODE_YEARS, ge=10, le=100_000)
    spectra: list[Part] | None = Field(default=None, min_length=1)
    statistics_level: Literal["hazard", "median"] = "hazard"
    smoothing_octaves: float = Field(default=1.0, ge=0, le=3)
    floor: float | None = Field(default=None, ge=0, le=1)
    method: Literal["iwan", "eql", "linear"] = "iwan"
    unloading: Literal["masing", "mrdf"] = "masing"
    viscous_damping: float = Analysis.viscous_damping
    strain_ratio: float = Analysis.strain_ratio
    max_iterations: int = Analysis.max_iterations
    randomise: RandomSection | None = None
    report_cells: list[str | int] | None = None


@dataclass(frozen=True, eq=False)
class SpectrumJob:
    """`parts` names the spectra to average on each soil type. `hazard` and `places` are None where rock is given."""

    section: SiteSpectrumSection
    ground: boreholes.Ground
    code: DesignCode
    floor: float
    analysis: Analysis
    source: RecordSource
    hazard: HazardModel | None
    places: Sites | None
    parts: dict[str, tuple[Part, ...]]
    seed: int
    has_records_section: bool


def prepare(section: SiteSpectrumSection, study: Study) -> SpectrumJob:
    ground = study.inputs(boreholes.STAGE)
    source = study.optional(records.STAGE) or RecordSource(seed=study.seed)
    code = _code(section, study)
    analysis = Analysis(
        method=section.method,
        unloading=section.unloading,
        viscous_damping=section.viscous_damping,
        strain_ratio=section.strain_ratio,
        max_iterations=section.max_iterations,
    )
    _check_size(section, ground, source, analysis)
    with located(file=study.path, key="records"):
        source.candidates(None, source.scaling)
        if section.rock is not None and source.scaling.method == "spectrum":
            section.rock.target.spectrum_at(source.scaling.band_s)
    model, places = _hazard(section, ground, study)
    parts = _parts(section, ground, source, model)
    floor = _floor(section, code)
    return SpectrumJob(
        section, ground, code, floor, analysis, source, model, places, parts, study.seed, study.has("records")
    )


def _code(section: SiteSpectrumSection, study: Study) -> DesignCode:
    if section.code is not None:
        return section.code.resolve()
    for earlier in (study.optional(hazard.STAGE), study.optional(sites.STAGE)):
        if earlier is not None and earlier.code is not None:
            return earlier.code
    raise InputError(_('The code\'s spectrum is missing. Give it, as in code = { city = "Tabriz" }.'), key="code")


def _check_size(
    section: SiteSpectrumSection, ground: boreholes.Ground, source: RecordSource, analysis: Analysis
) -> None:
    problems = Problems()
    for cell in ground.cells:
        with problems.catching():
            sublayer_counts(cell.column, analysis)
    analyses = len(ground.cells) * 2 * source.pairs * (1 + (section.randomise.count if section.randomise else 0))
    if analyses > MOST_ANALYSES:
        message = _(
            "The study needs {count:,} analyses, and the limit is {most:,}. Use fewer random columns or records.",
            count=analyses,
            most=MOST_ANALYSES,
        )
        problems.add(message, key="randomise")
    names = [cell.name for cell in ground.cells]
    for name in map(str, section.report_cells or ()):
        if name not in names:
            message = _("There is no cell '{name}'. {hint}", name=name, hint=suggest(name, names))
            problems.add(message, key="report_cells")
    problems.raise_any()


def _floor(section: SiteSpectrumSection, code: DesignCode) -> float:
    if code.edition != 4:
        warn(code.caveats()[-1])
    if section.return_period != _CODE_YEARS:
        warn(
            _(
                "The site spectra are at {years:g} years, but the code's spectrum, its floor and the ratio to it stay "
                "at the code's design level.",
                years=section.return_period,
            )
        )
    if section.floor is not None:
        return section.floor
    if code.edition not in FLOORS:
        raise InputError(
            _("The 5th edition's floor for a site-specific spectrum is not built in. Give it, as a fraction."),
            key="floor",
        )
    if code.edition == 4:
        warn(_("The 4th edition's floor of 80% is unverified. Check it in the code, and set floor to confirm it."))
    return FLOORS[code.edition]


def _hazard(
    section: SiteSpectrumSection, ground: boreholes.Ground, study: Study
) -> tuple[HazardModel | None, Sites | None]:
    """The hazard model and each cell's place on rock, unless the rock hazard is given."""
    if section.rock is not None:
        if "return_period" in section.model_fields_set:
            raise InputError(
                _("This key has no effect beside '{other}'. Remove it.", other="rock"), key="return_period"
            )
        if study.has("hazard"):
            warn(_("The site spectra rest on the rock hazard given in [site_spectrum], and not on [hazard]."))
        return None, None
    if not study.has("hazard"):
        raise InputError(
            _(
                "The hazard on rock is missing. Add a [hazard] section, or give it directly, as in "
                "rock = { pga_g = 0.3, magnitude = 7, distance_km = 20 }."
            ),
            key="rock",
        )
    job = study.inputs(hazard.STAGE)
    with located(key="rock"):
        job.model.ground_motion.require([PGA])
    unplaced = [cell.borehole.name for cell in ground.cells if cell.borehole.lon is None]
    if unplaced and len(job.sites) > 1:
        raise InputError(
            _(
                "The hazard is found at each borehole, and these have no place: {names}. Give lon and lat, or x and y "
                "with crs in [boreholes].",
                names=some_names(unplaced),
            ),
            file=ground.section.file,
        )
    lon, lat = np.array(
        [
            (job.sites.lon[0], job.sites.lat[0]) if hole.lon is None else (hole.lon, hole.lat)
            for hole in (cell.borehole for cell in ground.cells)
        ]
    ).T
    # The depth of the basin is known only at the study's sites, and holds only near them.
    nearest = job.sites.locate(lon, lat, _ONE_SITE_KM)
    z2pt5 = np.where(nearest >= 0, job.sites.z2pt5[nearest], np.nan)
    ids = np.array([cell.name for cell in ground.cells], dtype=object)
    return job.model, Sites(ids, lon, lat, np.full(len(ids), ground.section.rock_vs_m_s), z2pt5)


def _parts(
    section: SiteSpectrumSection, ground: boreholes.Ground, source: RecordSource, model: HazardModel | None
) -> dict[str, tuple[Part, ...]]:
    """Every spectrum that the inputs allow, unless the user lists them; then each one listed must be possible."""
    wanted = tuple(part for part in get_args(Part) if section.spectra is None or part in section.spectra)
    soils = sorted({cell.velocities.soil_type for cell in ground.cells})
    lacking = [soil for soil in soils if not source.has(VS30_LIMITS_M_S[soil])] if "statistics" in wanted else []
    reasons = []
    if lacking:
        reasons.append(
            _(
                "There is no spectrum from similar records on soil {soils}: the folder of [records] has none on it.",
                soils=listed(lacking),
            )
        )
    if model is None:
        has_spectrum = section.rock is not None and bool(section.rock.periods_s)
    else:
        shortest_s, longest_s = model.ground_motion.period_range_s
        has_spectrum = 0 < shortest_s <= 0.2 and longest_s >= 1
    if "uniform_hazard" in wanted and not has_spectrum:
        reasons.append(
            _(
                "There is no uniform hazard spectrum: it needs periods_s and sa_g in rock, or [hazard] with models "
                "that cover 0.2 to 1 s."
            )
        )
    for reason in reasons:
        if section.spectra is not None:
            raise InputError(reason, key="spectra")
        warn(reason + " " + _("The design spectrum is the mean of the others."))
    possible = {soil: {"statistics": soil not in lacking, "uniform_hazard": has_spectrum} for soil in soils}
    return {soil: tuple(part for part in wanted if possible[soil].get(part, True)) for soil in soils}
