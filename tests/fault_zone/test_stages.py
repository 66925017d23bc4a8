import math

import pytest

import larzeh
from larzeh.examples import example_folder

MAT = """
format = 1
[foundation]
length_m = 20
width_m = 10
thickness_m = 1
columns_m = [0, 10, 20]
load_kpa = 75
height_m = 20
subgrade_modulus_kn_m3 = 20000
bearing_capacity_kpa = 600
friction_coefficient = 0.4
vertical_offset_m = 0
"""


def study(tmp_path, text):
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    return tmp_path / "study.toml"


def test_the_example_reaches_every_class_and_verdict(tmp_path):
    tables = larzeh.run(example_folder("tehran-parcels") / "study.toml")
    verdicts = tables["parcel_verdicts"]
    assert set(verdicts["hazard_class"]) == {"outside", "low", "medium", "high", "very_high"}
    assert set(verdicts["verdict"]) == {"allowed", "needs_trench", "not_allowed"}
    assert tables["fault_displacements"]["design_magnitude"][:2].tolist() == pytest.approx([6.595, 5.944], abs=5e-4)
    assert set(tables["displacement_hazard"]["zone"]) == {"Z1", "Z2", "Z4"}
    vertical_m = 0.579 * math.sin(math.radians(70)) * math.sin(math.radians(20))
    assert tables["mat_summary"]["vertical_offset_m"][0] == pytest.approx(vertical_m, abs=0.001)


def test_a_stiff_mat_on_level_ground_follows_statics(tmp_path):
    """Columns of 375, 750 and 375 kN on a uniform 75 kPa hog by 75 x 5^2 / 2 halfway between them."""
    text = MAT.replace("thickness_m = 1", "thickness_m = 5\nunit_weight_kn_m3 = 5\nelastic_modulus_mpa = 1e6")
    summary = larzeh.run(study(tmp_path, text))["mat_summary"].iloc[0]
    assert summary.min_moment_knm_m == pytest.approx(-937.5, rel=0.002)
    assert summary.max_shear_kn_m == pytest.approx(375, rel=0.002)
    assert summary.drag_shear_kn == pytest.approx(0.4 * 100 * 200 / 2)
    assert (summary.stable, summary.settlement_design_required) == (True, False)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("bearing_capacity_kpa = 600", "bearing_capacity_kpa = 90", "foundation.bearing_capacity_kpa"),
        ("[0, 10, 20]", "[0, 10, 21]", "foundation.columns_m"),
        ("[0, 10, 20]", "[10, 0, 20]", "foundation.columns_m"),
        ("vertical_offset_m = 0", "", "foundation.vertical_offset_m"),
        ("vertical_offset_m = 0", 'parcel = "1"', "foundation.parcel"),
        ("[foundation]", '[parcels]\nfile = "a.csv"\ndefaults.storey = 3\n[foundation]', "parcels.defaults.storey"),
    ],
)
def test_bad_keys_are_named(tmp_path, old, new, named):
    with pytest.raises(larzeh.InputError) as caught:
        larzeh.check(study(tmp_path, MAT.replace(old, new)))
    assert [problem.key for problem in caught.value.problems] == [named]


def test_a_plain_table_with_defaults_writes_its_report_and_sheet(cli, tmp_path):
    (tmp_path / "rows.csv").write_text("id,storeys,length_m\n7,9,20\n8,3,20\n", encoding="utf-8")
    text = """
        format = 1
        [parcels]
        file = "rows.csv"
        print_sheets = [7]
        [parcels.defaults]
        importance = "medium"
        measures = "general"
        trench = "none"
        membranes = true
        max_displacement_m = 1.5
        design_displacement_m = "۰/۷"
    """
    assert cli("run", study(tmp_path, text), "--out", tmp_path / "out").code == 0
    assert "Of 2 parcels, 2 lie in a fault zone" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "no more than 8 storeys" in (tmp_path / "out" / "sheets" / "7.html").read_text(encoding="utf-8")
