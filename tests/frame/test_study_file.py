import json

import pandas as pd
import pytest

import larzeh
from validation.survey import WORKED_FORM

SCENARIO = """
[sites]
lon = 51.4
lat = 35.7
vs30 = 400
[ground_motion]
models = { CampbellBozorgnia2008 = 1 }
imts = ["PGA"]
[[scenarios]]
name = "A"
magnitude = 7
trace = [[51.1, 35.8], [51.7, 35.8]]
dip = 75
dip_direction = "N"
rake = 90
top_km = 2
width_km = 20
"""


def write(tmp_path, text):
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    return tmp_path / "study.toml"


def test_all_faults_are_reported_at_once_with_key_value_and_remedy(tmp_path, cli):
    text = 'titel = "x"\n' + SCENARIO.replace("magnitude", "magnitud").replace("dip = 75", 'dip = "steep"')
    refused = cli("check", write(tmp_path, text.replace("vs30 = 400", "vs30 = 400\nlatt = 1")))
    assert refused.code == 2
    expected = ["key titel", "'title'", "key sites.latt", "'lat'", "key scenarios[1].magnitud", "'magnitude'"]
    for part in [*expected, "scenarios[1].dip", "steep", "study.toml"]:
        assert part in refused.err
    assert "Traceback" not in refused.err


def test_faults_come_in_the_users_language(tmp_path, cli):
    refused = cli("check", write(tmp_path, SCENARIO.replace("rake", "raek")), "--lang", "fa")
    assert "آیا منظور «rake» بود؟" in refused.err


@pytest.mark.parametrize("value", ["true", "nan", "inf", "[7]", '"seven"'])
def test_only_a_number_is_a_number(tmp_path, value):
    with pytest.raises(larzeh.InputError, match=r"scenarios\[1\]\.magnitude"):
        larzeh.check(write(tmp_path, SCENARIO.replace("magnitude = 7", f"magnitude = {value}")))


def test_numbers_may_be_typed_in_persian(tmp_path):
    clean = larzeh.run(write(tmp_path, SCENARIO.replace("magnitude = 7", "magnitude = 7.2")))["shaking"]
    typed = larzeh.run(write(tmp_path, SCENARIO.replace("magnitude = 7", 'magnitude = "۷/۲"')))["shaking"]
    pd.testing.assert_frame_equal(typed, clean)


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("format = 2\n" + SCENARIO, "newer larzeh"),
        ('title = "Empty"', "nothing to compute"),
        (SCENARIO[SCENARIO.index("[ground_motion]") :], r"needs a \[sites\]"),
        (SCENARIO.replace("[[scenarios]]", "[scenarios]"), r"\[\[name\]\]"),
    ],
)
def test_a_study_that_cannot_run_says_why(tmp_path, text, part):
    with pytest.raises(larzeh.InputError, match=part):
        larzeh.check(write(tmp_path, text))


def test_the_run_record(tmp_path, cli, monkeypatch):
    (tmp_path / "داده").mkdir()
    pd.DataFrame([WORKED_FORM | {"storeys": 3}]).to_csv(tmp_path / "داده" / "forms.csv", index=False)
    study = write(tmp_path, "seed = 5\n[survey]\nfile = 'داده\\forms.csv'")
    monkeypatch.chdir(tmp_path / "داده")
    assert cli("run", study, "--out", "out", "--no-report").code == 0
    record = json.loads((tmp_path / "داده" / "out" / "run.json").read_text(encoding="utf-8"))
    assert (record["version"], record["seed"]) == (larzeh.__version__, 5)
    assert list(record["inputs"]) == ["study.toml", "داده/forms.csv"]
    assert record["settings"]["survey"]["intensity_conversion"] == "regression"
    assert "two storeys" in record["warnings"][0]
    assert "report.html" not in record["outputs"]


def test_an_example_never_replaces_an_edited_file(tmp_path, cli):
    assert cli("example", "qazvin-survey", tmp_path).code == 0
    write(tmp_path, "mine")
    assert cli("example", "qazvin-survey", tmp_path).code == 2
    assert (tmp_path / "study.toml").read_text(encoding="utf-8") == "mine"
    assert "'qazvin-survey'" in cli("example", "qazvin").err
