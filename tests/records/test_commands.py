import numpy as np
import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.io.files import watch_inputs
from larzeh.io.records.library import read_library
from tests.records.samples import SIGNAL_G, bhrc, peer, rows_of, saved

PEAK_G = np.abs(SIGNAL_G).max()
INDEX = """file,event,station,mw,rrup_km,vs30
a1.AT2,One,A,7.0,30,800
a2.AT2,One,A,7.0,30,800
a3.AT2,One,A,7.0,30,800
b.V1,Two,B,6.8,40,900
c1.AT2,Three,C,7.0,30,250
d.V1,Four,D,,30,900
"""
TARGET = "[records.target]\nmagnitude = 7\ndistance_km = 30\n"


@pytest.fixture
def study(tmp_path):
    folder = tmp_path / "motions"
    folder.mkdir()
    for name, component, station in (("a1", "0", "A"), ("a2", "90", "A"), ("a3", "UP", "A"), ("c1", "0", "C")):
        saved(folder, peer(component=component, station=station), f"{name}.AT2")
    saved(folder, bhrc(), "b.V1")

    def write(keys, index=INDEX):
        if index:
            saved(folder, index, "index.csv")
        return saved(tmp_path, f'format = 1\ntitle = "Test"\n[records]\n{keys}', "study.toml")

    return write


def test_record_lists_components_in_order(cli, tmp_path):
    outcome = cli("record", saved(tmp_path, bhrc(), "b.V1"), saved(tmp_path, peer(), "a.AT2"), "--csv")
    assert [(row["file"], row["component"], row["npts"], row["dt_s"]) for row in outcome.rows] == [
        *(("b.V1", component, "400", "0.01") for component in "LVT"),
        ("a.AT2", "090", "400", "0.01"),
    ]
    assert [float(row["pga_g"]) / PEAK_G for row in outcome.rows] == pytest.approx([1, 0.5, 2, 1], rel=1e-5)
    assert "uncorrected" in outcome.err


def test_record_takes_plain_columns_and_wildcards(cli, tmp_path):
    for name in ("a.txt", "b.txt"):
        saved(tmp_path, rows_of(980.665 * SIGNAL_G, 1), name)
    rows = cli("record", tmp_path / "*.txt", "--unit", "gal", "--dt", "۰٫۰۱", "--csv").rows
    assert [float(row["pga_g"]) for row in rows] == pytest.approx([PEAK_G] * 2)


def test_record_rotates_the_horizontals_alone(cli, tmp_path):
    file = saved(tmp_path, bhrc((3, 9, 4)), "b.V1")
    rows = cli("record", file, "--rotd", "--periods", "0", "--csv").rows
    found = {row["component"]: float(row["psa_g"]) / PEAK_G for row in rows}
    assert found == pytest.approx({"L": 3, "V": 9, "T": 4, "RotD100": 5, "RotD50": 5 / 2**0.5}, rel=3e-3)


def test_components_of_different_stations_are_not_a_pair(tmp_path):
    files = [saved(tmp_path, peer(station=name, component=name), f"{name}.AT2") for name in "AB"]
    with pytest.raises(InputError, match="no partner"):
        larzeh.record_measures(files, rotd=True)


@pytest.mark.parametrize("options", [(), ("--spectrum",)])
def test_record_saves_its_plot_and_filtered_histories(cli, tmp_path, options):
    file, plot = saved(tmp_path, bhrc(), "b.V1"), tmp_path / "plot.png"
    outcome = cli("record", file, "--highpass", "0.2", "--plot", plot, "--histories", tmp_path / "out", *options)
    assert "uncorrected" not in outcome.err
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert larzeh.record_measures(tmp_path / "out" / "b-T.txt").pga_g[0] == pytest.approx(2 * PEAK_G, rel=0.01)


def test_real_velocity_file_is_refused(cli, shared):
    outcome = cli("record", shared / "data" / "records" / "formats" / "RSN143_TABAS_TAB-L1.VT2", "--csv")
    assert (outcome.code, outcome.out) == (2, "")
    assert "not acceleration" in outcome.err


def test_a_study_chooses_rock_pairs_and_scales_them(study, tmp_path):
    path = study(f'folder = "motions"\n{TARGET}pga_g = 0.3')
    suite = larzeh.run(path, tmp_path / "out")["suite"]
    assert list(zip(suite.file, suite.component, strict=True)) == [
        ("a1.AT2", "0"),
        ("a2.AT2", "90"),
        ("b.V1", "L"),
        ("b.V1", "T"),
    ]
    assert suite.factor.tolist() == pytest.approx(np.array([1, 1, 1, 0.5]) * 0.3 / PEAK_G, rel=1e-5)
    assert larzeh.record_measures(tmp_path / "out" / "suite" / "b-T.txt").pga_g[0] == pytest.approx(0.3)
    assert any("d.V1" in warning for warning in larzeh.check(path))


def test_a_study_on_soil_takes_soil_records(study):
    suite = larzeh.run(study(f'folder = "motions"\n{TARGET}soil = "III"\ncode = {{ zone = 1 }}'))["suite"]
    assert suite.file.tolist() == ["c1.AT2"]
    assert suite.scaled_pga_g[0] == pytest.approx(0.35 * 1.1)


def test_a_folder_with_no_index_is_used_whole(study):
    suite = larzeh.run(study(f'folder = "motions"\n{TARGET}pga_g = 0.3', index=None))["suite"]
    assert suite.recording.tolist() == ["a1", "a1", "b", "b", "c1"]


@pytest.mark.parametrize("name", ["motions", "absent"])
def test_a_folder_outside_an_upload_is_neither_listed_nor_told_from_an_absent_one(study, tmp_path, name):
    with watch_inputs(confine_to=tmp_path / "upload"), pytest.raises(InputError, match="outside") as refusal:
        read_library(tmp_path / "upload" / ".." / name)
    assert "AT2" not in str(refusal.value)


def test_a_study_scales_to_a_table(study, tmp_path):
    saved(tmp_path, "period (s),sa (cm/s2)\n0,98.0665\n1,200\n", "target.csv")
    suite = larzeh.run(study(f'pairs = 1\n{TARGET}spectrum = "target.csv"'))["suite"]
    assert suite.scaled_pga_g.tolist() == pytest.approx([0.1, 0.1])


def test_simulated_records_are_labelled_everywhere(cli, study, tmp_path):
    path = study(f'pairs = 3\nscaling = "standard2800"\nperiod_s = 1\n{TARGET}soil = "II"\ncode = {{ zone = 2 }}')
    outcome = cli("run", path, "--out", tmp_path / "out")
    assert "synthetic" in outcome.err
    for name in ("report.html", "run.json", "suite.csv", "suite_spectra.csv", "suite/synthetic-1-H1.txt"):
        assert "synthetic" in (tmp_path / "out" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("keys", "index", "cause"),
    [
        ('folder = "motions"', INDEX, "Nothing uses"),
        (f'folder = "motion"\n{TARGET}pga_g = 0.3', INDEX, "no folder"),
        (f'folder = "motions"\n{TARGET}', INDEX, "one of pga_g"),
        (f'folder = "motions"\n{TARGET}code = {{ zone = 1 }}', INDEX, "target.soil"),
        (f'folder = "motions"\n{TARGET}pga_g = 0.3\nsoil = "IV"', INDEX, "no suitable record"),
        (f"lowpass_hz = 200\n{TARGET}pga_g = 0.3", INDEX, "lower corner"),
        (f'folder = "motions"\nlowpass_hz = 60\n{TARGET}pga_g = 0.3', INDEX, "lower corner"),
        (f'folder = "motions"\nscaling = "spectrum"\n{TARGET}pga_g = 0.3', INDEX, "needs a target spectrum"),
        (
            f'folder = "motions"\nscaling = "standard2800"\nperiod_s = 1\n{TARGET}soil = "I"\ncode = {{ zone = 1 }}',
            INDEX,
            "three or more",
        ),
        (f'folder = "motions"\ndistance = "rjb_km"\n{TARGET}pga_g = 0.3', INDEX, "no distance"),
        (f'folder = "motions"\nsimulation = {{ q0 = 100 }}\n{TARGET}pga_g = 0.3', INDEX, "Remove one"),
        (
            f'folder = "motions"\n{TARGET}pga_g = 0.3',
            INDEX.replace("a2.AT2,One,A,7.0", "a2.AT2,One,A,6"),
            "row 3.*differs",
        ),
        (f'folder = "motions"\n{TARGET}pga_g = 0.3', INDEX.replace("a2.AT2", "a9.AT2"), "a9.AT2.*no such file"),
    ],
)
def test_a_study_is_checked_before_it_runs(study, keys, index, cause):
    with pytest.raises(InputError, match=cause):
        larzeh.check(study(keys, index))
