"""Global conversions to moment magnitude, after Scordilis (2006), J. Seismol. 10, 225-236."""

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats

# Each line is a slope and an intercept.
MS_SMALL_LINE, MS_LARGE_LINE, MS_RANGE = (0.67, 2.07), (0.99, 0.08), (3.0, 8.2)
MB_LINE, MB_RANGE = (0.85, 1.03), (3.5, 6.2)
MS_CROSSING = (MS_SMALL_LINE[1] - MS_LARGE_LINE[1]) / (MS_LARGE_LINE[0] - MS_SMALL_LINE[0])


def mw_from_ms(ms: ArrayLike) -> Floats:
    """Mw = 0.67 Ms + 2.07 for small earthquakes and 0.99 Ms + 0.08 for large ones.

    The paper changes line between Ms 6.1 and 6.2. Changing where the lines cross, at Ms 6.22,
    makes the relation continuous and invertible.
    """
    values = np.asarray(ms, dtype=np.float64)
    return np.asarray(np.max([slope * values + shift for slope, shift in (MS_SMALL_LINE, MS_LARGE_LINE)], axis=0))


def ms_from_mw(mw: ArrayLike) -> Floats:
    """The inverse of `mw_from_ms`."""
    values = np.asarray(mw, dtype=np.float64)
    return np.asarray(np.min([(values - shift) / slope for slope, shift in (MS_SMALL_LINE, MS_LARGE_LINE)], axis=0))
