"""A borehole log: its layers, and the stresses in the ground."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.i18n import N_

WATER_UNIT_WEIGHT_KN_M3 = 9.80665
REFUSAL_BLOWS = 50

SOIL_NAMES = {
    "clay": N_("clay"),
    "silt": N_("silt"),
    "sand_clay": N_("sand and clay"),
    "sand": N_("sand"),
    "gravel": N_("gravel"),
    "fill": N_("fill"),
    "rock": N_("rock"),
}


@dataclass(frozen=True)
class LogLayer:
    """One row of a log. `soil` is a key of SOIL_NAMES; None is a value that was not measured.

    `spt_n` is the uncorrected count for 30 cm. In a test that was stopped short (`refusal`) it is
    the blows that were struck, and so a lower bound.
    """

    top_m: float
    bottom_m: float
    soil: str
    spt_n: float | None = None
    refusal: bool = False
    vs_m_s: float | None = None
    unit_weight_kn_m3: float | None = None
    plasticity_index: float | None = None
    fines_pct: float | None = None
    curve: str = ""

    @property
    def mid_depth_m(self) -> float:
        return (self.top_m + self.bottom_m) / 2

    @property
    def at_refusal(self) -> bool:
        """Whether the test was stopped short, or reached the count at which it usually is."""
        return self.refusal or (self.spt_n or 0) >= REFUSAL_BLOWS


@dataclass(frozen=True)
class Assumptions:
    """What stands in for values that a log lacks. Each use is counted in a warning."""

    unit_weight_kn_m3: float = 19.0
    clay_plasticity_index: float = 15.0
    rock_vs_m_s: float = 760.0
    rock_unit_weight_kn_m3: float = 22.0
    energy_ratio_pct: float = 60.0

    def unit_weight(self, layer: LogLayer) -> float:
        """Return the layer's unit weight in kN/m3, as logged or as assumed."""
        if layer.unit_weight_kn_m3 is not None:
            return layer.unit_weight_kn_m3
        return self.rock_unit_weight_kn_m3 if layer.soil == "rock" else self.unit_weight_kn_m3


@dataclass(frozen=True)
class Borehole:
    """Layers from the surface down, without gaps. `water_table_m` is infinite if dry, None if not logged."""

    name: str
    layers: tuple[LogLayer, ...]
    lon: float | None = None
    lat: float | None = None
    water_table_m: float | None = None
    cell: str = ""

    @property
    def depth_m(self) -> float:
        return self.layers[-1].bottom_m

    @property
    def boundaries_m(self) -> Floats:
        """The surface and the bottom of each layer."""
        return np.array([0.0, *(layer.bottom_m for layer in self.layers)])

    def stresses_kpa(self, depth_m: ArrayLike, assumptions: Assumptions) -> tuple[Floats, Floats]:
        """Return the total and the effective vertical stress. The deepest layer goes on below the log."""
        depth = np.asarray(depth_m, dtype=float)
        weights = np.array([assumptions.unit_weight(layer) for layer in self.layers])
        at_boundaries = np.concatenate([[0.0], np.cumsum(weights * np.diff(self.boundaries_m))])
        total = np.interp(depth, self.boundaries_m, at_boundaries) + weights[-1] * np.maximum(depth - self.depth_m, 0)
        water_m = np.inf if self.water_table_m is None else self.water_table_m
        return total, total - WATER_UNIT_WEIGHT_KN_M3 * np.maximum(depth - water_m, 0)


def rod_factor(depth_m: float) -> float:
    """Return the SPT's rod-length correction CR, taking the rods to stand 1 m above the ground."""
    return (0.75, 0.80, 0.85, 0.95, 1.0)[int(np.searchsorted((3, 4, 6, 10), depth_m + 1, side="right"))]


def corrected_blows(spt_n: float, depth_m: float, energy_ratio_pct: float) -> float:
    """Return N60 = N (energy ratio / 60) CR."""
    return spt_n * energy_ratio_pct / 60 * rod_factor(depth_m)
