"""What a second core gives on the city's hazard: in a program that is running, and for a whole command."""

import multiprocessing
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.city_hazard import run
from benchmarks.growth import hazard_study
from benchmarks.harness import alternately, report

TARGET = 1.7
WARMING_ROUNDS, ROUNDS = 3, 31
COMMAND_ROUNDS = {1_000: 9, 10_000: 5}


def described(speed_ups: np.ndarray) -> str:
    low, middle, high = np.quantile(speed_ups, [0.25, 0.5, 0.75])
    return f"{middle:.2f}x (quartiles {low:.2f} and {high:.2f}, of {len(speed_ups)} rounds)"


def report_warm(study: Path) -> None:
    """Beside two separate runs at once, which show what the machine itself gives for a second core."""
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        jobs = [partial(run, study), partial(run, study, 2), lambda: list(pool.map(run, [study, study]))]
        one_s, two_s, separate_s = alternately(jobs, WARMING_ROUNDS + ROUNDS)[WARMING_ROUNDS:].T
    measured = f"{np.median(one_s):.2f} to {np.median(two_s):.2f} s: {described(one_s / two_s)}"
    report("City hazard on two cores, warm", measured, f"{TARGET}x", np.median(one_s / two_s) >= TARGET)
    report("City hazard, two separate runs at once", described(2 * one_s / separate_s))


def report_command(study: Path, sites: int) -> None:
    command = [sys.executable, "-m", "larzeh", "run", study, "--no-report", "--workers"]
    jobs = [partial(subprocess.run, [*command, cores], check=True, capture_output=True) for cores in "12"]
    one_s, two_s = alternately(jobs, COMMAND_ROUNDS[sites]).T
    measured = f"{np.median(one_s):.1f} to {np.median(two_s):.1f} s: {described(one_s / two_s)}"
    report(f"`larzeh run --no-report` on two cores, {sites:,} sites", measured)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        studies = {sites: hazard_study(Path(folder) / str(sites), sites) for sites in COMMAND_ROUNDS}
        report_warm(studies[1_000])
        for sites, study in studies.items():
            report_command(study, sites)


if __name__ == "__main__":
    main()
