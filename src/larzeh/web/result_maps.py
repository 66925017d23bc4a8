"""A run's GeoPackage layers as maps to explore."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import shapely

from larzeh.i18n import _, is_right_to_left
from larzeh.report.blocks import Map, MapField, Overlay
from larzeh.study.outputs import file_stems
from larzeh.web.result_labels import COLUMNS, FILES, MEASURE, column_label, layer_label, legend, value_words

_OVERLAYS = ("faults", "outline")
_IDS = ("id", "site", "cell", "borehole", "zone")


@dataclass(frozen=True)
class Layer:
    path: Path
    name: str

    @property
    def key(self) -> str:
        return f"{self.path.stem}/{self.name}"

    def label(self, scenarios: Mapping[str, str]) -> str:
        return layer_label(self.path.stem, self.name, scenarios)


def scenario_names(settings: Mapping[str, Any]) -> dict[str, str]:
    """On a Persian page, each scenario's `name_fa` under its name and under the name of its layer."""
    named = [each for each in settings.get("scenarios", ()) if each.get("name")] if is_right_to_left() else []
    shown = {each["name"]: each.get("name_fa") or each["name"] for each in named}
    return dict(zip(file_stems(list(shown)), shown.values(), strict=True)) | shown


def result_layers(results: Path) -> list[Layer]:
    def rank(layer: Layer) -> tuple[int, bool]:
        return [*FILES, layer.path.stem].index(layer.path.stem), layer.name != "envelope"

    return sorted((layer for layer in _all_layers(results) if layer.name not in _OVERLAYS), key=rank)


def layer_map(layer: Layer, scenarios: Mapping[str, str]) -> Map:
    frame, shapes = _read(layer)
    named_by = next((name for name in _IDS if name in frame), None)
    names = [name for name in frame if name not in (named_by, "lon", "lat")]
    names.sort(key=_column_rank)
    fields = [_field(name, frame[name], scenarios) for name in names]
    ids = None if named_by is None else frame[named_by].to_numpy()
    return Map("", shapes, fields, _overlays(layer, scenarios), ids, zoomable=True)


def _all_layers(results: Path) -> list[Layer]:
    return [
        Layer(path, str(name)) for path in sorted(results.glob("*.gpkg")) for name in pyogrio.list_layers(path)[:, 0]
    ]


def _read(layer: Layer) -> tuple[pd.DataFrame, Any]:
    about, _ids, binary, columns = pyogrio.raw.read(layer.path, layer=layer.name, datetime_as_string=True)
    shapes = shapely.from_wkb(binary)
    placed = np.isfinite(shapely.bounds(shapes)[:, 0])
    return pd.DataFrame(dict(zip(about["fields"], columns, strict=True)))[placed], shapes[placed]


def _overlays(shown: Layer, scenarios: Mapping[str, str]) -> list[Overlay]:
    overlays = []
    for layer in _all_layers(shown.path.parent):
        if layer.name == "faults":
            frame, lines = _read(layer)
            names = [scenarios.get(name, name) for name in frame["scenario"]]
            overlays += [Overlay("fault", line, name) for line, name in zip(lines, names, strict=True)]
        elif layer.name == "outline" or (layer.name == "zones" and layer != shown):
            overlays.append(Overlay("zone" if layer.name == "zones" else "outline", _read(layer)[1]))
    return overlays


def _field(name: str, column: pd.Series, scenarios: Mapping[str, str]) -> MapField:
    label = column_label(name)
    if column.dtype.kind in "fiu":
        return MapField(label, column.to_numpy(float))
    if column.dtype.kind == "b":
        return MapField(label, np.where(column, _("yes"), _("no")))
    known = legend(name)
    wording = {key: word for key, (word, _colour) in known.items()} or value_words(name, scenarios)
    words = column.fillna("").astype(str).map(lambda key: wording.get(key, key))
    return MapField(label, words.to_numpy(object), dict(known.values()))


def _column_rank(name: str) -> int:
    """Ground motions and grades lead, then the other columns that have words."""
    return -1 if MEASURE.fullmatch(name) or name.startswith("grade_") else [*COLUMNS, name].index(name)
