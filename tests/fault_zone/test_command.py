import subprocess
import sys

import pytest

import larzeh
from larzeh.i18n import language
from larzeh.notices import collect_warnings
from larzeh.quick.parcel import check_parcel
from larzeh.report.chapters.parcel_sheet import sheet_report
from larzeh.report.html import render_html

HOUSE = {"importance": "medium", "storeys": "5", "length_m": "25", "measures": "general", "trench": "none"}
GIVEN = {"max_displacement_m": "1.5", "design_displacement_m": "0.7"}
FAULT = {"mechanism": "reverse", "fault_length_km": 58, "fault_width_km": 22, "slip_mm_yr": 0.5, "b": 1, "mmax": 7.2}
TABLE = """\
id,importance,storeys,length_m,measures,trench,setback_m,max_displacement_m,design_displacement_m,mechanism,fault_length_km,fault_width_km,slip_mm_yr,b,mmax
007,medium,8,40,general,none,,,,reverse,58,22,0.5,1.0,7.2
b,medium,6,30,special,none,,,,strike-slip,75,27,2.0,1.0,7.4
a,medium,6,30,general,clear,,2.5,0.4,,,,,,
c,high,4,30,special,fault_found,4.9,0.5,0.1,,,,,,
"""


def options(fields):
    return [part for name, value in fields.items() for part in ("--" + name.replace("_", "-"), value)]


def test_a_table_of_parcels(cli, tmp_path):
    (tmp_path / "rows.csv").write_text(TABLE, encoding="utf-8")
    outcome = cli("parcel", tmp_path / "rows.csv", "--csv")
    names = ("id", "hazard_class", "verdict", "max_storeys", "trench_required", "remedy")
    assert [tuple(row[name] for name in names) for row in outcome.rows] == [
        ("007", "medium", "allowed", "8", "false", ""),
        ("b", "very_high", "needs_trench", "6", "true", ""),
        ("a", "very_high", "not_allowed", "0", "true", "measures=special"),
        ("c", "low", "not_allowed", "12", "false", "setback_m=5"),
    ]
    gaps = [float(row["min_gap_m"] or "nan") for row in outcome.rows]
    assert gaps == pytest.approx([0.765, 1.4 * 0.579, float("nan"), 0.35], abs=0.001, nan_ok=True)
    assert "Parcel 007: D = 1.998 m" in outcome.err
    assert "Needs a trench" in cli("parcel", tmp_path / "rows.csv").out
    assert "appendix 2" in cli("parcel", tmp_path / "rows.csv", "--id", "b").out


def test_persian_headers_answers_and_units():
    row = {
        "شماره پلاک": "۱۲",
        "اهمیت": "متوسط",
        "تعداد طبقات": "۹",
        "طول ساختمان (متر)": "۲۵/۵",
        "تمهیدات": "ويژه",
        "ترانشه": "حفر نشده",
        "حداکثر جابجایی (cm)": "۱۵۰",
        "جابجایی طرح": "۰٫۷",
        "ژئوممبران": "خیر",
    }
    found = larzeh.check_parcels([row]).iloc[0]
    assert (found.id, found.length_m, found.min_gap_m, found.broken_rules) == ("۱۲", 25.5, 0.98, "membranes")


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        (HOUSE | GIVEN | {"trench": "fault_found"}, ["setback_m"]),
        (HOUSE | GIVEN | {"storeys": "2.5", "importance": "hihg"}, ["importance", "storeys"]),
        (HOUSE | GIVEN | {"length_m": " ", "measures": None}, ["measures", "length_m"]),
        (HOUSE | GIVEN | {"design_displacement_m": "0"}, ["design_displacement_m"]),
        (HOUSE | GIVEN | {"storey": "3"}, ["storey"]),
        (HOUSE | GIVEN | {"lon": "51"}, ["lon"]),
        (HOUSE | {"max_displacement_m": "1"}, ["design_displacement_m"]),
        (HOUSE, ["max_displacement_m"]),
        (HOUSE | FAULT | {"b": ""}, ["b"]),
        (HOUSE | FAULT | {"slip_mm_yr": "0"}, ["slip_mm_yr"]),
        (HOUSE | FAULT | {"fault_length_km": "58000"}, ["fault_length_km"]),
        (HOUSE | FAULT | {"mechanism": "any"}, ["mechanism"]),
        (HOUSE | FAULT | {"mmax": "4"}, ["mmax"]),
    ],
)
def test_faults_in_typed_fields_name_the_field(fields, named):
    with pytest.raises(larzeh.InputError) as caught:
        check_parcel(fields)
    assert [(each.column, each.file, each.row) for each in caught.value.problems] == [(n, None, None) for n in named]


def test_bad_input_names_the_row_or_the_option(cli, tmp_path):
    (tmp_path / "rows.csv").write_text(TABLE.replace("4.9", ""), encoding="utf-8")
    outcome = cli("parcel", tmp_path / "rows.csv")
    assert outcome.code == 2
    assert "row 5, column setback_m" in outcome.err
    outcome = cli("parcel", *options(HOUSE | GIVEN | {"length_m": "-3"}))
    assert outcome.code == 2
    assert "--length-m: '-3'" in outcome.err


def test_a_default_displacement_does_not_hide_a_described_fault():
    found = larzeh.check_parcels([HOUSE | FAULT, HOUSE], defaults=GIVEN)
    assert found["max_displacement_m"].tolist() == pytest.approx([1.998, 1.5], abs=0.001)


def test_unused_inputs_are_pointed_out():
    with collect_warnings() as found:
        larzeh.check_parcels([HOUSE | GIVEN | {"basements": 2}], defaults={"storeys": 3})
    assert any("must include the basements" in text for text in found)
    assert any("default for 'storeys' was not used" in text for text in found)


def test_a_fault_alone_shows_its_steps(cli):
    shown = cli("parcel", *options(FAULT)).out
    assert all(step in shown for step in ("1.914e+16", "3.292", "5.944", "0.765", "plain law", "statistically weak"))
    (row,) = cli("parcel", *options(FAULT | {"shear_modulus_pa": "3e11"}), "--csv").rows
    assert (round(float(row["design_magnitude"]), 3), row["hazard_class"]) == (6.768, "high")


def test_the_sheet_in_persian_keeps_an_id_as_text():
    fields = HOUSE | FAULT | {"id": "<b>", "importance": "high", "measures": "special", "setback_m": "7"}
    with language("fa"):
        page = render_html(sheet_report([check_parcel(fields)]))
    assert all(words in page for words in ("منوط به حفر ترانشه", "کربن ۱۴", "جایگزین آن نیست", "&lt;b&gt;", "<img"))


def test_one_parcel_needs_no_heavy_library():
    arguments = ["parcel", *options(HOUSE | GIVEN)]
    script = (
        f"import sys; from larzeh.cli.main import execute; assert execute({arguments}) == 0; "
        "sys.exit(bool({'scipy', 'numba', 'shapely', 'matplotlib', 'pyproj'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
