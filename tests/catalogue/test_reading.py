import pandas as pd
import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.notices import collect_warnings

IRSC_HEAD = (
    "Catalog Search\n\n  NO. Event ID.  Date   Origin Time  Lat.  Long.     Depth Mag.  RMS.  N.S. N.P. GAP. Comment\n"
)


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8", **options):
        (tmp_path / "events.csv").write_text(text, encoding=encoding)
        return larzeh.read_catalogue(tmp_path / "events.csv", **options)

    return from_text


@pytest.mark.parametrize(
    ("name", "count", "blank", "first"),
    [
        ("usgs_comcat_iran.csv", 11731, 0, ["2025", "64.1645", "28.2701", "4.9", "mb"]),
        ("iscgem_v7_iran.csv", 1297, 0, ["1907", "55.512", "27.747", "5.96", "Mw"]),
        ("iscgem_v7_supplement_iran.csv", 176, 108, ["1904", "57.272", "35.941", "", ""]),
        ("noaa_significant_iran.tsv", 455, 170, ["-2000", "58.2", "38", "7.1", "Ms"]),
        ("irsc_bulletin.txt", 21, 0, ["2026", "54.624", "30.12", "2.8", "unknown"]),
    ],
)
def test_real_downloads(shared, cli, name, count, blank, first):
    outcome = cli("catalogue", shared / "data" / "iran" / "catalogues" / name, "--csv")
    rows = outcome.rows
    assert (len(rows), sum(not row["magnitude"] for row in rows)) == (count, blank)
    assert [rows[0][column] for column in ("year", "lon", "lat", "magnitude", "magnitude_type")] == first
    assert outcome.err.strip() == (f"Warning: {blank} of the {count} events have no magnitude." if blank else "")


@pytest.mark.parametrize(
    "text",
    [
        "time,latitude,longitude,mag,magType\n2003-12-26T01:56:52.440Z,29.0,58.3,6.8,Ms",
        "Date,Time,Lat,Long,M,Type\n26/12/2003,01:56:52,29.0,58.3,6.8,Ms",
        "Year,Month,Day,Hour,Minute,Second,Lat,Lon,Mw,Ms,mb\n2003,12,26,1,56,52.4,29.0,58.3,0,6.8,5.9",
        "Year,Mo,Dy,Hr,Mn,Sec,Latitude,Longitude,Magnitude (Ms)\n2003,12,26,1,56,52,29.0,58.3,6.8",
        "تاریخ;ساعت;عرض جغرافیایی;طول جغرافیایی;بزرگا (Ms)\n۱۳۸۲/۱۰/۰۵;۰۱:۵۶:۵۲;۲۹;۵۸/۳;۶/۸",
        "سال,ماه,روز,زمان,عرض جغرافيايي,طول جغرافيايي,بزرگی,نوع بزرگا\n1382,10,5,01:56:52,29,58.3,6.8,Ms",
        "# Notes, here\n#  date , lat , lon , q , Ms , q\n 2003-12-26 01:56:52.4 , 29.0 , 58.3 , A , 6.8 , B",
    ],
)
def test_layouts_of_one_earthquake(read, text):
    with collect_warnings() as found:
        event = read(text).iloc[0]
    columns = ["date", "year", "lon", "lat", "magnitude", "magnitude_type"]
    assert event[columns].tolist() == ["2003-12-26 01:56:52", 2003, 58.3, 29.0, 6.8, "Ms"]
    assert ["read as Jalali" in warning for warning in found] == [True] * (not text.isascii())


def test_old_and_partial_dates_keep_their_precision(read):
    dates = ["-400", "0891", "1042-11-04", "1367", "1863-12", "1907-04-10 09:37"]
    assert read("date,lon,lat,mag\n" + "".join(f"{date},48,38,6\n" for date in dates))["date"].tolist() == dates
    parts = read("year (AD),month,day,lon,lat,mag\n891,,,48,38,6\n1042,11,0,48,38,6\n1300,2,29,48,38,\n")
    assert parts["date"].tolist() == ["0891", "1042-11", "1300-03-01"]


def test_a_listing_can_be_read_again(read):
    first = read("date,lon,lat,depth,mag,type\n0891,48,38,,,\n1042,47,38,,7,Ms\n1997-02-28 12:57,48,38.1,30,6.1,Mw\n")
    pd.testing.assert_frame_equal(read(first.to_csv(index=False)), first)


def test_a_year_of_either_calendar_needs_the_option(read):
    text = "year,lon,lat,mag\n1367,49,37,6\n1990,49,37,7\n"
    with pytest.raises(InputError, match="Jalali or Gregorian"):
        read(text)
    assert read(text, calendar="gregorian")["year"].tolist() == [1367, 1990]


@pytest.mark.parametrize(("encoding", "space"), [("utf-8", " "), ("utf-16", "\u00a0")])
def test_an_irsc_bulletin(read, encoding, space):
    line = "    1  1001 2020/01/02 03:04:05.0 35.100 51.200      8.0 2.8   0.3    14   26  184  Two words,  Tehran\n"
    event = read((IRSC_HEAD + line).replace(" ", space), encoding, magnitude_type="MN").iloc[0].tolist()
    assert event == ["1001", "2020-01-02 03:04:05", 2020, 51.2, 35.1, 8.0, 2.8, "MN"]
    with pytest.raises(InputError, match=r"row 4.*lacks"):
        read(IRSC_HEAD + line.replace("2.8", ""), encoding)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,lon,lat,mag\n2001-01-01,51,35,big", "row 2, column mag"),
        ("date,lon,lat,mag\n2001-01-01,51,35,65", "at most 10"),
        ("date,lon,lat,mag\n2001-01-01,535000,3950000,5", "column lon"),
        ("date,lon,lat,mag\nsoon,51,35,5", "column date"),
        ("date,time,lon,lat,mag\n2001-01-01,noon,51,35,5", "time of day"),
        ("year,month,day,lon,lat,mag\n2001,2,30,51,35,5", "no such day"),
        ("year,month,day,lon,lat,mag\n1382,7,31,51,35,5", "no such day"),
        ("year,month,day,lon,lat,mag\n,13,x,51,35,5\n2001,1,1,51,35,5", "column month"),
        ("lon,lat,mag\n51,35,5", "'date' is missing"),
        ("date,lon,lat\n2001-01-01,51,35", "'magnitude' is missing"),
    ],
)
def test_faulty_files(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_blasts_are_listed_but_not_used(read):
    text = "time,latitude,longitude,mag,magType,type\n2001-01-01,35,51,4,mb,explosion\n2002-01-01,35,51,4,mb,earthquake"
    assert len(read(text)) == 2
    assert read(text, to_mw=True)["year"].tolist() == [2002]


@pytest.mark.parametrize(("header", "year"), [("تاریخ میلادی", 1382), ("تاريخ ميلادي", 1382), ("تاریخ شمسی", 2003)])
def test_a_header_that_names_its_calendar_is_believed(read, header, year):
    with collect_warnings() as found:
        assert read(f"{header},lon,lat,mag\n1382/10/05,58.3,29,6.6\n")["year"].tolist() == [year]
    assert not found


@pytest.mark.parametrize(("header", "scale"), [("بزرگای گشتاوری", "Mw"), ("بزرگی (ریشتر)", "unknown")])
def test_short_persian_headers(read, header, scale):
    event = read(f"سال,عرض,طول,{header}\n2003,29,58.3,6.6\n").iloc[0]
    assert event[["lon", "lat", "magnitude", "magnitude_type"]].tolist() == [58.3, 29, 6.6, scale]


def test_noaas_row_of_search_parameters_is_no_event(read):
    text = (
        'Search Parameters\tYear\tMo\tDy\tLatitude\tLongitude\tMag\tMMI Int\n"[]"\n\t1304\t11\t7\t38.5\t45.5\t6.7\t\n'
    )
    assert read(text)["date"].tolist() == ["1304-11-07"]


def test_metres_are_named_as_such(read):
    with pytest.raises(InputError, match=r"row 2.*looks like metres"):
        read("year,lon,lat,mag\n2003,530000,3950000,6\n")


def test_repeats_within_a_file_are_counted(read):
    event = "2003-12-26 01:56:52,58.3,29,6.6\n"
    with collect_warnings() as found:
        assert len(read("date,lon,lat,mag\n" + event * 3 + "1863,48,38,6\n" * 2)) == 5
    assert len(found) == 1 and "earlier earthquake: 2, first at row 3" in found[0]


def test_the_report_names_years_before_the_era(tmp_path, cli):
    (tmp_path / "events.csv").write_text("year,lon,lat,Mw\n-400,51.8,35.5,7.6\n1990,49.4,37,7.4\n", encoding="utf-8")
    (tmp_path / "study.toml").write_text('format = 1\n[catalogue]\nfiles = ["events.csv"]\nfit = []', encoding="utf-8")
    cli("run", tmp_path / "study.toml", "--out", tmp_path / "out")
    assert "from 400 BC to 1990" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
