"""Replacing many ruptures by the few that give a site the same hazard.

Within a group, ruptures are sorted into cells of similar geometry. Two ruptures then stand for a cell: the two-point
Gauss rule of its distances, which has their mean, variance and skewness. The other lengths follow by regression.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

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
# The columns of the sums of a cell: moments of distance about its first member, and those of another length.
_ORIGIN, _TOTAL, _FIRST, _SECOND, _THIRD, _SUM, _PRODUCT, _LEAST, _MOST = range(9)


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
    others = np.array(lengths.others, dtype=np.int64)
    ticks, cells = _look_ups(view.max_distance_km, view.coarseness)
    counts, values = _condense(batch.counts, batch.values, lengths.main, others, ticks, cells, view.coarseness)
    return Table(batch.site, batch.group, counts, values)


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
) -> tuple[Integers, Floats]:
    new_counts, new_values = np.empty(len(counts), np.int64), np.empty((len(others) + 2, counts.sum()))
    # Indices are unsigned throughout, which spares the test for negative ones.
    classes, longest = _CLASSES if len(others) else 1, counts.max()
    slot_of_cell = np.full((cell_of_ticks[-1] + 1) * classes, -1, dtype=np.int32)
    cells, slots, cell_of_slot = (
        np.empty(longest, np.uint32),
        np.empty(longest, np.uint32),
        np.empty(longest, np.uint32),
    )
    sums, steps, slot_of_node = np.empty((longest, _MOST + 1)), np.empty(2 * longest), np.empty(2 * longest, np.uint32)
    kinds = np.zeros(counts.sum(), np.uint32)
    if len(others):
        _classify(values[RRUP], values[RJB], values[ZTOR], main == RSEIS, kinds)
    distances, shares = values[main], values[SHARE]
    start, written = np.uint64(0), 0
    for run in range(len(counts)):
        count, nearest, used = np.uint64(counts[run]), len(ticks), 0
        for i in range(count):
            cells[i] = ticks[np.uint32(min(distances[start + i] * _TICKS_PER_KM, len(ticks) - 1.0))]
            nearest = min(nearest, cells[i])
        for i in range(count):
            cell = np.uint32(cell_of_ticks[np.uint32(cells[i] - nearest)] * classes + kinds[start + i])
            if slot_of_cell[cell] < 0:
                slot_of_cell[cell], cell_of_slot[used] = used, cell
                # Moments about a member of the cell keep their digits when the spread is tiny.
                sums[used, _ORIGIN] = distances[start + i]
                sums[used, _TOTAL] = sums[used, _FIRST] = sums[used, _SECOND] = sums[used, _THIRD] = 0.0
                used += 1
            slot = slots[i] = np.uint32(slot_of_cell[cell])
            share, offset = shares[start + i], distances[start + i] - sums[slot, _ORIGIN]
            sums[slot, _TOTAL] += share
            sums[slot, _FIRST] += share * offset
            sums[slot, _SECOND] += share * offset * offset
            sums[slot, _THIRD] += share * offset * offset * offset

        nodes = 0
        for index in range(used):
            slot_of_cell[cell_of_slot[index]] = -1
            total = sums[index, _TOTAL]
            if not total > 0:
                continue
            mean = sums[index, _FIRST] / total
            variance = sums[index, _SECOND] / total - mean * mean
            centre = sums[index, _ORIGIN] = sums[index, _ORIGIN] + mean
            pair = variance > (_NARROW * coarseness * (centre + SATURATION_KM)) ** 2
            lean = half_gap = 0.0
            if pair:
                lean = (sums[index, _THIRD] / total - 3 * mean * variance - mean * mean * mean) / (2 * variance)
                half_gap = math.sqrt(lean * lean + variance)
            for side in range(2 if pair else 1):
                step = lean + (2 * side - 1) * half_gap
                new_values[0, written + nodes] = max(centre + step, 0.0)
                new_values[-1, written + nodes] = total * variance / (variance + step * step) if pair else total
                slot_of_node[nodes], steps[nodes] = index, step / variance if pair else 0.0
                nodes += 1

        for k in range(len(others)):
            other = np.uint64(others[k])
            for index in range(used):
                sums[index, _SUM] = sums[index, _PRODUCT] = sums[index, _MOST] = 0.0
                sums[index, _LEAST] = math.inf
            for i in range(count):
                slot, value = slots[i], values[other, start + i]
                sums[slot, _SUM] += shares[start + i] * value
                sums[slot, _PRODUCT] += shares[start + i] * value * (distances[start + i] - sums[slot, _ORIGIN])
                sums[slot, _LEAST], sums[slot, _MOST] = min(sums[slot, _LEAST], value), max(sums[slot, _MOST], value)
            for node in range(nodes):
                slot = slot_of_node[node]
                value = (sums[slot, _SUM] + steps[node] * sums[slot, _PRODUCT]) / sums[slot, _TOTAL]
                new_values[1 + k, written + node] = min(max(value, sums[slot, _LEAST]), sums[slot, _MOST])
        new_counts[run] = nodes
        start, written = start + count, written + nodes
    trimmed = np.empty((len(new_values), written))
    for row in range(len(trimmed)):
        for node in range(written):
            trimmed[row, node] = new_values[row, node]
    return new_counts, trimmed


@kernel
def _classify(rrup_km: Floats, rjb_km: Floats, ztor_km: Floats, by_nearness: bool, kinds: NDArray[np.uint32]) -> None:
    for i in range(len(kinds)):
        ratio = np.floor(_RATIOS * max(rrup_km[i] - rjb_km[i], 0.0) / (rrup_km[i] + 1e-9))
        nearness = np.floor(min(rjb_km[i], float(_NEAR_KM))) if by_nearness else 0.0
        # By the quarter km in the top km; below it, depth matters only on the hanging wall.
        depth = np.floor(4 * min(ztor_km[i], 1.0)) + (np.floor(ztor_km[i] / 4) if ratio > 0 else 0.0)
        kinds[i] = (ratio * (_NEAR_KM + 1) + nearness) * (_DEPTHS + 1) + min(depth, float(_DEPTHS))
