import numpy as np
import pytest

from larzeh.damage.eras import code_era
from larzeh.damage.typology import STRUCTURES, derive_types, parse_structure, parse_type


def test_eras_change_after_the_year_of_each_edition_in_both_calendars():
    assert code_era([1340, 1366, 1367, 1378, 1379, 1403]).tolist() == [0, 0, 1, 1, 2, 2]
    assert code_era([1900, 1987, 1988, 1999, 2000, np.nan]).tolist() == [0, 0, 1, 1, 2, -1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("URM-LP", ("URML", "pre")),
        ("URM_ML", ("URMM", "low")),
        ("S2-LM", ("S2L", "moderate")),
        ("S2-ML", ("S2M", "low")),
        ("c2h-High", ("C2H", "high")),
        ("MH pre", ("MH", "pre")),
        ("W1", ("W1", None)),
        ("C۱M", ("C1M", None)),
        ("URM-HP", None),
        ("URM", None),
    ],
)
def test_type_names(text, expected):
    assert parse_type(text) == expected


@pytest.mark.parametrize(
    ("word", "storeys", "year", "expected"),
    [
        ("اسكلت فلزي", 3, 1360, "S1L-pre"),
        ("Steel braced frame", 4, 1995, "S2M-low"),
        ("بتنی با دیوار برشی", 7, 1390, "C2M-moderate"),
        ("قاب خمشی بتنی", 8, 2010, "C1H-moderate"),
        ("آجری", 2, 1350, "URML-pre"),
        ("آجری", 9, 1395, "URMM-low"),
        ("بنایی بدون کلاف", 3, 1395, "URMM-pre"),
        ("بنایی کلاف‌دار", 1, 1350, "URML-low"),
        ("S5", 5, 1399, "S5M-low"),
        ("سوله", 9, 1399, "S3-moderate"),
    ],
)
def test_types_from_municipal_records(word, storeys, year, expected):
    assert derive_types(parse_structure(word), np.array([storeys]), np.array([year])).tolist() == [expected]


def test_no_word_names_two_structures():
    for name, structure in STRUCTURES.items():
        assert all(parse_structure(word) is structure for word in (name, *structure.synonyms)), name
