"""A type of building: all that decides its damage and the consequences."""

from dataclasses import dataclass
from typing import Literal

from larzeh.damage.capacity import Capacity
from larzeh.damage.fragility import Fragility, Lognormal
from larzeh.damage.performance import FEMA_440_DAMPING_PCT, Method, Oscillator
from larzeh.gmm.measures import Measure, sa

CASUALTY_STATES = ("slight", "moderate", "extensive", "complete", "collapse")
SPECTRUM_MEASURES = (sa(0.3), sa(1.0))

CurveSource = Literal["hazus", "hazus_pga", "matrix", "own", "openquake"]


@dataclass(frozen=True)
class BuildingType:
    """`hazus_type` and `code_level` name the HAZUS type that supplies whatever the user has not."""

    name: str
    hazus_type: str
    code_level: str
    capacities: tuple[Capacity, ...]
    """One curve, or one for each capacity branch of the logic tree."""
    kappas: tuple[float, ...]
    hazus_damping_pct: float
    fragility: Fragility
    curve_source: CurveSource
    nonstructural: tuple[Lognormal, Lognormal] | None
    """Drift- and acceleration-sensitive parts. Without them, every part shares the structure's damage state."""
    collapse_share: float
    """The fraction of completely damaged buildings that collapse."""
    casualty_rates: tuple[tuple[float, ...], ...]
    """For each of CASUALTY_STATES, the fraction of occupants at severity 1 to 4 (killed). Complete omits collapse."""
    debris_kg_m2: tuple[tuple[float, ...], ...]
    """Brick and wood, then concrete and steel, in each damage state."""
    own_damping_pct: float | None = None

    @property
    def measures(self) -> tuple[Measure, ...]:
        """The measures of shaking that its damage depends on."""
        return SPECTRUM_MEASURES if self.fragility.measure is None else (self.fragility.measure,)

    def damping_pct(self, method: Method) -> float:
        """Elastic damping. The coefficient method is defined on the 5% spectrum alone."""
        if self.own_damping_pct is not None and method != "coefficient":
            return self.own_damping_pct
        return self.hazus_damping_pct if method == "capacity_spectrum" else FEMA_440_DAMPING_PCT

    def oscillator(self, method: Method, branch: int = 0, strength: float = 1.0) -> Oscillator:
        """The type's own curve for that capacity branch if it has several, otherwise its one curve scaled."""
        capacity = self.capacities[branch] if len(self.capacities) > 1 else self.capacities[0].scaled(strength)
        return Oscillator(capacity, self.damping_pct(method), self.kappas)
