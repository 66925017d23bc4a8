"""Draws the synthetic forms of the qazvin-survey example: python tools/examples/qazvin_survey.py

Only the shares by era are from Zahrai & Ershad (2005, table 4). Every other probability here is made up.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from larzeh.io.writers import write_csv
from larzeh.survey.questions import FRAMES, KEYS

FOLDER = Path(__file__).resolve().parents[2] / "src" / "larzeh" / "examples" / "qazvin-survey"
FORMS = 400
ERA_SHARES = (0.433, 0.247, 0.32)
ERA_YEARS = ((1335, 1366), (1367, 1378), (1379, 1383))
# The odds of each answer, in the order of KEYS: one row for all eras, or one for each.
ODDS = {
    "structure": (
        (1, 22, 4, 34, 12, 3, 4, 0, 2, 1, 4, 13),
        (38, 20, 10, 3, 5, 7, 6, 2, 1, 2, 0, 6),
        (70, 2, 20, 0, 1, 4, 1, 1, 0, 1, 0, 0),
    ),
    "slope": ((97, 3, 0),),
    "soil": ((15, 70, 15, 0),),
    "foundation": ((2, 3, 5), (6, 3, 1), (9, 1, 0)),
    "floor": ((35, 45, 3, 2, 2, 3, 10, 0), (35, 15, 30, 12, 5, 0, 0, 3), (8, 2, 62, 12, 13, 0, 0, 3)),
    "openings": ((6, 4),),
    "projections": ((4, 4, 2),),
    "regularity": ((3, 1),),
    "facade": ((15, 25, 30, 25, 5), (10, 30, 35, 25, 0), (10, 40, 30, 20, 0)),
    "quality": ((1, 4, 5), (3, 5, 2), (6, 3, 1)),
    "extension": ((75, 12, 9, 4),),
}
DISTRICT_LIMITS_LAT = (36.272, 36.295)


def draw_form(generator: np.random.Generator, era: int, outline: shapely.Polygon) -> dict[str, object]:
    while not outline.contains(point := shapely.Point(generator.uniform(outline.bounds[:2], outline.bounds[2:]))):
        pass
    form: dict[str, object] = {
        "district": 1 + int(np.searchsorted(DISTRICT_LIMITS_LAT, point.y)),
        "important": bool(generator.random() < 0.12),
        "year_built": int(generator.integers(*ERA_YEARS[era], endpoint=True)),
    }
    for question, rows in ODDS.items():
        odds = np.array(rows[min(era, len(rows) - 1)])
        form[question] = str(generator.choice(KEYS[question], p=odds / odds.sum()))
    is_frame = form["structure"] in FRAMES
    form["storeys"] = int(generator.integers(2, 7) if is_frame else generator.integers(1, 3))
    if is_frame:
        form["openings"] = "sound"
        if str(form["floor"]).startswith("timber"):
            form["floor"] = "jack_arch"
    if generator.random() < 0.03:
        form["foundation"] = "unknown"
    return form | {"lon": round(point.x, 5), "lat": round(point.y, 5)}


def main() -> None:
    generator = np.random.default_rng(1384)
    city = json.loads((FOLDER / "outline.geojson").read_text(encoding="utf-8"))
    outline = shapely.geometry.shape(city["features"][0]["geometry"])
    eras = generator.permutation(np.repeat([0, 1, 2], np.round(FORMS * np.array(ERA_SHARES)).astype(int)))
    forms = [
        {"id": f"synthetic-{number:03d}"} | draw_form(generator, era, outline) for number, era in enumerate(eras, 1)
    ]
    write_csv(pd.DataFrame(forms), FOLDER / "synthetic-forms.csv")


if __name__ == "__main__":
    main()
