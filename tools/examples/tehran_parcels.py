"""Write the synthetic layers of the tehran-parcels example. The faults, zones and parcels are all invented."""

import json
from pathlib import Path

import numpy as np
import shapely
from shapely.affinity import rotate, translate

from larzeh.codes.fault_zone.zones import to_degrees
from larzeh.geo.projection import LocalProjection

FOLDER = Path(__file__).resolve().parents[2] / "src" / "larzeh" / "examples" / "tehran-parcels"
CENTRE = LocalProjection(51.44, 35.805)
DESCRIPTION = ("mechanism", "fault_length_km", "fault_width_km", "slip_mm_yr", "b", "mmax", "dip", "rake")


def described(*values: object) -> dict[str, object]:
    return dict(zip(DESCRIPTION, values, strict=True))


# Name, trace in metres from the centre, the zone's half-width, and its attributes.
FAULTS = [
    ("Z1", [(-520, 215), (-100, 235), (520, 300)], 55, described("strike_slip", 75, 27, 2.0, 1.0, 7.4, 70, 20)),
    ("Z2", [(-520, 10), (60, 55), (520, 190)], 60, described("reverse", 58, 22, 0.5, 1.0, 7.2, 50, 75)),
    ("Z3", [(-520, -150), (520, -90)], 45, {"max_displacement_m": 1.6, "design_displacement_m": 1.1}),
    ("Z4", [(-520, -270), (0, -290), (520, -255)], 50, described("reverse", 9, 8, 0.1, 1.0, 6.0, 45, 90)),
]


def write(name: str, shapes: list[shapely.Geometry], attributes: list[dict[str, object]]) -> None:
    degrees = shapely.transform(to_degrees(np.array(shapes), CENTRE), lambda points: points.round(8))
    features = [
        json.dumps({"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__})
        for shape, properties in zip(degrees, attributes, strict=True)
    ]
    text = '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    (FOLDER / f"{name}.geojson").write_text(text, encoding="utf-8", newline="\n")


def main() -> None:
    random = np.random.default_rng(1399)
    traces = [shapely.LineString(points) for _name, points, _width, _fault in FAULTS]
    zones = [
        trace.buffer(fault[2], cap_style="flat", join_style="mitre")
        for trace, fault in zip(traces, FAULTS, strict=True)
    ]
    write("illustrative-traces", traces, [{"name": name} for name, *_rest in FAULTS])
    write("illustrative-zones", zones, [{"name": name, **fault} for name, _points, _width, fault in FAULTS])

    lots, footprints, proposals = [], [], []
    for north in range(300, -301, -60):
        for east in range(-440, 441, 80):
            length = float(random.choice([18, 24, 30, 36, 44], p=[0.2, 0.3, 0.25, 0.17, 0.08]))
            lot, footprint = (
                rotate(translate(shapely.box(-x / 2, -y / 2, x / 2, y / 2), east, north), 3, origin=(0, 0))
                for x, y in ((length + 16, 34), (length, 16))
            )
            nearest_m = min(footprint.distance(trace) for trace in traces)
            dug = random.random() < 0.4 and nearest_m < 60
            lots.append(lot)
            footprints.append(footprint)
            proposals.append(
                {
                    "id": f"{len(lots):03d}",
                    "importance": str(random.choice(["low", "medium", "high", "very_high"], p=[0.07, 0.8, 0.1, 0.03])),
                    "storeys": int(random.choice([3, 4, 5, 6, 7, 9, 11], p=[0.15, 0.2, 0.2, 0.25, 0.08, 0.08, 0.04])),
                    "measures": "special"
                    if random.random() < (0.8 if lot.intersects(zones[0]) else 0.35)
                    else "general",
                    "trench": "none" if not dug else "fault_found" if nearest_m < 20 else "clear",
                }
            )
    write("synthetic-parcels", lots, proposals)
    write("synthetic-footprints", footprints, [{"id": proposal["id"]} for proposal in proposals])


if __name__ == "__main__":
    main()
