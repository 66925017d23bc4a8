import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.io.profiles import read_curves, read_profile
from larzeh.io.records.writer import write_motion
from larzeh.notices import collect_warnings
from larzeh.records.motion import Motion
from tests.records.samples import SIGNAL_G, bhrc, peer, saved
from validation.site_response import DATA, synthetic_motion

HEADER = "thickness_m,vs_m_s,unit_weight_kn_m3,curve,damping\n"
SOIL, ROCK = "10,200,18,vd91_pi15,\n", "0,800,22,halfspace,0.01\n"
WIDE = "curve,strain (%),g_gmax,damping (%)\nlab,0.0001,1,2\nlab,0.01,0.8,\nlab,1,0.1,20\n"
LONG = """curve,property,strain,value
lab,g_gmax,1e-6,1
lab,g_gmax,1e-4,0.8
lab,g_gmax,1e-2,0.1
lab,damping,1e-6,0.02
lab,damping,1e-2,0.2
"""


@pytest.fixture
def files(tmp_path):
    write_motion(synthetic_motion(), tmp_path / "rock.txt")
    return saved(tmp_path, HEADER + SOIL + ROCK, "profile.csv"), tmp_path / "rock.txt"


@pytest.mark.parametrize(
    ("method", "options", "tolerance"),
    [("linear", (), 0.01), ("eql", (), 0.01), ("iwan", ("--viscous-damping", "0"), 0.02), ("iwan_viscous", (), 0.02)],
)
def test_the_command_matches_other_programs(cli, shared, method, options, tolerance):
    record = "rock/RSN1041_NORTHR_MTW000.AT2"
    table = pd.read_csv(shared / "reference" / "site" / "checks" / "surface_spectra.csv").query(
        f"profile == 'ardabil40' and record == '{record}' and input_pga_g == 0.32 and method == '{method}'"
        f" and period_s >= {0.1 if method.startswith('iwan') else 0}"
    )
    rows = cli(
        *("respond", DATA / "profile_ardabil40.csv", shared / "data" / "records" / record, "--csv", *options),
        *("--method", method.removesuffix("_viscous"), "--pga", "0.32", "--keep-layers"),
        *("--periods", ",".join(map(str, table.period_s))),
    ).rows
    assert [float(row["psa_g"]) for row in rows] == pytest.approx(table.psa_g.tolist(), rel=tolerance)


def test_peaks_between_coarse_samples_are_given_and_warned_of(cli, tmp_path):
    # Four samples a cycle, each an eighth of a cycle from the resonant oscillator's peak.
    sine_g = 0.1 * np.sin(np.pi / 2 * np.arange(2000) + np.pi / 4) * np.hanning(2000)
    write_motion(Motion(sine_g, 0.02), tmp_path / "sine.txt")
    rock = saved(tmp_path, HEADER + "16,800,22,linear,0\n0,800,22,halfspace,0\n", "rock.csv")
    outcome = cli("respond", rock, tmp_path / "sine.txt", "--method", "linear", "--periods", "0.08", "--csv")
    (row,) = outcome.rows
    resonant_g = 0.1 * np.sinc(0.25) ** 2 / (2 * 0.05)
    assert float(row["peak_psa_g"]) == pytest.approx(resonant_g, rel=0.01)
    assert float(row["psa_g"]) == pytest.approx(resonant_g * np.sqrt(0.5), rel=0.02)
    assert "Design with peak_psa_g" in outcome.err


@pytest.mark.parametrize("method", ["eql", "iwan"])
def test_the_command_and_the_function_have_the_same_defaults(cli, files, method):
    rows = cli("respond", *files, "--method", method, "--pga", "۰٫۵", "--by-layer", "--csv").rows
    table = larzeh.site_response(*files, method=method, pga_g=0.5, by_layer=True).fillna("")
    assert [float(row["peak_strain"]) for row in rows] == pytest.approx(table.peak_strain.tolist())
    assert [row["findings"] for row in rows] == table.findings.tolist()


def test_layers_plot_and_history_tell_the_same_story(cli, files, tmp_path):
    saving = "--plot", tmp_path / "plot.png", "--history", tmp_path / "surface.txt"
    layers = cli("respond", *files, "--by-layer", "--csv", *saving).rows
    surface = larzeh.record_measures(tmp_path / "surface.txt")
    assert len(layers) == 20
    assert float(layers[0]["pga_g"]) == pytest.approx(surface.pga_g[0], rel=1e-5)
    assert larzeh.site_response(*files, periods=[0]).psa_g[0] == pytest.approx(surface.pga_g[0], rel=1e-5)
    assert surface.synthetic[0]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_soil_that_is_the_rock_changes_nothing(files):
    rock = {"vs_m_s": 800, "unit_weight_kn_m3": 22, "damping": 0}
    profile = [rock | {"thickness_m": 8, "curve": "linear"}, rock | {"thickness_m": 0, "curve": "halfspace"}]
    table = larzeh.site_response(profile, files[1], method="linear", periods=[0, 0.3, 1])
    assert table.amplification.tolist() == pytest.approx([1, 1, 1], rel=0.005)


def test_a_component_may_be_named_in_persian_digits(cli, files, tmp_path):
    record = saved(tmp_path, peer(component="090"), "east.AT2")
    assert cli("respond", files[0], record, "--periods", "0", "--csv", "--component", "۰۹۰").code == 0


def test_a_file_of_three_components_gives_a_horizontal_one(cli, files, tmp_path):
    record = saved(tmp_path, bhrc(), "b.V1")
    for options, factor, notice in (((), 1, "Component L"), (("--component", "v"), 0.5, "vertical")):
        outcome = cli("respond", files[0], record, "--periods", "0", "--csv", *options)
        assert float(outcome.rows[0]["input_psa_g"]) == pytest.approx(factor * np.abs(SIGNAL_G).max(), rel=1e-5)
        assert notice in outcome.err


def test_damping_that_the_nonlinear_method_cannot_use_gets_a_warning(cli, files, tmp_path):
    profile = saved(tmp_path, HEADER + "10,200,18,linear,0.05\n" + ROCK)
    assert "5% damping" in cli("respond", profile, files[1]).err
    assert "5% damping" not in cli("respond", profile, files[1], "--method", "linear").err


def test_a_setting_of_another_method_gets_a_warning(cli, files):
    assert "does not use unloading" in cli("respond", *files, "--method", "eql", "--unloading", "mrdf").err
    assert "does not use" not in cli("respond", *files, "--unloading", "mrdf").err


def test_random_profiles_are_seeded_and_close_on_the_base_with_no_scatter(files):
    def run(**keys):
        return larzeh.site_response(*files, periods=[0.2], randomise=6, **keys).iloc[0]

    assert run(sigma_ln=0).p84_psa_g == pytest.approx(run().peak_psa_g)
    assert run().p16_psa_g < run().median_psa_g < run().p84_psa_g
    assert run(seed=1).median_psa_g == run(seed=1).median_psa_g != run(seed=2).median_psa_g


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--method", "iwann"), "Did you mean 'iwan'"),
        (("--method", "nonlinear"), "Did you mean 'iwan'"),
        (("--method", "equivalent-linear"), "Did you mean 'eql'"),
        (("--pga", "abc"), "--pga: 'abc' is not a number"),
        (("--pga", "320"), "in g"),
        (("--pga", "0"), "in g"),
        (("--viscous-damping", "1"), "not a percentage"),
        (("--strain-ratio", "65"), "not a percentage"),
        (("--periods", "-1"), "period -1"),
        (("--component", "T"), "no component"),
        (("--randomise", "-1"), "random profiles"),
    ],
)
def test_bad_options_exit_with_the_cause(cli, files, options, cause):
    outcome = cli("respond", *files, *options)
    assert outcome.code == 2
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (SOIL + SOIL, "row 3.*last row must be the rock"),
        (ROCK, "no soil above"),
        (SOIL + ROCK + SOIL + ROCK, "row 3.*Only the last row"),
        (SOIL.replace("10,", "0,") + ROCK, "row 2.*thickness"),
        (SOIL.replace("pi15", "pi51") + ROCK, "row 2.*Did you mean"),
        (SOIL.replace("vd91_pi15", "") + ROCK, "Name the layer's curve"),
        (SOIL.replace("vd91_pi15", "si70_sand_lower") + ROCK, "Use si70_sand_upper"),
        (SOIL.replace("vd91_pi15", "darendeli_pi10_ocr0.5_100kpa") + ROCK, "OCR of 1"),
        (SOIL.replace("200", "0.2") + ROCK, "vs_m_s"),
        (SOIL.replace("18", "1.8") + ROCK, "unit_weight"),
        (SOIL + ROCK.replace("0.01", "1"), "damping"),
    ],
)
def test_bad_profiles_are_refused(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_profile(saved(tmp_path, HEADER + rows))


def test_a_profile_in_persian_with_other_units(tmp_path):
    text = "ضخامت (cm);سرعت موج برشی;وزن مخصوص (g/cm3);منحنی;میرایی (%)\n۵۰۰;۲۰۰;۱٫۸;VD91_PI15;۳\n;۸۰۰;۲٫۲;سنگ بستر;\n"
    (layer,) = read_profile(saved(tmp_path, text)).layers
    assert (layer.thickness_m, layer.vs_m_s, layer.unit_weight_kn_m3) == pytest.approx((5, 200, 1.8 * 9.80665))
    assert layer.curve.damping[[0, -1]] == pytest.approx([0.03, 0.22])


def test_an_unverified_curve_says_so(tmp_path):
    with collect_warnings() as found:
        read_profile(saved(tmp_path, HEADER + SOIL.replace("vd91_pi15", "seed86_gravel_UNVERIFIED") + ROCK))
    assert ["si70_sand_mean" in found[0], "unverified" in found[1]] == [True, True]


@pytest.mark.parametrize("text", [WIDE, LONG, WIDE.replace("lab,1,", "LAB,1,")])
def test_the_users_own_curves(tmp_path, text):
    curves = read_curves(saved(tmp_path, text, "curves.csv"))
    curve = read_profile(saved(tmp_path, HEADER + SOIL.replace("vd91_pi15", "Lab") + ROCK), curves).layers[0].curve
    assert curve.g_gmax_at(np.array([0, 1e-5, 1e-3, 1])) == pytest.approx([1, 0.9, 0.45, 0.1])
    assert curve.damping_at(np.array([1e-4])) == pytest.approx([0.11])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (WIDE.replace("strain (%)", "strain").replace("lab,1,", "lab,0.3,"), "in percent"),
        (WIDE.replace("damping (%)", "damping"), "damping"),
        (WIDE.replace("0.8", "0.05"), "cannot rise"),
        (WIDE.replace("lab,0.01", "lab,2"), "must rise"),
        (WIDE.replace(",20", ","), "two or more points"),
        (LONG.replace("1e-6,1\n", "1e-6,0.85\n"), "start near 1"),
    ],
)
def test_bad_curves_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_curves(saved(tmp_path, text))
