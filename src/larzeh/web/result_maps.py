"""A run's GeoPackage layers as maps to explore."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import shapely

from larzeh.codes.fault_zone.terms import term
from larzeh.i18n import _
from larzeh.report.blocks import Map, MapField, Overlay
from larzeh.report.chapters.parcel_sheet import VERDICT_TONES
from larzeh.report.chapters.site_plan import CLASS_COLOURS
from larzeh.report.chapters.survey import GRADE_TONES
from larzeh.report.colours import NO_VALUE, TONES
from larzeh.survey.questions import UNKNOWN
from larzeh.survey.scoring import GRADE_LABELS

_OVERLAYS = ("faults", "outline")
_IDS = ("id", "site", "cell", "borehole", "zone")
# What a reader looks for first, in a run's files and in a layer's columns.
_LEADING_FILES = ("parcel_verdicts", "survey_scores", "damage_cells", "design_cells", "hazard_map", "shaking")
_LEADING_COLUMNS = re.compile(r"verdict|grade_8|p_collapse|PGA.*|mw")
_MEASURE_UNITS = {"PGA": "g", "SA(": "g", "PGV": "cm/s", "PGD": "cm"}


@dataclass(frozen=True)
class Layer:
    path: Path
    name: str

    @property
    def key(self) -> str:
        return self.name if self.name == self.path.stem else f"{self.path.stem}: {self.name}"


def result_layers(results: Path) -> list[Layer]:
    def rank(layer: Layer) -> tuple[int, bool]:
        return [*_LEADING_FILES, layer.path.stem].index(layer.path.stem), layer.name != "envelope"

    return sorted((layer for layer in _all_layers(results) if layer.name not in _OVERLAYS), key=rank)


def layer_map(layer: Layer) -> Map:
    frame, shapes = _read(layer)
    named_by = next((name for name in _IDS if name in frame), None)
    names = [name for name in frame if name not in (named_by, "lon", "lat")]
    names.sort(key=lambda name: not _LEADING_COLUMNS.fullmatch(name))
    fields = [_field(name, frame[name]) for name in names]
    ids = None if named_by is None else frame[named_by].to_numpy()
    return Map("", shapes, fields, _overlays(layer), ids, zoomable=True)


def _all_layers(results: Path) -> list[Layer]:
    return [Layer(path, str(name)) for path in sorted(results.glob("*.gpkg")) for name, _ in pyogrio.list_layers(path)]


def _read(layer: Layer) -> tuple[pd.DataFrame, Any]:
    about, _ids, binary, columns = pyogrio.raw.read(layer.path, layer=layer.name, datetime_as_string=True)
    shapes = shapely.from_wkb(binary)
    placed = np.isfinite(shapely.bounds(shapes)[:, 0])
    return pd.DataFrame(dict(zip(about["fields"], columns, strict=True)))[placed], shapes[placed]


def _overlays(shown: Layer) -> list[Overlay]:
    overlays = []
    for layer in _all_layers(shown.path.parent):
        if layer.name == "faults":
            frame, lines = _read(layer)
            overlays += [Overlay("fault", line, name) for line, name in zip(lines, frame["scenario"], strict=True)]
        elif layer.name == "outline" or (layer.name == "zones" and layer != shown):
            overlays.append(Overlay("zone" if layer.name == "zones" else "outline", _read(layer)[1]))
    return overlays


def _field(name: str, column: pd.Series) -> MapField:
    """Columns keep the names that they have in the files. Verdicts and grades get their words and colours."""
    if column.dtype.kind in "fiu":
        unit = _MEASURE_UNITS.get(name[:3])
        return MapField(f"{name} ({unit})" if unit else name, column.to_numpy(float))
    if column.dtype.kind == "b":
        return MapField(name, np.where(column, _("yes"), _("no")))
    texts = column.fillna("").astype(str)
    legend = _legend(name)
    words = texts.replace({key: word for key, (word, _colour) in legend.items()})
    return MapField(name, words.to_numpy(object), dict(legend.values()))


def _legend(name: str) -> dict[str, tuple[str, str]]:
    """The word and colour of each value, where a colour has a meaning."""
    if name == "verdict":
        return {key: (term("verdict", key), TONES[tone]) for key, tone in VERDICT_TONES.items()}
    if name == "hazard_class":
        return {key: (term("class", key), colour) for key, colour in CLASS_COLOURS.items()}
    if "grade" in name.split("_"):
        colours = {key: TONES[tone] for key, tone in GRADE_TONES.items()} | {UNKNOWN: NO_VALUE}
        return {key: (_(GRADE_LABELS[key]), colour) for key, colour in colours.items()}
    return {}
