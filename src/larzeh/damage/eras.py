"""Which edition of Standard 2800 was in force when a building went up."""

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Integers

ERAS = ("pre", "low", "moderate")

# The editions came out in February 1988 (late 1366) and December 1999 (late 1378), so a building of 1366 or 1378 was
# designed before that year's edition.
_LAST_GREGORIAN_YEARS = (1987, 1999)
_JALALI_TO_GREGORIAN = 621
_LAST_JALALI_YEAR = 1500


def code_era(year_built: ArrayLike) -> Integers:
    """The index into ERAS: 0 up to 1366 (1987), 1 up to 1378 (1999), 2 after it, and -1 where the year is NaN.

    A year up to 1500 is Jalali.

    >>> code_era([1366, 1367, 1999, 2000]).tolist()
    [0, 1, 1, 2]
    """
    year = np.asarray(year_built, dtype=float)
    gregorian = np.where(year <= _LAST_JALALI_YEAR, year + _JALALI_TO_GREGORIAN, year)
    return np.where(np.isnan(year), -1, np.searchsorted(_LAST_GREGORIAN_YEARS, np.floor(gregorian))).astype(np.int64)
