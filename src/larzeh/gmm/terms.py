"""Terms that several papers share."""

import numpy as np

from larzeh.arrays import Floats

# OpenBLAS gives a larger product to threads of its own, whose spinning costs more than the product does.
_SERIAL_PRODUCTS = 260_000


def sum_of_products(*terms: tuple[Floats, Floats | float]) -> Floats:
    """The sum of coefficient x factor, where coefficients vary by measure and factors by condition.

    As one matrix product this is several times faster than a sum of broadcast products.
    """
    coefficients = np.array([coefficient for coefficient, _ in terms]).reshape(len(terms), -1).T.copy()
    factors = np.empty((len(terms), *np.broadcast(*(factor for _, factor in terms)).shape))
    for row, (_, factor) in enumerate(terms):
        factors[row] = factor
    columns = factors.reshape(len(terms), factors[0].size)
    total = np.empty((len(coefficients), columns.shape[1]))
    step = _SERIAL_PRODUCTS // coefficients.size
    rest = columns.shape[1] // step * step
    if rest:
        # One call for a stack of products, since threads take turns at every call.
        given, out = (each[:, :rest].reshape(len(each), -1, step).swapaxes(0, 1) for each in (columns, total))
        np.matmul(coefficients, given, out=out)
    np.matmul(coefficients, columns[:, rest:], out=total[:, rest:])
    # The PGA row alone comes without an axis of measures.
    return total.reshape(np.broadcast(terms[0][0], factors[0]).shape)


def ln_distance(distance_km: Floats, depth_km: Floats) -> Floats:
    """ln sqrt(R^2 + h^2)."""
    return 0.5 * np.log(distance_km**2 + depth_km**2)


def soft_soil(vs30: Floats) -> Floats:
    """1 below 360 m/s, as in the European models."""
    return np.asarray(vs30 < 360, dtype=np.float64)


def stiff_soil(vs30: Floats) -> Floats:
    """1 from 360 to 750 m/s, as in the European models."""
    return np.asarray((vs30 >= 360) & (vs30 <= 750), dtype=np.float64)


def akkar_site_factors(vs30: Floats, rock_pga_g: Floats, *, nonlinear: bool) -> dict[str, Floats]:
    """What multiplies the two site coefficients of Akkar et al. (2014) and Kale et al. (2015).

    With v = Vs30 / 750, ``linear_site`` is ln v up to 1000 m/s, and ``nonlinear_site`` is
    ln{(P + 2.5 v^3.2) / [(P + 2.5) v^3.2]} below 750 m/s.
    """
    linear = np.log(np.minimum(vs30, 1000) / 750)
    stiffness = np.exp(3.2 * np.minimum(linear, 0)) if nonlinear else 1.0
    softening = np.log((rock_pga_g / stiffness + 2.5) / (rock_pga_g + 2.5))
    return {"linear_site": linear, "nonlinear_site": softening}
