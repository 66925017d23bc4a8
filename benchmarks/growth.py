"""Time and memory at ten times the sites, buildings and records, from the study file to the result tables."""

import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import larzeh
from benchmarks import damage
from benchmarks.harness import best_seconds, peak_memory_mb, report
from larzeh.examples import example_folder
from larzeh.notices import collect_warnings

MOST_GROWTH = 11
RECORDS_STUDY = """
[boreholes]
file = "logs.csv"
[records]
pairs = {pairs}
[site_spectrum]
code = {{ zone = 1 }}
rock = {{ pga_g = 0.35, magnitude = 7, distance_km = 20 }}
spectra = ["response"]
"""


def scenario_study(folder: Path, sites: int) -> Path:
    shutil.copytree(example_folder("tehran-shaking"), folder)
    study, area_m2 = folder / "study.toml", 638.9e6
    text = study.read_text(encoding="utf-8").replace("cell_m = 500", f"cell_m = {(area_m2 / sites) ** 0.5:.1f}")
    study.write_text(text, encoding="utf-8")
    return study


def records_study(folder: Path, records: int) -> Path:
    folder.mkdir()
    (folder / "logs.csv").write_text("borehole,bottom_m,soil,spt_n\nA,15,CL,20\nA,40,SM,40\n", encoding="utf-8")
    (folder / "study.toml").write_text(RECORDS_STUDY.format(pairs=records // 2), encoding="utf-8")
    return folder / "study.toml"


def timed(study: Path) -> tuple[float, float]:
    with collect_warnings():
        return best_seconds(lambda: larzeh.run(study), repeats=2), peak_memory_mb()


def measure(write: Callable[[Path, int], Path], count: int) -> tuple[float, float]:
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        return pool.submit(timed, pool.submit(write, Path(folder) / "study", count).result()).result()


def main() -> None:
    jobs = [
        ("scenario sites", scenario_study, 20_000),
        ("buildings", damage.write_study, 30_000),
        ("records", records_study, 10),
    ]
    for name, write, count in jobs:
        (short_s, small_mb), (long_s, large_mb) = measure(write, count), measure(write, 10 * count)
        measured = f"{long_s / short_s:.1f} times as long ({long_s:.1f} s); {small_mb:.0f} to {large_mb:.0f} MB"
        report(
            f"From {count:,} to {10 * count:,} {name}",
            measured,
            f"{MOST_GROWTH} times",
            long_s <= MOST_GROWTH * short_s,
        )


if __name__ == "__main__":
    main()
