"""The damage ratio of the completed Arya method, and its range where answers are unknown."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from larzeh.arrays import Floats, Integers, Objects
from larzeh.errors import InputError, suggest
from larzeh.i18n import N_, _
from larzeh.survey.forms import NOT_KNOWN, Forms
from larzeh.survey.questions import INTENSITIES, KEYS, PUBLISHED_COEFFICIENTS, UNKNOWN

GRADES = ("low", "moderate", "heavy", "collapse")
GRADE_LIMITS = (0.25, 0.50, 0.75)
GRADE_LABELS = {
    "low": N_("Low damage"),
    "moderate": N_("Moderate damage"),
    "heavy": N_("Heavy damage"),
    "collapse": N_("Collapse likely"),
    UNKNOWN: N_("Not determined"),
}
PUBLISHED_SHARES = {"structure": 0.60, "floor": 0.33, "projections": 0.04, "facade": 0.03}
MULTIPLIERS = ("slope", "soil", "foundation", "height", "openings", "regularity", "quality", "extension")
# A part with one of these answers has no term, and its share of the cost goes to the part that carries it.
CARRIED = {"structure": ("facade", ("none",)), "floor": ("projections", ("none", "sound"))}

# Far below any coefficient's last digit, and far above binary rounding: an exact 0.25 stays 0.25.
_DECIMALS = 12


@dataclass(frozen=True)
class Method:
    """The coefficients by (question, answer) at MSK 7, 8 and 9, and each part's share of a building's cost."""

    coefficients: Mapping[tuple[str, str], tuple[float, ...]] = field(default_factory=PUBLISHED_COEFFICIENTS.copy)
    shares: Mapping[str, float] = field(default_factory=PUBLISHED_SHARES.copy)

    def __post_init__(self) -> None:
        for part, share in self.shares.items():
            if part not in PUBLISHED_SHARES:
                message = _("There is no share called '{part}'.", part=part) + " " + suggest(part, PUBLISHED_SHARES)
                raise InputError(message, key="shares")
            if not 0 <= share <= 1:
                raise InputError(_("The share {share:g} must lie between 0 and 1.", share=share), key=f"shares.{part}")
        if not 0 < (total := sum(self.shares.values())) <= 1 + 1e-9:
            shown = ", ".join(f"{part} {share:g}" for part, share in self.shares.items())
            message = _(
                "The cost shares ({shares}) sum to {total:g}. Keep the sum above 0 and at most 1.",
                shares=shown,
                total=total,
            )
            raise InputError(message, key="shares")

    def table(self, question: str) -> Floats:
        """The coefficients of one question, by (answer, intensity)."""
        return np.array([self.coefficients[question, key] for key in KEYS[question]])

    def part_terms(self, part: str) -> Floats:
        """F L of a part plus that of the part that it carries, by (its answer, the other's answer, intensity)."""
        other, absent_keys = CARRIED[part]
        absent = np.isin(KEYS[other], absent_keys)[:, None]
        own = self.table(part)[:, None, :]
        return self.shares[part] * own + self.shares[other] * np.where(absent, own, self.table(other))


@dataclass(frozen=True, eq=False)
class Scores:
    """The least and greatest damage ratio that each form allows, by (form, intensity)."""

    least: Floats
    greatest: Floats

    @property
    def ratio(self) -> Floats:
        """NaN where the unknown answers leave it open."""
        return np.where(self.least == self.greatest, self.greatest, np.nan)

    @property
    def grade(self) -> Objects:
        lowest, highest = grade_index(self.least), grade_index(self.greatest)
        known = (lowest == highest) & ~np.isnan(self.greatest)
        return np.array([*GRADES, UNKNOWN], dtype=object)[np.where(known, highest, NOT_KNOWN)]

    def at(self, intensity_msk: Floats) -> "Scores":
        """At each form's own intensity: linear between 7, 8 and 9, and held at the nearer of 7 and 9 beyond them."""
        held = np.clip(intensity_msk, INTENSITIES[0], INTENSITIES[-1])
        weights = np.maximum(0, 1 - np.abs(held[:, None] - INTENSITIES))
        least, greatest = ((ratios * weights).sum(axis=1).round(_DECIMALS) for ratios in (self.least, self.greatest))
        return Scores(least, greatest)


def grade_index(ratio: Floats) -> Integers:
    """A ratio on a limit takes the worse grade."""
    return np.searchsorted(GRADE_LIMITS, ratio, side="right")


def ratio_text(least: float, greatest: float) -> str:
    """A ratio or its range: cut, not rounded, so that it never shows a limit that it has not reached.

    >>> ratio_text(0.2496, 0.2496), ratio_text(0.29, 1)
    ('0.249', '0.290–1.000')
    """
    ends = [f"{math.floor(round(1000 * end, 6)) / 1000:.3f}" for end in (least, greatest)]
    return ends[0] if least == greatest else "–".join(ends)


def score(forms: Forms, method: Method) -> Scores:
    """LR = min(1, product of the eight multipliers x (F3 L3 + F4 L4 + F7 L7 + F9 L9) / 4)."""
    return Scores(*(np.minimum(1, uncapped_ratio(forms, method, pick)) for pick in (np.min, np.max)))


def uncapped_ratio(forms: Forms, method: Method, pick: Callable[..., Any] = np.max) -> Floats:
    """The ratio before it is limited to 1, with each unknown answer chosen by `pick` (np.min or np.max).

    Every term grows with each coefficient, so unknown answers can be chosen one by one. The exception is an unknown
    structure, which also decides whether the storeys count as high: each structure is tried in turn.
    """

    def with_unknown(table: Floats, axis: int = 0) -> Floats:
        """Add the entry that NOT_KNOWN, being -1, looks up."""
        return np.concatenate([table, pick(table, axis=axis, keepdims=True)], axis=axis)

    answers = forms.answers
    heights = with_unknown(method.table("height"))
    structures = with_unknown(method.part_terms("structure"), axis=1)
    floors = with_unknown(with_unknown(method.part_terms("floor"), axis=1))[answers["floor"], answers["projections"]]
    ratio: Floats = heights[forms.height()] * (structures[answers["structure"], answers["facade"]] + floors) / 4
    rows = np.flatnonzero(answers["structure"] == NOT_KNOWN)
    unsure = forms.take(rows)
    guesses = [
        heights[unsure.height(np.full(len(rows), guess))] * (terms[unsure.answers["facade"]] + floors[rows]) / 4
        for guess, terms in enumerate(structures)
    ]
    ratio[rows] = pick(guesses, axis=0)
    for question in MULTIPLIERS:
        if question != "height":
            ratio *= with_unknown(method.table(question))[answers[question]]
    return ratio.round(_DECIMALS)
