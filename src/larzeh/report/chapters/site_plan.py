"""The site plan of a parcel's sheet: to scale on a map, or a sketch where the parcel has no place."""

from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from shapely.plotting import patch_from_polygon

from larzeh.codes.fault_zone import rules
from larzeh.codes.fault_zone.assessment import Assessment
from larzeh.codes.fault_zone.terms import at_least, term
from larzeh.codes.fault_zone.zones import ZoneMap, projection_around, to_metres
from larzeh.i18n import _
from larzeh.report.blocks import Plot

CLASS_COLOURS = {
    "outside": "#b8c4cc",
    "low": "#f6e27f",
    "medium": "#f5a94a",
    "high": "#e4572e",
    "very_high": "#8c1c3b",
}
_BUILDING: dict[str, Any] = {"facecolor": "#5b7c99", "edgecolor": "#1f3547", "zorder": 4}
_LEAST_REACH_M = 45.0
_FARTHEST_FROM_POINT_M = 2000.0


def site_plan(assessment: Assessment, zone_map: ZoneMap | None) -> Plot:
    if assessment.site.outline is None:
        caption = _("Sketch of the site. The building is drawn square, since only its longer side is known.")
        return Plot(caption, partial(_draw_sketch, assessment), height_in=3.0)
    return Plot(_("Site plan, with north at the top"), partial(_draw_plan, assessment, zone_map), height_in=3.8)


def _draw_plan(assessment: Assessment, zone_map: ZoneMap | None, figure: Figure) -> None:
    axes, site = figure.subplots(), assessment.site
    projection = projection_around(np.array([site.outline]))
    outline, footprint = to_metres(np.array([site.outline, site.footprint]), projection)
    reach_m = max(_LEAST_REACH_M, 1.8 * float(np.abs(shapely.total_bounds([outline, footprint])).max()))
    # Widen the view to take in a zone's edge or a trace that is close by. A point has no detail to lose.
    farthest_m = _FARTHEST_FROM_POINT_M if outline.geom_type == "Point" else 4 * reach_m
    near_m = [each for each in (site.zone_distance_m, site.trace_distance_m) if each and each < farthest_m]
    reach_m = max(reach_m, 0.6 * reach_m + 1.1 * max(near_m, default=0.0))
    view = shapely.box(-1.3 * reach_m, -reach_m, 1.3 * reach_m, reach_m)

    if zone_map is not None:
        around = view.buffer(2 * rules.MIN_SETBACK_M)
        shown = shapely.intersection(to_metres(zone_map.outlines, projection), around)
        for zone, shape in zip(zone_map.zones, shown, strict=True):
            name = rules.hazard_class(zone.displacement.max_m, zone.displacement.design_m)
            _fill(axes, shape, _("Zone of {hazard}", hazard=term("class", name)), color=CLASS_COLOURS[name], alpha=0.35)
        traces = shapely.union_all(shapely.intersection(to_metres(zone_map.traces, projection), around))
        for line in shapely.get_parts(traces) if traces.intersects(view) else ():
            axes.plot(*shapely.get_coordinates(line).T, color="black", linewidth=1.8, label=_("Fault trace"), zorder=5)
        band = traces.buffer(rules.MIN_SETBACK_M)
        _fill(axes, band, _("Within 5 m of the fault"), fill=False, hatch="////", edgecolor="#555555", linewidth=0.4)
    _fill(axes, outline, _("The parcel"), fill=False, edgecolor="black", linestyle="--", zorder=3)
    if outline.geom_type == "Point":
        axes.plot(0, 0, "k^", label=_("The parcel"), zorder=6)
    if footprint is not None:
        _fill(axes, footprint, _("Building, {length:g} m long", length=assessment.building.length_m), **_BUILDING)
    west, south, east, north = view.bounds
    axes.set(xlim=(west, east), ylim=(south, north), xlabel=_("Metres east"), ylabel=_("Metres north"))
    _finish(axes)


def _draw_sketch(assessment: Assessment, figure: Figure) -> None:
    axes, building = figure.subplots(), assessment.building
    side_m, gap_m = building.length_m, assessment.limits.min_gap_m if assessment.limits else None
    axes.add_patch(
        Rectangle((0, 0), side_m, side_m, label=_("Building, {length:g} m long", length=side_m), **_BUILDING)
    )
    if gap_m:
        label, outer_m = _("Gap of {gap:g} m", gap=at_least(gap_m)), side_m + 2 * gap_m
        axes.add_patch(
            Rectangle((-gap_m, -gap_m), outer_m, outer_m, facecolor="#cfe3d4", edgecolor="grey", label=label)
        )
    margin_m = 0.15 * side_m + (gap_m or 0)
    left_m = -margin_m
    if building.setback_m is not None:
        axes.axvline(-building.setback_m, color="black", linewidth=1.8, label=_("Fault trace"), zorder=5)
        near_m, far_m = (-building.setback_m + sign * rules.MIN_SETBACK_M for sign in (1, -1))
        axes.axvspan(
            far_m, near_m, fill=False, hatch="////", linewidth=0.4, label=_("Within 5 m of the fault"), zorder=5
        )
        left_m = min(left_m, far_m - 2)
    axes.set(xlim=(left_m, side_m + margin_m), ylim=(-margin_m, side_m + margin_m), xlabel=_("Metres"))
    axes.set_facecolor((CLASS_COLOURS[assessment.hazard_class], 0.35))
    _finish(axes)


def _fill(axes: Axes, shape: Any, label: str, **style: Any) -> None:
    for part in shapely.get_parts(shape):
        if part.geom_type == "Polygon" and not part.is_empty:
            axes.add_patch(patch_from_polygon(shapely.orient_polygons(part), label=label, **style))


def _finish(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    axes.set_aspect("equal")
    axes.grid(False)
    axes.legend(once.values(), once.keys(), loc="upper left", bbox_to_anchor=(1.02, 1))
