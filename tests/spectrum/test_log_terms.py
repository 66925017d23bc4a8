import pytest

from larzeh.errors import InputError
from larzeh.io.log_terms import parse_blow_count, parse_soil


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["23", "۲۳", "23.0", "N=23", "23/30", "8/11/12", "8-11-12", "8+11+12", "8 11 12"], (23, False)),
        (["12.5", "12,5", "۱۲٫۵"], (12.5, False)),
        (["50/10", "۵۰/۱۰", "50 / 10 cm", "50/75mm", "50/75", '50/4"', "50/0"], (50, True)),
        (["50 (10 cm)", "50 for 10cm", "25/50/10", "30-50/8", "22,50/12", "50>", "Rej"], (50, True)),
        (["12-25-50/10", "12/25/50/10"], (75, True)),
        ([">50", "> ۵۰", "50<", "50+", "≥50", "R", "Refusal"], (50, True)),
        (["WOH", "0"], (0, False)),
        (["", "-"], (None, False)),
    ],
)
def test_blow_counts(texts, expected):
    assert [parse_blow_count(text) for text in texts] == [expected] * len(texts)


@pytest.mark.parametrize("text", ["many", "-3", "12/5", "<50", "Oct-50", "1950-10-01", "18537", "50/45cm", "nan"])
def test_unclear_blow_counts_are_refused(text):
    with pytest.raises(InputError):
        parse_blow_count(text)


@pytest.mark.parametrize(
    ("soil", "texts"),
    [
        ("clay", ["CL", "C.L", "Clay", "Sandy lean CLAY with gravel", "رس", "رس ماسه‌دار", "خاك رس", "رس (CH)"]),
        ("clay", ["رس سنگین", "رس سنگ‌دار", "لایه رس", "مارن", "marl", "clay, rock fragments"]),
        ("gravel", ["limestone gravel", "gravel of limestone", "rock fragments", "مخلوط شن و ماسه", "سنگدانه"]),
        ("sand", ["sand w/ sandstone", "ماسه سنگریزه دار"]),
        ("rock", ["سنگ مارن", "marlstone", "رس سنگ", "توف", "سنگ دارای درزه"]),
        ("silt", ["ML", "cl-ml", "CL – ML", "CL/ML", "clayey silt", "لای", "سیلت رسی"]),
        ("sand", ["SP-SM", "SW-SC", "silty sand", "Sand with clay", "ماسه سیلتی", "ماسه شن دار"]),
        ("sand_clay", ["SC", "SC-SM", "sand and clay", "sand_clay", "clayey sand", "ماسه و رس", "ماسه رس‌دار"]),
        ("gravel", ["GW-GM", "clayey sandy gravel", "شن", "شن و ماسه", "قلوه سنگ", "cobbles"]),
        ("fill", ["Fill", "MADE GROUND: sand", "خاک دستی"]),
        ("rock", ["rock", "weathered sandstone", "clayey sandstone", "sand stone", "ماسه سنگ", "سنگ بستر"]),
    ],
)
def test_soil_descriptions(soil, texts):
    assert [parse_soil(text) for text in texts] == [soil] * len(texts)


@pytest.mark.parametrize("text", ["", "PT", "III", "sandy", "لایه اول", "رسوبات آبرفتی", "سنگفرش"])
def test_unknown_soils_are_refused(text):
    with pytest.raises(InputError):
        parse_soil(text)
