import numpy as np
import pytest

import larzeh
from larzeh.codes.standard2800 import DesignCode


def test_csv_for_a_city(cli):
    rows = cli("spectrum", "--city", "تهران", "--soil", "III", "--periods", "2,0.2,0", "--csv").rows
    assert list(rows[0]) == ["period_s", "sa_g"]
    assert [float(row["sa_g"]) for row in rows] == pytest.approx([0.35 * 1.2279, 0.9625, 0.385], rel=1e-4)


def test_persian_digits_and_vs30(cli):
    rows = cli("spectrum", "--zone", "۲", "--vs30", "۴۰۰", "--periods", "۰/۳", "--csv").rows
    assert float(rows[0]["sa_g"]) == pytest.approx(0.75)


def test_ss_and_s1_choose_the_fifth_edition():
    table = larzeh.code_spectrum(ss_g=0.6, s1_g=0.25, soil="I", periods=[0.6])
    assert table["sa_g"].tolist() == pytest.approx([0.277778], rel=1e-5)


def test_unverified_parts_are_said(cli):
    assert "unverified" in cli("spectrum", "--zone", 1, "--soil", "II", "--edition", 3, "--csv").err
    assert "unverified" in cli("spectrum", "--ss", 1, "--s1", 0.4, "--vs30", 300, "--csv").err
    assert "not a certified" in cli("spectrum", "--zone", 1, "--soil", "II").err


def test_the_province_that_was_matched_is_shown(cli):
    assert "سمنان" in cli("spectrum", "--city", "آستانه", "--soil", "II").err


def test_etabs_file_is_the_whole_spectrum_whatever_periods_are_listed(cli, tmp_path):
    text, plot = tmp_path / "etabs.txt", tmp_path / "spectrum.png"
    assert cli("spectrum", "--zone", 1, "--soil", "I", "--periods", "1", "--etabs", text, "--plot", plot).code == 0
    assert text.read_bytes().startswith(b"0.0000\t0.350000\r\n")
    periods_s = np.linspace(0, 10, 3001)
    read = np.interp(periods_s, *np.loadtxt(text).T)
    assert read == pytest.approx(DesignCode(4, 1).sa_g(periods_s, "I"), rel=1e-3)
    assert plot.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("--zone 1", "soil type"),
        ("--zone 1 --soil II --vs30 400", "either"),
        ("--zone 1.5 --soil II", "whole number"),
        ("--zone 1 --soil D", "not a soil type"),
        ("--zone 1 --vs30 0.4", "m/s"),
        ("--zone 1 --soil II --periods=-1", "zero or more"),
        ("--city Rudbar --soil II", "more than one province"),
        ("--city Tehrn --soil II", "Tehran"),
    ],
)
def test_bad_input(cli, arguments, said):
    outcome = cli("spectrum", *arguments.split())
    assert outcome.code == 2
    assert said in outcome.err
