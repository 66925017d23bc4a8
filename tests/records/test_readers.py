import numpy as np
import pytest

from larzeh.errors import InputError
from larzeh.io.records.library import read_library
from larzeh.io.records.plain import PlainFormat
from larzeh.io.records.reader import read_motions
from larzeh.io.records.writer import write_motion
from larzeh.notices import collect_warnings
from larzeh.records.motion import Motion
from tests.records.samples import SIGNAL_G, bhrc, esm, peer, rows_of, saved, timed

STATED = PlainFormat("g", 0.01)
PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")
DECLARED = {"west2": peer(), "nga": peer(style=1), "older": peer(style=2), "bhrc": bhrc(), "esm": esm()}
READABLE = {name: (text, None) for name, text in DECLARED.items()} | {
    "peer in gal": (peer(980.665 * SIGNAL_G, quantity="ACCELERATION TIME SERIES IN UNITS OF CM/S/S"), None),
    "peer padded with zeros": (peer() + " 0.0000000E+00 0.0000000E+00\n", None),
    "one column": (rows_of(SIGNAL_G, 1), STATED),
    "decimal commas": (rows_of(SIGNAL_G, 1).replace(".", ","), STATED),
    "persian digits": (rows_of(SIGNAL_G, 1, "{:.6f}").translate(PERSIAN), STATED),
    "running rows": ('"A title",400\nPeak = 0.2\n' + rows_of(SIGNAL_G, 8), STATED),
    "ragged rows": (rows_of(SIGNAL_G, 3), STATED),
    "touching fields": (rows_of(SIGNAL_G, 8, "{:9.6f}"), STATED),
    "narrow rows": (rows_of(SIGNAL_G, 2), PlainFormat("g", 0.01, layout="rows")),
    "numeric header": ("400 0.01\n" + rows_of(SIGNAL_G, 1), PlainFormat("g", 0.01, skip_lines=1)),
    "time column": (timed(), PlainFormat("g")),
    "semicolons": (timed(";").replace(".", ","), PlainFormat("g")),
    "tabs and decimal commas": (timed("\t").replace(".", ","), STATED),
    "unit in header": (timed(header="Time (s),Acc (cm/s2)\n", values=980.665 * SIGNAL_G), None),
    "remarks": ("time (s),acc (g),Remarks\n" + timed().replace("\n", ',"checked, 2 times"\n'), None),
    "one remark": ("t;acc;توضیحات\n" + timed(";").replace(".", ",").replace("\n", ";No. 1\n", 1), STATED),
    "row of units": (timed(header="time,acc\ns,cm/s2\n", values=980.665 * SIGNAL_G), None),
    "persian header": (timed(header="زمان (ثانیه),شتاب (g)\n"), None),
    "time last": ("".join(f"{value} {number / 100}\n" for number, value in enumerate(SIGNAL_G)), PlainFormat("g")),
    "no-break spaces": (peer().replace(" ", "\u00a0"), None),
    "sample numbers": ("".join(f"{number} {value}\n" for number, value in enumerate(SIGNAL_G)), STATED),
    "named velocity beside": ("time acc vel disp\n" + timed().replace("\n", ",0.5,0.1\n"), STATED),
    "sample numbers and times": (
        "".join(f"{number + 1} {number / 100} {value}\n" for number, value in enumerate(SIGNAL_G)),
        PlainFormat("g"),
    ),
    "declared in words": (
        "NPTS= 400, DT= .01 SEC\nUnits: cm/s2\n" + rows_of(980.665 * SIGNAL_G, 5),
        PlainFormat(dt_s=0.01),
    ),
    "a title as wide as the rows": ("Acceleration record of Tabas station\n" + rows_of(SIGNAL_G, 5), STATED),
    "a title with a number": ("Station 5520\n" + timed(), STATED),
    "with velocity": ("t (s),a (g),v (cm/s)\n" + timed().replace("\n", ",55.5\n"), None),
}


@pytest.mark.parametrize("name", READABLE)
@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16")])
def test_every_format_gives_the_same_motion(tmp_path, name, ending, encoding):
    text, stated = READABLE[name]
    motions = read_motions(saved(tmp_path, text.replace("\n", ending), encoding=encoding), stated)
    assert len(motions) == (3 if name == "bhrc" else 1)
    assert motions[0].acceleration_g == pytest.approx(SIGNAL_G, abs=1e-6)
    assert motions[0].dt_s == pytest.approx(0.01)


@pytest.mark.parametrize("name", DECLARED)
def test_a_file_cut_anywhere_in_its_values_is_refused(tmp_path, name):
    text = DECLARED[name].removesuffix("/&\n").rstrip()
    # A number cut in its exponent changes wholly; ESM's have none, and would lose only their last digits.
    in_exponent = [] if name == "esm" else [len(text) - 1, len(text) - 3, len(text) - 5]
    for length in [*range(300, len(text) - 20, 211), *in_exponent]:
        with pytest.raises(InputError, match=r"record\.txt"):
            read_motions(saved(tmp_path, text[:length]))


def test_bhrc_has_its_vertical_second(tmp_path):
    motions = read_motions(saved(tmp_path, bhrc()))
    assert [(each.component, each.vertical) for each in motions] == [("L", False), ("V", True), ("T", False)]
    assert [each.pga_g / np.abs(SIGNAL_G).max() for each in motions] == pytest.approx([1, 0.5, 2], rel=1e-5)


@pytest.mark.parametrize(
    ("component", "vertical"), [("UP", True), ("DWN (USGS, 117)", True), ("V", True), ("HNZ", True), ("090", False)]
)
def test_peer_verticals(tmp_path, component, vertical):
    assert read_motions(saved(tmp_path, peer(component=component)))[0].vertical is vertical


def without_line(text, index):
    return "".join(line for number, line in enumerate(text.splitlines(True)) if number != index)


REFUSED = {
    "velocity": (peer(quantity="VELOCITY TIME SERIES IN UNITS OF CM/S"), STATED, "row 3.*not acceleration"),
    "esm velocity": (esm("VELOCITY"), STATED, "not acceleration"),
    "plain velocity": (timed(header="time (s),vel (cm/s)\n"), STATED, "not acceleration"),
    "too many values": (peer() + " 1.0000000E-02\n", None, "declares 400 values, but there are 401"),
    "a word": (peer().replace("E-02", "E-0x", 1), None, r"row \d+: .*not a number"),
    "nan": ("nan\n" + rows_of(SIGNAL_G, 1), STATED, "row 1: 'nan' is not a number"),
    "volume 2": (bhrc().replace("VOL1", "VOL2"), None, "Volume 1"),
    "two components": (bhrc().rpartition("* VOL")[0], None, "this one has L, V"),
    "named velocity": ("Velocity\n" + rows_of(SIGNAL_G, 1), STATED, "not acceleration"),
    "no unit": (timed(), None, "state its unit"),
    "no step": (rows_of(SIGNAL_G, 1), PlainFormat("g"), "time step"),
    "wrong unit": (timed(), PlainFormat("cm/s"), "not a unit of acceleration"),
    "gal as g": (rows_of(980 * SIGNAL_G, 1), STATED, "Check the unit"),
    "step in ms": (rows_of(SIGNAL_G, 1), PlainFormat("g", 10), "in seconds"),
    "two units": (timed(header="t (s),a (gal)\n"), STATED, "header says gal"),
    "another unit in a row": (timed(header="time,acc\ns,m/s2\n"), STATED, "header says m/s2"),
    "two steps": (timed(), PlainFormat("g", 0.02), "time column's is 0.01"),
    "lost line": (without_line(timed(), 200), STATED, "row 201.*not evenly spaced"),
    "lost value": (timed().replace("\n1.00,", "\n"), STATED, "row 101"),
    "unclear layout": (rows_of(SIGNAL_G, 2), STATED, "State the layout"),
    "records side by side": (rows_of(np.outer(SIGNAL_G, [1, -1, 2, -2, 3, 1]).ravel(), 6), STATED, "State the layout"),
    "numeric header": ("400 0.01\n" + rows_of(SIGNAL_G, 1), STATED, "lines to skip"),
    "damaged first value": ("O.001\n" + rows_of(SIGNAL_G, 1), STATED, r"row 1: 'O\.001' is not a number"),
    "damaged first time": ("x" + timed(), STATED, "row 1: 'x0.00' is not a number"),
    "damaged first row": ("abc 0.1 0.1 0.1 0.1\n" + rows_of(SIGNAL_G, 5), STATED, "row 1: 'abc' is not a number"),
    "spreadsheet error first": ("#VALUE!\n" + rows_of(SIGNAL_G, 1), STATED, "row 1: '#VALUE!'"),
    "spreadsheet error": ("0.001\n#N/A\n" + rows_of(SIGNAL_G, 1), STATED, "row 2: '#N/A'"),
    "count on top": ("400\n" + rows_of(980 * SIGNAL_G, 1), PlainFormat("gal", 0.01), "count or step"),
    "step on top": ("0.01\n" + rows_of(SIGNAL_G / 100, 1), STATED, "count or step"),
    "another step in words": ("dt = 0.02\n" + rows_of(SIGNAL_G, 1), STATED, "row 1.*step of 0.02"),
    "another unit in words": ("Units: g\n" + rows_of(SIGNAL_G, 1), PlainFormat("gal", 0.01), "header says g"),
    "fewer than declared": ('"No. of Points :",500\n' + rows_of(SIGNAL_G, 8), STATED, "500 values.*only 400"),
    "a word before the first time": ("t (s),a (g)\nabout " + timed(), STATED, "row 2: 'about' is not a number"),
    "other text": ("acc,component\n" + rows_of(SIGNAL_G, 1).replace("\n", ",UP\n"), STATED, "'UP' is not a number"),
    "times alone": (rows_of(np.arange(90) / 100, 1), STATED, "only rise"),
    "zeros": (peer(0 * SIGNAL_G), None, "zero"),
    "few values": ("0.1\n0.2\n0.1\n", STATED, "only 3 values"),
    "empty": ("", STATED, "not a PEER"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_cause(tmp_path, name):
    text, stated, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read_motions(saved(tmp_path, text), stated)


def test_a_bhrc_header_that_contradicts_itself_gets_a_warning(tmp_path):
    with collect_warnings() as found:
        motions = read_motions(saved(tmp_path, bhrc().replace(".100000E+03", ".200000E+03")))
    assert motions[0].dt_s == 0.01
    assert "200 samples a second" in found[0]


@pytest.mark.parametrize(
    ("top", "doubt"),
    [
        ("abc\n", "'abc'"),
        ("about 0.001\n", "'about 0.001'"),
        ("0.001\n\n", "first at row 2"),
        ("acc\n", None),
        ("# note\n", None),
    ],
)
def test_a_sample_that_may_be_lost_gets_a_warning(tmp_path, top, doubt):
    with collect_warnings() as found:
        read_motions(saved(tmp_path, top + rows_of(SIGNAL_G, 1)), STATED)
    assert [doubt in message for message in found] == [True] * bool(doubt)


def test_columns_are_components(tmp_path):
    text = rows_of(np.outer(SIGNAL_G, [1, 2]).ravel(), 2)
    first, second = read_motions(saved(tmp_path, text), PlainFormat("g", 0.01, layout="columns"))
    assert (first.component, second.component) == ("1", "2")
    assert second.acceleration_g == pytest.approx(2 * SIGNAL_G)


def test_metres_per_second_squared_taken_for_g_get_a_warning(tmp_path):
    with collect_warnings() as found:
        read_motions(saved(tmp_path, rows_of(15 * SIGNAL_G, 1)), STATED)
    assert "Check the unit" in found[0]


@pytest.mark.parametrize("name", ["out.txt", "out.csv"])
def test_a_written_motion_reads_back_with_its_labels(tmp_path, name):
    write_motion(Motion(SIGNAL_G, 0.0029, vertical=True, synthetic=True), tmp_path / name)
    (motion,) = read_motions(tmp_path / name)
    assert (motion.dt_s, motion.vertical, motion.synthetic) == (0.0029, True, True)
    assert motion.acceleration_g == pytest.approx(SIGNAL_G)


def test_an_index_pairs_components_however_their_station_is_spelt(tmp_path):
    for name in ("a.txt", "b.txt"):
        saved(tmp_path, timed(), name)
    rows = "a.txt,Test,دیهوک,7,14,800,g\nb.txt,test,ديهوك,7,14,800,g\n"
    saved(tmp_path, "file,event,station,mw,rrup_km,vs30,units\n" + rows, "index.csv")
    assert [len(each.motions) for each in read_library(tmp_path)] == [2]
