import math

import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.gmm import DEFAULT_WEIGHTS
from larzeh.notices import collect_warnings
from larzeh.study.loading import load_study

ROW = {"mag": 7, "rake": 90, "rjb": 10, "vs30": 400, "imt": "PGA"}
DESCRIPTION = """
coefficients = "table.csv"
log_base = 10
acceleration_unit = "cm/s2"
length_unit = "m"
distance = "rjb"
component = "geometric_mean"
site_limits = [750, 375]
magnitude_range = [4, 7.5]
distance_range_km = [0, 150]
"""
TABLE = """imt,constant,m,m2,log_r,m_log_r,r,h_km,site_2,site_3,sigma
PGA,0.5,0.6,-0.02,-1.5,0.05,-0.002,6,0.1,0.2,0.3
PGV,-2,0.5,0,-1,0,0,0,0.1,0.2,0.25
"""


@pytest.fixture
def own_model(tmp_path):
    def write(description=DESCRIPTION, table=TABLE):
        (tmp_path / "table.csv").write_text(table, encoding="utf-8")
        (tmp_path / "own.toml").write_text(description, encoding="utf-8")
        return tmp_path / "own.toml"

    return write


@pytest.fixture
def study(tmp_path):
    def write(keys):
        (tmp_path / "sites.csv").write_text("id,lon,lat,vs30\na,51.0,35.5,400\n", encoding="utf-8")
        scenario = "name='f'\nmagnitude=7\ntrace=[[51.0,35.4],[51.0,35.6]]\ndip=90\nrake=0\ntop_km=0\nwidth_km=15"
        text = f"[sites]\nfile='sites.csv'\n[[scenarios]]\n{scenario}\n[ground_motion]\n{keys}"
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


def test_the_command_keeps_the_rows_and_adds_the_results(cli, tmp_path):
    path = tmp_path / "rows.csv"
    path.write_text("id,mag,rrup (m),vs30,imt\n007,5.81,25916,265,pga\n8,5.92,3604,320,SA(0.90)\n", encoding="utf-8")
    outcome = cli("gmm", "GhasemiEtAl2009", path, "--csv")
    assert list(outcome.rows[0])[:7] == ["id", "mag", "rrup", "vs30", "imt", "median", "sigma_ln"]
    assert [(row["id"], float(row["median"])) for row in outcome.rows] == [
        ("007", pytest.approx(0.092638493)),
        ("8", pytest.approx(0.24200879)),
    ]
    assert "stands in" in outcome.err


def test_listed_measures_repeat_each_row():
    rows = [{"mag": mag, "rake": 90, "rjb": 10, "vs30": 400} for mag in (6, 7)]
    found = larzeh.ground_motion("KaleEtAl2015Iran", rows, imts=["PGA", "SA(1)"])
    assert found[["mag", "imt"]].values.tolist() == [[6, "PGA"], [6, "SA(1.0)"], [7, "PGA"], [7, "SA(1.0)"]]
    assert found["median"][2] == pytest.approx(larzeh.ground_motion("KaleEtAl2015Iran", [ROW])["median"][0])


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("KaleEtAl2015", {}, "Did you mean 'KaleEtAl2015Iran'"),
        ("ZareSabzali2006", {}, "does not have the coefficients"),
        ("KaleEtAl2015Iran", {"imt": "SA(5)"}, "row 1, column imt.*0.01 to 4 s"),
        ("KaleEtAl2015Iran", {"imt": "PGX"}, "not an intensity measure"),
        ("KaleEtAl2015Iran", {"rjb": -1}, "column rjb"),
        ("KaleEtAl2015Iran", {"vs30": 0.4}, "column vs30"),
        ("GhasemiEtAl2009", {}, "'rrup' is missing"),
        ("AmbraseysEtAl2005", {}, "either dip or mech"),
        ("AmbraseysEtAl2005", {"mech": "", "dip": ""}, "row 1.*either dip or mech"),
    ],
)
def test_bad_rows_are_refused(name, change, message):
    with pytest.raises(InputError, match=message):
        larzeh.ground_motion(name, [ROW | change])


def test_the_other_magnitude_scale_is_converted_with_a_warning():
    site = {"rake": 0, "rjb": 10, "vs30": 400, "imt": "PGA"}
    for name in ("AmbraseysEtAl1996", "AkkarBommer2010"):
        with collect_warnings() as found:
            by_mw, by_ms = (larzeh.ground_motion(name, [site | size]) for size in ({"mag": 5.42}, {"ms": 5.0}))
        assert by_mw["median"][0] == pytest.approx(by_ms["median"][0])
        assert ["Scordilis" in text for text in found] == [True]


def test_campbell_2003_derives_the_classes_that_are_not_given():
    derived = {"mag": 6.76, "rake": 42.5, "dip": 70, "rrup": 50.591, "rjb": 44.613, "vs30": 390, "imt": "SA(0.15)"}
    assert larzeh.ground_motion("CampbellBozorgnia2003", [derived])["median"][0] == pytest.approx(0.17404853)


def test_an_own_model_follows_its_equation(own_model):
    rows = [ROW | {"rjb": 8, "vs30": vs30} for vs30 in (750, 375, 374)] + [ROW | {"imt": "PGV"}]
    found = larzeh.ground_motion(own_model(), rows)
    rock_gal = 10 ** (0.5 + 0.6 * 7 - 0.02 * 49 - 1.5 + 0.35 - 0.02)
    expected = [rock_gal * 10**site / 980.665 for site in (0, 0.1, 0.2)] + [100 * 10 ** (-2 + 3.5 - 1 + 0.1)]
    assert found["median"].tolist() == pytest.approx(expected)
    assert found["sigma_ln"][0] == pytest.approx(0.3 * math.log(10))


def test_an_own_table_of_a_published_model_gives_that_model(own_model):
    description = DESCRIPTION.replace("cm/s2", "g").replace("375", "360") + 'magnitude_scale = "Ms"'
    table = "period,constant,m,h_km,log_r,site_2,site_3,sigma\n0,-1.48,0.266,3.5,-0.922,0.117,0.124,0.25\n"
    ours = larzeh.ground_motion(own_model(description, table), [{"ms": 5, "rjb": 75.1, "vs30": 798, "imt": "PGA"}])
    assert ours["median"][0] == pytest.approx(0.013189417)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("m_log_r", "a5", "no term of the model"),
        ("[750, 375]", "[750]", "site_3.*no term"),
        ("[750, 375]", "[750, 375, 175]", "'site_4' is missing"),
        ("[750, 375]", "[375, 750]", "stiffest"),
        ('length_unit = "m"', "", "length_unit"),
        ("PGV,", "PGA,", "same measure"),
        ("-0.002", "", "blank"),
    ],
)
def test_a_faulty_own_model_is_refused(own_model, old, new, message):
    with pytest.raises(InputError, match=message):
        larzeh.ground_motion(own_model(DESCRIPTION.replace(old, new), TABLE.replace(old, new)), [ROW])


def test_an_own_model_in_the_wrong_unit_is_warned_of(own_model):
    with collect_warnings() as found:
        larzeh.ground_motion(own_model(DESCRIPTION.replace("cm/s2", "m/s2")), [ROW])
    assert "not credible" in found[0]


def test_a_study_runs_an_own_model(study, own_model):
    expected = larzeh.ground_motion(own_model(), [ROW | {"rjb": 0}]).iloc[0]
    shaking = larzeh.run(study("models={Mine=1}\nown_models={Mine='own.toml'}\nn_sigma=1"))["shaking"]
    assert shaking["PGA"][0] == pytest.approx(expected["median"] * math.exp(expected["sigma_ln"]), rel=1e-4)


def test_a_study_reports_all_its_faults_before_computing(study, cli):
    outcome = cli("check", study("models={AkkarBommer2010=0.5,Kale=0.4}\nimts=['PGD','SA(4)','MMI']"))
    assert outcome.code == 2
    for words in ("named 'Kale'", "does not give PGD", "does not give SA(4.0)", "'MMI'", "sum to 0.9"):
        assert words in outcome.err


def test_a_study_warns_of_mixed_components_and_magnitudes(study):
    with collect_warnings() as found:
        load_study(study("models={AmbraseysEtAl1996=0.5,KaleEtAl2015Iran=0.5}\nsite_term='linear'"))
    for words in ("components are mixed", "converted to Ms", "switched off"):
        assert any(words in text for text in found)


def test_the_default_models_are_never_silent(study):
    with collect_warnings() as found:
        models = load_study(study("")).prepared["ground_motion"].model_set.models
    assert [model.name for model in models] == list(DEFAULT_WEIGHTS)
    assert any("defaults" in text for text in found)


@pytest.mark.parametrize(("vs30", "ground"), [(368, "very_firm_soil"), (421, "very_firm_soil"), (830, "soft_rock")])
def test_the_limits_of_campbell_2003s_classes_are_openquakes(vs30, ground):
    row = {"mag": 7, "rake": 90, "dip": 45, "rseis": 10, "rjb": 8, "imt": "SA(1.0)"}
    medians = larzeh.ground_motion("CampbellBozorgnia2003", [row | {"vs30": vs30}, row | {"site_class": ground}])
    assert medians["median"].nunique() == 1
