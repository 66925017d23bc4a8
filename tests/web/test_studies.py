"""The workspace, the queue, and the form that edits a study."""

import json
import re
import tomllib

import pytest

from larzeh.examples import EXAMPLES, copy_example
from larzeh.io.toml import read_toml
from larzeh.web import limits
from larzeh.web.study_edits import read_changes, write_changes
from larzeh.web.study_settings import Settings
from tests.web.samples import (
    QUICK_STUDY,
    SITES,
    STUDY,
    new_study,
    problems,
    start,
    status,
    upload,
    wait_for,
    zipped,
)

TOWN = {"study.toml": STUDY, "sites.csv": SITES}


def edit(path, typed):
    document = read_toml(path)
    write_changes(path, document, read_changes(Settings(document), typed))
    return tomllib.loads(path.read_text(encoding="utf-8"))


def test_runs_outlast_a_restart_and_a_cut_off_one_says_so(serving, gate):
    gate.set()
    with serving() as client:
        study = new_study(client, QUICK_STUDY)
        whole = start(client, study)
        assert wait_for(client, whole) == "finished"
        gate.clear()
        cut, waiting = start(client, study), start(client, study)
        assert wait_for(client, cut, leaving=["queued"]) == "running"
    gate.set()
    with serving() as client:
        assert [status(client, run) for run in (whole, cut, waiting)] == ["finished", "interrupted", "interrupted"]
        assert "not_allowed" in client.get(f"{whole}/files/parcel_verdicts.csv").text
        assert client.get(f"{cut}/all.zip").status_code == 404

        # A run keeps the inputs that it began with.
        upload(client, {"rows.csv": QUICK_STUDY["rows.csv"].replace(",9,", ",2,")}, study)
        client.post(cut, data={"action": "resume"})
        assert wait_for(client, cut) == "finished"
        assert "not_allowed" in client.get(f"{cut}/files/parcel_verdicts.csv").text


def test_the_queue_is_limited_and_pages_answer_meanwhile(gate, client, workspace):
    study = new_study(client, QUICK_STUDY)
    runs = [start(client, study) for _ in range(limits.QUEUED_RUNS)]
    assert "queue is full" in problems(client.post(study, data={"action": "run"}))
    assert len(list(workspace.glob("*/runs/*"))) == limits.QUEUED_RUNS
    assert "0.9625" in client.post("/spectrum", data={"zone": "1", "soil": "III"}).text
    assert [status(client, run) for run in runs[:2]] == ["running", "queued"]
    client.post(runs[1], data={"action": "cancel"})
    assert status(client, runs[1]) == "cancelled"
    assert status(client, start(client, study)) == "queued"


def test_a_failed_run_says_why_and_the_next_one_runs(gate, client, workspace):
    study = new_study(client, QUICK_STUDY)
    failing, sound = start(client, study), start(client, study)
    (workspace / "study/runs/1/inputs/rows.csv").unlink()
    gate.set()
    assert wait_for(client, sound) == "finished"
    assert status(client, failing) == "failed"
    assert "rows.csv: There is no such file" in problems(client.get(failing))


def test_a_zipped_study_keeps_its_folders(client, workspace):
    files = {"کار/city.toml": STUDY.replace("sites.csv", "data/sites.csv"), "کار/data/sites.csv": "id\n1\n"}
    study = new_study(client, {"شهر.zip": zipped(files)})
    assert "sites.csv" in problems(client.post(study))
    assert 'id="checked"' in upload(client, {"sites.csv": SITES}, study).text
    assert (workspace / "شهر/inputs/کار/data/sites.csv").read_text(encoding="utf-8") == SITES
    assert "several study files" in problems(upload(client, {"a.toml": "", "b.toml": ""}))


def test_a_corrected_file_under_another_name_is_not_passed_over(client, workspace):
    study = new_study(client, {"town.toml": STUDY, "sites.csv": SITES})
    assert "does not use sites (1).csv" in upload(client, {"sites (1).csv": SITES}, study).text
    stronger = STUDY.replace("7.2", "7.6")
    assert "does not use town.toml" in problems(upload(client, {"town.toml": stronger}, study, action="run"))
    assert not list(workspace.glob("*/runs/*"))

    softer = SITES.replace("400", "200")
    assert "does not use" not in upload(client, {"Sites.CSV": softer, "Study.toml": stronger}, study).text
    kept = [(workspace / "town/inputs" / name).read_text(encoding="utf-8") for name in ("sites.csv", "study.toml")]
    assert kept == [softer, stronger]


def test_a_persian_map_uses_the_persian_names_of_faults(client):
    study = STUDY.replace('name = "North"', 'name = "North Tehran"\nname_fa = "شمال تهران"')
    run = start(client, new_study(client, TOWN | {"study.toml": study}))
    assert wait_for(client, run) == "finished"
    for code, name in (("en", "North Tehran"), ("fa", "شمال تهران")):
        page = client.get(run, params={"lang": code}).text
        drawn = json.loads(re.search(r'id="layer-data">(.*?)</script>', page)[1])
        assert [overlay["name"] for overlay in drawn["overlays"]] == [name]
        assert drawn["fields"][-1]["labels"] == [name]
    assert ": شمال تهران</option>" in page


def test_a_broken_study_is_mended_as_text(client):
    study = new_study(client, TOWN | {"study.toml": STUDY.replace("dip = 75", "dip 75")})
    assert "row 14" in problems(client.get(study))
    assert 'id="checked"' in client.post(study, data={"text": STUDY}).text
    for text in ("scenarios = 3\nsites = 1", "scenarios = [1]\n[ground_motion]\nmodels = 0\n[damage]\nretrofits = [1]"):
        assert problems(client.post(study, data={"text": text}))


def test_no_edit_overwrites_another(client, workspace):
    study, file = new_study(client, TOWN), workspace / "study/inputs/study.toml"
    digest = re.search(r'name="digest" value="(\w+)', client.get(study).text)[1]
    both = {"text": STUDY + "# more\n", "scenarios[1].dip": "60"}
    assert "one way at a time" in problems(client.post(study, data=both))
    assert "'x'" in problems(client.post(study, data={"scenarios[1].dip": "60", "scenarios[1].rake": "x"}))
    assert file.read_text(encoding="utf-8") == STUDY

    file.write_text(STUDY + "# in Notepad\n", encoding="utf-8")
    assert "changed elsewhere" in problems(client.post(study, data={"digest": digest, "text": STUDY}))
    assert "Notepad" in file.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_field_of_an_example_reads_back_its_own_value(name, tmp_path):
    path = copy_example(name, tmp_path)
    document = read_toml(path)
    settings, comments = Settings(document), path.read_text(encoding="utf-8").count("#")
    shown = {field.name: field.default for group in settings.groups for field in group.fields}
    assert read_changes(settings, shown) == {}
    same = {steps: read(shown[key]) for key, (steps, read) in settings.places.items() if shown[key]}
    write_changes(path, document, same)
    assert read_toml(path) == document
    assert path.read_text(encoding="utf-8").count("#") == comments


def test_the_form_changes_values_and_keeps_comments(tmp_path):
    path = copy_example("tehran-collapse", tmp_path)
    comments = re.findall("#.*", path.read_text(encoding="utf-8"))
    typed = {
        "scenarios[1].trace": "۵۱/۱ ۳۵/۷\n51.6, 35.85\n",
        "scenarios[1].dip_direction": "۱۰",
        "ground_motion.models.CampbellBozorgnia2003": "",
        "ground_motion.models.KaleEtAl2015Iran": "۰/۴",
        "ground_motion.models.BooreEtAl2014": "0.6",
        "ground_motion.imts": "PGA، SA(۰.۳) SA(1.0)",
        "damage.retrofits[3].type": "C1-LP",
        "damage.retrofits[3].code_level": "high",
        **dict.fromkeys([f"damage.retrofits[1].{key}" for key in ("type", "code_level", "cost_per_m2")], ""),
    }
    study = edit(path, typed)
    assert study["scenarios"][0]["trace"] == [[51.1, 35.7], [51.6, 35.85]]
    assert study["scenarios"][0]["dip_direction"] == 10
    assert study["ground_motion"]["models"] == {"KaleEtAl2015Iran": 0.4, "BooreEtAl2014": 0.6}
    assert study["ground_motion"]["imts"] == ["PGA", "SA(0.3)", "SA(1.0)"]
    assert [each["type"] for each in study["damage"]["retrofits"]] == ["URM-MP", "C1-LP"]
    assert re.findall("#.*", path.read_text(encoding="utf-8")) == comments


def test_the_form_adds_what_a_study_lacks(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text("[hazard]  # mine\n[damage]\n", encoding="utf-8")
    typed = {
        "hazard.return_periods": "۴۷۵، ۹۷۵",
        "ground_motion.models.BooreEtAl2014": "1",
        "damage.retrofits[1].type": "URM-LP",
        "title": "شهر",
    }
    assert edit(path, typed) == {
        "title": "شهر",
        "hazard": {"return_periods": [475, 975]},
        "ground_motion": {"models": {"BooreEtAl2014": 1}},
        "damage": {"retrofits": [{"type": "URM-LP"}]},
    }
    assert "# mine" in path.read_text(encoding="utf-8")
    cleared = edit(path, {"ground_motion.models.BooreEtAl2014": "", "damage.retrofits[1].type": ""})
    assert cleared["ground_motion"] == cleared["damage"] == {}


def test_a_file_typed_in_notepad_loses_nothing(tmp_path):
    path = tmp_path / "study.toml"
    typed = STUDY.replace("sites.csv", r"data\new.csv").replace("dip = 75", "dip = ۷۵")
    path.write_text(typed, encoding="utf-8")
    study = edit(path, {"scenarios[1].magnitude": "6"})
    assert study["sites"]["file"] == r"data\new.csv"
    assert (study["scenarios"][0]["dip"], study["scenarios"][0]["magnitude"]) == (75, 6)
    assert "# from the catalogue" in path.read_text(encoding="utf-8")
