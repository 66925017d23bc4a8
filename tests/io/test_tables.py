import math

import numpy as np
import pandas as pd
import pytest

from larzeh.errors import InputError
from larzeh.i18n import language
from larzeh.io import limits
from larzeh.io.columns import Boolean, Choice, Id, Integer, Number, Text
from larzeh.io.tables import read_table
from larzeh.notices import collect_warnings

COLUMNS = (
    Id("id"),
    Number("depth_m", unit="m", aliases=("عمق",), above=0, maximum=500),
    Choice("soil", {"sand": ("ماسه",), "silty_clay": ("رس سیلتی",)}, aliases=("خاک",)),
)
CLEAN = "id,depth_m,soil\n007,1.5,sand\nگمانه,12,silty_clay\n"


@pytest.fixture
def read(tmp_path):
    def read(content, columns=COLUMNS, **options):
        path = tmp_path / "لایه‌ها.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, columns, **options)

    return read


SAME_AS_CLEAN = {
    "utf-8": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1256": "شناسه,عمق,خاك\n007,1.5,ماسه\nگمانه,12,رس سيلتي\n".encode("cp1256"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "title": 'Log of boreholes, "north" site\nid,17\n\n' + CLEAN,
    "commented header": "# notes\n#" + CLEAN + "# end\n",
    "blank rows and columns": ",,,,\n,id,,depth_m,soil\n,007,,1.5,sand\n,,,,\n \n,گمانه,,12,silty_clay\n,,,,\n",
    "loose spelling": " ID , Depth M ,SOIL,x\n007 ,\u200f۱/۵, Sand,\nگمانه,١٢,رس‌سیلتی,y\n",
    "unit in brackets": "id,عمق (سانتی‌متر),soil\n007,150,sand\nگمانه,1200,silty_clay\n",
    "unit as an ending": "id,depth_mm,soil\n007,1500,sand\nگمانه,12000,silty_clay\n",
    "row of units": "id,depth,soil\n,(cm),-\n007,150,sand\nگمانه,1200,silty_clay\n",
    "units in cells": "id,depth,soil\n007,150 cm,sand\nگمانه,12m,silty_clay\n",
    "header repeated": CLEAN.replace("sand\n", "sand\nid,depth_m,soil\n"),
    "odk": "_id,log/id,log/layer/depth_m,log-soil,KEY\n1,007,1.5,sand,a\n2,گمانه,12,silty_clay,b\n",
    "zeros kept by a formula": CLEAN.replace("007", '="007"'),
}


@pytest.mark.parametrize("content", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_reads_as_the_clean_file_does(read, content):
    with collect_warnings() as warnings:
        table = read(content)
    assert table.frame.to_dict("list") == {"id": ["007", "گمانه"], "depth_m": [1.5, 12], "soil": ["sand", "silty_clay"]}
    assert not warnings


@pytest.mark.parametrize(
    ("written", "unit", "value"),
    [
        ("ft", "m", 0.3048),
        ("gal", "g", 1 / 980.665),
        ("km/s", "m/s", 1000),
        ("%", "fraction", 0.01),
        ("g/cm³", "kN/m3", 9.80665),
        ("kg/cm2", "kPa", 98.0665),
        ("pcf", "kN/m3", 0.157087),
        ("%", None, 0.01),
    ],
)
def test_units_are_converted(written, unit, value):
    assert read_table([{f"a [{written}]": 1}], [Number("a", unit=unit)])["a"][0] == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("header", "unit"),
    [("a (furlong)", "m"), ("a (kPa)", "m"), ("a_kpa", "m"), ("a (thousands)", None), ("a (km)", None)],
)
def test_a_unit_is_never_ignored(header, unit):
    with pytest.raises(InputError, match=r"converted|plain numbers"):
        read_table([{header: 1}], [Number("a", unit=unit, required=False)])


def test_all_faults_come_at_once_with_place_value_and_remedy(read):
    def check(table):
        table.reject(~(table["depth_m"] < 100), "depth_m", lambda i: f"Too deep for {table['id'][i]}.")

    with pytest.raises(InputError) as caught:
        read("Title\nid,عمق,soil\na,deep,sand\nb,,sand\n\nc,NaN,snad\na,-1,sand\ne,200,sand\n", check=check)
    problems = caught.value.problems
    assert [(problem.row, problem.column) for problem in problems] == [
        *[(3, "عمق"), (4, "عمق"), (6, "عمق"), (6, "soil"), (7, "id"), (7, "عمق"), (8, "عمق")]
    ]
    expected = [
        "'deep'",
        "blank",
        "'NaN'",
        "Did you mean 'sand'",
        "Row 3 has",
        "more than 0 m",
        "'200': Too deep for e",
    ]
    assert all(words in problem.message for words, problem in zip(expected, problems, strict=True))
    assert all(problem.file.endswith("لایه‌ها.csv") for problem in problems)


def test_a_flood_of_faults_is_counted(read):
    with pytest.raises(InputError) as caught:
        read("id,depth_m,soil\n" + "".join(f"{i},x,y\n" for i in range(1000)))
    assert (len(caught.value.problems), caught.value.omitted) == (25, 1975)


def test_faults_are_told_in_persian(read):
    with language("fa"), pytest.raises(InputError, match="عدد نیست"):
        read(CLEAN.replace("1.5", "x"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("id,depth_m,soil\n", "no rows"),
        (CLEAN.replace("depth_m", "dpth_m"), "'depth_m' is missing. If 'dpth_m'"),
        (CLEAN.replace("1.5", "1,5"), "row 2: The row has 4 cells"),
        (CLEAN.replace("007", '"007'), "row 2: A quotation mark"),
        (CLEAN.replace("007", '"007').replace("گمانه", 'b"'), "row 2: A quotation mark"),
        ("id,depth_m,soil,Depth (ft),depth (cm)\n".replace("depth_m,", "") + "a,sand,1,2\n", "Both"),
        (CLEAN.replace("007", "۱").replace("گمانه", "1"), "same id"),
        (CLEAN.encode() + b"caf\xe9,1,sand\n", "row 4.*encoding"),
        (CLEAN.replace("گمانه", "Скважина два").encode("cp1251"), "encoding"),
        (bytes(range(256)) * 4, "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_refusals_name_their_cause(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "extra", "words"),
    [
        (CLEAN + "جمع کل,13.5,\n", Text("note", required=False), "row 4 holds totals"),
        ("id,depth_m,soil,z2p5\na,1,sand,2\nb,1,sand,2\n", Number("z2pt5", required=False), "'z2p5' is not used"),
        ("id,depth_m,soil,vs_kmh\na,1,sand,2\nb,1,sand,2\n", Number("vs", unit="m/s", default=1), "'vs_kmh' is not"),
        ("id,depth_m,soil,pi\na,1,sand,2\nb,1,sand\n", Number("pi", required=False), "fewer cells.*row 3"),
        ("id,depth_m,soil,damping\na,1,sand,.05\nb,1,sand,.02\n", Number("damping_pct", unit="%"), "as percent"),
    ],
)
def test_doubts_are_warned_of(read, content, extra, words):
    with pytest.warns(UserWarning, match=words):
        assert len(read(content, (*COLUMNS, extra))) == 2


def test_a_first_row_with_a_word_is_not_taken_for_units():
    with pytest.raises(InputError, match=r"row 1.*'no'"):
        read_table([{"id": "a", "storeys": "no"}, {"id": "b", "storeys": 2}], [Id("id"), Integer("storeys")])


def test_blanks_defaults_and_words(read):
    columns = (
        Id("id", required=False),
        Number("mag", blank=True),
        Number("damping", default=5.0),
        Number("pi", words={"NP": 0.0}, minimum=1),
        Number("absent", required=False),
        Boolean("wet", default=True),
        Text("spt", blank=True),
    )
    table = read("mag,damping,pi,wet,spt\nUnknown,,np,خير,50/10\n۵,-,12,,\n", columns)
    assert table["id"].tolist() == ["1", "2"]
    np.testing.assert_array_equal(table["mag"], [math.nan, 5])
    assert table["damping"].tolist() == [5, 5]
    assert table["pi"].tolist() == [0, 12]
    assert np.isnan(table["absent"]).all() and not table.has("absent")
    assert table["wet"].tolist() == [False, True]
    assert table["spt"].tolist() == ["50/10", ""]
    with pytest.raises(InputError, match=r"(?s)row 2, column damping: 'NaN'.*row 3, column pi: 'x'"):
        read("mag,damping,pi\n1,NaN,NP\n1,1,x\n", columns[:4])


def test_the_input_is_echoed_in_its_order(read):
    table = read("note,Depth (cm),id,soil,note\n0012,150,007,ماسه,1.50\n")
    assert table.echo().to_dict("records") == [
        {"note": "0012", "depth_m": 1.5, "id": "007", "soil": "sand", "note_": "1.50"}
    ]
    assert table.typed["Depth (cm)"].tolist() == ["150"]
    assert table.extra == ["note", "note"]


def test_frames_and_rows_are_read_like_files():
    frame = pd.DataFrame({"id": [7, 8], "depth_m": [0.1 + 0.2, 2.0], "soil": pd.Categorical(["sand", "ماسه"])})
    for source in (frame, frame.set_index("id"), frame.convert_dtypes(), frame.to_dict("records")):
        table = read_table(source, COLUMNS)
        assert table.frame.to_dict("list") == {"id": ["7", "8"], "depth_m": [0.1 + 0.2, 2], "soil": ["sand", "sand"]}
    with pytest.raises(InputError, match="layers, row 2, column depth_m"):
        read_table(frame.assign(depth_m=[1, np.nan]), COLUMNS, name="layers")


def test_columns_may_depend_on_the_header(read):
    table = read("Title\nid,SA(1.0),SA(10)\na,1,2\n", lambda found: [Number(h) for h in found if h.startswith("SA")])
    assert table.frame.to_dict("list") == {"SA(1.0)": [1], "SA(10)": [2]}


def test_rows_keep_their_numbers_in_a_long_file(read):
    rows = [f'{i},"1,5",sand\n' for i in range(8000)]
    rows[7000] = "x,abc,sand\n"
    with pytest.raises(InputError, match=r"^[^\n]*row 7002[^\n]*$"):
        read("id,depth_m,soil\n" + "".join(rows))


@pytest.mark.parametrize(("limit", "value"), [("ROWS", 1), ("COLUMNS", 2), ("CELLS", 5), ("FILE_BYTES", 20)])
def test_limits(read, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="limit"):
        read(CLEAN)


def test_a_whole_row_named_sum_is_no_total(read):
    assert read(CLEAN + "Sum,3,sand\n")["id"].tolist() == ["007", "گمانه", "Sum"]
