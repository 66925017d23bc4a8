"""Outcomes read from a table in displacement, which is what makes a million buildings quick.

With HAZUS's curves an outcome takes twelve normal integrals, yet depends on the performance point alone. Those curves
are smooth, so straight lines on this grid are within a millionth of them.
"""

from functools import lru_cache

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel
from larzeh.damage.building_type import BuildingType
from larzeh.damage.performance import Oscillator
from larzeh.damage.response import OUTCOMES, outcome_of

_LN_FIRST_CM, _LN_STEP, _POINTS = -9.0, 0.004, 5000


def tabulated_outcome(building: BuildingType, oscillator: Oscillator, demand: Floats, occupancy: Integers) -> Floats:
    """`outcome_of` for a demand of the shape (branch, row), rearranged to (branch, outcome, row)."""
    if building.nonstructural is None:
        return outcome_of(building, oscillator, demand, occupancy).swapaxes(0, 1)
    uses, use_index = np.unique(occupancy, return_inverse=True)
    tables = np.stack([_table(building, oscillator, use) for use in uses.tolist()])
    with np.errstate(divide="ignore"):
        position = np.clip((np.log(demand) - _LN_FIRST_CM) / _LN_STEP, 0, _POINTS - 1.000001)
    outcome = np.empty((demand.shape[0], OUTCOMES, demand.shape[1]))
    _interpolate(tables, use_index, np.ascontiguousarray(position), outcome)
    return outcome


@lru_cache(maxsize=256)
def _table(building: BuildingType, oscillator: Oscillator, occupancy: int) -> Floats:
    displacement_cm = np.exp(_LN_FIRST_CM + _LN_STEP * np.arange(_POINTS))
    displacement_cm[0] = 0
    return np.ascontiguousarray(outcome_of(building, oscillator, displacement_cm, np.full(_POINTS, occupancy)).T)


@kernel
def _interpolate(tables: Floats, table_index: Integers, position: Floats, outcome: Floats) -> None:
    for branch in range(position.shape[0]):
        for row in range(position.shape[1]):
            table, below = table_index[row], int(position[branch, row])
            fraction = position[branch, row] - below
            for kind in range(outcome.shape[1]):
                start = tables[table, below, kind]
                outcome[branch, kind, row] = start + fraction * (tables[table, below + 1, kind] - start)
