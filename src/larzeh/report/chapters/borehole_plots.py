"""Figures of borehole logs and their velocities."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from larzeh.i18n import _
from larzeh.report.blocks import Plot
from larzeh.report.colours import PALETTE
from larzeh.soil.borehole import SOIL_NAMES, Borehole, LogLayer
from larzeh.soil.velocity import VelocityProfile

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_LOGS_DRAWN = 20
SOIL_TYPE_COLOURS = {"I": "#0072b2", "II": "#009e73", "III": "#e69f00", "IV": "#d55e00"}

_SOIL_COLOURS = {
    "clay": "#c9a48a",
    "silt": "#c5d6a8",
    "sand_clay": "#e8bf7a",
    "sand": "#f7e7a1",
    "gravel": "#a9c4dc",
    "fill": "#e3e3e3",
    "rock": "#a8a0b8",
}


def blows_text(layer: LogLayer) -> str:
    # A plus sign reads the same way in both directions of writing; ">" is mirrored in Persian.
    return "" if layer.spt_n is None else f"{layer.spt_n:g}{'+' * layer.refusal}"


def logs_plot(boreholes: Sequence[Borehole], caption: str) -> Plot:
    """Logs side by side, coloured by soil, with each layer's blow count."""

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        _draw_logs(axes, boreholes)
        axes.tick_params(axis="x", labelrotation=45 if len(boreholes) > 8 else 0)
        figure.legend(loc="outside lower center", ncols=8, frameon=False)

    return Plot(caption, draw, height_in=4.8)


def velocity_plot(profile: VelocityProfile, caption: str) -> Plot:
    """One log beside its velocity, with the spread of the correlations."""

    def draw(figure: "Figure") -> None:
        log, axes = figure.subplots(1, 2, sharey=True, width_ratios=(1, 4))
        _draw_logs(log, [profile.borehole])
        edges_m = profile.borehole.boundaries_m
        if (profile.high_m_s > profile.low_m_s).any():
            spread = _("Lowest to highest correlation")
            axes.stairs(
                profile.high_m_s,
                edges_m,
                baseline=profile.low_m_s,
                orientation="horizontal",
                fill=True,
                color="#cfe3f1",
                label=spread,
            )
        axes.stairs(
            profile.vs_m_s,
            edges_m,
            baseline=None,
            orientation="horizontal",
            linewidth=2,
            color=PALETTE[0],
            label=_("Velocity used"),
        )
        axes.axvline(profile.vs30_m_s, color=PALETTE[1], linestyle="--", label=f"Vs30 = {profile.vs30_m_s:.0f} m/s")
        axes.set(xlabel=_("Shear-wave velocity (m/s)"), xlim=(0, None))
        axes.legend(loc="upper right")
        figure.legend(*log.get_legend_handles_labels(), loc="outside lower center", ncols=8, frameon=False)

    return Plot(caption, draw, height_in=4.4)


def all_velocities_plot(profiles: Sequence[VelocityProfile], caption: str) -> Plot:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for soil, colour in SOIL_TYPE_COLOURS.items():
            for number, profile in enumerate(each for each in profiles if each.soil_type == soil):
                label = None if number else _("Soil {soil}", soil=soil)
                edges_m = profile.borehole.boundaries_m
                axes.stairs(profile.vs_m_s, edges_m, baseline=None, orientation="horizontal", color=colour, label=label)
        axes.set(xlabel=_("Shear-wave velocity (m/s)"), ylabel=_("Depth (m)"), xlim=(0, None))
        axes.set_ylim(max(profile.borehole.depth_m for profile in profiles), 0)
        axes.legend(loc="upper right")

    return Plot(caption, draw)


def _draw_logs(axes: "Axes", boreholes: Sequence[Borehole]) -> None:
    from matplotlib.collections import PolyCollection

    deepest_m = max(hole.depth_m for hole in boreholes)
    placed = [(x, layer) for x, hole in enumerate(boreholes) for layer in hole.layers]
    for soil, colour in _SOIL_COLOURS.items():
        if boxes := [
            [(x - 0.3, layer.top_m), (x + 0.3, layer.top_m), (x + 0.3, layer.bottom_m), (x - 0.3, layer.bottom_m)]
            for x, layer in placed
            if layer.soil == soil
        ]:
            label = _(SOIL_NAMES[soil])
            axes.add_collection(
                PolyCollection(boxes, facecolor=colour, edgecolor="#777777", linewidth=0.3, label=label)
            )
    for x, layer in placed:
        if layer.bottom_m - layer.top_m > deepest_m / 40:
            axes.text(x, layer.mid_depth_m, blows_text(layer), ha="center", va="center", fontsize=6.5, in_layout=False)
    if wet := [
        (x + 0.4, hole.water_table_m)
        for x, hole in enumerate(boreholes)
        if (hole.water_table_m or 0) < hole.depth_m and hole.water_table_m is not None
    ]:
        axes.plot(*zip(*wet, strict=True), "v", color=PALETTE[0], markersize=5, label=_("water table"))
    axes.set_xticks(range(len(boreholes)), [hole.name for hole in boreholes])
    axes.set(xlim=(-0.6, len(boreholes) - 0.4), ylim=(deepest_m, 0), ylabel=_("Depth (m)"))
    axes.grid(visible=False)
