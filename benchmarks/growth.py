"""Time and memory at ten times the sites, buildings and records."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from benchmarks import city_hazard, damage
from benchmarks.harness import DATA, afresh, alternately, peak_memory_mb, report
from larzeh.examples import example_folder
from larzeh.notices import collect_warnings

MOST_GROWTH = 11
ROUNDS = 3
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


def hazard_study(folder: Path, count: int) -> Path:
    """The city's sites, again and again a little farther east."""
    folder.mkdir()
    sites = pd.read_csv(DATA / "city-sites.csv")
    copies = [sites.assign(lon=sites.lon + shift / 1000) for shift in range(count // len(sites))]
    return city_hazard.write_study(folder, "study", pd.concat(copies))


def growth(small: Path, large: Path, with_files: bool) -> tuple[float, float]:
    """How many times as long the large study takes, and its seconds. Each of its runs lies between two small ones."""

    def run(study: Path) -> None:
        if with_files:
            larzeh.run(study, study.with_name("results"), report=False, tables=False)
        else:
            larzeh.run(study)

    with collect_warnings():
        run(small)  # loads the libraries and kernels
        before_s, large_s, after_s = alternately([partial(run, each) for each in (small, large, small)], ROUNDS).T
    return float(np.median(2 * large_s / (before_s + after_s))), float(np.median(large_s))


def peak_of_command_mb(study: Path) -> float:
    """As `larzeh run` does it: every file, and the report."""
    with collect_warnings():
        larzeh.run(study, study.with_name("results"), tables=False)
    return peak_memory_mb()


def main() -> None:
    jobs = [
        ("hazard sites", hazard_study, 1_000),
        ("scenario sites", scenario_study, 20_000),
        ("buildings", damage.write_study, 30_000),
        ("records", records_study, 10),
    ]
    for name, write, count in jobs:
        job = f"From {count:,} to {10 * count:,} {name}"
        with tempfile.TemporaryDirectory() as folder:
            studies = [write(Path(folder) / str(size), size) for size in (count, 10 * count)]
            for scope, with_files in (("tables returned", False), ("files written", True)):
                times, seconds = afresh(growth, *studies, with_files)
                measured = f"{times:.1f} times as long ({seconds:.1f} s)"
                report(f"{job}, {scope}", measured, f"{MOST_GROWTH} times", times <= MOST_GROWTH)
            small_mb, large_mb = (afresh(peak_of_command_mb, study) for study in studies)
        report(f"{job}: peak memory, with the report", f"{small_mb:.0f} to {large_mb:.0f} MB")


if __name__ == "__main__":
    main()
