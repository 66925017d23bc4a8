"""Local fragility: lognormal curves in PGA fitted to a damage probability matrix in intensity."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from larzeh.arrays import Floats
from larzeh.damage.fragility import STATES, Lognormal
from larzeh.damage.intensity import conversion_named
from larzeh.errors import InputError
from larzeh.gmm.measures import PGA
from larzeh.i18n import _
from larzeh.notices import warn

# A probability nearer than this to 0 or 1 says next to nothing about the slope of a curve.
_SATURATED = 1e-3
_POOR_FIT = 0.1


@dataclass(frozen=True)
class DamageMatrix:
    """`shares` has a row for each intensity in `mmi`, rising: the fractions with no damage and in each of STATES."""

    mmi: Floats
    shares: Floats

    @property
    def exceedance(self) -> Floats:
        """The fraction in each state or worse: (state, intensity)."""
        return np.asarray(np.cumsum(self.shares[:, :0:-1], axis=1)[:, ::-1].T / self.shares.sum(axis=1))


@dataclass(frozen=True)
class MatrixFit:
    """`pga_g` holds the abscissae of `matrix.exceedance`: (state, intensity)."""

    matrix: DamageMatrix
    conversion: str
    pga_g: Floats
    fragility: Lognormal

    @property
    def worst_misfit(self) -> float:
        fitted = [self.fragility.exceedance(levels)[state] for state, levels in enumerate(self.pga_g)]
        return float(np.abs(np.array(fitted) - self.matrix.exceedance).max())


def fit_matrix(matrix: DamageMatrix, conversion: str, name: str) -> MatrixFit:
    """Least squares on each state's exceedance. `name` is the building type's, for warnings.

    A state that is saturated at all intensities but one cannot fix a slope, and takes the beta of the nearest state
    that can.
    """
    pga_g = _abscissae(matrix.mmi, conversion, name)
    exceedance = matrix.exceedance
    if (np.diff(exceedance, axis=1) < -0.05).any():
        raise InputError(_("Damage falls as the intensity rises. Check the order of the intensities and the states."))
    sloped = np.flatnonzero(((exceedance > _SATURATED) & (exceedance < 1 - _SATURATED)).sum(axis=1) >= 2)
    if not sloped.size:
        raise InputError(_("No damage state changes gradually enough to fit a curve. Give more intensities."))
    fits = {int(state): _fit_curve(pga_g[state], exceedance[state], None) for state in sloped}
    for state in set(range(len(STATES))) - set(fits):
        nearest = min(sloped[::-1], key=lambda other: abs(other - state))
        fits[state] = _fit_curve(pga_g[state], exceedance[state], fits[nearest][1])
    medians, betas = np.array([fits[state] for state in range(len(STATES))]).T
    ordered = np.minimum.accumulate(medians[::-1])[::-1]
    fit = MatrixFit(matrix, conversion, pga_g, Lognormal(PGA, tuple(ordered.tolist()), tuple(betas.tolist())))
    if fit.worst_misfit > _POOR_FIT:
        message = _(
            "The curves fitted for {name} miss its matrix by up to {misfit:.2f} in probability. See their plot.",
            name=name,
            misfit=fit.worst_misfit,
        )
        warn(message)
    if exceedance[-1].max() < 0.1:
        warn(_("The matrix of {name} hardly reaches complete damage, so that curve is an extrapolation.", name=name))
    return fit


def _abscissae(mmi: Floats, conversion: str, name: str) -> Floats:
    relation = conversion_named(conversion)
    pga_g = np.tile(relation.pga_g(mmi), (len(STATES), 1))
    if conversion == "paper":
        pga_g[:-1] = conversion_named("regression").pga_g(mmi)
        if (pga_g <= 0).any():
            raise InputError(_("The paper's conversion is negative below intensity VI. Choose another conversion."))
        warn(
            _(
                "The paper's intensity conversion is unsound at both ends: it puts VI at 0.004 g and XII at 0.87 g. "
                "It is used for complete damage only, to repeat the paper; lighter states use the regression."
            )
        )
    elif relation.valid_mmi and (mmi.min() < relation.valid_mmi[0] or mmi.max() > relation.valid_mmi[1]):
        message = _(
            "The conversion '{conversion}' holds for intensities {low:g} to {high:g}, and is extended beyond them "
            "for the matrix of {name}.",
            conversion=conversion,
            low=relation.valid_mmi[0],
            high=relation.valid_mmi[1],
            name=name,
        )
        warn(message)
    return pga_g


def _fit_curve(pga_g: Floats, exceedance: Floats, beta: float | None) -> tuple[float, float]:
    """The median and beta; with `beta` given, the median alone."""
    from scipy.optimize import least_squares

    ln_pga = np.log(pga_g)
    probits = ndtri(np.clip(exceedance, _SATURATED, 1 - _SATURATED))
    middle = int(np.argmin(np.abs(probits)))
    if beta is not None:
        # One point places the curve. If all are saturated, it is the one next to where the curve must rise.
        if abs(exceedance[middle] - 0.5) >= 0.5 - _SATURATED:
            middle = min(int((exceedance < 0.5).sum()), len(exceedance) - 1)
        return float(np.exp(ln_pga[middle] - beta * probits[middle])), beta

    def misfit(trial: Floats) -> Floats:
        return np.asarray(ndtr((ln_pga - trial[0]) / np.exp(trial[1])) - exceedance)

    starts = ([ln_pga[middle] - guess * probits[middle], np.log(guess)] for guess in (0.25, 0.5, 1.0))
    best = min(
        (least_squares(misfit, start, bounds=([-np.inf, -4], [np.inf, 2]), gtol=1e-14) for start in starts),
        key=lambda result: result.cost,
    )
    return float(np.exp(best.x[0])), float(np.exp(best.x[1]))
