"""Damage probability matrices, with intensities across the top or down the side."""

import re

import numpy as np

from larzeh.arrays import Floats
from larzeh.damage.matrix_fit import DamageMatrix
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io.columns import Choice, Column, Number
from larzeh.io.files import FilePath
from larzeh.io.tables import Table, read_table
from larzeh.text import fold

_STATES = {
    "none": ("no damage", "بدون خسارت", "بدون آسیب", "سالم"),
    "slight": ("خفیف", "کم", "ناچیز", "سبک"),
    "moderate": ("متوسط",),
    "extensive": ("heavy", "سنگین", "گسترده"),
    "complete": ("کامل",),
}
_ROMAN = {"IV": 4, "V": 5, "VI": 6, "VII": 7, "VIII": 8, "IX": 9, "X": 10, "XI": 11, "XII": 12}
_INTENSITIES = {roman: (str(number), f"MMI {number}", f"MMI {roman}") for roman, number in _ROMAN.items()}
_LIKE_AN_INTENSITY = re.compile(r"(mmi)?[ivxl\d\W_]+", re.IGNORECASE)
_SUM_TOLERANCE = 0.015


def read_damage_matrix(path: FilePath) -> DamageMatrix:
    """The shares at each intensity may be percentages or fractions."""
    table = read_table(path, _columns)
    mmi, shares = _by_state(table) if table.has("state") else _by_intensity(table)
    if len(mmi) < 3 or len(set(mmi)) < len(mmi):
        raise InputError(_("A damage matrix needs three or more intensities, each once."), file=table.file)
    totals = shares.sum(axis=1)
    whole = 100 if np.median(totals) > 10 else 1
    for intensity, total in zip(mmi, totals, strict=True):
        if abs(total / whole - 1) > _SUM_TOLERANCE:
            message = _(
                "The states at intensity {mmi:g} sum to {total:g}, not {whole}. Give the share in each state, not "
                "the share that exceeds it.",
                mmi=intensity,
                total=total,
                whole=whole,
            )
            raise InputError(message, file=table.file)
    order = np.argsort(mmi)
    return DamageMatrix(mmi[order], (shares / totals[:, None])[order])


def _columns(headers: list[str]) -> list[Column]:
    folded = {fold(header) for header in headers}
    across = [roman for roman, others in _INTENSITIES.items() if folded & {fold(word) for word in (roman, *others)}]
    if across:
        return [
            Choice("state", _STATES, aliases=("damage state", "damage", "سطح خسارت", "حالت خسارت")),
            *(_share(roman, _INTENSITIES[roman]) for roman in across),
        ]
    halves = {f"{number + 0.5}": () for number in range(4, 12)}
    intensities = {str(number): (roman,) for roman, number in _ROMAN.items()} | halves
    return [
        Choice("mmi", intensities, aliases=("intensity", "شدت", "شدت مرکالی", "شدت مرکالی اصلاح شده")),
        *(_share(state, others) for state, others in _STATES.items()),
    ]


def _share(name: str, aliases: tuple[str, ...]) -> Number:
    return Number(name, aliases=aliases, minimum=0, maximum=100)


def _by_state(table: Table) -> tuple[Floats, Floats]:
    states = table["state"].tolist()
    if sorted(states) != sorted(_STATES):
        message = _("Give one row for each of these states: {states}.", states=", ".join(_STATES))
        raise InputError(message, file=table.file, column=table.header("state"))
    for header in filter(_LIKE_AN_INTENSITY.fullmatch, table.extra):
        message = _("This header is not an intensity from IV to XII. Mend it or delete the column.")
        raise InputError(message, file=table.file, column=header)
    present = [roman for roman in _ROMAN if table.has(roman)]
    order = [states.index(state) for state in _STATES]
    return np.array([float(_ROMAN[roman]) for roman in present]), np.array([table[roman][order] for roman in present])


def _by_intensity(table: Table) -> tuple[Floats, Floats]:
    return table["mmi"].astype(float), np.column_stack([table[state] for state in _STATES])
