import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from larzeh.errors import InputError
from larzeh.io.columns import Date, Integer, Number, Year
from larzeh.io.dates import jalali_to_gregorian
from larzeh.io.numbers import parse_number, parse_numbers
from larzeh.io.tables import read_table
from larzeh.notices import collect_warnings
from larzeh.text import fold

SCRIPTS = st.sampled_from(["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"])


def in_script(text, digits):
    return text.translate(str.maketrans("0123456789", digits))


def column(spec, *cells, header=None):
    return read_table([{header or spec.name: cell, "note": "x"} for cell in cells], [spec])[spec.name]


def parse_date(text, calendar="auto"):
    return column(Date("date", calendar=calendar), text)[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 0.32) for text in ("0.32", "0,32", "۰٫۳۲", "۰/۳۲", "٠,٣٢", "۰،۳۲", ".32", "3.2e-1", "3,2E-1")],
        ("\u200f0.32\u00a0", 0.32),
        ("−5", -5),
        ("۵-", -5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("۱٬۲۳۴", 1234),
        ("۱,۲۳۴/۵", 1234.5),
        ("1,234,567", 1234567),
        ("0,320", 0.32),
        ("1.234", 1.234),
    ],
)
def test_spellings_of_a_number(text, value):
    assert parse_number(text) == value
    assert column(Number("a"), text).tolist() == [value]


@pytest.mark.parametrize(
    "text",
    ["", "ten", "nan", "inf", "1e999", "1_000", "1,23,4", "1.2.3", "5-7", "1397/1/1", "50/", "1 2", "1,234", "۰٬۳۲"],
)
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)
    with pytest.raises(InputError):
        column(Number("a"), text)


@given(
    st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=4),
    SCRIPTS,
    st.sampled_from([("", "."), ("", ","), ("", "/"), ("", "٫"), (",", "."), (".", ","), ("٬", "٫"), ("\u00a0", ",")]),
    st.sampled_from("-−"),
)
def test_any_way_of_writing_gives_the_same_numbers(cents, digits, signs, minus):
    style = str.maketrans({",": signs[0], ".": signs[1], "-": minus})
    texts = [in_script(f"{cent / 100:,.2f}".translate(style), digits) for cent in cents]
    expected = [cent / 100 for cent in cents]
    assert [parse_number(text) for text in texts] == expected
    assert column(Number("a"), *texts).tolist() == expected


@given(st.text("0123456789۱۲.,/٫٬-+eE _", min_size=1, max_size=8))
def test_a_cell_and_a_single_value_agree(text):
    def outcome(read):
        try:
            return read()
        except InputError:
            return None

    assert outcome(lambda: column(Number("a"), text)[0]) == outcome(lambda: parse_number(text))


@pytest.mark.parametrize(
    ("spec", "cells", "values"),
    [
        (Number("a"), ["1,200", "0,5"], [1.2, 0.5]),
        (Number("a"), ["1,200", "1,200,000"], [1200, 1200000]),
        (Number("a"), ["1.200", "1.200,5"], [1200, 1200.5]),
        (Number("a"), [1.234, "1.200,5"], [1.234, 1200.5]),
        (Number("a", minimum=50), ["1,200", "360"], [1200, 360]),
        (Number("a", maximum=180), ["51,389"], [51.389]),
        (Integer("a"), ["1,200", "2,000"], [1200, 2000]),
    ],
)
def test_a_column_settles_three_digits_after_a_sign(spec, cells, values):
    assert column(spec, *cells).tolist() == values


@pytest.mark.parametrize("cells", [["1,200", "7"], ["1,200", "2.5"], ["1.200", "2,5"], ["1,200", "2,5", "1,000.5"]])
def test_an_unsettled_number_is_refused_with_both_readings(cells):
    with pytest.raises(InputError, match=r"row 1.*1\.2 or 1200"):
        column(Number("a"), *cells)


def test_what_may_be_a_fraction_is_warned_of():
    with collect_warnings() as warnings:
        assert column(Number("a"), "1/475", "0/32").tolist() == [1.475, 0.32]
        assert column(Number("a"), "۱/۵").tolist() == [1.5]
        assert read_table([{"a": "1/475", "b": "12/5"}], [Number("a"), Number("b")])["a"].tolist() == [1.475]
        assert column(Number("a"), "3/4", "0.1").tolist() == [3.4, 0.1]
    assert len(warnings) == 1 and "'3/4' was read as 3.4" in warnings[0]


@pytest.mark.parametrize("text", ["1/475", "۱/۴۷۵"])
def test_a_reciprocal_is_refused_with_both_readings(text):
    with pytest.raises(InputError, match=r"row 1501.*1\.475 or 0\.00210526"):
        column(Number("a"), *["0.1"] * 1500, text)
    with pytest.raises(InputError, match=r"1\.475 or 0\.00210526"):
        parse_number(text)


def test_degrees_have_no_thousands():
    assert column(Number("a", unit="deg"), "51,430", "51,000").tolist() == [51.43, 51]


def test_an_impossible_value_is_not_shrunk_to_fit():
    with pytest.raises(InputError, match="250,000"):
        read_table([{"a": "250,000", "b": "1.5"}], [Number("a", maximum=1000), Number("b")])


@pytest.mark.parametrize("text", ["0.2,1", "0.2, 1", "0,2; 1", "0,2 1", "0,2, 1", "۰/۲،۱", "[0.2, 1]", "0.2,1,"])
def test_lists_of_numbers(text):
    assert parse_numbers(text) == [0.2, 1.0]


def test_a_list_with_uneven_spaces_keeps_its_commas_as_separators():
    assert parse_numbers("1,2, 3,4,5") == [1, 2, 3, 4, 5]
    assert parse_numbers("0.1,0.2, 0.5") == [0.1, 0.2, 0.5]
    with pytest.raises(InputError, match="semicolons"):
        parse_numbers("475,975, 2475")


@pytest.mark.parametrize(
    ("jalali", "gregorian"),
    [
        ((1382, 10, 5), (2003, 12, 26)),  # Bam
        ((1357, 6, 25), (1978, 9, 16)),  # Tabas
        ((1396, 8, 21), (2017, 11, 12)),  # Sarpol-e Zahab
        ((1403, 12, 30), (2025, 3, 20)),  # a leap day
    ],
)
def test_jalali_dates_of_known_days(jalali, gregorian):
    assert jalali_to_gregorian(*jalali) == gregorian


@pytest.mark.parametrize(
    "text",
    [
        "2003-12-26",
        "26/12/2003",
        "12/26/2003",
        "26.12.2003",
        "26 Dec 2003",
        "December 26, 2003",
        "20031226",
        "1382/10/5",
        "۱۳۸۲/۱۰/۰۵",
        "5/10/1382",
        "13821005",
        "۵ دی ۱۳۸۲",
        "5 دي\u200cماه 1382",
    ],
)
def test_spellings_of_a_date(text):
    assert parse_date(text) == np.datetime64("2003-12-26")


@pytest.mark.parametrize("text", ["2003-12-26T01:56:52.4Z", "1382/10/05 05:26:52.4+03:30", "12/26/2003 1:56:52.4 AM"])
def test_times_are_in_utc(text):
    assert parse_date(text) == np.datetime64("2003-12-26T01:56:52.400")


@pytest.mark.parametrize("text", ["01/02/2024", "82/10/05", "2003-02-30", "1402/12/30", "2003", "2003-12-26 25:00"])
def test_ambiguous_and_impossible_dates_are_refused(text):
    with pytest.raises(InputError, match=text):
        parse_date(text)


@given(st.dates(datetime.date(100, 1, 1), datetime.date(2100, 1, 1)), SCRIPTS, st.sampled_from("-/."))
def test_gregorian_dates_of_any_century(day, digits, sign):
    text = in_script(sign.join(map(str, (day.year, day.month, day.day))), digits)
    assert parse_date(text, "gregorian") == np.datetime64(day)


@given(st.integers(1, 12), st.integers(1, 29), SCRIPTS)
def test_jalali_days_count_from_nowruz(month, day, digits):
    elapsed = sum([31] * min(month - 1, 6) + [30] * max(month - 7, 0)) + day - 1
    assert parse_date(in_script(f"1400/{month}/{day}", digits)) == np.datetime64("2021-03-21") + np.timedelta64(
        elapsed, "D"
    )


def test_a_column_settles_the_order_of_day_and_month():
    assert column(Date("date"), "01/02/2024", "13/02/2024")[0] == np.datetime64("2024-02-01")
    assert column(Date("date"), "01/02/2024", "02/13/2024")[0] == np.datetime64("2024-01-02")
    with pytest.raises(InputError, match=r"row 1.*day and the month"):
        column(Date("date"), "01/02/2024", "13/02/2024", "02/13/2024")


def test_the_calendar_of_years():
    assert column(Year("year"), "۱۳۸۲", "1369").tolist() == [2003, 1990]
    assert column(Year("year"), 1304, 1345, header="year (Gregorian)").tolist() == [1304, 1345]
    assert column(Year("year"), 1209, 1382, header="سال شمسی").tolist() == [1830, 2003]
    with collect_warnings() as warnings:
        assert column(Year("year"), -312, 958, 1304, 2003).tolist() == [-312, 958, 1304, 2003]
    assert "1304 were read as Gregorian" in warnings[0]
    assert column(Date("date"), "0958-02-23", "1641-02-05")[0] == np.datetime64("0958-02-23")


@pytest.mark.parametrize("years", [(1382, 2003), (234, 1209, 1382), (82, 69), (20033,), ("1382/10",)])
def test_doubtful_years_are_refused(years):
    with pytest.raises(InputError):
        column(Year("year"), *years)


def test_lunar_years_are_not_taken_for_jalali():
    with pytest.raises(InputError, match="not converted"):
        column(Year("year"), 1424, header="سال (قمری)")


def test_folding_joins_spellings_and_keeps_meanings_apart():
    assert fold("آجري با كلاف ۲") == fold("اجری‌با کلاف 2")
    assert fold(" Very-High ") == fold("very_high")
    assert len({fold(text) for text in ("1-2", "12", "1.2", "-12", "SA(1.0)", "SA(10)")}) == 6


def test_a_guessed_calendar_is_said_and_never_leads_into_the_future():
    with collect_warnings() as warnings:
        assert column(Year("year"), 1304, 1345).tolist() == [1925, 1966]
    assert "read as Jalali" in warnings[0]
    with pytest.raises(InputError, match="Jalali or Gregorian"):
        column(Year("year"), 1304, 1345, 1449)


def test_a_header_may_state_the_order_of_day_and_month():
    assert column(Date("date"), "01/02/2024", header="date (mm/dd/yyyy)")[0] == np.datetime64("2024-01-02")
    assert column(Date("date"), "01/02/2024", header="Date [DD.MM.YYYY]")[0] == np.datetime64("2024-02-01")
