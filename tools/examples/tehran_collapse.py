"""Write the outline, the synthetic soil map and the synthetic floor areas of the tehran-collapse example."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from larzeh.io.sections import parse_section
from larzeh.study.stage import Study
from larzeh.study.stages import sites as sites_stage

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "src" / "larzeh" / "examples" / "tehran-collapse"
PAPER = ROOT / "tests" / "damage" / "data" / "district1_paper.csv"
FLOOR_AREA_M2 = 8.5e6

# © OpenStreetMap contributors (ODbL), simplified to 25 vertices.
OUTLINE = """
51.5082 35.8188 51.4986 35.8147 51.4915 35.8230 51.4842 35.8187 51.4633 35.8285 51.4630 35.8232 51.4508 35.8172
51.4265 35.8276 51.4177 35.8165 51.4039 35.8170 51.3863 35.8082 51.3821 35.8126 51.3752 35.8065 51.3861 35.7998
51.3851 35.7926 51.4169 35.7908 51.4278 35.7785 51.4608 35.7932 51.5273 35.7773 51.5303 35.7919 51.5383 35.7924
51.5385 35.8097 51.5322 35.8101 51.5339 35.8160 51.5240 35.8089
"""


def write_layer(name: str, features: list[tuple[shapely.Geometry, dict]]) -> None:
    collection = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
        for shape, properties in features
    ]
    text = json.dumps({"type": "FeatureCollection", "features": collection}, ensure_ascii=False)
    (FOLDER / name).write_text(text + "\n", encoding="utf-8")


def write_soil() -> None:
    """The paper's classes II, IV and V: rock at the mountain's foot, alluvium below it, and one soft valley."""
    whole = shapely.box(51.36, 35.76, 51.56, 35.84)
    rock = shapely.Polygon([(51.36, 35.84), (51.36, 35.800), (51.44, 35.812), (51.56, 35.803), (51.56, 35.84)])
    valley = shapely.Polygon([(51.425, 35.803), (51.437, 35.803), (51.450, 35.77), (51.428, 35.77)])
    classes = [(rock, "II", 1130), (whole - rock - valley, "IV", 270), (valley, "V", 170)]
    write_layer("synthetic-soil.geojson", [(shape, {"class": name, "vs30": vs30}) for shape, name, vs30 in classes])


def write_floor_areas() -> None:
    """Each type keeps the paper's share. Common types are in more cells, and masonry gathers in the old villages."""
    given = {"boundary": "district-1.geojson", "cell_m": 600, "vs30": 400}
    section = parse_section(sites_stage.STAGE.section, given, "sites", FOLDER)
    sites = sites_stage.STAGE.prepare(section, Study(FOLDER / "study.toml", "", "", 0, ("sites",)))
    random = np.random.default_rng(2014)
    density = random.lognormal(0, 0.4, len(sites))
    villages = random.choice(len(sites), 5, replace=False)
    squared = (sites.lon[:, None] - sites.lon[villages]) ** 2 + (sites.lat[:, None] - sites.lat[villages]) ** 2
    old = 0.4 + np.exp(-squared.min(axis=1) / 0.012**2)
    rows = []
    for name, percent in pd.read_csv(PAPER)[["type", "floor_area_percent"]].to_numpy():
        count = round(len(sites) * min(0.95, 0.15 + 0.22 * percent**0.5))
        cells = np.sort(random.choice(len(sites), count, replace=False))
        weight = (density * (old if name.startswith("URM") else 1))[cells] * random.lognormal(0, 0.5, count)
        areas = np.round(FLOOR_AREA_M2 * percent / 100 * weight / weight.sum()).astype(int)
        rows += zip(cells, sites.ids[cells], [name] * count, areas, strict=True)
    frame = pd.DataFrame(sorted(rows), columns=["order", "cell", "type", "floor_area_m2"]).drop(columns="order")
    frame.to_csv(FOLDER / "synthetic-floor-area.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    outline = shapely.Polygon(np.array(OUTLINE.split(), dtype=float).reshape(-1, 2))
    write_layer("district-1.geojson", [(outline, {"name": "District 1", "credit": "© OpenStreetMap contributors"})])
    write_soil()
    write_floor_areas()
