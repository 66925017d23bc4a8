"""Every scenario at every site, in chunks of sites."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.chunks import Mapper, split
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
    motion = np.empty((len(job.scenarios), len(job.measures), len(sites)))
    distances_km = np.empty((len(job.scenarios), 4, len(sites)))
    spectrum_g = np.empty((len(work.compared), len(sites)))
    spectrum_governing = np.empty(spectrum_g.shape, dtype=np.int64)

    chunks = split(len(sites), _VALUES_PER_CHUNK // (len(job.scenarios) * (len(job.measures) + len(work.compared))))
    parts = mapper(_shake, work, [sites.take(chunk) for chunk in chunks], _("Scenario shaking"))
    for chunk, part in zip(chunks, parts, strict=True):
        for whole, piece in zip((motion, distances_km, spectrum_g, spectrum_governing), part, strict=True):
            whole[..., chunk] = piece

    largest, governing = envelope(motion)
    comparison = None
    severity = largest[0]
    if code and spectrum:
        code_g = code_spectra_g(code, spectrum, sites.vs30)
        comparison = CodeComparison(_periods_s(spectrum), spectrum_g, spectrum_governing, code_g)
        severity = comparison.worst_ratio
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


def _shake(work: _Work, sites: Sites) -> tuple[Floats, Floats, Floats, Integers]:
    wanted = list(dict.fromkeys(work.measures + work.compared))
    motion = np.stack([scenario_shaking(scenario, sites, work.model_set, wanted) for scenario in work.scenarios])
    found = [distances(scenario.surface, sites.lon, sites.lat) for scenario in work.scenarios]
    return (
        motion[:, [wanted.index(measure) for measure in work.measures]],
        np.array([list(vars(each).values()) for each in found]),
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
