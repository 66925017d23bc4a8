"""A map as a picture: a panel for each field, each with its legend, scale and north arrow."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib import colors, patheffects, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from larzeh.arrays import Floats, Integers
from larzeh.chunks import split
from larzeh.i18n import _
from larzeh.report.blocks import MOST_SHAPES, Map, MapField, Overlay
from larzeh.report.colours import NO_VALUE, Classes, classify
from larzeh.report.figures import render_png

Bounds = tuple[float, float, float, float]  # west, south, east, north

WIDTH_IN = 7.2
KM_PER_DEGREE = 111.2
MOST_NAMES = 25
_DOTS_ACROSS = 700  # dots any closer would hide each other
_PLACES_AT_ONCE = 100_000
LINE_STYLES: dict[str, dict[str, Any]] = {
    "fault": {"colors": "#111111", "linewidths": 1.5},
    "outline": {"colors": "#3a4a5a", "linewidths": 0.8},
    "zone": {"colors": "#7b2d8e", "linewidths": 1.0, "linestyles": "--"},
}
_HALO = [patheffects.withStroke(linewidth=2.2, foreground="white")]


def view_bounds(block: Map) -> Bounds:
    """The features with a margin; the overlays too if asked, or where there is one feature only."""
    low, high = block.extents()
    shapes = [shapely.box(*np.fmin.reduce(low), *np.fmax.reduce(high))] if len(block.geometry) else []
    if block.fit_overlays or len(block.geometry) < 2:
        shapes += [part for overlay in block.overlays for part in shapely.get_parts(overlay.geometry)]
    west, south, east, north = shapely.total_bounds(shapes)
    squeeze = math.cos(math.radians((south + north) / 2))
    width, height = (east - west) * squeeze, north - south
    size = max(width, height) or 0.05
    # Neither a ribbon nor a tower: the shorter side grows until the panel reads as a map.
    margin_x = (0.06 * size + max(0.0, 0.9 * size - width) / 2) / squeeze
    margin_y = 0.06 * size + max(0.0, 0.5 * size - height) / 2
    return west - margin_x, south - margin_y, east + margin_x, north + margin_y


def map_png(block: Map) -> bytes:
    fields = list(block.fields[:1] if block.zoomable else block.fields)
    columns = 1 if len(fields) < 2 else 2
    rows = max(1, -(-len(fields) // columns))
    west, south, east, north = bounds = view_bounds(block)
    shape = (north - south) / ((east - west) * math.cos(math.radians((south + north) / 2)))
    panel_height_in = min(4.8, (WIDTH_IN / columns - 1.1) * shape) + 0.65
    return render_png(partial(_draw, block, fields, bounds, (rows, columns)), WIDTH_IN, rows * panel_height_in)


def _draw(block: Map, fields: list[MapField], bounds: Bounds, grid: tuple[int, int], figure: Figure) -> None:
    for number, field in enumerate(fields or [None], 1):
        axes = figure.add_subplot(*grid, number)
        frame_map(axes, bounds, ticks=6 // grid[1])
        if field is not None:
            _draw_field(axes, block, field)
        draw_overlays(axes, block.overlays, bounds)


def frame_map(axes: Axes, bounds: Bounds, ticks: int = 6) -> None:
    """Make axes in degrees a map: true shape, graticule labels, a scale bar and a north arrow."""
    west, south, east, north = bounds
    squeeze = math.cos(math.radians((south + north) / 2))
    axes.set(xlim=(west, east), ylim=(south, north), aspect=1 / squeeze, facecolor="#f7f7f4")
    axes.set_autoscale_on(False)
    axes.tick_params(labelsize=7, length=2)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(ticker.MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:.7g}°"))

    width_km = (east - west) * squeeze * KM_PER_DEGREE
    power = 10.0 ** math.floor(math.log10(width_km / 4))
    bar_km = max(step * power for step in (1, 2, 5) if step * power <= width_km / 4 * (1 + 1e-9))
    on_top: dict[str, Any] = {"transform": axes.transAxes, "zorder": 9, "path_effects": _HALO, "color": "black"}
    axes.plot([0.04, 0.04 + bar_km / width_km], [0.045, 0.045], linewidth=1.3, marker="|", markersize=5, **on_top)
    length = f"{bar_km:g} km" if bar_km >= 1 else f"{1000 * bar_km:g} m"
    axes.text(0.04 + bar_km / width_km / 2, 0.06, length, ha="center", va="bottom", fontsize=7, **on_top)
    axes.text(0.965, 0.975, "▲\nN", ha="center", va="top", fontsize=7, linespacing=0.9, family="DejaVu Sans", **on_top)


def highest_in_each_square(places: Floats, ranks: Integers, across: int) -> Integers:
    """Of the places in each square of a grid over them all, the first of the highest rank. The indices rise."""
    origin = np.fmin.reduce(places)
    size = np.fmax.reduce(places) - origin + 1e-9
    count = len(places)
    best = np.full(across * across, -1)
    for part in split(count, _PLACES_AT_ONCE):
        known = np.flatnonzero(np.isfinite(places[part, 0])) + part.start
        square = ((places[known] - origin) / size * across).astype(np.int64) @ [across, 1]
        np.maximum.at(best, square, (ranks[known] + 1) * count + count - 1 - known)
    return np.sort(count - 1 - best[best >= 0] % count)


def _draw_features(axes: Axes, block: Map, classes: Classes) -> None:
    geometry, (low, high) = np.asarray(block.geometry), block.extents()
    palette = colors.to_rgba_array([*classes.colours, NO_VALUE])
    if len(geometry) > MOST_SHAPES:
        dots, size = highest_in_each_square(low, classes.index, _DOTS_ACROSS), 2.6
    else:
        as_polygon = shapely.get_dimensions(geometry) == 2
        # A few small parcels on a city map would vanish; the cells of a mesh tile it however small they are.
        if len(geometry) < 2_000:
            as_polygon &= high[:, 0] - low[:, 0] > np.diff(axes.get_xlim())[0] / 150
        if as_polygon.any():
            polygons, owner = shapely.get_parts(geometry[as_polygon], return_index=True)
            fill = palette[classes.index[as_polygon][owner]]
            edge = fill if len(polygons) > 400 else "#00000030"
            rings = _paths(shapely.get_exterior_ring(polygons))
            axes.add_collection(PolyCollection(rings, facecolors=fill, edgecolors=edge, linewidths=0.3, zorder=2))
        dots, size = np.flatnonzero(~as_polygon), float(np.clip(12_000 / max(len(geometry), 1), 1.5, 36))
    # The highest class is drawn last, so that crowding never hides the worst.
    for index in np.unique(classes.index[dots]):
        own = dots[classes.index[dots] == index]
        x, y = (low[own] + high[own]).T / 2
        axes.scatter(x, y, s=size, color=palette[index], edgecolors="#333333", linewidths=0.3 * (size > 10), zorder=3)


def _draw_field(axes: Axes, block: Map, field: MapField) -> None:
    classes = classify(field)
    _draw_features(axes, block, classes)
    axes.set_title(field.label)
    legend = [] if classes.edges else list(zip(classes.colours, classes.labels, strict=True))
    if (classes.index < 0).any():
        legend.append((NO_VALUE, _("no value")))
    if classes.edges:
        scale = colors.BoundaryNorm(classes.edges, len(classes.colours))
        bar = axes.figure.colorbar(
            ScalarMappable(scale, colors.ListedColormap(classes.colours)),
            cax=axes.inset_axes((1.02, 0.0, 0.03, 1.0)),
            ticks=classes.edges,
            format="%g",
        )
        bar.ax.tick_params(labelsize=7, length=2)
    if legend:
        handles = [Patch(facecolor=colour, edgecolor="#555555", linewidth=0.3) for colour, _label in legend[:16]]
        labels = [label for _colour, label in legend[:16]]
        axes.legend(handles, labels, loc="lower right", fontsize=7, handlelength=1.1).set_zorder(10)


def draw_overlays(axes: Axes, overlays: Sequence[Overlay], bounds: Bounds) -> None:
    for overlay in overlays:
        pieces = shapely.get_parts(overlay.geometry)
        if overlay.kind == "point":
            x, y = shapely.get_coordinates(pieces).T
            axes.scatter(x, y, marker="^", s=30, c="#111111", edgecolors="white", linewidths=0.6, zorder=6)
        else:
            is_area = shapely.get_dimensions(pieces) == 2
            lines = np.concatenate([shapely.get_rings(pieces[is_area]), pieces[~is_area]])
            axes.add_collection(LineCollection(_paths(lines), zorder=5, **LINE_STYLES[overlay.kind]))
    for name, lon, lat in name_places(overlays, bounds):
        text = axes.annotate(name, (lon, lat), (0, 4), textcoords="offset points", ha="center")
        text.set(fontsize=7.5, zorder=8, path_effects=_HALO, in_layout=False)


def name_places(overlays: Sequence[Overlay], bounds: Bounds) -> list[tuple[str, float, float]]:
    """Where to write each fault's and point's name: in view, and as far from the other named ones as may be."""
    west, south, east, north = bounds
    inset_x, inset_y = 0.04 * (east - west), 0.05 * (north - south)
    inner = shapely.box(west + inset_x, south + inset_y, east - inset_x, north - inset_y)
    named = [overlay for overlay in overlays if overlay.name and overlay.kind in ("fault", "point")]
    if len(named) > MOST_NAMES:
        return []
    pieces = [shapely.get_parts(overlay.geometry) for overlay in named]
    places = []
    for number, overlay in enumerate(named):
        shown = [part for part in shapely.get_parts(shapely.intersection(pieces[number], inner)) if not part.is_empty]
        if not shown:
            continue
        longest = max(shown, key=shapely.length)
        place = longest.centroid
        if longest.geom_type == "LineString":
            choices = shapely.line_interpolate_point(longest, [0.5, 0.35, 0.65, 0.2, 0.8], normalized=True)
            others = shapely.geometrycollections(np.concatenate([[None], *pieces[:number], *pieces[number + 1 :]]))
            place = choices[np.argmax(np.fmin(shapely.distance(choices, others), 2 * inset_x))]
        places.append((overlay.name, place.x, place.y))
    return places


def _paths(lines: np.ndarray) -> list[np.ndarray]:
    return np.split(shapely.get_coordinates(lines), np.cumsum(shapely.get_num_coordinates(lines))[:-1])
