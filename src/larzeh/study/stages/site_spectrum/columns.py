"""The response of every cell's column, and of its random variants, to every record."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from larzeh.arrays import Floats
from larzeh.chunks import Mapper, split
from larzeh.i18n import _
from larzeh.records.motion import Motion
from larzeh.records.spectra import response_spectrum
from larzeh.soil.profile import Profile
from larzeh.soil.randomise import toro_profiles
from larzeh.soil.response import Analysis, Finding, respond
from larzeh.study.stages.site_spectrum.job import SpectrumJob

_MOTIONS_PER_CHUNK = 7


@dataclass(frozen=True, eq=False)
class ColumnResponse:
    """The logged column's results have a row for each record. `random_g` is (columns, records, periods)."""

    surface_g: Floats
    mid_depth_m: Floats
    peak_strain: Floats
    top_m: Floats
    peak_acceleration_g: Floats
    findings: tuple[Finding, ...]
    random_g: Floats
    random_findings: tuple[tuple[Finding, ...], ...]

    @property
    def sample_g(self) -> Floats:
        """The spectra whose mean is the ground response: the random columns' if there are any."""
        return self.random_g.reshape(-1, self.surface_g.shape[1]) if len(self.random_g) else self.surface_g

    @property
    def converged(self) -> bool:
        return all(each.kind != "not_converged" for found in (self.findings, *self.random_findings) for each in found)


@dataclass(frozen=True, eq=False)
class _Shaking:
    motions: tuple[Motion, ...]
    analysis: Analysis
    periods_s: Floats


@dataclass(frozen=True, eq=False)
class _Outcome:
    surface_g: Floats
    thickness_m: Floats
    peak_strain: Floats
    peak_acceleration_g: Floats
    findings: tuple[Finding, ...]


def column_responses(
    job: SpectrumJob, motions: tuple[Motion, ...], factors: Sequence[float], periods_s: Floats, mapper: Mapper
) -> list[ColumnResponse]:
    """Shake each cell's columns with the motions times that cell's factor."""
    columns = [_columns(job, index) for index in range(len(job.ground.cells))]
    batches = split(len(motions), _MOTIONS_PER_CHUNK)
    chunks = [
        (column, factor, batch)
        for of_cell, factor in zip(columns, factors, strict=True)
        for column in of_cell
        for batch in batches
    ]
    done = mapper(_shake, _Shaking(motions, job.analysis, periods_s), chunks, _("Ground response"))
    responses = []
    for of_cell in columns:
        logged = [outcome for batch in islice(done, len(batches)) for outcome in batch]
        random_g = np.empty((len(of_cell) - 1, len(motions), len(periods_s)))
        random_findings = []
        for spectra_g in random_g:
            outcomes = [outcome for batch in islice(done, len(batches)) for outcome in batch]
            spectra_g[:] = [outcome.surface_g for outcome in outcomes]
            random_findings.append(worst_findings(each for outcome in outcomes for each in outcome.findings))
        thickness_m = logged[0].thickness_m
        top_m = np.cumsum(thickness_m) - thickness_m
        responses.append(
            ColumnResponse(
                surface_g=np.array([outcome.surface_g for outcome in logged]),
                mid_depth_m=top_m + thickness_m / 2,
                peak_strain=np.array([outcome.peak_strain for outcome in logged]),
                top_m=top_m,
                peak_acceleration_g=np.array([outcome.peak_acceleration_g for outcome in logged]),
                findings=tuple(each for outcome in logged for each in outcome.findings),
                random_g=random_g,
                random_findings=tuple(random_findings),
            )
        )
    # The mapper finishes its progress bar only when it is asked past its last chunk.
    next(done, None)
    return responses


def _columns(job: SpectrumJob, index: int) -> list[Profile]:
    cell, random = job.ground.cells[index], job.section.randomise
    if random is None:
        return [cell.column]
    seed = int(np.random.SeedSequence([job.seed, index]).generate_state(1)[0])
    vs30 = cell.velocities.vs30_m_s
    return [cell.column, *toro_profiles(cell.column, random.count, seed, vs30, random.sigma_ln, random.vary_layers)]


def _shake(shaking: _Shaking, chunk: tuple[Profile, float, slice]) -> list[_Outcome]:
    column, factor, batch = chunk
    responses = (respond(column, motion.scaled(factor), shaking.analysis) for motion in shaking.motions[batch])
    return [
        _Outcome(
            response_spectrum(each.surface, shaking.periods_s),
            each.profile.thickness_m,
            each.peak_strain,
            each.peak_acceleration_g,
            each.findings,
        )
        for each in responses
    ]


def worst_findings(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Of each kind of finding in each layer, the largest."""
    worst = {(finding.layer, finding.kind): finding for finding in sorted(findings, key=lambda each: each.value)}
    return tuple(worst[key] for key in sorted(worst))
