import json

import pytest
import shapely

SITES = 'file = "sites.csv"'
MOTION = 'models = { CampbellBozorgnia2008 = 1 }\nimts = ["PGA", "SA(1.0)"]'
FAULT = {
    "name": "North",
    "magnitude": 7.2,
    "trace": [[51.11, 35.75], [51.42, 35.82], [51.74, 35.81]],
    "dip": 75,
    "dip_direction": "N",
    "rake": 90,
    "top_km": 2,
    "width_km": 22,
}


@pytest.fixture
def study(tmp_path):
    """Writes a study. Each scenario is the changes to a typed fault; None removes a key, and `file` the whole fault."""
    (tmp_path / "sites.csv").write_text(
        "id,lon,lat,vs30\n007,51.4,35.8,800\nb,51.4,35.7,400\na,51.4,35.58,250\n", encoding="utf-8"
    )

    def value(given):
        if isinstance(given, dict):
            return "{" + ", ".join(f"{key} = {value(item)}" for key, item in given.items()) + "}"
        return json.dumps(given, ensure_ascii=False)

    def write(*scenarios, sites=SITES, motion=MOTION):
        text = f'format = 1\ntitle = "Test"\n[sites]\n{sites}\n[ground_motion]\n{motion}\n'
        for changes in scenarios:
            keys = changes if "file" in changes else FAULT | changes
            text += "[[scenarios]]\n" + "".join(f"{k} = {value(v)}\n" for k, v in keys.items() if v is not None)
        path = tmp_path / "study.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def layer(tmp_path):
    """Writes (shape, attributes) pairs as GeoJSON."""

    def write(name, *features):
        features = [
            {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
            for shape, properties in features
        ]
        (tmp_path / name).write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
        return tmp_path / name

    return write
