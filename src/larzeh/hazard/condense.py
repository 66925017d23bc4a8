"""Replacing many ruptures by the few that give a site the same hazard.

Within a group, ruptures are sorted into cells of similar geometry. Two ruptures then stand for a cell: the two-point
Gauss rule of its distances, which has their mean, variance and skewness. The other lengths follow by regression.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel
from larzeh.gmm.model import Model
from larzeh.hazard.ruptures import LENGTHS, RJB, RRUP, RSEIS, SATURATION_KM, SHARE, ZTOR, Batch, Table, View

# The widths of cells in ln(distance), outward from a group's nearest rupture; the last repeats. The rarest motions
# come from the nearest ruptures alone, so those get the narrowest cells.
_CELLS = (0.15, 0.3, 0.45, 0.6)
# One rupture will do for a cell whose deviation is less than this fraction of its distance.
_NARROW = 0.012
_TICKS_PER_KM, _TICKS_PER_LN = 8, 200
# Classes of Rjb / Rrup, of Rjb by the km near the fault, and of depth: hanging-wall and burial terms bend on these.
_RATIOS, _NEAR_KM, _DEPTHS = 4, 5, 9
_CLASSES = (_RATIOS + 1) * (_NEAR_KM + 1) * (_DEPTHS + 1)
_ORIGIN, _TOTAL, _FIRST, _SECOND, _THIRD, _OTHERS = range(6)
_SUM, _PRODUCT, _LEAST, _MOST = range(4)


@dataclass(frozen=True)
class Lengths:
    """The lengths that a model reads: the distance that matters most, and the others."""

    main: int
    others: tuple[int, ...]

    @classmethod
    def of(cls, model: Model) -> Self:
        names = (*(("rseis_km",) if model.reads_rseis else ()), *model.distances, *model.rupture_terms)
        main, *others = (LENGTHS[name] for name in names if name in LENGTHS)
        return cls(main, tuple(others))

    @property
    def all(self) -> tuple[int, ...]:
        return (self.main, *self.others)


def condensed(batch: Batch, lengths: Lengths, view: View) -> Table:
    """The table of `lengths.all`, with fewer ruptures."""
    counts, values = np.empty_like(batch.counts), np.empty((len(lengths.all) + 1, batch.size))
    others = np.array(lengths.others, dtype=np.int64)
    ticks, cells = _look_ups(view.max_distance_km, view.coarseness)
    size = _condense(batch.counts, batch.values, lengths.main, others, ticks, cells, view.coarseness, counts, values)
    return Table(batch.site, batch.group, counts, values[:, :size].copy())


@lru_cache(maxsize=8)
def _look_ups(max_distance_km: float, coarseness: float) -> tuple[Integers, Integers]:
    """The log of a distance in ticks, and the cell of a difference in those ticks."""
    # Hypocentres lie farther than the nearest point of a rupture.
    distances_km = np.arange(_TICKS_PER_KM * (max_distance_km + 500)) / _TICKS_PER_KM
    ticks = (_TICKS_PER_LN * np.log1p(distances_km / SATURATION_KM)).astype(np.int64)
    edges = _TICKS_PER_LN * coarseness * np.cumsum(np.pad(_CELLS, (0, 60), mode="edge"))
    return ticks, np.searchsorted(edges, np.arange(ticks[-1] + 1))


@kernel
def _condense(
    counts: Integers,
    values: Floats,
    main: int,
    others: Integers,
    ticks: Integers,
    cell_of_ticks: Integers,
    coarseness: float,
    new_counts: Integers,
    new_values: Floats,
) -> int:
    classes = _CLASSES if len(others) else 1
    slot_of_cell = np.full((cell_of_ticks[-1] + 1) * classes, -1, dtype=np.int32)
    slots = min(len(slot_of_cell), values.shape[1])
    cell_of_slot, sums = np.empty(slots, dtype=np.int64), np.empty((slots, _OTHERS + 4 * len(others)))
    start = written = 0
    for run in range(len(counts)):
        used, nearest = 0, math.inf
        for row in range(start, start + counts[run]):
            nearest = min(nearest, values[main, row])
        for row in range(start, start + counts[run]):
            distance, share = values[main, row], values[SHARE, row]
            if not share > 0:
                continue
            tick = ticks[min(int(distance * _TICKS_PER_KM), len(ticks) - 1)]
            cell = cell_of_ticks[tick - ticks[min(int(nearest * _TICKS_PER_KM), len(ticks) - 1)]]
            if len(others):
                cell = cell * _CLASSES + _class(values[RRUP, row], values[RJB, row], values[ZTOR, row], main == RSEIS)
            slot = slot_of_cell[cell]
            if slot < 0:
                slot = slot_of_cell[cell] = used
                cell_of_slot[slot] = cell
                used += 1
                for column in range(sums.shape[1]):
                    sums[slot, column] = 0.0
                # Moments about a member of the cell keep their digits when the spread is tiny.
                sums[slot, _ORIGIN] = distance
                for k in range(len(others)):
                    sums[slot, _OTHERS + 4 * k + _LEAST] = math.inf
            offset = distance - sums[slot, _ORIGIN]
            sums[slot, _TOTAL] += share
            sums[slot, _FIRST] += share * offset
            sums[slot, _SECOND] += share * offset * offset
            sums[slot, _THIRD] += share * offset * offset * offset
            for k in range(len(others)):
                value, at = values[others[k], row], _OTHERS + 4 * k
                sums[slot, at + _SUM] += share * value
                sums[slot, at + _PRODUCT] += share * value * offset
                sums[slot, at + _LEAST] = min(sums[slot, at + _LEAST], value)
                sums[slot, at + _MOST] = max(sums[slot, at + _MOST], value)
        start += counts[run]

        first_written = written
        for slot in range(used):
            slot_of_cell[cell_of_slot[slot]] = -1
            total = sums[slot, _TOTAL]
            mean = sums[slot, _FIRST] / total
            variance = sums[slot, _SECOND] / total - mean * mean
            centre = sums[slot, _ORIGIN] + mean
            pair = variance > (_NARROW * coarseness * (centre + SATURATION_KM)) ** 2
            lean = half_gap = 0.0
            if pair:
                lean = (sums[slot, _THIRD] / total - 3 * mean * variance - mean * mean * mean) / (2 * variance)
                half_gap = math.sqrt(lean * lean + variance)
            for side in range(2 if pair else 1):
                step = lean + (2 * side - 1) * half_gap
                new_values[0, written] = max(centre + step, 0.0)
                new_values[-1, written] = total * variance / (variance + step * step) if pair else total
                for k in range(len(others)):
                    at = _OTHERS + 4 * k
                    value = sums[slot, at + _SUM] / total
                    if pair:
                        value += step * (sums[slot, at + _PRODUCT] / total - value * mean) / variance
                    new_values[1 + k, written] = min(max(value, sums[slot, at + _LEAST]), sums[slot, at + _MOST])
                written += 1
        new_counts[run] = written - first_written
    return written


@kernel
def _class(rrup_km: float, rjb_km: float, ztor_km: float, by_nearness: bool) -> int:
    ratio = min(int(_RATIOS * (1 - rjb_km / rrup_km)), _RATIOS) if rrup_km > rjb_km else 0
    nearness = min(int(rjb_km), _NEAR_KM) if by_nearness else 0
    # By the quarter km in the top km; below it, depth matters only on the hanging wall.
    depth = int(4 * ztor_km) if ztor_km < 1 else 4 if ratio == 0 else min(4 + int(ztor_km / 4), _DEPTHS)
    return (ratio * (_NEAR_KM + 1) + nearness) * (_DEPTHS + 1) + depth
