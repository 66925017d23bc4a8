"""Hazard curves of every branch at a few sites: the plain sum, and the fast one that it bounds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from larzeh.arrays import Floats
from larzeh.geo.sites import Sites
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import Measure
from larzeh.hazard.condense import Lengths, condensed
from larzeh.hazard.exceedance import LevelGrid, accumulate, add_binned, add_exactly
from larzeh.hazard.model import HazardModel
from larzeh.hazard.rows import Rows
from larzeh.hazard.ruptures import LENGTHS, Table

_LEVEL_STEP = 0.04
# The approximations are sized for this truncation and sigma, and shrink in proportion below them.
_USUAL_TRUNCATION, _USUAL_SIGMA = 3.0, 0.35
_LEAST_COARSENESS = 0.3
# Ruptures x sites x models x measures that the plain sum gets through in a fraction of a second.
_LITTLE_WORK = 200_000
# Larger arrays are handed back to the system after each use, and cost more to fetch again than to fill.
_PREDICTIONS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Method:
    """How finely to sum. A `coarseness` of 0 is the plain sum."""

    coarseness: float
    grid: LevelGrid

    @classmethod
    def choose(cls, model: HazardModel, measures: Sequence[Measure], site_count: int) -> Self:
        """Little scatter leaves sharp steps in a curve, which only the plain sum can follow."""
        settings, models = model.settings, model.ground_motion.models
        probe = Conditions(
            magnitude=np.array([5.0, 6.5, 8.0]), rake=0.0, dip=90.0, vs30=400.0, **dict.fromkeys(LENGTHS, 10.0)
        )
        sigma = min(float(each.predict(probe, measures).sigma.min()) for each in models)
        smoothness = min(settings.truncation / _USUAL_TRUNCATION, 1.0) * min(sigma / _USUAL_SIGMA, 1.0)
        exact = settings.exact
        if exact is None:
            exact = model.rupture_count * site_count * len(models) * len(measures) <= _LITTLE_WORK
        coarseness = 0.0 if exact or smoothness < _LEAST_COARSENESS else smoothness
        return cls(coarseness, LevelGrid(_LEVEL_STEP * max(smoothness, 0.06)))


def branch_curves(
    model: HazardModel, sites: Sites, measures: Sequence[Measure], levels: Floats, method: Method
) -> tuple[Floats, Floats]:
    """Annual rates of exceedance on the method's grid, and at `levels` (measures, n), which must rise.

    Both are (models, sites, source branches, measures, levels).
    """
    models, truncation, grid = model.ground_motion.models, model.settings.sigmas, method.grid
    shape = (len(models), len(sites), len(model.source_branches), len(measures))
    on_grid, at_levels = np.zeros((*shape, len(grid.ln_levels))), np.zeros((*shape, levels.shape[1]))
    ln_grid = np.tile(grid.ln_levels, (len(measures), 1))
    for index, rows in rows_by_model(model, sites, method.coarseness, len(measures)):
        prediction = models[index].predict(rows.conditions, measures)
        terms = (rows.site, rows.rates, prediction.ln_median, np.require(prediction.sigma, requirements=["C", "W"]))
        if method.coarseness:
            add_binned(*terms, grid, truncation, on_grid[index])
        else:
            add_exactly(*terms, ln_grid, truncation, on_grid[index])
            add_exactly(*terms, np.log(levels), truncation, at_levels[index])
    for curves in (on_grid, at_levels):
        accumulate(curves.reshape(-1, curves.shape[-1]))
    return on_grid, grid.rates_at(on_grid, levels) if method.coarseness else at_levels


def rows_by_model(
    model: HazardModel, sites: Sites, coarseness: float, measure_count: int
) -> Iterator[tuple[int, Rows]]:
    """The index of a ground-motion model with ruptures for it, until each has had all. Memory stays bounded."""
    view = model.view(coarseness)
    readers: dict[Lengths, list[int]] = {}
    for index, each in enumerate(model.ground_motion.models):
        readers.setdefault(Lengths.of(each), []).append(index)
    waiting: dict[Lengths, list[Table]] = {lengths: [] for lengths in readers}
    sizes = dict.fromkeys(readers, 0)
    most_rows = _PREDICTIONS_AT_ONCE // max(measure_count, len(model.source_branches), 5)

    def release(lengths: Lengths) -> Iterator[tuple[int, Rows]]:
        if sizes[lengths]:
            rows = model.rows(waiting[lengths], sites, lengths.all)
            waiting[lengths], sizes[lengths] = [], 0
            yield from ((index, rows) for index in readers[lengths])

    for batch in model.batches(sites, view):
        for lengths in readers:
            waiting[lengths].append(condensed(batch, lengths, view) if coarseness else batch.table(lengths.all))
            sizes[lengths] += waiting[lengths][-1].values.shape[1]
            if sizes[lengths] >= most_rows:
                yield from release(lengths)
    for lengths in readers:
        yield from release(lengths)
