"""Filled survey forms, and the contradictions in them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from larzeh.arrays import Booleans, Floats, Integers, Objects
from larzeh.i18n import N_, _, listed
from larzeh.notices import warn
from larzeh.survey.questions import FRAMES, GROUPS, KEYS, QUESTIONS, UNKNOWN

NOT_KNOWN = -1
MOST_MASONRY_STOREYS = 2
_LOW_FRAME_STOREYS = 3
_IS_FRAME = np.array([key in FRAMES for key in KEYS["structure"]])
_GROUP_OF = {structure: group for group, structures in GROUPS.items() for structure in structures}

CONTRADICTIONS = {
    "openings_on_frame": N_("Excessive openings concern masonry walls, yet these are frames. The factor is applied."),
    "tall_masonry": N_("Masonry above two storeys is outside the method. It is scored as two, which may be too kind."),
    "height_against_storeys": N_("The height and the number of storeys disagree. The taller is used."),
}


@dataclass(frozen=True, eq=False)
class Forms:
    """`answers` holds, for each question, each form's index into KEYS[question], or NOT_KNOWN.

    The other numbers are NaN where they were not given.
    """

    ids: Objects
    answers: Mapping[str, Integers]
    storeys: Floats
    district: Objects
    important: Booleans
    year_built: Floats
    lon: Floats
    lat: Floats
    weight: Floats

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, rows: Integers) -> Self:
        columns = {name: values[rows] for name, values in vars(self).items() if name != "answers"}
        return type(self)(answers={question: given[rows] for question, given in self.answers.items()}, **columns)

    def answered(self, question: str, *keys: str) -> Booleans:
        return np.isin(self.answers[question], [KEYS[question].index(key) for key in keys])

    def keys(self, question: str) -> Objects:
        return np.array([*KEYS[question], UNKNOWN], dtype=object)[self.answers[question]]

    def changed(self, question: str, changes: Mapping[str, str]) -> Self:
        """The same forms with some answers to one question replaced."""
        keys = KEYS[question]
        becomes = np.array([*(keys.index(changes.get(key, key)) for key in keys), NOT_KNOWN])
        return replace(self, answers={**self.answers, question: becomes[self.answers[question]]})

    @property
    def group(self) -> Objects:
        return np.array([*(_GROUP_OF[key] for key in KEYS["structure"]), UNKNOWN], dtype=object)[
            self.answers["structure"]
        ]

    def height(self, structure: Integers | None = None) -> Integers:
        """The height class: from the answer or the storeys, and the taller where both are given."""
        return np.maximum(self.answers["height"], self._height_from_storeys(structure))

    def _height_from_storeys(self, structure: Integers | None = None) -> Integers:
        structure = self.answers["structure"] if structure is None else structure
        as_masonry, as_frame = self.storeys > 1, self.storeys > _LOW_FRAME_STOREYS
        known = ~np.isnan(self.storeys) & ((structure != NOT_KNOWN) | (as_masonry == as_frame))
        return np.where(known, np.where(_IS_FRAME[structure], as_frame, as_masonry), NOT_KNOWN)

    def unknown_questions(self) -> Objects:
        """Each form's unknown answers, as names with spaces between."""
        answers = {**self.answers, "height": self.height()}
        return _names({question: answers[question] == NOT_KNOWN for question in QUESTIONS})

    def contradictions(self) -> dict[str, Booleans]:
        frame = self.answered("structure", *FRAMES)
        derived, given = self._height_from_storeys(), self.answers["height"]
        return {
            "openings_on_frame": frame & self.answered("openings", "excessive"),
            "tall_masonry": ~frame & (self.answers["structure"] != NOT_KNOWN) & (self.storeys > MOST_MASONRY_STOREYS),
            "height_against_storeys": (np.minimum(derived, given) != NOT_KNOWN) & (derived != given),
        }

    def flags(self) -> Objects:
        return _names(self.contradictions())

    def warn_about(self, which: Booleans, message: str) -> None:
        if which.any():
            shown = listed([*self.ids[which][:5], *["..."] * int(which.sum() > 5)])
            warn(_("{message} Forms ({count}): {ids}", message=message, count=int(which.sum()), ids=shown))

    def warn_of_doubts(self) -> None:
        for name, which in self.contradictions().items():
            self.warn_about(which, _(CONTRADICTIONS[name]))
        message = _("Some answers are unknown or blank, so only the range of the damage ratio is given.")
        self.warn_about(self.unknown_questions() != "", message)


def _names(masks: Mapping[str, Booleans]) -> Objects:
    patterns, inverse = np.unique(
        np.column_stack(list(masks.values())) @ (1 << np.arange(len(masks))), return_inverse=True
    )
    texts = [" ".join(name for bit, name in enumerate(masks) if pattern >> bit & 1) for pattern in patterns]
    return np.array(texts, dtype=object)[inverse]
