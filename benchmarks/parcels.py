"""100,000 parcel outlines, read from a GeoPackage and judged against 40 zones and their traces."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import shapely

import larzeh
from benchmarks.harness import peak_memory_mb, report
from larzeh.codes.fault_zone.zones import to_degrees
from larzeh.geo.projection import LocalProjection
from larzeh.io.gis_writers import write_layer
from larzeh.notices import collect_warnings

PARCELS, ZONES, VERTICES, CITY_M = 100_000, 40, 500, 30_000
TEHRAN = LocalProjection(51.4, 35.7)


def write_city(folder: Path) -> np.ndarray:
    """Write a synthetic city; return which parcels lie in a zone, found pair by pair in the plane."""
    random = np.random.default_rng(8)
    along = np.linspace(-5_000, 5_000, VERTICES)
    traces = np.array(
        [
            shapely.linestrings(x + along, y + np.cumsum(random.normal(0, 8, VERTICES)))
            for x, y in random.uniform(-CITY_M / 2, CITY_M / 2, (ZONES, 2))
        ]
    )
    zones = shapely.buffer(traces, 400)
    faults = {
        "max_displacement_m": random.uniform(0.5, 3, ZONES),
        "design_displacement_m": random.uniform(0.2, 1.2, ZONES),
    }
    write_layer(folder / "zones.gpkg", "zones", pd.DataFrame(faults), to_degrees(zones, TEHRAN))
    write_layer(folder / "traces.gpkg", "traces", pd.DataFrame({"n": range(ZONES)}), to_degrees(traces, TEHRAN))

    x, y = random.uniform(-CITY_M / 2, CITY_M / 2, (2, PARCELS))
    lots = shapely.box(x, y, x + random.uniform(10, 45, PARCELS), y + random.uniform(10, 25, PARCELS))
    proposals = {
        "id": np.arange(PARCELS),
        "importance": random.choice(["low", "medium", "high"], PARCELS, p=[0.1, 0.8, 0.1]),
        "storeys": random.integers(1, 13, PARCELS),
        "measures": random.choice(["general", "special"], PARCELS),
        "trench": random.choice(["none", "clear"], PARCELS),
    }
    write_layer(folder / "parcels.gpkg", "parcels", pd.DataFrame(proposals), to_degrees(lots, TEHRAN))
    shapely.prepare(zones)
    return np.any([shapely.intersects(zone, lots) for zone in zones], axis=0)


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        inside = write_city(folder)
        start = time.perf_counter()
        with collect_warnings():
            found = larzeh.check_parcels(
                folder / "parcels.gpkg", zones=folder / "zones.gpkg", traces=folder / "traces.gpkg"
            )
        seconds = time.perf_counter() - start
    if not np.array_equal(found["hazard_class"] != "outside", inside):
        raise SystemExit("The parcels found in zones are not those that lie in them.")
    job = f"{PARCELS:,} parcels against {ZONES} zones ({inside.sum():,} inside)"
    report(job, f"{seconds:.1f} s, {peak_memory_mb():.0f} MB", "under 30 s", seconds < 30)


if __name__ == "__main__":
    main()
