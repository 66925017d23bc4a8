"""Draws the synthetic logs and area of the ardabil-spectrum example: python tools/examples/ardabil_boreholes.py

Nouri et al. (2015) describe 15 cells of silt and clay alluvium, logged mostly to 40 m, with four cells on soil II and
the rest on soil III. Their logs and their map are not available. Every figure here is made up to fit that description.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Transformer

from larzeh.io.writers import write_csv

FOLDER = Path(__file__).resolve().parents[2] / "src" / "larzeh" / "examples" / "ardabil-spectrum"
TO_DEGREES = Transformer.from_crs("EPSG:32639", "EPSG:4326", always_xy=True)
WEST_M, NORTH_M, ACROSS, DOWN = 262_000, 4_239_000, 3, 5
STIFF_CELLS = (4, 12, 13, 15)
# By group symbol: its odds in an ordinary and in a stiff cell, then the ranges of PI and of fines.
SOILS = {
    "CL": (0.40, 0.35, (10, 24), (65, 95)),
    "CH": (0.08, 0.05, (28, 40), (80, 98)),
    "ML": (0.22, 0.10, (3, 12), (55, 85)),
    "SM": (0.17, 0.15, (0, 0), (15, 40)),
    "SC": (0.08, 0.10, (8, 16), (25, 45)),
    "GM": (0.05, 0.25, (0, 0), (12, 22)),
}


def log(generator: np.random.Generator, depth_m: int, stiff: bool) -> list[dict[str, object]]:
    odds = [soil[1 if stiff else 0] for soil in SOILS.values()]
    at_surface, per_metre = (44, 2.2) if stiff else (generator.uniform(11, 20), generator.uniform(0.9, 1.4))
    layers, top_m = [], 0
    while top_m < depth_m:
        bottom_m = top_m + int(generator.integers(2, 5) if top_m < 12 else generator.integers(3, 6))
        bottom_m = depth_m if bottom_m > depth_m - 2 else bottom_m
        symbol = str(generator.choice(list(SOILS), p=odds))
        index, fines = (int(generator.integers(low, high + 1)) for low, high in SOILS[symbol][2:])
        blows = round((at_surface + per_metre * (top_m + bottom_m) / 2) * generator.lognormal(0, 0.15))
        most = 100 if stiff else 50
        layers.append(
            {
                "top_m": top_m,
                "bottom_m": bottom_m,
                "soil": symbol,
                "spt_n": blows if blows <= most else f"{most}/{30 * most // blows}",
                "pi": index or "NP",
                "fines_pct": fines,
                "unit_weight_kn_m3": round(min(17.5 + blows / 20, 21), 1),
            }
        )
        top_m = bottom_m
    return layers


def main() -> None:
    generator = np.random.default_rng(2800)
    rows = []
    for cell in range(ACROSS * DOWN):
        for letter, depth_m in (("A", 40), ("B", int(generator.choice((20, 25, 30))))):
            east, south = generator.uniform(0.15, 0.85, 2)
            lon, lat = TO_DEGREES.transform(
                WEST_M + 1000 * (cell % ACROSS + east), NORTH_M - 1000 * (cell // ACROSS + south)
            )
            head = {"borehole": f"S{cell + 1}{letter}", "lon": round(lon, 5), "lat": round(lat, 5)}
            water = {"water_table_m": round(generator.uniform(4, 14), 1)}
            rows += [head | layer | water for layer in log(generator, depth_m, cell + 1 in STIFF_CELLS)]
    write_csv(pd.DataFrame(rows), FOLDER / "synthetic-boreholes.csv")
    corners = ((0, 0), (0, DOWN), (ACROSS, DOWN), (ACROSS, 0), (0, 0))
    ring = [np.round(TO_DEGREES.transform(WEST_M + 1000 * x, NORTH_M - 1000 * y), 5).tolist() for x, y in corners]
    shape = {"type": "Polygon", "coordinates": [ring]}
    area = {"type": "Feature", "properties": {"name": "illustrative centre of Ardabil"}, "geometry": shape}
    text = json.dumps({"type": "FeatureCollection", "features": [area]})
    (FOLDER / "centre.geojson").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
