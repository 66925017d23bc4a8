"""One component of ground acceleration, and the components that one station recorded."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _

GRAVITY_M_S2 = 9.80665

_VERTICAL = re.compile(r"-?(UP|U|UD\d?|U-D|DWN|DN|DOWN|V\d?|VRT|VER|VERT|VERTICAL|([A-Z]{2})?Z|قائم)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Motion:
    """Acceleration in g at a constant step, taken as linear between samples.

    `origin` is the file's own words for the earthquake and station, the same for all of a station's components.
    `uncorrected` marks raw data, whose velocity and displacement drift until it is high-pass filtered.
    """

    acceleration_g: Floats
    dt_s: float
    name: str = ""
    component: str = ""
    vertical: bool = False
    synthetic: bool = False
    uncorrected: bool = False
    origin: str = ""

    def __post_init__(self) -> None:
        values = np.ascontiguousarray(self.acceleration_g, dtype=np.float64)
        if values.ndim != 1 or values.size < 2 or not np.isfinite(values).all():
            raise InputError(_("A record needs two or more accelerations, all of them numbers."))
        if not 0 < self.dt_s < np.inf:
            raise InputError(_("The time step is {value} s. Give a step above zero.", value=self.dt_s))
        object.__setattr__(self, "acceleration_g", values)
        object.__setattr__(self, "dt_s", float(self.dt_s))

    @property
    def pga_g(self) -> float:
        return float(np.abs(self.acceleration_g).max())

    @property
    def duration_s(self) -> float:
        return (self.acceleration_g.size - 1) * self.dt_s

    @property
    def times_s(self) -> Floats:
        return np.arange(self.acceleration_g.size, dtype=np.float64) * self.dt_s

    @property
    def label(self) -> str:
        return f"{self.name} ({self.component})" if self.component else self.name

    def scaled(self, factor: float) -> "Motion":
        return replace(self, acceleration_g=self.acceleration_g * factor)


@dataclass(frozen=True, eq=False)
class Recording:
    """The one or two horizontal components of a station in an earthquake. What is not known is None."""

    name: str
    motions: tuple[Motion, ...]
    magnitude: float | None = None
    distance_km: float | None = None
    vs30: float | None = None
    event: str = ""
    station: str = ""
    lowest_usable_hz: float | None = None

    @property
    def synthetic(self) -> bool:
        return any(motion.synthetic for motion in self.motions)


def short_labels(motions: Sequence[Motion]) -> list[str]:
    """Names without their suffix, and with the component only where a name has several."""
    counts = Counter(motion.name for motion in motions)
    return [PurePath(each.name).stem + f" {each.component}" * (counts[each.name] > 1) for each in motions]


def is_vertical(component: str) -> bool:
    """Whether a component's name is one that networks give to the vertical."""
    return bool(_VERTICAL.fullmatch(component.strip()))


def group_horizontals(motions: Iterable[Motion]) -> list[tuple[Motion, ...]]:
    """Pair horizontal components by their origin, or by their file where they state none. The rest stand alone."""
    groups: dict[str, list[Motion]] = {}
    for motion in motions:
        if not motion.vertical:
            groups.setdefault(motion.origin or motion.name, []).append(motion)
    paired: list[tuple[Motion, ...]] = []
    for group in groups.values():
        is_pair = len(group) == len({motion.component for motion in group}) == 2
        paired += [tuple(group)] if is_pair else [(motion,) for motion in group]
    return paired
