"""The yearly rate of collapse: fragility integrated over hazard curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larzeh import spill
from larzeh.arrays import Floats, Integers
from larzeh.chunks import Mapper, in_turn, split
from larzeh.damage.building_type import BuildingType
from larzeh.damage.performance import Method
from larzeh.damage.response import COMPLETE, Shaking, demand_on
from larzeh.gmm.measures import Measure
from larzeh.i18n import _
from larzeh.logic_tree import Branch

_PAIRS_PER_CHUNK = 2000


def integration_levels(measures: Sequence[Measure]) -> Floats:
    """(measure, level): wide enough that nothing falls below the first or is shaken beyond the last."""
    levels_g = np.geomspace(0.002, 10, 160)
    return np.stack([levels_g if measure.unit == "g" else 200 * levels_g for measure in measures])


@dataclass(frozen=True)
class RateModel:
    """`magnitude` sets the duration of shaking and the spectrum's long-period corner."""

    types: tuple[BuildingType, ...]
    measures: tuple[Measure, ...]
    method: Method
    capacities: tuple[Branch[float], ...]
    magnitude: float


def collapse_rates(
    model: RateModel, curves: Floats, vs30: Floats, cell: Integers, type_index: Integers, mapper: Mapper = in_turn
) -> Floats:
    """Collapses a year for each pair of a cell and a type.

    `curves` is (cell, measure, level): annual rates of exceeding `integration_levels`. A type that reads two
    measures takes them from the uniform hazard spectrum, as if they were fully correlated.
    """
    chunks = []
    for part in split(len(cell), _PAIRS_PER_CHUNK):
        span = slice(cell[part].min(), cell[part].max() + 1)
        chunks.append((curves[span], vs30[span], cell[part] - span.start, type_index[part]))
    return np.concatenate(list(spill.each(mapper(_chunk_rates, model, chunks, _("Yearly collapse rate")))))


def probability_in(years: float, annual_rate: Floats) -> Floats:
    """Of at least one Poisson event."""
    return -np.expm1(-years * annual_rate)


def _chunk_rates(model: RateModel, chunk: tuple[Floats, Floats, Integers, Integers]) -> Floats:
    curves, vs30, cell, type_index = chunk
    rates = np.zeros(len(cell))
    for index in np.unique(type_index):
        chosen = type_index == index
        rates[chosen] = _type_rates(model, model.types[index], curves[cell[chosen]], vs30[cell[chosen]])
    return rates


def _type_rates(model: RateModel, building: BuildingType, curves: Floats, vs30: Floats) -> Floats:
    levels = integration_levels(model.measures)
    leading, *others = (model.measures.index(measure) for measure in building.measures)
    exceeded = curves[:, leading]
    motion = {model.measures[leading]: np.broadcast_to(levels[leading], exceeded.shape)}
    for other in others:
        pairs = zip(exceeded, curves[:, other], strict=True)
        motion[model.measures[other]] = np.array([np.interp(-wanted, -own, levels[other]) for wanted, own in pairs])
    shaking = Shaking(motion, model.magnitude, vs30[:, None])
    complete = np.zeros(exceeded.shape)
    for index, capacity in enumerate(model.capacities):
        demand = demand_on(building, building.oscillator(model.method, index, capacity.value), shaking, model.method)
        complete += capacity.weight * building.fragility.exceedance(demand)[COMPLETE]
    # By parts: each rise in probability times the rate of the shaking that brings it.
    rises = (np.diff(complete, axis=1) * np.sqrt(exceeded[:, 1:] * exceeded[:, :-1])).sum(axis=1)
    return np.asarray(building.collapse_share * (complete[:, 0] * exceeded[:, 0] + rises))
