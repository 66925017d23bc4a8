"""Rows of a table as text, several times faster than Python formats them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from larzeh.arrays import Booleans, Floats, Integers
from larzeh.compiled import kernel

Bytes = NDArray[np.uint8]

_DIGITS = 12
LARGEST_WHOLE = 10**_DIGITS - 1  # up to here, "%.12g" writes a whole number as "%d" does
_WIDEST = len("-1.23456789012e-308,")
_ZERO, _POINT, _MINUS, _PLUS, _E, _COMMA, _NEWLINE = b"0.-+e,\n"
# Two powers and two products each round by 1.1e-16, of a number below 1e12.
_ROUNDING = 5e-4
_REACH = 170
_POWERS = np.array([float(f"1e{power}") for power in range(-_REACH, _REACH + 1)])


def row_text(columns: Sequence[Floats | list[str]]) -> memoryview | None:
    r"""Lines of UTF-8, parted by commas. Numbers are exactly as "%.12g" writes them, but NaN is blank and -0 is 0.

    None if a number is infinite or a text holds a null character.

    >>> bytes(row_text([np.array([1 / 3, np.nan]), ["a", "b"], np.array([-2e-7, 1e12])]))
    b'0.333333333333,a,-2e-07\n,b,1e+12\n'
    """
    count = len(columns[0])
    texts = [("\0".join(column) + "\0").encode() for column in columns if isinstance(column, list)]
    numbers = np.array([column for column in columns if not isinstance(column, list)]).reshape(-1, count).T.ravel()
    if any(text.count(0) != count for text in texts) or np.isinf(numbers).any():
        return None
    wholes, exponents, doubtful = _rounded(numbers, _POWERS)
    for index in np.flatnonzero(doubtful).tolist():
        figures, exponent = f"{abs(numbers[index]):.{_DIGITS - 1}e}".split("e")
        wholes[index], exponents[index] = int(figures.replace(".", "")), int(exponent)
    is_text = np.array([isinstance(column, list) for column in columns])
    starts = np.full(len(columns), -1, dtype=np.int64)
    starts[is_text] = np.cumsum([0, *map(len, texts)])[:-1]
    pool = np.frombuffer(b"".join(texts), dtype=np.uint8)
    text = np.empty(len(numbers) * _WIDEST + len(pool), dtype=np.uint8)
    return text[: _fill(count, starts, pool, numbers, wholes, exponents, text)].data


@kernel
def _rounded(numbers: Floats, powers: Floats) -> tuple[Integers, Integers, Booleans]:
    """Each number's twelve digits and its exponent, and whether it is too near a tie to round surely."""
    wholes, exponents = np.zeros(len(numbers), np.int64), np.zeros(len(numbers), np.int64)
    doubtful = np.zeros(len(numbers), np.bool_)
    for index in range(len(numbers)):
        size = abs(numbers[index])
        if size > 0:
            exponent = math.floor(math.log10(size))
            shift = _DIGITS - 1 - exponent
            # In two steps, since one power of ten could overflow.
            scaled = size * powers[_REACH + shift // 2] * powers[_REACH + shift - shift // 2]
            whole = int(scaled + 0.5)
            doubtful[index] = abs(scaled - whole) > 0.5 - _ROUNDING
            wholes[index], exponents[index] = (
                (whole // 10, exponent + 1) if whole > LARGEST_WHOLE else (whole, exponent)
            )
    return wholes, exponents, doubtful


@kernel
def _fill(
    count: int, starts: Integers, pool: Bytes, numbers: Floats, wholes: Integers, exponents: Integers, text: Bytes
) -> int:
    """Returns the length of the text. `starts` says where in `pool` a column's next cell is; -1 marks numbers."""
    digits, ten = np.empty(_DIGITS, dtype=np.uint8), np.uint64(10)
    at = index = 0
    for _row in range(count):
        for column in range(len(starts)):
            source = starts[column]
            if source >= 0:
                while pool[source]:
                    text[at] = pool[source]
                    at, source = at + 1, source + 1
                starts[column] = source + 1
            else:
                value, whole = numbers[index], np.uint64(wholes[index])
                if value <= 0:
                    text[at] = _MINUS if value else _ZERO
                    at += 1
                if whole:
                    for place in range(_DIGITS - 1, -1, -1):
                        digits[place] = _ZERO + np.uint8(whole % ten)
                        whole //= ten
                    at = _put(digits, exponents[index], text, at)
                index += 1
            text[at] = _COMMA
            at += 1
        text[at - 1] = _NEWLINE
    return at


@kernel(inline="always")
def _put(digits: Bytes, exponent: int, text: Bytes, at: int) -> int:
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
