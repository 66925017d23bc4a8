"""Every scenario at every site, in chunks of sites."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from larzeh import spill
from larzeh.arrays import Floats, Integers
from larzeh.chunks import Mapper, OnDemand, split
from larzeh.geo.distances import Distances, distances
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import Measure
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.scenario import Scenario, envelope, scenario_shaking
from larzeh.hazard.scenario_spectra import CodeComparison, code_spectra_g, spectrum_measures, transect
from larzeh.i18n import _
from larzeh.study.stages.scenarios.reading import StudyScenario
from larzeh.study.stages.sites.reading import StudySites

_VALUES_PER_CHUNK = 500_000
_MOST_SITES_ALL_FEATURED = 6


@dataclass(frozen=True, eq=False)
class ScenarioJob:
    """The scenarios, and where, by which models and in which measures they are wanted."""

    scenarios: tuple[StudyScenario, ...]
    sites: StudySites
    model_set: ModelSet
    measures: tuple[Measure, ...]


@dataclass(frozen=True, eq=False)
class Spectra:
    """Each scenario's spectrum at a few sites, with the shape (scenario, period, site). Period 0 is PGA."""

    periods_s: Floats
    sa_g: Floats
    code_g: Floats | None
    """With the shape (period, site)."""


@dataclass(frozen=True, eq=False)
class Shaking:
    """Motions in g, cm/s or cm. The spectra are None if the models share no periods."""

    motion: Floats
    """With the shape (scenario, measure, site)."""
    envelope: Floats
    governing: Integers
    """Which scenario gives the envelope; both have the shape (measure, site)."""
    distances: tuple[Distances, ...]
    comparison: CodeComparison | None
    featured: Sites
    featured_spectra: Spectra | None
    transect_spectra: Spectra | None

    @cached_property
    def greatest(self) -> Floats:
        """Over the sites, with the shape (scenario, measure)."""
        return np.asarray(reduce(np.maximum, (self.motion[..., block].max(axis=2) for block in self._blocks())))

    @cached_property
    def nearness(self) -> Floats:
        """Each scenario's greatest ratio to the envelope, at any site and in any measure."""
        ratios = ((self.motion[..., block] / self.envelope[:, block]).max(axis=(1, 2)) for block in self._blocks())
        return np.asarray(reduce(np.maximum, ratios))

    def _blocks(self) -> Iterator[slice]:
        scenarios, measures, sites = self.motion.shape
        return spill.blocks(sites, scenarios * measures)


@dataclass(frozen=True, eq=False)
class _Work:
    scenarios: tuple[Scenario, ...]
    model_set: ModelSet
    measures: tuple[Measure, ...]
    compared: tuple[Measure, ...]


def compute_shaking(job: ScenarioJob, mapper: Mapper) -> Shaking:
    """Run the scenarios, and set their envelope beside the code if the study names one."""
    sites, code = job.sites, job.sites.code
    spectrum = spectrum_measures(job.model_set)
    spectrum = spectrum if len(spectrum) > 1 else ()
    work = _Work(job.scenarios, job.model_set, job.measures, spectrum if code else ())
    scenarios, measures, periods = len(job.scenarios), len(job.measures), len(work.compared)
    motion, distances_km = (spill.zeros((scenarios, rows, len(sites))) for rows in (measures, 4))
    largest, spectrum_g, code_g = (spill.zeros((rows, len(sites))) for rows in (measures, periods, periods))
    governing, spectrum_governing = (spill.zeros((rows, len(sites)), np.int64) for rows in (measures, periods))

    wholes = (motion, distances_km, largest, governing, spectrum_g, spectrum_governing)
    chunks = split(len(sites), _VALUES_PER_CHUNK // (scenarios * (measures + periods)))
    parts = mapper(_shake, work, OnDemand(sites.take, chunks), _("Scenario shaking"))
    for chunk, part in zip(spill.each(chunks), parts, strict=True):
        for whole, piece in zip(wholes, part, strict=True):
            whole[..., chunk] = piece

    comparison = None
    severity = largest[0]
    if code and spectrum:
        for block in spill.blocks(len(sites), periods):
            code_g[:, block] = code_spectra_g(code, spectrum, sites.vs30[block])
        comparison = CodeComparison(_periods_s(spectrum), spectrum_g, spectrum_governing, code_g)
        severity = comparison.worst.ratio
    featured = sites.take(np.array(sites.featured or _telling_sites(severity, governing[0])))
    return Shaking(
        motion,
        largest,
        governing,
        tuple(Distances(*each) for each in distances_km),
        comparison,
        featured,
        _spectra(job, spectrum, [featured] * len(job.scenarios)),
        _spectra(job, spectrum, [transect(scenario, sites) for scenario in job.scenarios]),
    )


def _shake(work: _Work, sites: Sites) -> tuple[Floats, Floats, Floats, Integers, Floats, Integers]:
    wanted = list(dict.fromkeys(work.measures + work.compared))
    motion = np.stack([scenario_shaking(scenario, sites, work.model_set, wanted) for scenario in work.scenarios])
    found = [distances(scenario.surface, sites.lon, sites.lat) for scenario in work.scenarios]
    mapped = motion[:, [wanted.index(measure) for measure in work.measures]]
    return (
        mapped,
        np.array([list(vars(each).values()) for each in found]),
        *envelope(mapped),
        *envelope(motion[:, [wanted.index(measure) for measure in work.compared]]),
    )


def _telling_sites(severity: Floats, governing: Integers) -> list[int]:
    """All of a few sites. Of many: the worst under each of the leading scenarios, the middle one, and the mildest."""
    if len(severity) <= _MOST_SITES_ALL_FEATURED:
        return list(range(len(severity)))
    worst_first = np.argsort(-severity, kind="stable")
    leaders = np.sort(np.unique(governing[worst_first], return_index=True)[1])[:2]
    return list(dict.fromkeys(worst_first[[*leaders, len(severity) // 2, -1]].tolist()))


def _spectra(job: ScenarioJob, measures: tuple[Measure, ...], places: list[Sites]) -> Spectra | None:
    """Each scenario at its own places, all of which have the same soils."""
    if not measures:
        return None
    pairs = zip(job.scenarios, places, strict=True)
    sa_g = np.stack([scenario_shaking(scenario, sites, job.model_set, measures) for scenario, sites in pairs])
    code = job.sites.code
    return Spectra(_periods_s(measures), sa_g, code_spectra_g(code, measures, places[0].vs30) if code else None)


def _periods_s(measures: tuple[Measure, ...]) -> Floats:
    return np.array([measure.period_s for measure in measures])
