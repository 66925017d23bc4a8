"""Intensity measures: the peak motions, and 5%-damped spectral acceleration."""

import re
from dataclasses import dataclass
from typing import Literal

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.text import plain_digits

_UNITS = {"PGA": "g", "PGV": "cm/s", "PGD": "cm", "SA": "g"}
_SPECTRAL = re.compile(r"P?SA\((\d+\.?\d*|\.\d+)S?\)")


@dataclass(frozen=True)
class Measure:
    """An intensity measure. Its text, such as ``SA(1.0)``, names its result column."""

    kind: Literal["PGA", "PGV", "PGD", "SA"]
    period_s: float = 0.0

    @property
    def unit(self) -> str:
        """The unit of every value of this measure."""
        return _UNITS[self.kind]

    def __str__(self) -> str:
        return f"SA({self.period_s})" if self.kind == "SA" else self.kind


PGA = Measure("PGA")
PGV = Measure("PGV")
PGD = Measure("PGD")


def sa(period_s: float) -> Measure:
    """Spectral acceleration at a period. At zero it is PGA."""
    # Rounding lets 0.1 + 0.2 find the row, and name the column, of 0.3.
    return Measure("SA", round(float(period_s), 9)) if period_s else PGA


def parse_measure(text: str) -> Measure:
    """Read a measure's name, in any letter case and with Persian or Latin digits.

    >>> str(parse_measure("sa(1)"))
    'SA(1.0)'
    """
    name = re.sub(r"[,/٫]", ".", "".join(plain_digits(text).upper().split()))
    for peak in (PGA, PGV, PGD):
        if name == peak.kind:
            return peak
    if spectral := _SPECTRAL.fullmatch(name):
        return sa(float(spectral[1]))
    raise InputError(
        _(
            "'{text}' is not an intensity measure. Write PGA, PGV, PGD, "
            "or SA with a period in seconds, such as SA(0.2).",
            text=text,
        )
    )
