"""Rows of floats as text, several times faster than Python formats them."""

import math

import numpy as np
from numpy.typing import NDArray

from larzeh.arrays import Booleans, Floats
from larzeh.compiled import kernel

_DIGITS = 12
_WIDEST = len("-1.23456789012e-308,")
_ZERO, _POINT, _MINUS, _PLUS, _E, _COMMA, _NEWLINE = b"0.-+e,\n"
# Two powers and two products each round by 1.1e-16, of a number below 1e12.
_ROUNDING = 5e-4
_REACH = 170
_POWERS = np.array([float(f"1e{power}") for power in range(-_REACH, _REACH + 1)])


def float_rows(values: Floats) -> list[str]:
    """Each row exactly as "%.12g" writes it, parted by commas, with NaN blank and no sign on zero.

    >>> float_rows(np.array([[1 / 3, np.nan, -2e-7], [100, -0.0, 1e12]]))
    ['0.333333333333,,-2e-07', '100,0,1e+12']
    """
    text, doubtful = np.empty(values.size * _WIDEST, dtype=np.uint8), np.zeros(len(values), dtype=np.bool_)
    length = _fill(np.ascontiguousarray(values, dtype=np.float64), _POWERS, text, doubtful)
    rows = str(text[:length].data, "ascii").split("\n")[:-1]
    for row in np.flatnonzero(doubtful).tolist():
        rows[row] = ",".join(f"{value + 0.0:.12g}" if value == value else "" for value in values[row].tolist())
    return rows


@kernel
def _fill(values: Floats, powers: Floats, text: NDArray[np.uint8], doubtful: Booleans) -> int:
    """Returns the length of the text. A row is `doubtful` if a value is infinite or too near a tie to round surely."""
    digits = np.empty(_DIGITS, dtype=np.uint8)
    at = 0
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            value = values[row, column]
            if value == 0:
                text[at] = _ZERO
                at += 1
            elif math.isinf(value):
                doubtful[row] = True
            elif value == value:
                if value < 0:
                    text[at] = _MINUS
                    at += 1
                exponent = math.floor(math.log10(abs(value)))
                shift = _DIGITS - 1 - exponent
                # In two steps, since one power of ten could overflow.
                scaled = abs(value) * powers[_REACH + shift // 2] * powers[_REACH + shift - shift // 2]
                whole = int(scaled + 0.5)
                doubtful[row] |= abs(scaled - whole) > 0.5 - _ROUNDING
                if whole >= 10**_DIGITS:
                    whole, exponent = whole // 10, exponent + 1
                for place in range(_DIGITS - 1, -1, -1):
                    digits[place] = _ZERO + whole % 10
                    whole //= 10
                at = _put(digits, exponent, text, at)
            text[at] = _COMMA
            at += 1
        text[at - 1] = _NEWLINE
    return at


@kernel(inline="always")
def _put(digits: NDArray[np.uint8], exponent: int, text: NDArray[np.uint8], at: int) -> int:
    """Write a number without its trailing zeros, and return where it ends."""
    last = _DIGITS - 1
    while digits[last] == _ZERO:
        last -= 1
    is_plain = -4 <= exponent < _DIGITS
    units = exponent if is_plain else 0
    for place in range(min(units, 0), max(last, units) + 1):
        if place == units + 1:
            text[at] = _POINT
            at += 1
        text[at] = digits[place] if place >= 0 else _ZERO
        at += 1
    if not is_plain:
        text[at], text[at + 1] = _E, _MINUS if exponent < 0 else _PLUS
        at += 2
        for size in (100, 10, 1):
            if size < 100 or abs(exponent) >= 100:
                text[at] = _ZERO + abs(exponent) // size % 10
                at += 1
    return at
