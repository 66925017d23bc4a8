"""The hazard integral: rate(Y > y) = sum of rate_i G((ln y - ln median_i) / sigma_i).

G is the upper tail of the normal distribution, truncated on both sides. Both sums below fill an array of
(sites, source branches, measures, levels) with the rate of motions between each level and the next; `accumulate`
turns that into rates of exceedance. All terms are positive, so the smallest rates keep their digits.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.compiled import kernel

# Beyond this many sigmas lies less than 1e-15 of a normal distribution.
WIDEST_TRUNCATION = 8.0
LOWEST_LEVEL, HIGHEST_LEVEL = 1e-6, 1e4
_SIGMA_STEPS_PER_LEVEL_STEP = 2.5


@dataclass(frozen=True)
class LevelGrid:
    """Levels evenly spaced in the log, over every motion that there can be, in g, cm/s or cm."""

    step: float

    @cached_property
    def ln_levels(self) -> Floats:
        count = math.ceil(math.log(HIGHEST_LEVEL / LOWEST_LEVEL) / self.step) + 1
        return math.log(LOWEST_LEVEL) + self.step * np.arange(count, dtype=np.float64)

    def rates_at(self, curves: Floats, levels: Floats) -> Floats:
        """Curves (..., measures, grid) at the levels (measures, n)."""
        place = np.clip((np.log(levels) - self.ln_levels[0]) / self.step, 0, len(self.ln_levels) - 1.001)
        measures, below = np.arange(len(levels))[:, None], place.astype(np.int64)
        before, after, fraction = curves[..., measures, below], curves[..., measures, below + 1], place - below
        rates: Floats = np.where(after > 0, before ** (1 - fraction) * after**fraction, before * (1 - fraction))
        return rates

    def motions_at(self, curves: Floats, annual_rates: Floats) -> Floats:
        """The levels (..., rates) that curves (..., grid) exceed at these rates.

        Zero where a curve never rises to the rate, and infinite where it never falls to it.
        """
        motions = np.empty((*curves.shape[:-1], len(annual_rates)))
        flat = np.ascontiguousarray(curves).reshape(-1, curves.shape[-1])
        _invert(flat, self.ln_levels, annual_rates, motions.reshape(len(flat), len(annual_rates)))
        return motions


@kernel
def _upper_tail(epsilon: float, truncation: float, cut: float) -> float:
    """G(epsilon), where `cut` is the chance of both cut tails. Without scatter, only the median counts."""
    if epsilon >= truncation:
        return 0.0
    if epsilon <= -truncation:
        return 1.0
    return (math.erfc(epsilon / math.sqrt(2)) - cut) / (2 - 2 * cut)


@kernel
def upper_tails(epsilons: Floats, truncation: float) -> Floats:
    tails, cut = np.empty(len(epsilons)), math.erfc(truncation / math.sqrt(2))
    for i in range(len(epsilons)):
        tails[i] = _upper_tail(epsilons[i], truncation, cut)
    return tails


@kernel
def accumulate(between: Floats) -> None:
    """Turn rows of rates between levels into rates of exceedance, in place."""
    for row in range(len(between)):
        total = 0.0
        for level in range(between.shape[1] - 1, -1, -1):
            total += between[row, level]
            between[row, level] = total


@kernel
def add_exactly(
    site: Integers, rates: Floats, ln_median: Floats, sigma: Floats, ln_levels: Floats, truncation: float, out: Floats
) -> None:
    """The plain sum. `rates` is (branches, ruptures); `ln_levels` is (measures, levels), rising along each row."""
    count, cut = ln_levels.shape[1], math.erfc(truncation / math.sqrt(2))
    for measure in range(len(ln_median)):
        for i in range(len(site)):
            centre, spread = ln_median[measure, i], sigma[measure, i]
            # The first level that the rupture may fail to exceed.
            level, high = 0, count
            while level < high:
                middle = (level + high) // 2
                if ln_levels[measure, middle] < centre - truncation * spread:
                    level = middle + 1
                else:
                    high = middle
            above = 1.0
            while above > 0:
                beyond = 0.0
                if level < count and truncation * spread > 0:
                    beyond = _upper_tail((ln_levels[measure, level] - centre) / spread, truncation, cut)
                if level > 0:
                    for branch in range(len(rates)):
                        out[site[i], branch, measure, level - 1] += rates[branch, i] * (above - beyond)
                above = beyond
                level += 1


def add_binned(
    site: Integers, rates: Floats, ln_median: Floats, sigma: Floats, grid: LevelGrid, truncation: float, out: Floats
) -> None:
    """The same sum on a grid, for ruptures in order of site.

    A site's rates are first gathered by median and sigma, each shared between its two nearest nodes. Every node is
    then spread over the levels once, whatever the number of ruptures.
    """
    sigma_step = grid.step / _SIGMA_STEPS_PER_LEVEL_STEP
    largest = math.ceil(float(sigma.max()) + sigma_step)
    spreads, reaches = _spreads(grid.step, sigma_step, largest, truncation)
    _add_binned(site, rates, ln_median, sigma, grid.ln_levels[0], grid.step, sigma_step, spreads, reaches, out)


@lru_cache(maxsize=8)
def _spreads(step: float, sigma_step: float, largest_sigma: int, truncation: float) -> tuple[Floats, Integers]:
    """For each sigma, the chance of each interval of the grid from `reach` below the median to `reach` above.

    Three zeros come before, and at least three after.
    """
    sigmas = sigma_step * np.arange(largest_sigma / sigma_step + 2)
    reaches = (truncation * sigmas / step).astype(np.int64) + 1
    spreads = np.zeros((len(sigmas), 2 * reaches[-1] + 6))
    for spread, sigma, reach in zip(spreads, sigmas, reaches, strict=True):
        epsilons = step * np.arange(-reach, reach + 1) / max(sigma, 1e-12)
        spread[3 : 3 + 2 * reach] = -np.diff(upper_tails(epsilons, truncation))
    return spreads, reaches


@kernel
def _add_binned(
    site: Integers,
    rates: Floats,
    ln_median: Floats,
    sigma: Floats,
    ln_lowest: float,
    step: float,
    sigma_step: float,
    spreads: Floats,
    reaches: Integers,
    out: Floats,
) -> None:
    levels = out.shape[3]
    margin = reaches[-1]
    nodes = np.zeros(len(spreads) * levels)
    padded = np.zeros(levels + 2 * margin + 3)
    index, median_part, sigma_part = np.empty(len(site), np.uint32), np.empty(len(site)), np.empty(len(site))
    one, two, three = np.uint32(1), np.uint32(2), np.uint32(3)
    start = 0
    while start < len(site):
        stop = start
        while stop < len(site) and site[stop] == site[start]:
            stop += 1
        for measure in range(len(ln_median)):
            first_row, last_row, first, last = len(spreads), 0, levels, 0
            medians, sigmas = ln_median[measure, start:stop], sigma[measure, start:stop]
            for i in range(stop - start):
                across = min(max((medians[i] - ln_lowest) * (1 / step), 0.0), levels - 4.001)
                up = sigmas[i] * (1 / sigma_step)
                column, row = int(across), int(up)
                index[i], median_part[i], sigma_part[i] = row * levels + column, across - column, up - row
                first_row, last_row = min(first_row, row), max(last_row, row)
                first, last = min(first, column), max(last, column)
            for branch in range(len(rates)):
                own = rates[branch, start:stop]
                for i in range(stop - start):
                    wider = own[i] * sigma_part[i]
                    narrower, at, part = own[i] - wider, index[i], median_part[i]
                    nodes[at] += narrower * (1 - part)
                    nodes[at + one] += narrower * part
                    nodes[at + np.uint32(levels)] += wider * (1 - part)
                    nodes[at + np.uint32(levels + 1)] += wider * part
                for row in range(first_row, last_row + 2):
                    reach = reaches[row]
                    # Four nodes go in each pass. Unsigned indices spare the test for negative ones.
                    for column in range(first, last + 2, 4):
                        at = np.uint32(row * levels + column)
                        a, b, c, d = nodes[at], nodes[at + one], nodes[at + two], nodes[at + three]
                        if a + b + c + d > 0:
                            nodes[at] = nodes[at + one] = nodes[at + two] = nodes[at + three] = 0.0
                            offset = np.uint64(margin + column - reach)
                            for k in range(np.uint64(2 * reach + 3)):
                                lower = a * spreads[row, k + three] + b * spreads[row, k + two]
                                padded[offset + k] += lower + c * spreads[row, k + one] + d * spreads[row, k]
                reach = reaches[last_row + 1]
                for level in range(first - reach, last + 1 + reach):
                    out[site[start], branch, measure, min(max(level, 0), levels - 1)] += padded[margin + level]
                    padded[margin + level] = 0.0
        start = stop


@kernel
def _invert(curves: Floats, ln_levels: Floats, annual_rates: Floats, motions: Floats) -> None:
    for row in range(len(curves)):
        for j in range(len(annual_rates)):
            target, low, high = annual_rates[j], 0, len(ln_levels) - 1
            if curves[row, low] < target or curves[row, high] >= target:
                motions[row, j] = 0.0 if curves[row, low] < target else math.inf
                continue
            while high - low > 1:
                middle = (low + high) // 2
                if curves[row, middle] >= target:
                    low = middle
                else:
                    high = middle
            before, after = curves[row, low], curves[row, high]
            fraction = math.log(before / target) / math.log(before / after) if after > 0 else 1 - target / before
            motions[row, j] = math.exp(ln_levels[low] + fraction * (ln_levels[high] - ln_levels[low]))
