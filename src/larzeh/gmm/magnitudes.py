"""Global conversions to moment magnitude, after Scordilis (2006), J. Seismol. 10, 225-236."""

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats

MS_RANGE = (3.0, 8.2)
MB_RANGE = (3.5, 6.2)


def mw_from_ms(ms: ArrayLike) -> Floats:
    """Mw = 0.67 Ms + 2.07 for small earthquakes and 0.99 Ms + 0.08 for large ones.

    The paper changes line between Ms 6.1 and 6.2. Changing where the lines cross, at Ms 6.22,
    makes the relation continuous and invertible.
    """
    values = np.asarray(ms, dtype=np.float64)
    return np.asarray(np.maximum(0.67 * values + 2.07, 0.99 * values + 0.08))


def ms_from_mw(mw: ArrayLike) -> Floats:
    """The inverse of `mw_from_ms`."""
    values = np.asarray(mw, dtype=np.float64)
    return np.asarray(np.minimum((values - 2.07) / 0.67, (values - 0.08) / 0.99))


def mw_from_mb(mb: ArrayLike) -> Floats:
    """Mw = 0.85 mb + 1.03."""
    return np.asarray(0.85 * np.asarray(mb, dtype=np.float64) + 1.03)
