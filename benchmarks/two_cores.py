"""What a second core gives on the city's hazard: in a program that is running, and for a whole command."""

import multiprocessing
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.city_hazard import run
from benchmarks.growth import hazard_study
from benchmarks.harness import alternately, report

Job = Callable[[], object]

TARGET = 1.7
WARMING_ROUNDS, ROUNDS = 3, 31
COMMAND_ROUNDS = {1_000: 9, 10_000: 5}


def speed_ups(one_core: Job, jobs: Sequence[Job], rounds: int) -> tuple[float, np.ndarray]:
    """Seconds on one core, and each job's speed-up as (job, round). A job lies between two runs on one core."""
    seconds = alternately([each for job in jobs for each in (one_core, job)], rounds).ravel()
    one_s = np.append(seconds[::2], alternately([one_core], 1))
    return float(np.median(one_s)), ((one_s[:-1] + one_s[1:]) / 2 / seconds[1::2]).reshape(rounds, -1).T


def described(ratios: np.ndarray) -> str:
    low, middle, high = np.quantile(ratios, [0.25, 0.5, 0.75])
    return f"{middle:.2f}x (quartiles {low:.2f} and {high:.2f}, of {len(ratios)} rounds)"


def report_warm(study: Path) -> None:
    """Beside two separate runs at once, which show what the machine itself gives for a second core."""
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        jobs = [partial(run, study, 2), lambda: list(pool.map(run, [study, study]))]
        alternately(jobs, WARMING_ROUNDS)
        seconds, (shared, separate) = speed_ups(partial(run, study), jobs, ROUNDS)
    measured = f"{described(shared)}, from {seconds:.1f} s"
    report("City hazard on two cores, warm", measured, f"{TARGET}x", np.median(shared) >= TARGET)
    report("City hazard, two separate runs at once", described(2 * separate))


def report_command(study: Path, sites: int) -> None:
    command = [sys.executable, "-m", "larzeh", "run", study, "--no-report", "--workers"]
    one, two = (partial(subprocess.run, [*command, cores], check=True, capture_output=True) for cores in "12")
    seconds, (ratios,) = speed_ups(one, [two], COMMAND_ROUNDS[sites])
    report(f"`larzeh run --no-report` on two cores, {sites:,} sites", f"{described(ratios)}, from {seconds:.1f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        studies = {sites: hazard_study(Path(folder) / str(sites), sites) for sites in COMMAND_ROUNDS}
        report_warm(studies[1_000])
        for sites, study in studies.items():
            report_command(study, sites)


if __name__ == "__main__":
    main()
