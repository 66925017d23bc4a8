"""Replacing many ruptures by the few that give a site the same hazard.

Within a group, ruptures are sorted into cells of similar geometry. Two ruptures then stand for a cell: the two-point
Gauss rule of its distances, which has their mean, variance and skewness. The other lengths follow by regression.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel
from larzeh.gmm.model import Model
from larzeh.hazard.ruptures import COLUMNS, RJB, RRUP, RSEIS, SATURATION_KM, SHARE, ZTOR, Batch, View

# A cell's width, and the spread below which one rupture will do for it, as fractions of distance.
_CELL = 0.25
_NARROW = 0.012
_LOOKUPS_PER_KM = 8
# Classes of Rjb / Rrup, of Rjb by the km near the fault, and of depth: hanging-wall and burial terms bend on these.
_RATIOS, _NEAR_KM, _DEPTHS = 6, 5, 9
_CLASSES = (_RATIOS + 1) * (_NEAR_KM + 1) * (_DEPTHS + 1)
_ORIGIN, _TOTAL, _FIRST, _SECOND, _THIRD, _OTHERS = range(6)
_SUM, _PRODUCT, _LEAST, _MOST = range(4)


@dataclass(frozen=True)
class Lengths:
    """The columns that a model reads: the distance that matters most, and the others."""

    main: int
    others: tuple[int, ...]

    @classmethod
    def of(cls, model: Model) -> Self:
        names = (*(("rseis_km",) if model.reads_rseis else ()), *model.distances, *model.rupture_terms)
        main, *others = (COLUMNS[name] for name in names if name in COLUMNS)
        return cls(main, tuple(others))

    @property
    def columns(self) -> tuple[int, ...]:
        return (self.main, *self.others)


def condensed(batch: Batch, lengths: Lengths, view: View) -> Batch:
    """The batch with fewer rows, of which only the share and the columns of `lengths` are filled."""
    counts, rows = np.empty_like(batch.counts), np.empty_like(batch.rows)
    cells = _cells_by_distance(view.max_distance_km, view.coarseness)
    others = np.array(lengths.others, dtype=np.int64)
    count = _condense(batch.counts, batch.rows, lengths.main, others, cells, view.coarseness, counts, rows)
    return Batch(batch.site, batch.group, counts, rows[:count].copy())


@cache
def _cells_by_distance(max_distance_km: float, coarseness: float) -> Integers:
    # Hypocentres lie farther than the nearest point of a rupture.
    distances_km = np.arange(_LOOKUPS_PER_KM * (max_distance_km + 500)) / _LOOKUPS_PER_KM
    return (np.log1p(distances_km / SATURATION_KM) / (_CELL * coarseness)).astype(np.int64)


@kernel
def _condense(
    counts: Integers,
    rows: Floats,
    main: int,
    others: Integers,
    cell_by_distance: Integers,
    coarseness: float,
    new_counts: Integers,
    new_rows: Floats,
) -> int:
    classes = _CLASSES if len(others) else 1
    slot_of_cell = np.full((cell_by_distance[-1] + 1) * classes, -1, dtype=np.int32)
    slots = min(len(slot_of_cell), len(rows))
    cell_of_slot, sums = np.empty(slots, dtype=np.int64), np.empty((slots, _OTHERS + 4 * len(others)))
    start = written = 0
    for run in range(len(counts)):
        used = 0
        for row in range(start, start + counts[run]):
            distance, share = rows[row, main], rows[row, SHARE]
            cell = cell_by_distance[min(int(distance * _LOOKUPS_PER_KM), len(cell_by_distance) - 1)]
            if len(others):
                cell = cell * _CLASSES + _class(rows[row, RRUP], rows[row, RJB], rows[row, ZTOR], main == RSEIS)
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
                value, at = rows[row, others[k]], _OTHERS + 4 * k
                sums[slot, at + _SUM] += share * value
                sums[slot, at + _PRODUCT] += share * value * offset
                sums[slot, at + _LEAST] = min(sums[slot, at + _LEAST], value)
                sums[slot, at + _MOST] = max(sums[slot, at + _MOST], value)
        start += counts[run]

        first_written = written
        for slot in range(used):
            slot_of_cell[cell_of_slot[slot]] = -1
            total = sums[slot, _TOTAL]
            if not total > 0:
                continue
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
                new_rows[written, main] = max(centre + step, 0.0)
                new_rows[written, SHARE] = total * variance / (variance + step * step) if pair else total
                for k in range(len(others)):
                    at = _OTHERS + 4 * k
                    value = sums[slot, at + _SUM] / total
                    if pair:
                        value += step * (sums[slot, at + _PRODUCT] / total - value * mean) / variance
                    new_rows[written, others[k]] = min(max(value, sums[slot, at + _LEAST]), sums[slot, at + _MOST])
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
