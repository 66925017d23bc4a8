"""The questions and answers of the completed Arya method (Zahrai & Ershad 2005, table 3).

The wording is data, not part of the translations: filled forms hold it, so it may be added to but never changed.
"""

import csv
from dataclasses import dataclass
from pathlib import Path

from larzeh.i18n import current_language

UNKNOWN = "unknown"
INTENSITIES = (7, 8, 9)


@dataclass(frozen=True)
class Wording:
    key: str
    english: str
    persian: str
    also: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return self.persian if current_language() == "fa" else self.english

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.english, self.persian, *self.also)


def _rows(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _wording(key: str, row: dict[str, str]) -> Wording:
    return Wording(key, row["english"], row["persian"], tuple(filter(None, row["also"].split("|"))))


_FIELD_ROWS, _ANSWER_ROWS = _rows("questions.csv"), _rows("answers.csv")

FIELDS = {row["name"]: _wording(row["name"], row) for row in _FIELD_ROWS}
HINTS = {row["name"]: Wording(row["name"], row["english_hint"], row["persian_hint"]) for row in _FIELD_ROWS}
QUESTIONS = tuple(dict.fromkeys(row["question"] for row in _ANSWER_ROWS))
ANSWERS = {
    question: tuple(_wording(row["answer"], row) for row in _ANSWER_ROWS if row["question"] == question)
    for question in QUESTIONS
}
KEYS = {question: tuple(answer.key for answer in answers) for question, answers in ANSWERS.items()}
UNKNOWN_ANSWER = Wording(
    UNKNOWN, "Unknown", "نامعلوم", ("نامشخص", "نمی‌دانم", "معلوم نیست", "not known", "N/A", "?", "؟", "-")
)
PUBLISHED_COEFFICIENTS = {
    (row["question"], row["answer"]): tuple(float(row[f"msk{intensity}"]) for intensity in INTENSITIES)
    for row in _ANSWER_ROWS
}

FRAMES = ("steel_braced", "steel_unbraced", "concrete_frame")
# The paper's seven structural groups, in its order.
GROUPS = {
    "steel_braced": ("steel_braced",),
    "steel_unbraced": ("steel_unbraced",),
    "half_frame": ("half_frame",),
    "concrete_frame": ("concrete_frame",),
    "masonry_both_ties": ("brick_tied", "brick_tied_poor", "block_tied", "block_tied_poor"),
    "masonry_horizontal_ties": ("brick_horizontal_ties", "block_horizontal_ties"),
    "masonry_untied": ("brick_untied", "block_untied"),
}
