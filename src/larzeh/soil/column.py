"""From a borehole's velocities to the soil column of a response analysis."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from larzeh.i18n import _, some_names
from larzeh.notices import warn
from larzeh.soil.borehole import Assumptions, Borehole, LogLayer
from larzeh.soil.curves import SoilCurve, darendeli, menq, named_curve
from larzeh.soil.profile import Bedrock, Layer, Profile
from larzeh.soil.velocity import VelocityProfile
from larzeh.text import fold

CurveFamily = Literal["by_soil", "darendeli"]

EARTH_PRESSURE_AT_REST = 0.5
_EPRI_DEPTHS_M = (0, 6, 15, 37, 76, 152, 305)
_VUCETIC_DOBRY_INDICES = (0, 15, 30, 50, 100, 200)
# Curves change with depth and stress, so one curve may not stand for a thick layer.
_THICKEST_LAYER_M = 5.0
# No sliver is made, since the thinnest layer sets the solver's time step.
_THINNEST_CUT_M = 1.0


@dataclass(frozen=True)
class ColumnSettings:
    """How logs become columns. Without `bedrock_depth_m`, the rock is taken to start where the log ends."""

    assumptions: Assumptions = field(default_factory=Assumptions)
    curves: CurveFamily = "by_soil"
    own_curves: Mapping[str, SoilCurve] = field(default_factory=dict)
    bedrock_depth_m: float | None = None

    def find_curve(self, name: str) -> SoilCurve:
        """Return the user's own curve of this name, or else the published one."""
        own = {fold(key): curve for key, curve in self.own_curves.items()}
        return own.get(fold(name)) or named_curve(name)


def soil_column(velocities: VelocityProfile, settings: ColumnSettings) -> Profile:
    """Give each layer its weight and curves, and stand the column on an elastic half-space.

    Layers at the foot of the log that are as fast as the rock are the half-space. Otherwise, down to
    `bedrock_depth_m`, the deepest soil goes on with a velocity that rises linearly to the rock's.
    """
    borehole, assumptions = velocities.borehole, settings.assumptions
    vs_m_s = velocities.vs_m_s.tolist()
    count = len(vs_m_s)
    while count > 1 and vs_m_s[count - 1] >= assumptions.rock_vs_m_s:
        count -= 1
    spans = [(layer, vs, vs) for layer, vs in zip(borehole.layers[:count], vs_m_s, strict=False)]
    bedrock = Bedrock(assumptions.rock_vs_m_s, assumptions.rock_unit_weight_kn_m3)
    if reaches_rock(velocities, assumptions):
        first = min(count, len(vs_m_s) - 1)
        bedrock = Bedrock(vs_m_s[first], assumptions.unit_weight(borehole.layers[first]))
    elif settings.bedrock_depth_m is not None and settings.bedrock_depth_m >= borehole.depth_m + _THINNEST_CUT_M:
        below = replace(borehole.layers[-1], top_m=borehole.depth_m, bottom_m=settings.bedrock_depth_m)
        spans.append((below, vs_m_s[-1], assumptions.rock_vs_m_s))
    layers = []
    for layer, top_vs_m_s, bottom_vs_m_s in spans:
        for top_m, bottom_m in pairwise(_cuts_m(layer)):
            depth_m = (top_m + bottom_m) / 2
            vertical_kpa = float(borehole.stresses_kpa(depth_m, assumptions)[1])
            curve = _curve(layer, depth_m, vertical_kpa * (1 + 2 * EARTH_PRESSURE_AT_REST) / 3, settings)
            vs = float(np.interp(depth_m, (layer.top_m, layer.bottom_m), (top_vs_m_s, bottom_vs_m_s)))
            layers.append(Layer(bottom_m - top_m, vs, assumptions.unit_weight(layer), curve))
    return Profile(tuple(layers), bedrock, borehole.name)


def reaches_rock(velocities: VelocityProfile, assumptions: Assumptions) -> bool:
    return bool(velocities.vs_m_s[-1] >= assumptions.rock_vs_m_s)


def warn_about_columns(profiles: Sequence[VelocityProfile], settings: ColumnSettings) -> None:
    """Say what had to be assumed to make columns of these logs."""
    assumptions = settings.assumptions
    boreholes = [profile.borehole for profile in profiles]
    short = [
        profile.borehole.name
        for profile in profiles
        if not reaches_rock(profile, assumptions) and (settings.bedrock_depth_m or 0) < profile.borehole.depth_m
    ]
    if short:
        warn(
            _(
                "Logs that end above the rock: {names}. Rock of {vs:g} m/s is put right under them. If the soil is "
                "deeper, long periods are underestimated: give bedrock_depth_m.",
                names=some_names(short),
                vs=assumptions.rock_vs_m_s,
            )
        )
    if names := [hole.name for hole in boreholes if any(_lacks_plasticity(layer) for layer in hole.layers)]:
        warn(
            _(
                "Clay with no plasticity index is given the curves of PI {index:g}, in {names}.",
                index=assumptions.clay_plasticity_index,
                names=some_names(names),
            )
        )
    if names := [hole.name for hole in boreholes if hole.water_table_m is None]:
        warn(_("Logs with no water table are taken as dry: {names}.", names=some_names(names)))


def warn_about_weights(boreholes: Sequence[Borehole], assumptions: Assumptions) -> None:
    if names := [hole.name for hole in boreholes if any(layer.unit_weight_kn_m3 is None for layer in hole.layers)]:
        warn(
            _(
                "Layers with no unit weight are taken at {soil:g} kN/m3 (rock at {rock:g}), in {names}.",
                soil=assumptions.unit_weight_kn_m3,
                rock=assumptions.rock_unit_weight_kn_m3,
                names=some_names(names),
            )
        )


def _lacks_plasticity(layer: LogLayer) -> bool:
    return layer.soil == "clay" and layer.plasticity_index is None and not layer.curve


def _cuts_m(layer: LogLayer) -> list[float]:
    bands = [
        depth for depth in _EPRI_DEPTHS_M if layer.top_m + _THINNEST_CUT_M <= depth <= layer.bottom_m - _THINNEST_CUT_M
    ]
    cuts = [layer.top_m]
    for top_m, bottom_m in pairwise((layer.top_m, *bands, layer.bottom_m)):
        cuts += np.linspace(top_m, bottom_m, math.ceil((bottom_m - top_m) / _THICKEST_LAYER_M) + 1)[1:].tolist()
    return cuts


def _curve(layer: LogLayer, depth_m: float, mean_stress_kpa: float, settings: ColumnSettings) -> SoilCurve:
    """Choose as Nouri et al. (2015) do, with Darendeli for their silt curve and Menq for their gravel's."""
    if layer.curve:
        return settings.find_curve(layer.curve)
    if layer.soil == "rock":
        return named_curve("shake91_rock")
    index = settings.assumptions.clay_plasticity_index if _lacks_plasticity(layer) else layer.plasticity_index or 0.0
    if settings.curves == "darendeli" or layer.soil == "silt":
        return darendeli(index, mean_stress_kpa)
    if layer.soil == "gravel":
        return menq(mean_stress_kpa)
    if layer.soil == "clay" or (layer.soil == "sand_clay" and index > 0):
        return named_curve(f"vd91_pi{min(_VUCETIC_DOBRY_INDICES, key=lambda tabled: abs(tabled - index))}")
    band = int(np.searchsorted(_EPRI_DEPTHS_M[1:-1], depth_m, side="right"))
    return named_curve(f"epri93_sand_{_EPRI_DEPTHS_M[band]}-{_EPRI_DEPTHS_M[band + 1]}m")
