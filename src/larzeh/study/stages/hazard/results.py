"""The work of the hazard stage."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from larzeh.arrays import Floats
from larzeh.chunks import interpreter_bound
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import Measure
from larzeh.hazard.conditional import conditional_spectrum
from larzeh.hazard.curves import Hazard, compute_hazard
from larzeh.hazard.disaggregation import CLOSURE, BinWidths, Disaggregation, disaggregate, matched
from larzeh.hazard.extrapolation import warn_of_distant_earthquakes
from larzeh.hazard.model import HazardModel
from larzeh.i18n import _
from larzeh.notices import warn
from larzeh.study.stage import Run
from larzeh.study.stages.hazard.job import HazardJob


@dataclass(frozen=True, eq=False)
class Target:
    """One site's motion at one return period, taken apart."""

    site: int
    measure: Measure
    return_period: float
    parts: Disaggregation
    spectrum: tuple[Floats, Floats] | None
    """The conditional median and sigma at the job's spectral measures."""


class Choice(NamedTuple):
    """An alternative of the logic tree, and the motions (detailed sites, measures, return periods) were it certain."""

    level: str
    name: str
    weight: float
    motion: Floats


@dataclass(frozen=True, eq=False)
class HazardResult:
    hazard: Hazard
    choices: tuple[Choice, ...]
    targets: tuple[Target, ...]


def compute(job: HazardJob, run: Run) -> HazardResult:
    # Measures with fewer levels than the rest repeat their last; the tables drop the repeats.
    count = max(map(len, job.levels))
    hazard = compute_hazard(
        job.model,
        job.sites,
        job.measures,
        return_periods=job.return_periods,
        levels=[np.pad(levels, (0, count - len(levels)), mode="edge") for levels in job.levels],
        quantiles=job.quantiles,
        detailed=job.detailed,
        mapper=run.map,
    )
    warn_of_distant_earthquakes(job.model, job.sites, job.measures, hazard.motion)
    chunks = []
    for site in job.disaggregated:
        asked = [
            (measure, years, level)
            for measure in job.disaggregated_measures
            for years, level in zip(job.return_periods, hazard.motion[site, job.measures.index(measure)], strict=True)
            if level > 0
        ]
        if asked:
            chunks.append((site, job.sites.take(slice(site, site + 1)), asked))
    shared = (job.model, job.widths, [job.measures[index] for index in job.spectral])
    targets = tuple(target for part in run.map(_take_apart, shared, chunks, _("Disaggregation")) for target in part)
    closed = sum(abs(target.parts.annual_rate * target.return_period - 1) <= CLOSURE for target in targets)
    if unclosed := sum(len(chunk[2]) for chunk in chunks) - closed:
        warn(
            _(
                "Some disaggregations ({count}) do not sum to their target rate within 1%, because the hazard curve "
                "has a step there. Compare annual_rate with the return period in design_earthquakes.csv.",
                count=unclosed,
            )
        )
    return HazardResult(hazard, tuple(_choices(job.model, hazard)), targets)


def _choices(model: HazardModel, hazard: Hazard) -> Iterator[Choice]:
    """Those of the levels that have more than one."""
    by_source = iter(hazard.choice_motion.swapaxes(0, 1))
    for level, branches in (("recurrence", model.tree.recurrence), ("mmax", model.tree.mmax)):
        for branch in branches:
            motion = next(by_source)
            if len(branches) > 1:
                yield Choice(level, branch.name, branch.weight, motion)
    models = model.ground_motion
    if len(models.models) > 1:
        for index, (each, weight) in enumerate(zip(models.models, models.weights, strict=True)):
            yield Choice("ground_motion", each.name, weight, hazard.model_motion[hazard.detailed, index])


@interpreter_bound
def _take_apart(
    shared: tuple[HazardModel, BinWidths, list[Measure]], chunk: tuple[int, Sites, list[tuple[Measure, float, float]]]
) -> list[Target]:
    model, widths, spectral = shared
    index, site, asked = chunk
    found = disaggregate(model.unpooled, site, [(measure, level) for measure, _years, level in asked], widths)
    targets = []
    for (measure, years, level), first in zip(asked, found, strict=True):
        if parts := matched(model.unpooled, site, measure, level, 1 / years, widths, first):
            on_spectrum = len(spectral) > 1 and measure in spectral
            spectrum = conditional_spectrum(model, site, measure, parts.level, spectral) if on_spectrum else None
            targets.append(Target(index, measure, years, parts, spectrum))
    return targets
