import io
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.io.boreholes import read_boreholes
from larzeh.io.profiles import read_profile
from larzeh.notices import collect_warnings
from larzeh.quick.boreholes import borehole_profile
from larzeh.soil.borehole import Assumptions, Borehole, LogLayer
from larzeh.soil.column import ColumnSettings, soil_column
from larzeh.soil.correlations import DEFAULT_CORRELATIONS, correlations
from larzeh.soil.velocity import velocity_profiles, vs30_m_s
from tests.spectrum.conftest import LOG


def read(text, **options):
    return read_boreholes(pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False), **options)


def profile(*layers, names=DEFAULT_CORRELATIONS, water_table_m=None):
    return velocity_profiles([Borehole("a", layers, water_table_m=water_table_m)], correlations(names))[0]


def test_reads_a_log():
    (hole,) = read(LOG)
    assert (hole.name, hole.water_table_m, hole.lon) == ("BH1", 4, None)
    assert hole.layers[1] == LogLayer(4, 8, "sand", 12, False, None, 19, 0, 15)
    assert hole.layers[3] == LogLayer(20, 30, "gravel", 50, True, None, 20.5, None, 14)


def test_a_persian_sheet_with_merged_cells_reads_the_same(tmp_path):
    path = tmp_path / "گمانه.csv"
    text = """گمانه;ضخامت (cm);نوع خاک;عدد نفوذ استاندارد;نشانه خمیری;درصد ریزدانه;وزن مخصوص;سطح آب (متر)
BH1;۴۰۰;رس;۱۲;۱۴;;۱۸;۴
;۴۰۰;ماسه سیلتی;۱۲;N.P.;۱۵;۱۹;
;۱۲۰۰;رس ماسه دار;۳۳;۲۲;-;۱۹;
;۱۰۰۰;شن;۵۰/۱۰;;۱۴;۲۰/۵;
"""
    path.write_text(text, encoding="utf-16")
    assert read_boreholes(path) == read(LOG)


def test_a_firms_sheet_with_depth_intervals_reads_the_same(tmp_path):
    path = tmp_path / "logs.csv"
    text = """شرکت مهندسین مشاور,,,,,,,,,
ردیف,شماره گمانه,عمق (m),شرح لایه,طبقه‌بندی متحد,N (SPT),PI (%),درصد عبوری از الک ۲۰۰,γ (kN/m3),سطح ایستابی (m)
۱,BH1,۰-۴,رس قهوه‌ای,CL,۴-۵-۷,۱۴,,۱۸,۴
۲,,۴ تا ۸,ماسه لای‌دار,SM,۱۲,N.P,۱۵,۱۹,
۳,,۲۰ - ۸/۰,رس سفت,CL,۳۳,۲۲,,۱۹,
۴,,20.0–30.0,شن,G.M,50 (10cm),,۱۴,۲۰/۵,
"""
    path.write_text(text, encoding="utf-8-sig")
    assert read_boreholes(path) == read(LOG)


def test_intervals_keep_their_unit_and_may_not_leave_gaps():
    (hole,) = read("depth (cm),soil,spt\n0-150,sand,9\n150-400,clay,9")
    assert hole.boundaries_m.tolist() == [0, 1.5, 4]
    with pytest.raises(InputError, match=r"column depth: '2-2.45'.*give only its depth"):
        read("depth,soil,spt\n2-2.45,sand,9")


def test_a_soil_holds_for_the_tests_under_it_but_not_for_the_next_borehole():
    logs = "bh,depth,soil,spt\nA,2,CL,9\n,4,,11\n,6,SM,20\n,8,,25\n"
    with collect_warnings() as warnings:
        assert [layer.soil for layer in read(logs)[0].layers] == ["clay", "clay", "sand", "sand"]
    assert "row above" in warnings[0]
    with pytest.raises(InputError, match="column soil: The cell is blank"):
        read(logs + "B,2,,9\n")


def test_row_numbers_are_not_taken_for_boreholes():
    with pytest.raises(InputError, match="each row a borehole"):
        read("id,depth,soil,spt\n1,10,CL,9\n2,30,SM,40")
    assert len(read("id,depth,soil,spt\nA,10,CL,9\nA,30,SM,40\nB,30,SM,40")) == 2


def test_corrected_counts_are_refused():
    with pytest.raises(InputError, match="corrected twice"):
        read("depth,soil,SPT (N60)\n10,CL,9")
    assert read("depth,soil,SPT (uncorrected)\n10,CL,9")[0].layers[0].spt_n == 9


def test_rows_may_come_in_any_order():
    header, *rows = LOG.splitlines()
    assert read("\n".join([header, *reversed(rows)])) == read(LOG)


def test_projected_coordinates_and_a_dry_hole():
    (hole,) = read("x,y,depth,soil,vs,water table\n500000,0,30,sand,300,dry", crs="EPSG:32639")
    assert (hole.lon, hole.lat, hole.water_table_m) == (pytest.approx(51), pytest.approx(0), math.inf)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("BH1,8,20", "BH1,9,20", "row 4, column top_m: '9': The layer must start at 8 m"),
        ("BH1,0,4", "BH1,1,4", "must start at 0 m"),
        ("BH1,20,30", "BH1,20,19", "must end below 20 m"),
        ("BH1,20,30", "BH1,20,", "blank"),
        ("CL,33", "CL,", "neither a blow count nor a velocity"),
        ("CL,33", "CL,lots", "not a blow count"),
        ("CL,33", "shale,33", "too low for rock"),
        ("CL,33", "XX,33", "not a known soil"),
        ("22,,19,", "22,,1.9,", "at least 10"),
        ("22,,19,", "22,,19,7", "another value"),
        ("NP", "none", "not a number"),
        ("spt_n", "remark", "'spt_n' or 'vs_m_s'"),
    ],
)
def test_faults_are_named(tmp_path, old, new, said):
    path = tmp_path / "logs.csv"
    path.write_text(LOG.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=said):
        read_boreholes(path)


def test_projected_coordinates_are_not_dropped_in_silence():
    with collect_warnings() as warnings:
        read("X (m),Y (m),bottom_m,soil,spt_n\n263000,4236000,30,sand,20")
    assert "crs" in warnings[0]


def test_metres_given_as_degrees_are_refused():
    with pytest.raises(InputError, match="UTM"):
        read("lon,lat,bottom_m,soil,spt_n\n263000,4236000,30,sand,20")


def test_incomplete_logs_are_left_out_on_request():
    with collect_warnings() as warnings:
        found = read(LOG + "BH2,0,40,CL,,,,,\n", incomplete="leave_out")
    assert [hole.name for hole in found] == ["BH1"]
    assert "BH2" in warnings[0]


def test_velocity_is_the_mean_of_the_correlations_with_their_spread():
    each = [97.89 * 20**0.269, 19 * 20**0.85, 44 * 20**0.48, 22 * 20**0.85]
    found = profile(LogLayer(0, 30, "clay", 20))
    assert (found.vs30_m_s, *found.vs30_range_m_s) == pytest.approx((np.mean(each), min(each), max(each)))


def test_mixed_soil_and_measured_velocity():
    found = profile(LogLayer(0, 10, "sand_clay", 35), LogLayer(10, 30, "clay", 5, vs_m_s=400), names=["Tehran2017"])
    assert found.vs_m_s == pytest.approx([(361.85 + 97.6 * 35**0.25) / 2, 400], rel=1e-4)
    # Tehran's soil type 24 is of this soil throughout.
    assert found.vs_m_s[0] == pytest.approx(299.62, abs=0.01)


def test_a_correlation_of_stress():
    layer = LogLayer(0, 30, "sand", 20, unit_weight_kn_m3=20)
    found = profile(layer, names=["BrandenbergEtAl2010"], water_table_m=5)
    assert found.vs_m_s[0] == pytest.approx(math.exp(4.045 + 0.096 * math.log(20) + 0.236 * math.log(300 - 98.0665)))


def test_a_soil_that_no_correlation_covers_is_refused():
    with pytest.raises(InputError, match="gravel at 0 to 30 m"):
        profile(LogLayer(0, 30, "gravel", 20), names=["Jafari2002"])


def test_vs30_of_short_logs():
    velocities = np.array([200.0, 400.0])
    average = 20 / (10 / 200 + 10 / 400)
    assert vs30_m_s(np.array([0, 10, 20.5]), velocities) == pytest.approx(10**0.025439 * average**1.0095)
    assert vs30_m_s(np.array([0, 10, 20.5]), velocities, ends_in_rock=True) == pytest.approx(300)
    assert vs30_m_s(np.array([0, 5, 8.0]), velocities) == pytest.approx(30 / (5 / 200 + 25 / 400))


def test_what_is_assumed_is_warned_of():
    with collect_warnings() as warnings:
        found = profile(
            LogLayer(0, 4, "clay", 0), LogLayer(4, 6, "sand", 50, True), LogLayer(6, 8, "rock"), names=["Lee1990"]
        )
    assert found.extrapolated
    for said in ("unverified", "no blows", "refusal", "760 m/s", "extrapolated", "shorter than 10 m"):
        assert any(said in warning for warning in warnings), said


def test_curves_follow_soil_and_depth():
    layers = (
        LogLayer(0, 9, "sand", 20),
        LogLayer(9, 12, "clay", 20, plasticity_index=26),
        LogLayer(12, 14, "silt", 20, plasticity_index=4),
        LogLayer(14, 15, "gravel", 40),
        LogLayer(15, 18, "sand", 40, curve="si70_sand_mean"),
    )
    column = soil_column(profile(*layers), ColumnSettings(Assumptions(unit_weight_kn_m3=18)))
    assert [layer.curve.name for layer in column.layers] == [
        *("epri93_sand_0-6m", "epri93_sand_0-6m", "epri93_sand_6-15m", "vd91_pi30"),
        *("darendeli_pi4_ocr1_156kpa", "menq_cu10_d5mm_174kpa", "si70_sand_mean"),
    ]
    assert column.depth_m == pytest.approx(18)


def test_rock_in_the_log_is_the_half_space():
    layers = (LogLayer(0, 5, "sand", 20), LogLayer(5, 9, "rock", vs_m_s=600), LogLayer(9, 30, "rock", vs_m_s=1100))
    column = soil_column(profile(*layers), ColumnSettings(bedrock_depth_m=100))
    assert (column.depth_m, column.bedrock.vs_m_s, column.layers[-1].curve.name) == (9, 1100, "shake91_rock")


def test_soil_goes_on_to_a_deeper_bedrock():
    column = soil_column(profile(LogLayer(0, 30, "clay", vs_m_s=360)), ColumnSettings(bedrock_depth_m=70))
    below = column.mid_depth_m > 30
    assert column.depth_m == pytest.approx(70)
    assert column.vs_m_s[below] == pytest.approx(360 + 10 * (column.mid_depth_m[below] - 30))


def test_a_sheet_becomes_a_profile_that_can_be_read(study):
    logs = study(logs=LOG + "BH2,0,12,ML,20,5,,,\n").with_name("logs.csv")
    column = read_profile(borehole_profile(logs, "bh2"))
    assert read_profile(borehole_profile(logs, "bh2", bedrock_depth_m=80)).depth_m == pytest.approx(80)
    assert (column.depth_m, column.bedrock.vs_m_s) == (12, 760)
    with pytest.raises(InputError, match="BH1, BH2"):
        borehole_profile(logs)


def test_the_deepest_borehole_represents_its_cell(study):
    logs = "borehole,cell,bottom_m,soil,vs\na,007,30,sand,300\nb,007,40,sand,400\nc,x,30,sand,300\nd,x,30,sand,250\n"
    with collect_warnings() as warnings:
        table = larzeh.run(study(logs=logs))["borehole_vs30"]
    assert table[table["representative"]][["cell", "borehole"]].values.tolist() == [["007", "b"], ["x", "d"]]
    assert any("differ in soil type" in warning and "007" in warning for warning in warnings)


def test_the_mesh_of_the_sites_groups_the_boreholes(study):
    example = Path(larzeh.__file__).parent / "examples" / "ardabil-spectrum"
    logs = (example / "synthetic-boreholes.csv").read_text(encoding="utf-8-sig") + "out,48.5,38.2,0,30,CL,20,15,,18,5\n"
    keys = f"[sites]\nboundary = '{example / 'centre.geojson'}'\ncell_m = 1000\nvs30 = 760\n"
    table = larzeh.run(study(keys, logs))["borehole_vs30"]
    chosen = table[table["representative"]][["cell", "borehole"]].values.tolist()
    assert chosen == [*([f"{number}", f"S{number}A"] for number in range(1, 16)), ["out", "out"]]


def test_own_correlations_and_curves(study):
    keys = 'curve_file = "curves.csv"\n[[boreholes.own_correlations]]\nname = "mine"\na = 100\nb = 0.5\n'
    path = study(keys, "bottom_m,soil,spt_n,curve\n30,silt,16,Local\n")
    path.with_name("curves.csv").write_text(
        "curve,strain,g_gmax,damping\nlocal,1e-6,1,0.01\nlocal,0.01,0.1,0.2\n", "utf-8"
    )
    tables = larzeh.run(path)
    assert tables["borehole_vs30"]["vs30"].tolist() == pytest.approx([400])
    assert set(tables["soil_columns"]["curve"]) == {"local", "halfspace"}


def test_unknown_names_get_the_nearest(study):
    with pytest.raises(InputError, match=r"boreholes\.correlations.*Dikmen2009"):
        larzeh.check(study('correlations = ["Dikmen"]'))
    with pytest.raises(InputError, match=r"row 2, column curve.*vd91_pi15"):
        larzeh.check(study(logs="bottom_m,soil,spt_n,curve\n30,clay,16,vd91pi15x\n"))
