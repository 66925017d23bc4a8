"""A national map: 275 synthetic bent faults, 60,000 sites on their own ground, three models, PGA and two periods."""

import argparse
import json
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from benchmarks.harness import peak_memory_mb, processor_seconds, report
from larzeh.geo.projection import LocalProjection

FAULTS, COLUMNS, ROWS = 275, 300, 200
# A box with about the area of Iran.
WEST, SOUTH, EAST, NORTH = 46.0, 28.0, 61.0, 38.5
STUDY = """
format = 1
title = "A synthetic country"
[sites]
file = "sites.csv"
[ground_motion]
models = { CampbellBozorgnia2008 = 0.4, AkkarBommer2010 = 0.3, KaleEtAl2015Iran = 0.3 }
imts = ["PGA", "SA(0.2)", "SA(1.0)"]
[hazard]
rupture_step_km = 5
[[hazard.faults]]
file = "faults.geojson"
bottom_km = 15
b = 0.9
"""


def fault(random: np.random.Generator) -> dict:
    """A trace of five pieces, about 90 km long."""
    strike = random.uniform(0, 360)
    headings = np.radians(strike + random.normal(0, 12, 5))
    steps_km = np.column_stack([np.sin(headings), np.cos(headings)]) * min(random.lognormal(np.log(75), 0.6), 300) / 5
    points_km = np.vstack([[0, 0], np.cumsum(steps_km, axis=0)])
    centre = LocalProjection(random.uniform(WEST, EAST), random.uniform(SOUTH, NORTH))
    trace = np.column_stack(centre.to_degrees(*(points_km - points_km.mean(axis=0)).T))
    rake, dip = (90, random.uniform(30, 60)) if random.random() < 0.6 else (0, random.uniform(70, 90))
    properties = {"dip": dip, "dip_direction": (strike + 90) % 360, "rake": rake, "slip_mm_yr": random.uniform(0.3, 3)}
    geometry = {"type": "LineString", "coordinates": trace.tolist()}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def write_study(folder: Path, rows: int) -> Path:
    """`rows` of the grid of sites, from its middle."""
    random = np.random.default_rng(1)
    layer = {"type": "FeatureCollection", "features": [fault(random) for _ in range(FAULTS)]}
    (folder / "faults.geojson").write_text(json.dumps(layer), encoding="utf-8")
    latitudes = np.linspace(SOUTH, NORTH, ROWS)[(ROWS - rows) // 2 :][:rows]
    lon, lat = (axis.ravel() for axis in np.meshgrid(np.linspace(WEST, EAST, COLUMNS), latitudes))
    sites = {"id": range(len(lon)), "lon": lon, "lat": lat, "vs30": random.uniform(200, 900, len(lon))}
    pd.DataFrame(sites).to_csv(folder / "sites.csv", index=False)
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    return folder / "study.toml"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=ROWS, help=f"rows of {COLUMNS} sites")
    parser.add_argument("--scheduler", help="the address of a Dask scheduler")
    parser.add_argument("--workers", type=int, help="cores to use; all by default")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        study = write_study(Path(folder), options.rows)
        start, cpu_start = time.perf_counter(), processor_seconds()
        where = {"workers": options.workers, "scheduler": options.scheduler}
        larzeh.run(study, Path(folder) / "results", report=False, tables=False, **where)
        seconds, cpu_seconds = time.perf_counter() - start, processor_seconds() - cpu_start
    report(
        f"National hazard: {FAULTS} faults, {options.rows * COLUMNS:,} sites, 3 models, 3 measures, files written",
        f"{seconds:.0f} s ({cpu_seconds:.0f} s of processor time), {peak_memory_mb():.0f} MB",
    )


if __name__ == "__main__":
    main()
