"""A map as the data that static/map.js draws with Leaflet."""

import json
from typing import Any

import numpy as np
import shapely

from larzeh.i18n import _
from larzeh.report.blocks import Map, MapField
from larzeh.report.colours import NO_VALUE, classify
from larzeh.report.still_maps import highest_in_each_square, name_places, view_bounds

MOST_FEATURES = 20_000  # a browser stays quick up to here
MOST_VALUES = 600_000


def map_data(block: Map) -> dict[str, Any]:
    geometry = np.asarray(block.geometry)
    most = min(MOST_FEATURES, MOST_VALUES // max(1, len(block.fields)))
    thinned = len(geometry) > most
    if thinned:
        kept = highest_in_each_square(block.extents()[0], classify(block.fields[0]).index, int(most**0.5))
        shapes = shapely.points(geometry[kept]) if geometry.ndim == 2 else shapely.centroid(geometry[kept])
    else:
        kept, shapes = np.arange(len(geometry)), geometry
    west, south, east, north = bounds = view_bounds(block)
    note = _("Showing {shown:,} of {count:,}: the highest of each small area.", shown=len(kept), count=len(geometry))
    return {
        "bounds": [[south, west], [north, east]],
        "shapes": _geojson(shapes),
        "ids": [] if block.ids is None else [str(name) for name in np.asarray(block.ids)[kept]],
        "fields": [_field(field, kept) for field in block.fields],
        "overlays": [
            {"kind": overlay.kind, "name": overlay.name, "shapes": _geojson(shapely.get_parts(overlay.geometry))}
            for overlay in block.overlays
        ],
        "names": name_places(block.overlays, bounds),
        "note": note if thinned else "",
        "noValue": {"colour": NO_VALUE, "label": _("no value")},
        "words": {"show": _("Show"), "zoomIn": _("Zoom in"), "zoomOut": _("Zoom out")},
    }


def _geojson(shapes: np.ndarray) -> list[Any]:
    rounded = shapely.transform(shapes, lambda coordinates: coordinates.round(6))
    parsed: list[Any] = json.loads("[" + ",".join(shapely.to_geojson(rounded)) + "]")
    return parsed


def _field(field: MapField, kept: np.ndarray) -> dict[str, Any]:
    classes = classify(field)
    values = np.asarray(field.values)[kept].tolist() if classes.edges else None
    return {
        "label": field.label,
        "colours": classes.colours,
        "labels": classes.labels,
        "classes": classes.index[kept].tolist(),
        "values": values and [_short(value) for value in values],
    }


def _short(value: float) -> float | None:
    if not np.isfinite(value):
        return None
    return round(value) if abs(value) >= 1e4 else float(f"{value:.4g}")
