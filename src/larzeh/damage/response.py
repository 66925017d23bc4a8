"""The damage that shaking does to one type of building."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.damage.building_type import SPECTRUM_MEASURES, BuildingType
from larzeh.damage.hazus import repair_ratios
from larzeh.damage.performance import Method, Oscillator, performance_point_cm
from larzeh.gmm.measures import Measure

# The first axis of an outcome: the exceedance of the four damage states, then two loss ratios.
COMPLETE, REPAIR, CONTENTS, OUTCOMES = 3, 4, 5, 6


@dataclass(frozen=True)
class Shaking:
    """Arrays of one shape, with buildings on the last axis. `magnitude` and `vs30` broadcast to it."""

    motion: Mapping[Measure, Floats]
    magnitude: float | Floats
    vs30: float | Floats


def demand_on(building: BuildingType, oscillator: Oscillator, shaking: Shaking, method: Method) -> Floats:
    """What the type's fragility reads: its own measure of shaking, or else the performance point in cm."""
    if building.fragility.measure is not None:
        return shaking.motion[building.fragility.measure]
    sa03_g, sa10_g = (shaking.motion[measure] for measure in SPECTRUM_MEASURES)
    return performance_point_cm(oscillator, sa03_g, sa10_g, shaking.magnitude, method, shaking.vs30)


def outcome_of(building: BuildingType, oscillator: Oscillator, demand: Floats, occupancy: Integers) -> Floats:
    """Exceedances, then repair cost and contents loss as fractions of their values, along a new first axis.

    `occupancy` indexes `hazus.occupancies()` for each building.
    """
    outcome = np.zeros((OUTCOMES, *demand.shape))
    structural = drift = acceleration = outcome[:REPAIR] = building.fragility.exceedance(demand)
    if building.nonstructural is not None:
        drift = building.nonstructural[0].exceedance(demand)
        acceleration = building.nonstructural[1].exceedance(oscillator.capacity.acceleration_g(demand))
    # A sum over states of probability times cost is a sum of exceedance times the step in cost.
    steps = np.diff(repair_ratios(), prepend=0).transpose(1, 2, 0)[..., occupancy]
    parts = ((REPAIR, structural), (REPAIR, drift), (REPAIR, acceleration), (CONTENTS, acceleration))
    for (loss, exceedance), step in zip(parts, steps, strict=True):
        outcome[loss] += np.einsum("s...b,sb->...b", exceedance, step)
    np.minimum(outcome[REPAIR], 1, out=outcome[REPAIR])
    return outcome
