"""What a study asks of the hazard, checked and ready to compute."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from larzeh.arrays import Floats
from larzeh.chunks import split
from larzeh.codes.standard2800 import DesignCode
from larzeh.errors import InputError, located, suggest
from larzeh.geo.projection import LocalProjection, distance_km
from larzeh.geo.sites import Sites
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import PGA, Measure, parse_measure
from larzeh.hazard.curves import default_levels, warn_of_unreached
from larzeh.hazard.disaggregation import BinWidths
from larzeh.hazard.model import HazardModel, Settings
from larzeh.i18n import _
from larzeh.notices import warn
from larzeh.study.stage import Study
from larzeh.study.stages import ground_motion, sites
from larzeh.study.stages.hazard.section import EarlierStudy, HazardSection
from larzeh.study.stages.hazard.sources import read_sources
from larzeh.study.stages.hazard.tree import source_tree

if TYPE_CHECKING:
    from larzeh.study.stages.catalogue import Seismicity

# A study with no more sites than this has them all in detail; a larger one, its most central.
_FEW_SITES = 25
_DESIGN_YEARS = 475.0
_MOST_ROWS = 50_000_000
_PAIRS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class HazardJob:
    """`levels` has a row for each measure. Sites are given by index; the report dwells on `focus`."""

    model: HazardModel
    sites: Sites
    measures: tuple[Measure, ...]
    return_periods: tuple[float, ...]
    levels: tuple[Floats, ...]
    quantiles: tuple[float, ...]
    focus: int
    detailed: tuple[int, ...]
    disaggregated: tuple[int, ...]
    disaggregated_measures: tuple[Measure, ...]
    widths: BinWidths
    code: DesignCode | None
    earlier_study: EarlierStudy | None
    seismicity: "Seismicity | None"

    @property
    def main_period(self) -> int:
        """The index of the return period that the report dwells on: that of design, where it is asked for."""
        return self.return_periods.index(_DESIGN_YEARS) if _DESIGN_YEARS in self.return_periods else 0

    @property
    def spectral(self) -> list[int]:
        """The indices of the measures that lie on a spectrum, by period."""
        indices = [index for index, measure in enumerate(self.measures) if measure.unit == "g"]
        return sorted(indices, key=lambda index: self.measures[index].period_s)


def prepare(section: HazardSection, study: Study) -> HazardJob:
    def seismicity() -> "Seismicity":
        from larzeh.study.stages import catalogue

        return study.inputs(catalogue.STAGE)

    def catalogue_region() -> Floats:
        region = seismicity().region
        if region is None:
            raise InputError(_("[catalogue] is not cut to a region. Give it one, or list the points."), key="polygon")
        return region

    tree = source_tree(section, read_sources(section, catalogue_region), seismicity)
    places, motion = study.inputs(sites.STAGE), study.inputs(ground_motion.STAGE)
    settings = Settings(
        section.truncation,
        section.max_distance_km,
        section.magnitude_step,
        section.rupture_step_km,
        section.exact or None,
    )
    model = HazardModel.of(tree, motion.model_set, settings)
    keys = section.disaggregation
    focus, detailed, disaggregated = _sites_in_detail(section, places)
    with located(key="code"):
        code = section.code.resolve() if section.code else places.code
    job = HazardJob(
        model=model,
        sites=places,
        measures=motion.measures,
        return_periods=tuple(dict.fromkeys(section.return_periods)),
        levels=_levels(section, motion.measures),
        quantiles=tuple(sorted(set(section.quantiles))) if len(model.branches) > 1 else (),
        focus=focus,
        detailed=tuple(sorted({focus, *detailed})),
        disaggregated=tuple(sorted(set(disaggregated))),
        disaggregated_measures=_disaggregated_measures(keys.imts, motion.measures),
        widths=BinWidths(keys.magnitude_bin, keys.distance_bin_km, keys.epsilon_bin),
        code=code,
        earlier_study=section.earlier_study,
        seismicity=seismicity() if study.has("catalogue") else None,
    )
    _check(job)
    return job


def _sites_in_detail(section: HazardSection, places: Sites) -> tuple[int, Sequence[int], Sequence[int]]:
    """The site of the report, which is the first one named; those with branch curves; and those to disaggregate."""
    central, named = _central(places), section.disaggregation.sites
    usual = range(len(places)) if len(places) <= _FEW_SITES else [central]
    detailed = _chosen(places, section.detail_sites, usual, "detail_sites")
    disaggregated = _chosen(places, named, usual if section.detail_sites == "all" else detailed, "disaggregation.sites")
    if named and named != "all":
        return disaggregated[0], detailed, disaggregated
    return detailed[0] if section.detail_sites and section.detail_sites != "all" else central, detailed, disaggregated


def _central(places: Sites) -> int:
    centre = LocalProjection.around(places.lon, places.lat)
    return int(distance_km(centre.lon, centre.lat, places.lon, places.lat).argmin())


def _chosen(places: Sites, ids: str | list[str] | None, usual: Sequence[int], key: str) -> Sequence[int]:
    if ids is None or isinstance(ids, str):
        return usual if ids is None else range(len(places))
    index_of = {name: index for index, name in enumerate(places.ids.tolist())}
    for name in ids:
        if name not in index_of:
            message = _("No site has the id '{id}'.", id=name)
            raise InputError(f"{message} {suggest(name, index_of)}", key=key)
    return [index_of[name] for name in ids]


def _levels(section: HazardSection, measures: Sequence[Measure]) -> tuple[Floats, ...]:
    given = section.levels
    if isinstance(given, list) and len({measure.unit for measure in measures}) > 1:
        warn(_("One list of levels is used for measures in different units. Give `levels` a list for each measure."))
    with located(key="levels"):
        by_measure = dict.fromkeys(measures, given) if isinstance(given, list) else {}
        if isinstance(given, dict):
            by_measure = {_among(name, measures): levels for name, levels in given.items()}
    return tuple(np.unique(by_measure[each]) if each in by_measure else default_levels(each) for each in measures)


def _disaggregated_measures(names: list[str] | None, measures: Sequence[Measure]) -> tuple[Measure, ...]:
    if not names:
        return (PGA if PGA in measures else measures[0],)
    with located(key="disaggregation.imts"):
        return tuple(dict.fromkeys(_among(name, measures) for name in names))


def _among(name: str, measures: Sequence[Measure]) -> Measure:
    measure = parse_measure(name)
    if measure not in measures:
        raise InputError(_("{measure} is not among the imts of [ground_motion]. Add it there.", measure=measure))
    return measure


def _check(job: HazardJob) -> None:
    model = job.model
    if not model.rupture_sets:
        raise InputError(_("Every source has a rate of zero, so there is no hazard to compute. Check the rates."))
    if job.earlier_study and not (PGA in job.measures and job.earlier_study.return_period in job.return_periods):
        raise InputError(
            _("To compare with it, add PGA to imts and its return period to return_periods."), key="earlier_study"
        )
    rows = sum(map(len, job.levels)) * max(len(job.sites), len(job.detailed) * len(model.branches))
    if rows > _MOST_ROWS:
        message = _(
            "The curves would take {rows:,} rows; the limit is {limit:,}. Ask for fewer levels, measures or sites.",
            rows=rows,
            limit=_MOST_ROWS,
        )
        raise InputError(message, key="levels")
    groups = model.groups
    model.ground_motion.warn_outside_range(
        Conditions(magnitude=groups.magnitude, rake=groups.rake, dip=groups.dip, vs30=job.sites.vs30)
    )
    parts = split(len(job.sites), _PAIRS_AT_ONCE // len(model.rupture_sets))
    reached = np.concatenate([model.may_reach(job.sites.take(part)).any(axis=0) for part in parts])
    warn_of_unreached(job.sites, ~reached, model.settings.max_distance_km)
