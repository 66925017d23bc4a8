"""Conversions between Modified Mercalli intensity (MMI) and peak ground acceleration."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.errors import InputError, suggest
from larzeh.i18n import N_, _

CM_S2_PER_G = 980.665


@dataclass(frozen=True)
class Conversion(ABC):
    """A relation between MMI and PGA. Neither direction is clipped to `valid_mmi`, the range that its source states."""

    citation: str
    valid_mmi: tuple[float, float] | None

    @abstractmethod
    def pga_g(self, mmi: ArrayLike) -> Floats: ...

    @abstractmethod
    def mmi(self, pga_g: ArrayLike) -> Floats: ...


@dataclass(frozen=True)
class _LogLinear(Conversion):
    """MMI = slope log10(PGA in cm/s2) + intercept."""

    slope: float
    intercept: float

    def pga_g(self, mmi: ArrayLike) -> Floats:
        return np.asarray(10 ** ((np.asarray(mmi, dtype=float) - self.intercept) / self.slope) / CM_S2_PER_G)

    def mmi(self, pga_g: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(self.slope * np.log10(np.asarray(pga_g, dtype=float) * CM_S2_PER_G) + self.intercept)


@dataclass(frozen=True)
class _TwoLines(Conversion):
    """Two log-linear relations that change over where they meet; the steeper holds for strong shaking."""

    weak: _LogLinear
    strong: _LogLinear

    def pga_g(self, mmi: ArrayLike) -> Floats:
        return np.asarray(np.minimum(self.weak.pga_g(mmi), self.strong.pga_g(mmi)))

    def mmi(self, pga_g: ArrayLike) -> Floats:
        return np.asarray(np.maximum(self.weak.mmi(pga_g), self.strong.mmi(pga_g)))


@dataclass(frozen=True)
class _Printed(Conversion):
    """PGA in g = 1.2534 ln(MMI) - 2.2419, which is negative below MMI 5.98."""

    def pga_g(self, mmi: ArrayLike) -> Floats:
        return np.asarray(1.2534 * np.log(np.asarray(mmi, dtype=float)) - 2.2419)

    def mmi(self, pga_g: ArrayLike) -> Floats:
        return np.asarray(np.exp((np.asarray(pga_g, dtype=float) + 2.2419) / 1.2534))


def _geometric_mean(citation: str, relations: list[_LogLinear]) -> _LogLinear:
    """The mean of log PGA over the relations at each intensity, which is again log-linear."""
    slope = len(relations) / math.fsum(1 / relation.slope for relation in relations)
    intercept = slope * math.fsum(relation.intercept / relation.slope for relation in relations) / len(relations)
    return _LogLinear(citation, None, slope, intercept)


# Relations 2 to 7 of table 4 in Ghanbari & Omidvar (2014), as printed there.
_REGRESSED = {
    "linkimer_high": _LogLinear("Linkimer, V-VII", (5, 7), 4.60, -3.38),
    "gutenberg_richter": _LogLinear("Gutenberg & Richter", None, 3.00, 1.50),
    "hershberger": _LogLinear("Hershberger", None, 2.33, 2.1),
    "trifunac_brady": _LogLinear("Trifunac & Brady", (4, 10), 3.33, -0.47),
    "murphy_obrien": _LogLinear("Murphy & O'Brien", (4, 10), 2.86, 1.24),
    "sauter_shah": _LogLinear("Sauter & Shah", None, 3.62, -0.9),
}

CONVERSIONS: dict[str, Conversion] = {
    "regression": _geometric_mean(
        N_("the geometric mean of six relations in Ghanbari & Omidvar (2014)"), list(_REGRESSED.values())
    ),
    "paper": _Printed(N_("the equation printed in Ghanbari & Omidvar (2014)"), (6, 12)),
    "worden": _TwoLines(
        "Worden et al. (2012)", (1, 10), _LogLinear("", None, 1.55, 1.78), _LogLinear("", None, 3.70, -1.60)
    ),
    "linkimer_low": _LogLinear("Linkimer, II-V", (2, 5), 2.33, 0.76),
    **_REGRESSED,
}


def conversion_named(name: str) -> Conversion:
    if name not in CONVERSIONS:
        message = _("'{name}' is not an intensity conversion.", name=name)
        raise InputError(f"{message} {suggest(name, CONVERSIONS)}")
    return CONVERSIONS[name]
