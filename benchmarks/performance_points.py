"""HAZUS performance points on one core, for all types and code levels mixed. Run with `python -m`."""

from itertools import product

import numpy as np

from benchmarks.harness import best_seconds, report
from larzeh.damage import performance
from larzeh.damage.hazus import CODE_LEVELS, hazus_building, hazus_types
from validation.damage import performance_points

COUNT = 1_000_000
# Stated for SimCenter's capacity-spectrum module, which cannot be installed from a package index.
SIMCENTER_S = 0.016


def main() -> None:
    if not all(check.passed for check in performance_points()):
        raise SystemExit("The performance points disagree with the check rows.")
    random = np.random.default_rng(0)
    oscillators = [
        hazus_building(*names).oscillator("capacity_spectrum") for names in product(hazus_types(), CODE_LEVELS)
    ]
    kinds = random.integers(len(oscillators), size=COUNT)
    sa03_g = random.lognormal(-0.5, 0.7, COUNT)
    sa10_g, magnitude = sa03_g * random.uniform(0.3, 1, COUNT), random.uniform(5, 8, COUNT)

    def job() -> None:
        performance._hazus_table.cache_clear()  # tabulating is part of the time
        order = np.argsort(kinds)
        for oscillator, rows in zip(oscillators, np.split(order, np.cumsum(np.bincount(kinds))[:-1]), strict=True):
            performance.performance_point_cm(
                oscillator, sa03_g[rows], sa10_g[rows], magnitude[rows], "capacity_spectrum", 400
            )

    rate = COUNT / best_seconds(job, repeats=3)
    measured = f"{rate:,.0f} a second; {rate * SIMCENTER_S:,.0f} times SimCenter's stated rate"
    report("Performance points: 144 types and levels, tables included", measured, "1,000,000 a second", rate >= 1e6)


if __name__ == "__main__":
    main()
