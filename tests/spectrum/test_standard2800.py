import csv
from pathlib import Path

import numpy as np
import pytest

from larzeh.codes import cities
from larzeh.codes.cities import design_code, find_city
from larzeh.codes.standard2800 import SOIL_TYPES, DesignCode, parse_soil_type, soil_type, soil_types
from larzeh.errors import InputError
from larzeh.notices import collect_warnings
from validation import standard2800


@pytest.mark.parametrize("check", list(standard2800.checks(None)), ids=lambda check: check.subject)
def test_matches_outside_values(check):
    assert check.passed, check.measured


def test_values_at_period_zero():
    assert DesignCode(4, 1).sa_g(0, "III") == pytest.approx(0.35 * 1.1)
    assert DesignCode(4, 4).sa_g(0, "IV") == pytest.approx(0.20 * 1.3)
    assert DesignCode(3, 1).sa_g(0, "III") == pytest.approx(0.35)
    assert DesignCode(5, ss_g=1.2, s1_g=0.5).rock_pga_g == pytest.approx(2 / 3 * 0.4 * 1.2)


@pytest.mark.parametrize("code", [DesignCode(3, 3), DesignCode(4, 1), DesignCode(5, ss_g=0.9, s1_g=0.35)])
@pytest.mark.parametrize("soil", SOIL_TYPES)
def test_spectrum_is_continuous_and_peaks_on_its_plateau(code, soil):
    sa_g = code.sa_g(np.arange(0, 10, 0.001), soil)
    assert np.abs(np.diff(sa_g)).max() < 0.01
    assert code.sa_g(code.corner_periods_s(soil), soil) == pytest.approx([sa_g.max()] * 2)


def test_soil_type_limits():
    assert list(soil_types([174.9, 175, 374.9, 375, 750, 750.1])) == ["IV", "III", "III", "II", "II", "I"]
    assert soil_type(375 - 1e-12) == "II"
    with pytest.raises(InputError, match="Vs30"):
        soil_type(float("nan"))


@pytest.mark.parametrize("text", ["III", "iii", "3", 3, "۳", " III "])
def test_soil_type_spellings(text):
    assert parse_soil_type(text) == "III"


@pytest.mark.parametrize(
    ("name", "province", "zone"),
    [
        ("تهران", None, 1),
        ("TEHRAN", None, 1),
        ("اردبيل", None, 2),
        ("كرمان", None, 1),
        ("بندرعباس", None, 2),
        ("خرم‌آباد", None, 2),
        ("ابادان", None, 4),
        ("نایین", None, 2),
        ("نیشابور", None, 2),
        ("سرپل ذهاب", None, 2),
        ("bandar-abbas", None, 2),
        ("طبس", "یزد", 1),
        ("طبس", "استان خراسان رضوی", 2),
        ("نهاوند", "Hamedan", 1),
        ("Tabas", None, 1),
    ],
)
def test_finds_a_city_however_it_is_spelt(name, province, zone):
    assert find_city(name, province).zone == zone


def test_every_place_is_found_in_its_own_zone():
    with Path(cities.__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 1166
    assert [find_city(row["city"], row["province"]).zone for row in rows] == [int(row["zone"]) for row in rows]


def test_a_disputed_zone_is_warned_of():
    with collect_warnings() as warnings:
        assert find_city("Sirjan").zone == 3
        find_city("Tehran")
    assert len(warnings) == 1
    assert "zone 3 and in zone 1" in warnings[0]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"city": "طبس"}, "more than one province"),
        ({"city": "طبس", "province": "خراسان جنوبی"}, r"یزد \(zone 1\)"),
        ({"city": "Tabrix"}, "Tabriz"),
        ({"city": "Tabriz", "province": "Gilaan"}, "Gilan"),
        ({"city": "Tehran", "zone": 2}, "not both"),
        ({"province": "Tehran"}, "city too"),
        ({}, "city or a zone"),
        ({"zone": 5}, "no zone 5"),
        ({"zone": 1, "edition": 2}, "Edition 2"),
        ({"city": "Tehran", "edition": 5}, "no zones"),
        ({"ss_g": 1.0}, "both Ss and S1"),
        ({"ss_g": 1.0, "s1_g": 0.4, "edition": 4}, "5th edition"),
        ({"ss_g": 120, "s1_g": 45}, "in g"),
        ({"ss_g": 0.4, "s1_g": 1.0}, "swapped"),
    ],
)
def test_refuses_an_unclear_place(keys, said):
    with pytest.raises(InputError, match=said):
        design_code(**keys)


def test_refuses_a_soil_that_the_edition_lacks():
    with pytest.raises(InputError, match="no soil type V"):
        DesignCode(4, 1).sa_g(1, "V")
    with pytest.raises(InputError, match="site-specific"):
        DesignCode(5, ss_g=1, s1_g=0.4).sa_g(1, "VI")
