import zipfile

import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.codes.standard2800 import DesignCode
from larzeh.errors import InputError
from larzeh.notices import collect_warnings
from larzeh.soil.design_spectrum import PERIODS_S, design_spectrum, percentile_84, resample, smooth

ROCK = "rock = { pga_g = 0.3, magnitude = 6.5, distance_km = 10 }\n"
ROCK_SPECTRUM = ROCK.replace(" }", ", periods_s = [0.1, 0.2, 1, 2], sa_g = [0.6, 0.75, 0.25, 0.1] }")


def sections(keys=ROCK, code="zone = 1", records="pairs = 1"):
    return f"[records]\n{records}\n[site_spectrum]\ncode = {{ {code} }}\n{keys}\n"


def test_smoothing_keeps_the_pga_and_power_laws_and_lowers_a_spike():
    falling = np.append(0.3, 1 / PERIODS_S[1:])
    assert smooth(PERIODS_S, falling, 1) == pytest.approx(falling)
    spiked = np.where(PERIODS_S == 0.3, 2.0, 1.0)
    assert 1 < smooth(PERIODS_S, spiked, 1).max() < 1.3
    assert smooth(PERIODS_S, spiked, 0) == pytest.approx(spiked)


def test_smoothing_a_corner_matches_the_integral():
    # With Sa flat to 1 s and 1/T beyond, a triangle of half-width h lowers log2 Sa at the corner by h/6.
    cornered = 1 / np.maximum(PERIODS_S, 1)
    assert smooth(PERIODS_S, cornered, 1)[PERIODS_S == 1] == pytest.approx(2 ** (-0.5 / 6), rel=1e-4)


def test_resampling():
    found = resample([0, 0.05, 0.1, 0.2, 0.8], [0, 0.1, 0.4], [0.3, 0.5, 2.0])
    assert found == pytest.approx([0.3, 0.4, 0.5, 1.0, 1.0])


def test_percentile_of_a_lognormal():
    assert percentile_84(np.exp([[-1.0], [0.0], [1.0]])) == pytest.approx([np.e])


def test_mean_floor_and_ratio():
    code = DesignCode(4, 2)
    code_g = code.sa_g(PERIODS_S, "III")
    high = design_spectrum(PERIODS_S, {"a": code_g, "b": 1.5 * code_g}, code, "III", floor=0.8, smoothing_octaves=0)
    low = design_spectrum(PERIODS_S, {"a": 0.1 * code_g}, code, "III", floor=0.8, smoothing_octaves=1)
    assert (high.plateau_ratio, high.lowest_share, low.plateau_ratio) == pytest.approx((1.25, 1 / 1.5, 0.8))
    assert low.design_g == pytest.approx(0.8 * code_g)


def test_one_site_from_log_to_report(study, cli, tmp_path):
    path, out = study(sections(ROCK_SPECTRUM) + "[liquefaction]\n"), tmp_path / "out"
    outcome = cli("run", path, "--out", out)
    assert outcome.code == 0, outcome.err
    assert "80% is unverified" in outcome.err
    table = pd.read_csv(out / "design_spectra.csv")
    parts = table[["response_g", "statistics_g", "uniform_hazard_g"]]
    assert table["mean_g"].tolist() == pytest.approx(parts.sum(axis=1) / 3, rel=1e-5)
    assert table["design_g"].tolist() == pytest.approx(np.maximum(table["smoothed_g"], 0.8 * table["code_g"]), rel=1e-5)
    assert table["input_g"][0] == pytest.approx(0.3)
    # The soft-soil term of Ambraseys et al. (1996) for PGA is 0.124 in log10.
    assert table["statistics_g"][0] == pytest.approx(0.3 * 10**0.124, rel=1e-5)
    assert np.loadtxt(out / "etabs-synthetic" / "BH1.txt") == pytest.approx(
        table[["period_s", "design_g"]].values, abs=1e-4
    )
    liquefaction = pd.read_csv(out / "liquefaction_index.csv")
    assert liquefaction[["pga_g", "magnitude"]].values[0] == pytest.approx([table["design_g"][0], 6.5])
    assert liquefaction["synthetic"][0]
    with zipfile.ZipFile(out / "report.docx") as word:
        assert "not for design" in word.read("word/document.xml").decode()


def test_ground_that_is_rock_amplifies_nothing(study):
    logs = "bottom_m,soil,vs\n5,rock,760\n30,rock,760\n"
    table = larzeh.run(study(sections(ROCK_SPECTRUM + 'method = "linear"'), logs))["design_spectra"].set_index(
        "period_s"
    )
    assert table["amplification"].tolist() == pytest.approx([1] * len(table), abs=0.02)
    assert table["uniform_hazard_g"][[0, 0.2, 2, 4]].tolist() == pytest.approx([0.3, 0.75, 0.1, 0.05])


def test_a_resonance_that_the_mean_hides_is_warned_of_and_drives_liquefaction(study):
    logs = "bottom_m,soil,spt_n,vs,water_table_m\n9,sand,10,120,2\n30,rock,,1500,\n"
    with collect_warnings() as warnings:
        tables = larzeh.run(study(sections(ROCK_SPECTRUM + 'method = "linear"') + "[liquefaction]\n", logs))
    # One layer resonates at 4 H / Vs.
    assert any("well above the design spectrum" in warning and "at 0.3 s" in warning for warning in warnings)
    response_g, design_g = tables["design_spectra"][["response_g", "design_g"]].values[0]
    assert tables["liquefaction_index"]["pga_g"][0] == pytest.approx(response_g)
    assert response_g > 1.25 * design_g


def test_records_short_of_the_hazard_and_ground_beyond_the_site_model_are_warned_of(study):
    def warned(rock, vs_m_s):
        with collect_warnings() as warnings:
            larzeh.run(study(sections(rock + 'method = "linear"'), f"bottom_m,soil,vs\n30,clay,{vs_m_s}\n"))
        return [any(said in warning for warning in warnings) for said in ("rock records reach only", "extrapolated")]

    assert warned(ROCK_SPECTRUM, 700) == [False, False]
    assert warned(ROCK_SPECTRUM.replace("0.25, 0.1]", "0.6, 0.4]"), 100) == [True, True]


def test_the_papers_level_for_similar_records(study):
    with collect_warnings() as warnings:
        rock = "rock = { pga_g = 0.32, magnitude = 7, distance_km = 45 }\n"
        table = larzeh.run(study(sections(rock + 'statistics_level = "median"')))["design_spectra"]
    # Ambraseys et al. (1996) on soft soil, at Ms = (7 - 0.08) / 0.99.
    expected = 10 ** (-1.48 + 0.266 * 6.92 / 0.99 - 0.922 * np.log10(np.hypot(45, 3.5)) + 0.124)
    assert table["statistics_g"][0] == pytest.approx(expected, rel=1e-3)
    assert table["uniform_hazard_g"].isna().all()
    assert any("lowers the design spectrum" in warning for warning in warnings)
    assert any("no uniform hazard spectrum" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("code", "keys", "floor"), [("zone = 1, edition = 3", "", 2 / 3), ("ss_g = 1.1, s1_g = 0.45", "floor = 0.9", 0.9)]
)
def test_the_floor_holds_between_the_periods_too(study, code, keys, floor):
    weak = ROCK.replace("0.3", "0.02") + 'method = "linear"\nspectra = ["response"]\n'
    table = larzeh.run(study(sections(weak + keys, code)))["design_spectra"]
    periods_s = np.linspace(0, 10, 5001)
    least_g = floor * (DesignCode(3, 1) if not keys else DesignCode(5, None, 1.1, 0.45)).sa_g(periods_s, "III")
    ratio = np.interp(periods_s, table["period_s"], table["design_g"]) / least_g
    assert ratio.min() > 0.9995
    assert ratio.max() < 1.02


def test_the_codes_scaling_rule_overrules_the_hazard_with_a_warning(study):
    records = 'pairs = 3\nscaling = "standard2800"\nperiod_s = 1'
    keys = 'method = "linear"\nspectra = ["response"]'
    with collect_warnings() as warnings:
        weak, strong = (
            larzeh.run(study(sections(ROCK.replace("0.3", pga) + keys, records=records)))["design_spectra"]["input_g"]
            for pga in ("0.1", "0.5")
        )
    assert weak.tolist() == pytest.approx(strong.tolist())
    assert any("does not follow the site's own hazard" in warning for warning in warnings)


def test_random_columns_do_not_depend_on_the_workers(study):
    path = study(sections(ROCK + 'method = "eql"\nrandomise = { count = 3, sigma_ln = 0.2 }'))
    one, two = (larzeh.run(path, workers=workers) for workers in (1, 2))
    pd.testing.assert_frame_equal(one["design_spectra"], two["design_spectra"], check_exact=True)
    columns = one["random_column_spectra"].pivot(index="period_s", columns="column", values="surface_g")
    assert columns.iloc[0].nunique() == 3
    assert one["design_spectra"]["response_g"].tolist() == pytest.approx(columns.mean(axis=1).tolist())


HAZARD = """
[ground_motion]
models = { AkkarBommer2010 = 0.5, KaleEtAl2015Iran = 0.5 }
imts = ["PGA", "SA(1.0)"]
[hazard]
return_periods = [975]
[[hazard.faults]]
name = "A"
trace = [[48.0, 38.0], [48.0, 38.5]]
dip = 90
rake = 0
bottom_km = 15
b = 0.9
mmin = 5
mmax = 7
slip_mm_yr = 3
"""


def test_each_cell_takes_the_hazard_at_its_own_place_and_soil(study):
    logs = "borehole,lon,lat,bottom_m,soil,vs\nnear,48.05,38.25,30,sand,250\nfar,48.2,38.25,30,sand,500\n"
    keys = sections('return_period = 975\nmethod = "linear"')
    path = study(f'[sites]\nfile = "sites.csv"\n{HAZARD}{keys}', logs)
    sites = "id,lon,lat,vs30\n1,48.05,38.25,760\n2,48.2,38.25,760\n3,48.05,38.25,250\n4,48.2,38.25,500\n"
    path.with_name("sites.csv").write_text(sites, encoding="utf-8")
    tables = larzeh.run(path)
    mapped, spectra = tables["hazard_map"], tables["design_spectra"].set_index("period_s")
    assert tables["design_cells"]["rock_pga_g"].tolist() == pytest.approx(mapped["PGA"][:2].tolist(), rel=1e-3)
    assert spectra["input_g"][0].tolist() == pytest.approx(mapped["PGA"][:2].tolist(), rel=1e-3)
    assert spectra["uniform_hazard_g"][1].tolist() == pytest.approx(mapped["SA(1.0)"][2:].tolist(), rel=1e-3)
    with pytest.raises(InputError, match="no place"):
        larzeh.check(study(f'[sites]\nfile = "sites.csv"\n{HAZARD}{keys}'))


def test_a_log_with_no_place_stands_at_the_one_site(study):
    keys = sections('return_period = 975\nmethod = "linear"', records='pairs = 1\nscaling = "spectrum"')
    with collect_warnings() as warnings:
        tables = larzeh.run(study(f"[sites]\nlon = 48.1\nlat = 38.25\nvs30 = 760\n{HAZARD}{keys}"))
    assert any("at 975 years, but the code's" in warning for warning in warnings)
    assert tables["design_cells"]["rock_pga_g"][0] == pytest.approx(tables["hazard_map"]["PGA"][0], rel=1e-3)


def test_the_code_of_the_sites_need_not_be_repeated(study):
    keys = "[records]\npairs = 1\n[site_spectrum]\n" + ROCK + 'method = "linear"\n'
    table = larzeh.run(study("[sites]\nlon = 48\nlat = 38\nvs30 = 300\ncode = { zone = 3 }\n" + keys))["design_spectra"]
    assert table["code_g"].max() == pytest.approx(0.25 * 2.75)
    with pytest.raises(InputError, match=r"site_spectrum\.code"):
        larzeh.check(study(keys))


def test_real_records_give_the_response_of_the_quick_command(study, shared):
    folder = shared / "data" / "records"
    tables = larzeh.run(study(sections(records=f"folder = '{folder}'\npairs = 2")))
    used = tables["design_records"]
    assert used[used["ground"] == "rock"]["vs30"].min() >= 600
    assert used[used["ground"] == "III"]["vs30"].between(175, 375).all()
    assert not tables["design_cells"]["synthetic"][0]
    first = tables["response_spectra"].head(len(PERIODS_S))
    record = next(folder.rglob(used["file"][0] + "*"))
    alone = larzeh.site_response(tables["soil_columns"], record, pga_g=0.3, periods=PERIODS_S)
    assert first["surface_g"].tolist() == pytest.approx(alone["psa_g"].tolist(), rel=2e-3)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (sections(""), r"site_spectrum\.rock.*\[hazard\]"),
        (sections(ROCK.replace("0.3", "300")), r"rock\.pga_g"),
        (sections(ROCK_SPECTRUM.replace("0.75", "750")), "in g"),
        (sections(ROCK_SPECTRUM.replace("0.75, ", "")), "one value"),
        (sections(code="ss_g = 1, s1_g = 0.4"), r"site_spectrum\.floor"),
        (sections(code='city = "Ardabli"'), r"site_spectrum\.code\.city.*Ardabil"),
        (sections(ROCK + "return_period = 2475"), "no effect"),
        (sections(ROCK + "floor = 80"), r"site_spectrum\.floor"),
        (sections(ROCK + 'spectra = ["uniform_hazard"]'), "periods_s and sa_g"),
        (sections(ROCK + 'report_cells = ["BH2"]'), "BH1"),
        (sections(ROCK + "randomise = { count = 100000 }", records="pairs = 7"), "limit"),
        (sections(records='scaling = "spectrum"'), "target spectrum"),
    ],
)
def test_faults_are_found_before_computing(study, text, said):
    with pytest.raises(InputError, match=said):
        larzeh.check(study(text))
