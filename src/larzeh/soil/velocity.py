"""Shear-wave velocity profiles and Vs30 from borehole logs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from larzeh.arrays import Floats
from larzeh.codes.standard2800 import soil_type
from larzeh.errors import InputError, Problems
from larzeh.i18n import _, some_names
from larzeh.notices import warn
from larzeh.soil.borehole import REFUSAL_BLOWS, SOIL_NAMES, Assumptions, Borehole, LogLayer, corrected_blows
from larzeh.soil.correlations import TEHRAN_CORRELATIONS, Correlation, correlations

__all__ = ["TEHRAN_CORRELATIONS", "VelocityProfile", "correlations", "velocity_profiles", "vs30_m_s"]

SHALLOWEST_FITTED_M = 10


@dataclass(frozen=True)
class VelocityProfile:
    """A log's velocities by layer: the mean of the correlations, and the lowest and highest of them."""

    borehole: Borehole
    vs_m_s: Floats
    low_m_s: Floats
    high_m_s: Floats

    @property
    def vs30_m_s(self) -> float:
        return self._vs30(self.vs_m_s)

    @property
    def vs30_range_m_s(self) -> tuple[float, float]:
        """Vs30 with the lowest, and with the highest, correlation in every layer."""
        return self._vs30(self.low_m_s), self._vs30(self.high_m_s)

    @property
    def extrapolated(self) -> bool:
        return self.borehole.depth_m < 30

    @property
    def soil_type(self) -> str:
        return soil_type(self.vs30_m_s)

    def _vs30(self, vs_m_s: Floats) -> float:
        return vs30_m_s(self.borehole.boundaries_m, vs_m_s, ends_in_rock=self.borehole.layers[-1].soil == "rock")


def vs30_m_s(boundaries_m: Floats, vs_m_s: Floats, *, ends_in_rock: bool = False) -> float:
    """Return Vs30 = 30 / sum(h / Vs).

    A log of 10 to 30 m is extrapolated by Boore (2004): log Vs30 = a + b log Vs(d), with Vs(d) the
    average down to its last whole metre. In a shallower log, or one that ends in rock, which that
    fit does not describe, the deepest layer goes on to 30 m.

    >>> vs30_m_s(np.array([0.0, 10.0, 40.0]), np.array([200.0, 400.0]))
    300.0
    """
    depth_m = float(boundaries_m[-1])
    times_s = np.concatenate([[0.0], np.cumsum(np.diff(boundaries_m) / vs_m_s)])
    if depth_m >= 30 or depth_m < SHALLOWEST_FITTED_M or ends_in_rock:
        return float(30 / (np.interp(30, boundaries_m, times_s) + max(30 - depth_m, 0) / vs_m_s[-1]))
    whole_m = int(depth_m)
    a, b = _boore_coefficients()[whole_m]
    return float(10**a * (whole_m / np.interp(whole_m, boundaries_m, times_s)) ** b)


def velocity_profiles(
    boreholes: Sequence[Borehole], chosen: Sequence[Correlation], assumptions: Assumptions | None = None
) -> list[VelocityProfile]:
    """Give each layer its measured velocity, or else the mean of the correlations that cover its soil."""
    assumptions = assumptions or Assumptions()
    problems = Problems()
    profiles = []
    for borehole in boreholes:
        with problems.catching():
            estimates = [_estimates_m_s(borehole, layer, chosen, assumptions) for layer in borehole.layers]
            mean, low, high = np.array([(sum(each) / len(each), min(each), max(each)) for each in estimates]).T
            profiles.append(VelocityProfile(borehole, mean, low, high))
    problems.raise_any()
    _warn_about_layers(boreholes, assumptions)
    _warn_about_vs30(profiles)
    return profiles


def _estimates_m_s(
    borehole: Borehole, layer: LogLayer, chosen: Sequence[Correlation], assumptions: Assumptions
) -> list[float]:
    if layer.vs_m_s is not None:
        return [layer.vs_m_s]
    if layer.soil == "rock":
        return [assumptions.rock_vs_m_s]
    estimates: list[float | None] = []
    if layer.spt_n is not None:
        # A power law gives no stiffness at all for a sampler that sank under its own weight.
        blows = max(layer.spt_n, 1.0)
        n60 = corrected_blows(blows, layer.mid_depth_m, assumptions.energy_ratio_pct)
        stress_kpa = float(borehole.stresses_kpa(layer.mid_depth_m, assumptions)[1])
        estimates = [correlation.vs_m_s(layer.soil, blows, n60, stress_kpa) for correlation in chosen]
    found = [estimate for estimate in estimates if estimate is not None]
    if not found:
        raise InputError(
            _(
                "No chosen correlation gives a velocity for the {soil} at {top:g} to {bottom:g} m in borehole {name}. "
                "Add one that covers this soil, or give a measured velocity.",
                soil=_(SOIL_NAMES[layer.soil]),
                top=layer.top_m,
                bottom=layer.bottom_m,
                name=borehole.name,
            )
        )
    return found


def _warn_about_layers(boreholes: Sequence[Borehole], assumptions: Assumptions) -> None:
    unmeasured = [(hole.name, layer) for hole in boreholes for layer in hole.layers if layer.vs_m_s is None]
    counts = [(name, layer.spt_n or 0.0) for name, layer in unmeasured if layer.soil != "rock"]
    stopped = [name for name, layer in unmeasured if layer.soil != "rock" and layer.at_refusal]
    if stopped:
        warn(
            _(
                "Layers at refusal or with {blows} blows or more: {count}, in {names}. Their counts are lower "
                "bounds, and the velocity correlations are least certain there.",
                blows=REFUSAL_BLOWS,
                count=len(stopped),
                names=some_names(stopped),
            )
        )
    if sunk := [name for name, blows in counts if blows < 1]:
        warn(
            _(
                "Layers with no blows: {count}, in {names}. Their velocity is that of one blow; measure it.",
                count=len(sunk),
                names=some_names(sunk),
            )
        )
    if rock := [name for name, layer in unmeasured if layer.soil == "rock"]:
        warn(
            _(
                "Rock with no measured velocity is taken at {vs:g} m/s, in {names}.",
                vs=assumptions.rock_vs_m_s,
                names=some_names(rock),
            )
        )


def _warn_about_vs30(profiles: Sequence[VelocityProfile]) -> None:
    if short := [profile.borehole.name for profile in profiles if profile.extrapolated]:
        warn(_("Vs30 is extrapolated in logs shorter than 30 m: {names}.", names=some_names(short)))
    if shallow := [profile.borehole.name for profile in profiles if profile.borehole.depth_m < SHALLOWEST_FITTED_M]:
        warn(_("Logs shorter than 10 m say little about Vs30 or the soil type: {names}.", names=some_names(shallow)))


@cache
def _boore_coefficients() -> dict[int, tuple[float, float]]:
    rows = np.loadtxt(Path(__file__).with_name("boore2004_vs30.csv"), delimiter=",", skiprows=1, encoding="utf-8")
    return {int(row[0]): (float(row[1]), float(row[2])) for row in rows}
