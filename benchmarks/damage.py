"""A million synthetic buildings through the District 1 example's 54 branches: the whole command, files included.

python -m benchmarks.damage [--buildings N] [--report]
"""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

import larzeh
from benchmarks.harness import afresh, peak_memory_mb, report
from larzeh.notices import collect_warnings
from validation.damage import DATA, EXAMPLE

FULL_SIZE = 1_000_000


def write_study(folder: Path, count: int) -> Path:
    """Each building has its own position, so that no two share their shaking."""
    shutil.copytree(EXAMPLE, folder)
    random = np.random.default_rng(0)
    outline = shapely.get_geometry(shapely.from_geojson((folder / "district-1.geojson").read_text(encoding="utf-8")), 0)
    lon, lat = random.uniform(outline.bounds[:2], outline.bounds[2:], (3 * count, 2)).T
    inside = np.flatnonzero(shapely.contains_xy(outline, lon, lat))[:count]
    paper = pd.read_csv(DATA / "district1_paper.csv")
    columns = {
        "id": [f"b{number}" for number in range(count)],
        "lon": lon[inside].round(6),
        "lat": lat[inside].round(6),
        "type": random.choice(paper["type"], count, p=paper["floor_area_percent"] / paper["floor_area_percent"].sum()),
        "floor_area_m2": random.integers(60, 2000, count),
    }
    pd.DataFrame(columns).to_csv(folder / "synthetic-floor-area.csv", index=False)
    return folder / "study.toml"


def timed_run(study: Path, with_report: bool) -> tuple[float, float, float]:
    """Wall seconds, processor seconds and peak megabytes."""
    out = study.with_name("out")
    with collect_warnings():
        larzeh.run(EXAMPLE / "study.toml")  # compiles the distance kernels on a first run
        start, processor = time.perf_counter(), time.process_time()
        larzeh.run(study, out, report=with_report, tables=False)
    measured = time.perf_counter() - start, time.process_time() - processor, peak_memory_mb()
    by_building = pd.read_csv(out / "damage_by_building.csv", usecols=["deaths_night"])["deaths_night"].sum()
    branches = pd.read_csv(out / "damage_by_branch.csv")
    if len(branches) != 54 or not np.isclose(by_building, branches["weight"] @ branches["deaths_night"], rtol=1e-9):
        raise RuntimeError("The buildings do not add up to the 54 branches.")
    return measured


def main(count: int = FULL_SIZE, with_report: bool = False) -> None:
    with tempfile.TemporaryDirectory() as folder:
        seconds, processor, memory_mb = afresh(timed_run, write_study(Path(folder) / "study", count), with_report)
    job = f"Damage: {count:,} buildings, 54 branches, 2 retrofits and a budget; CSV and GeoPackage written"
    measured = f"{seconds:.1f} s ({processor:.1f} s of processor time), {memory_mb:,.0f} MB"
    if count == FULL_SIZE:
        report(job, measured, "under 60 s and 2 GB", seconds < 60 and memory_mb < 2000)
    else:
        report(job, measured)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--buildings", type=int, default=FULL_SIZE)
    parser.add_argument("--report", action="store_true", help="draw the report too")
    arguments = parser.parse_args()
    main(arguments.buildings, arguments.report)
