"""A column of soil layers on an elastic half-space."""

from dataclasses import dataclass, replace

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.records.motion import GRAVITY_M_S2
from larzeh.soil.curves import SoilCurve


@dataclass(frozen=True)
class Layer:
    thickness_m: float
    vs_m_s: float
    unit_weight_kn_m3: float
    curve: SoilCurve


@dataclass(frozen=True)
class Bedrock:
    """The half-space. Its damping counts in the frequency-domain methods only."""

    vs_m_s: float
    unit_weight_kn_m3: float = 22.0
    damping: float = 0.01

    @property
    def density_kg_m3(self) -> float:
        return 1000 * self.unit_weight_kn_m3 / GRAVITY_M_S2


@dataclass(frozen=True)
class Profile:
    """Layers from the surface down."""

    layers: tuple[Layer, ...]
    bedrock: Bedrock
    name: str = ""

    def __post_init__(self) -> None:
        rock = self.bedrock
        values = np.array([*self.thickness_m, *self.vs_m_s, *self.density_kg_m3, rock.vs_m_s, rock.density_kg_m3])
        if not self.layers or not np.all(np.isfinite(values) & (values > 0)):
            raise InputError(_("A profile needs a layer or more, each with a thickness, Vs and unit weight above 0."))

    @property
    def thickness_m(self) -> Floats:
        return np.array([layer.thickness_m for layer in self.layers], dtype=np.float64)

    @property
    def vs_m_s(self) -> Floats:
        return np.array([layer.vs_m_s for layer in self.layers], dtype=np.float64)

    @property
    def density_kg_m3(self) -> Floats:
        return np.array([1000 * layer.unit_weight_kn_m3 / GRAVITY_M_S2 for layer in self.layers], dtype=np.float64)

    @property
    def top_m(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.thickness_m)[:-1]])

    @property
    def mid_depth_m(self) -> Floats:
        return self.top_m + self.thickness_m / 2

    @property
    def depth_m(self) -> float:
        return float(self.thickness_m.sum())

    @property
    def period_s(self) -> float:
        """Four times the travel time through the column, near its first resonance at small strain."""
        return 4 * float(np.sum(self.thickness_m / self.vs_m_s))

    def layers_by_curve(self) -> dict[SoilCurve, Integers]:
        members: dict[SoilCurve, list[int]] = {}
        for index, layer in enumerate(self.layers):
            members.setdefault(layer.curve, []).append(index)
        return {curve: np.array(indices) for curve, indices in members.items()}

    def subdivided(self, pieces: Integers) -> "Profile":
        """The same column, with each layer cut into its number of equal sublayers."""
        sublayers: list[Layer] = []
        for layer, count in zip(self.layers, pieces.tolist(), strict=True):
            sublayers += [replace(layer, thickness_m=layer.thickness_m / count)] * count
        return replace(self, layers=tuple(sublayers))
