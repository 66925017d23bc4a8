"""Hazard curves, maps and uniform hazard spectra, with their statistics over the logic tree."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from larzeh import spill
from larzeh.arrays import Booleans, Floats, Integers
from larzeh.chunks import Mapper, in_turn, interpreter_bound, split, tapered
from larzeh.errors import InputError
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import Measure
from larzeh.hazard.model import HazardModel
from larzeh.hazard.summation import Method, branch_curves
from larzeh.i18n import _, listed
from larzeh.logic_tree import weighted_quantiles
from larzeh.notices import warn

_LEVELS_G = (
    *(0.001, 0.002, 0.005, 0.01, 0.015, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2),
    *(0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0),
)
# A chunk holds this many rates on the fine grid at most, and few sites make several chunks still.
_RATES_PER_CHUNK = 1_200_000
_SITES_PER_CHUNK = (4, 128)
_CHUNKS_WANTED = 16


@dataclass(frozen=True, eq=False)
class Hazard:
    """Annual rates of exceedance, and motions in g, cm/s or cm at return periods in years.

    A motion is read from a fine grid of levels, so it does not depend on `levels`. Branches are in the order of
    `HazardModel.branches`, and are kept for the `detailed` sites only.
    """

    levels: Floats
    """(measures, levels)"""
    detailed: Integers
    exact: bool
    rates: Floats
    """(sites, measures, levels): the weighted mean of the branches."""
    motion: Floats
    """(sites, measures, return periods): from the mean curve."""
    model_motion: Floats
    """(sites, models, measures, return periods): from the mean curve of each ground-motion model."""
    quantile_motion: Floats
    """(sites, quantiles, measures, return periods)"""
    total_rate: Floats
    """(sites,): of all the earthquakes within reach."""
    branch_rates: Floats
    """(detailed sites, branches, measures, levels)"""
    branch_motion: Floats
    """(detailed sites, branches, measures, return periods)"""
    choice_motion: Floats
    """(detailed sites, choices, measures, return periods): with one choice of recurrence or of Mmax made certain."""


@dataclass(frozen=True, eq=False)
class _Request:
    model: HazardModel
    measures: tuple[Measure, ...]
    levels: Floats
    annual_rates: Floats
    quantiles: tuple[float, ...]
    method: Method


def default_levels(measure: Measure) -> Floats:
    """0.001 to 5 g; a hundred times those figures in cm/s or cm."""
    return np.array([round(level * (1 if measure.unit == "g" else 100), 6) for level in _LEVELS_G])


def compute_hazard(
    model: HazardModel,
    sites: Sites,
    measures: Sequence[Measure],
    *,
    return_periods: Sequence[float] = (),
    levels: ArrayLike | None = None,
    quantiles: Sequence[float] = (),
    detailed: Sequence[int] = (),
    mapper: Mapper = in_turn,
) -> Hazard:
    """The hazard at the sites. `levels` is one rising row for all measures, or a row for each."""
    model.ground_motion.require(measures)
    rows = np.array([default_levels(measure) for measure in measures] if levels is None else levels, dtype=float)
    rows = np.array(np.broadcast_to(rows, (len(measures), rows.shape[-1])), order="C")
    if not ((rows > 0).all() and (np.diff(rows) >= 0).all()):
        raise InputError(_("Levels must be above zero and rise from first to last."), key="levels")
    method = Method.choose(model, measures, len(sites))
    annual_rates = 1 / np.array(return_periods, dtype=float)
    request = _Request(model, tuple(measures), rows, annual_rates, tuple(quantiles), method)
    in_detail = np.isin(np.arange(len(sites)), detailed)
    fewest, most = _SITES_PER_CHUNK
    fitting = _RATES_PER_CHUNK // (len(model.branches) * len(measures) * len(method.grid.ln_levels))
    size = min(max(-(-len(sites) // _CHUNKS_WANTED), fewest), most, fitting)
    chunks = [(sites.take(part), in_detail[part]) for part in tapered(split(len(sites), size), fewest)]
    counts = dict.fromkeys(("branch_rates", "branch_motion", "choice_motion"), int(in_detail.sum()))
    joined: dict[str, Floats] = {}
    filled: Counter[str] = Counter()
    for part in spill.each(mapper(_chunk_hazard, request, chunks, _("Hazard curves"))):
        for name, values in part.items():
            if name not in joined:
                joined[name] = spill.zeros((counts.get(name, len(sites)), *values.shape[1:]))
            joined[name][filled[name] : filled[name] + len(values)] = values
            filled[name] += len(values)
    hazard = Hazard(rows, np.flatnonzero(in_detail), not method.coarseness, **joined)
    _check_reach(hazard, sites, return_periods, model.settings.max_distance_km)
    return hazard


@interpreter_bound
def _chunk_hazard(request: _Request, chunk: tuple[Sites, Booleans]) -> dict[str, Floats]:
    sites, in_detail = chunk
    model, grid = request.model, request.method.grid
    on_grid, at_levels = branch_curves(model, sites, request.measures, request.levels, request.method)
    model_weights, source_weights = np.array(model.ground_motion.weights), model.source_weights

    def motions(curves: Floats) -> Floats:
        return grid.motions_at(curves, request.annual_rates)

    def by_branch(values: Floats) -> Floats:
        """From (models, sites, source branches, ...) to (sites, branches, ...)."""
        return np.moveaxis(values, 0, 2).reshape(values.shape[1], len(model.branches), *values.shape[3:])

    # einsum adds in a fixed order; a matrix product may not, and results must not depend on the machine's threads.
    by_model = np.einsum("msbil,b->smil", on_grid, source_weights)
    mean = np.einsum("smil,m->sil", by_model, model_weights)
    by_source = np.einsum("msbil,m->sbil", on_grid[:, in_detail], model_weights)
    branch_motion = by_branch(motions(on_grid))
    weights = [branch.weight for branch in model.branches]
    quantile_motion = branch_motion[:, :0]
    if request.quantiles:
        quantile_motion = weighted_quantiles(branch_motion, weights, request.quantiles, axis=1).swapaxes(0, 1)
    return {
        "rates": np.einsum("msbil,m,b->sil", at_levels, model_weights, source_weights),
        "motion": motions(mean),
        "model_motion": motions(by_model),
        "quantile_motion": quantile_motion,
        "total_rate": mean[:, :, 0].max(axis=1),
        "branch_rates": by_branch(at_levels[:, in_detail]),
        "branch_motion": branch_motion[in_detail],
        "choice_motion": motions(np.einsum("sbil,cb->scil", by_source, _choice_weights(model))),
    }


def _choice_weights(model: HazardModel) -> Floats:
    """The weights of the source branches when each choice of recurrence, and then of Mmax, is certain."""
    recurrence, mmax = ([branch.weight for branch in level] for level in (model.tree.recurrence, model.tree.mmax))
    return np.vstack([np.kron(np.eye(len(recurrence)), mmax), np.kron(recurrence, np.eye(len(mmax)))])


def warn_of_unreached(sites: Sites, unreached: Booleans, max_distance_km: float) -> None:
    if unreached.any():
        warn(
            _(
                "Sites far from every source ({count}): {ids}. No rupture is within {distance:g} km, so their hazard "
                "is zero. Check that longitude and latitude are not swapped.",
                count=int(unreached.sum()),
                ids=listed(sites.ids[unreached][:5]),
                distance=max_distance_km,
            )
        )


def _check_reach(hazard: Hazard, sites: Sites, return_periods: Sequence[float], max_distance_km: float) -> None:
    if np.isinf(hazard.motion).any():
        message = _(
            "A return period lies beyond every possible ground motion. Check the sources' rates, or shorten it."
        )
        raise InputError(message, key="return_periods")
    unreached = hazard.total_rate == 0
    warn_of_unreached(sites, unreached, max_distance_km)
    for index, years in enumerate(return_periods):
        too_rare = (hazard.motion[:, :, index] == 0).any(axis=1) & ~unreached
        if too_rare.any():
            warn(
                _(
                    "The return period of {years:g} years is shorter than the time between the modelled earthquakes "
                    "at some sites ({count}): {ids}. Their motion is given as zero. Add smaller earthquakes or a "
                    "background source.",
                    years=years,
                    count=int(too_rare.sum()),
                    ids=listed(sites.ids[too_rare][:5]),
                )
            )
