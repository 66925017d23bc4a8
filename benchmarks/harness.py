"""What every benchmark shares: timing, peers in their own environments, and the printed result.

A benchmark is a module with `main()`. It checks that the answers agree, then calls `report` for each figure.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from larzeh.study import processes

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(__file__).resolve().parent / "data"
SHARED = Path(os.environ.get("LARZEH_SHARED", ROOT.parent / "shared"))
PEERS = Path(os.environ.get("LARZEH_PEERS", ROOT / ".peers"))
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")


def best_seconds(job: Callable[[], object], repeats: int = 5, clock: Callable[[], float] = time.perf_counter) -> float:
    """The shortest of several timings, after one run that warms the caches."""
    job()
    timings = []
    for _ in range(repeats):
        start = clock()
        job()
        timings.append(clock() - start)
    return min(timings)


def alternately(jobs: Sequence[Callable[[], object]], rounds: int) -> np.ndarray:
    """Seconds, as (round, job). A shared machine's speed drifts, so jobs that are compared take turns."""
    seconds = np.empty((rounds, len(jobs)))
    for turn, index in np.ndindex(seconds.shape):
        start = time.perf_counter()
        jobs[index]()
        seconds[turn, index] = time.perf_counter() - start
    return seconds


def peak_memory_mb() -> float:
    """The most memory that this process has held, plus that of each worker. Shared libraries count in each."""
    return sum(map(_peak_bytes, [psutil.Process(), *_workers()])) / 1e6


def processor_seconds() -> float:
    """Of this process and its workers."""
    return time.process_time() + sum(sum(worker.cpu_times()[:2]) for worker in _workers())


def _workers() -> list[psutil.Process]:
    started = [psutil.Process(worker.process.pid) for worker in processes.pool().workers]
    # On Windows, an environment's python.exe only launches the real one.
    return [each for worker in started for each in (worker, *worker.children())]


def _peak_bytes(process: psutil.Process) -> int:
    if sys.platform == "win32":
        return process.memory_info().peak_wset
    if sys.platform == "linux":  # its ru_maxrss starts from the parent's peak
        return int(Path(f"/proc/{process.pid}/status").read_text("utf-8").split("VmHWM:")[1].split()[0]) * 1024
    import resource

    is_own = process.pid == os.getpid()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss if is_own else process.memory_info().rss


def afresh(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a process of its own, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def run_peer(environment: str, script: str, job: Any) -> Any:
    """Run benchmarks/peers/SCRIPT on one thread in the environment "openquake" or "site".

    The script reads the job as JSON on stdin and prints its answer as JSON on the last line of stdout.
    """
    folder = PEERS / environment
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        sys.exit(f"The peer environment {folder} is missing. Run `make peers` first.")
    libraries = os.pathsep.join(map(str, folder.glob("lib/*/site-packages/openseespylinux/lib")))
    done = subprocess.run(
        [python, Path(__file__).parent / "peers" / script],
        input=json.dumps(job),
        capture_output=True,
        encoding="utf-8",
        env=os.environ | ONE_THREAD | {"OQ_DISTRIBUTE": "no", "LD_LIBRARY_PATH": libraries},
    )
    if done.returncode:
        sys.exit(f"The peer script {script} failed:\n{done.stderr}")
    return json.loads(done.stdout.strip().splitlines()[-1])


def report(job: str, measured: str, target: str = "", met: bool | None = None) -> None:
    """Print one figure as a row of a Markdown table."""
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"| {job} | {measured} | {target} | {verdict} |", flush=True)
