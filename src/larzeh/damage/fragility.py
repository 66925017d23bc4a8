"""Fragility curves: the probability of reaching each damage state, given a displacement or a level of shaking."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.gmm.measures import Measure
from larzeh.i18n import _

STATES = ("slight", "moderate", "extensive", "complete")
STATE_COLUMNS = tuple(f"p_{state}" for state in ("none", *STATES))


@dataclass(frozen=True)
class Fragility(ABC):
    """Four curves in `measure`, or in the performance point's displacement (cm) where that is None."""

    measure: Measure | None

    def exceedance(self, demand: Floats) -> Floats:
        """P(state or worse) for each of STATES, along a new first axis.

        Curves of unequal slope cross far out in their tails. There the lighter state is raised to the heavier one.
        """
        curves = self._curves(demand)
        for state in (2, 1, 0):
            np.maximum(curves[state], curves[state + 1], out=curves[state])
        return curves

    @abstractmethod
    def _curves(self, demand: Floats) -> Floats: ...


@dataclass(frozen=True)
class Lognormal(Fragility):
    """P = Phi(ln(demand / median) / beta), with the demand held within `limits`; zero below `no_damage_below`."""

    medians: tuple[float, ...]
    betas: tuple[float, ...]
    limits: tuple[float, float] = (0.0, np.inf)
    no_damage_below: float = 0.0

    def __post_init__(self) -> None:
        if any(lighter > heavier for lighter, heavier in pairwise(self.medians)):
            shown = ", ".join(f"{median:.4g}" for median in self.medians)
            raise InputError(_("The medians {medians} must rise from slight to complete damage.", medians=shown))

    def _curves(self, demand: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            curves = np.add.outer(-np.log(self.medians), np.log(np.clip(demand, *self.limits)))
        for curve, beta in zip(curves, self.betas, strict=True):
            curve /= beta
        ndtr(curves, out=curves)
        if self.no_damage_below:
            curves *= demand >= self.no_damage_below
        return np.asarray(curves)


@dataclass(frozen=True)
class Tabulated(Fragility):
    """Straight lines through points, level beyond the last.

    Below the first point a curve falls straight to zero at `no_damage_below`.
    """

    levels: tuple[float, ...]
    probabilities: tuple[tuple[float, ...], ...]
    no_damage_below: float = 0.0

    def __post_init__(self) -> None:
        curves = np.array(self.probabilities)
        if len(self.levels) < 2 or self.levels[0] < 0 or (np.diff(self.levels) <= 0).any():
            raise InputError(_("A fragility table needs two or more levels of shaking, in rising order."))
        if not ((curves >= 0) & (curves <= 1)).all():
            raise InputError(_("The probabilities of a fragility table must lie between 0 and 1."))
        # The allowance is for tables rounded to three decimals.
        if (np.diff(curves, axis=1) < -1.001e-3).any():
            raise InputError(_("A fragility curve falls as the shaking grows. Give probabilities of exceedance."))
        if (curves[1:] - curves[:-1] > 0.05).any():
            raise InputError(
                _("A heavier damage state is likelier than a lighter one. List the states lightest first.")
            )

    def _curves(self, demand: Floats) -> Floats:
        start = [self.no_damage_below] if self.no_damage_below < self.levels[0] else []
        curves = [
            np.interp(demand, [*start, *self.levels], np.maximum.accumulate([0.0] * len(start) + list(curve)))
            for curve in self.probabilities
        ]
        return np.asarray(np.stack(curves) * (demand >= self.no_damage_below))


def state_probabilities(exceedance: Floats) -> Floats:
    """The probabilities of no damage and of each of STATES, along the first axis."""
    return np.concatenate([1 - exceedance[:1], exceedance[:-1] - exceedance[1:], exceedance[-1:]])
