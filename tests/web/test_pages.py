"""Each page, walked in Chromium in both languages."""

import json
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.examples import example_folder
from larzeh.web import limits
from tests.records.samples import SIGNAL_G, peer, saved, timed
from tests.web.samples import QUICK_STUDY, SITES, STUDY, new_study

BUILDING = {"importance": "medium", "storeys": "۹", "length_m": "25", "measures": "general", "trench": "none"}


def test_a_parcel_is_judged_mended_and_printed(user):
    user.open("Parcel check")
    assert user.page.get_attribute("html", "dir") == {"en": "ltr", "fa": "rtl"}[user.code]
    user.fill(BUILDING | {"id": "<b>12</b>", "max_displacement_m": "۱/۵", "design_displacement_m": "some"})
    user.press("Check the parcel")
    assert "some" in user.fault("design_displacement_m")
    assert user.field("storeys").input_value() == "۹"

    # The faulty field has the focus, so the keyboard is enough.
    user.page.keyboard.press("ControlOrMeta+a")
    user.page.keyboard.type("0.7\n")
    user.page.wait_for_selector(".verdict .tone-bad")  # the guideline's table 2 allows 8 storeys in medium hazard
    assert user.fault("design_displacement_m") == ""
    assert user.words("medium hazard") in user.read("#result")

    user.fill({"storeys": "8"})
    assert user.page.is_visible(".outdated")
    user.press("Check the parcel")
    assert user.page.is_visible(".verdict .tone-good")
    assert not user.page.is_visible(".outdated")
    assert user.fits_a_phone()

    user.page.context.add_init_script("window.print = () => document.body.classList.add('printed')")
    with user.page.context.expect_page() as opened:
        user.control("Print the sheet").click()
    opened.value.wait_for_selector("body.printed .box.tone-good")
    assert "<b>12</b>" in opened.value.inner_text("h3")


def test_a_click_on_the_map_places_the_parcel(user, tmp_path):
    ring = [[51.40, 35.80], [51.42, 35.80], [51.42, 35.81], [51.40, 35.81], [51.40, 35.80]]
    properties = {"name": "<i>Z</i>", "max_displacement_m": 1.5, "design_displacement_m": 0.7}
    zone = {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    zones = saved(tmp_path, json.dumps({"type": "FeatureCollection", "features": [zone]}), "پهنه.geojson")
    user.open("Parcel check")
    user.fill(BUILDING)
    user.unfold("Load zones and click the map")
    user.field("zones").set_input_files(zones)
    user.page.click(".map-canvas")
    user.page.wait_for_selector(".verdict .tone-bad")
    assert float(user.field("lon").input_value()) == pytest.approx(51.41, abs=2e-4)
    assert float(user.field("lat").input_value()) == pytest.approx(35.805, abs=2e-4)
    assert "<i>Z</i>" in user.read("#result")

    user.page.click(".map-canvas", position={"x": 100, "y": 4})
    user.page.wait_for_selector(".verdict .tone-good")
    assert user.words("outside every zone") in user.read("#result")


def test_a_spectrum_is_drawn_and_saved_for_etabs(user):
    user.open("Code spectrum")
    user.fill({"city": "Tehrn", "vs30": "۳۰۰"})
    user.press("Draw the spectrum")
    assert "Tehran" in user.fault("city")
    user.fill({"city": "تهران"})
    user.press("Draw the spectrum")
    assert user.page.is_visible("#result img")
    # A (S + 1) = 0.35 x 2.75 on soil III in zone 1.
    assert "0.9625" in user.read("#result table")
    periods_s, sa_g = np.loadtxt(user.download("Download for ETABS")).T
    assert np.interp([0, 0.5], periods_s, sa_g) == pytest.approx([0.35 * 1.1, 0.9625])
    assert user.fits_a_phone()

    user.page.click(".language")
    user.page.wait_for_selector(f"html:not([lang={user.code}])")
    user.wait()
    assert user.field("city").input_value() == "تهران"


def test_the_ratios_follow_the_answers(user):
    answers = {
        "slope": "0-15",
        "soil": "medium",
        "foundation": "sound",
        "structure": "brick_untied",
        "floor": "jack_arch",
        "height": "low",
        "openings": "sound",
        "projections": "none",
        "regularity": "regular",
        "facade": "none",
        "quality": "good",
        "extension": "none",
    }
    user.open("Building survey")
    assert "–" in user.read(".gauge strong")
    for given in (answers, {"structure": "steel_braced"}):
        user.fill(given)
        answers |= given
        shown = [float(text) for text in user.page.locator(".gauge strong").all_inner_texts()]
        scored = larzeh.score_survey([answers]).loc[0, ["lr_7", "lr_8", "lr_9"]]
        assert shown == pytest.approx(scored.tolist(), abs=1e-3)
    assert user.fits_a_phone()


def test_a_workbook_of_forms_is_charted(user, tmp_path):
    forms = pd.read_csv(example_folder("qazvin-survey") / "synthetic-forms.csv", dtype=str, comment="#").head(12)
    forms = forms.drop(columns=["district", "important"])
    forms.to_excel(tmp_path / "good.xlsx", index=False)
    forms.loc[2, "quality"] = "goood"
    forms.to_excel(tmp_path / "bad.xlsx", index=False)
    user.open("Building survey")
    user.press("A workbook of forms")
    user.field("forms").set_input_files(tmp_path / "bad.xlsx")
    user.press("Score and chart")
    assert user.read(".problems li").startswith("bad.xlsx")
    assert "4" in user.read(".problems li") and "goood" in user.read(".problems li")

    user.field("forms").set_input_files(tmp_path / "good.xlsx")
    user.press("Score and chart")
    assert user.page.is_visible("#result img >> nth=0") and user.page.is_visible("#result .map-canvas")
    scores = pd.read_excel(user.download("Download for Excel"), "survey_scores", engine="calamine")
    assert scores["id"].tolist() == forms["id"].tolist()


def test_a_record_passes_through_a_borehole(user, tmp_path):
    logs = "borehole,top_m,bottom_m,soil,spt_n\nA,0,10,CL,15\nA,10,30,SM,40\nB,0,30,SM,30\n"
    user.open("Record and soil")
    user.field("records").set_input_files(saved(tmp_path, timed(), "plain.txt"))
    user.press("Analyse")
    assert user.words("Unit") in user.read(".problems") and "--unit" not in user.read(".problems")

    user.field("records").set_input_files(saved(tmp_path, peer(), "hill.AT2"))
    user.field("soil").set_input_files(saved(tmp_path, logs, "logs.csv"))
    user.press("Analyse")
    assert "B" in user.fault("borehole")
    user.fill({"borehole": "A", "method": "linear", "pga": "۰/۰۵"})
    user.press("Analyse")  # the files need not be chosen again
    assert user.page.locator("#result img").count() == 3
    assert f"{abs(SIGNAL_G).max():.3f}" in user.read("#result table >> nth=0")
    assert "0.050" in user.read("#result")
    assert user.fits_a_phone()


def test_a_study_is_uploaded_mended_run_and_explored(user, tmp_path, workspace):
    user.open("Studies")
    files = [saved(tmp_path, STUDY, "town.toml"), saved(tmp_path, SITES.replace("700", "soft"), "sites.csv")]
    user.field("files").set_input_files(files)
    user.press("Upload")
    assert user.read("h1") == "<b>Town</b>"
    user.press("Save and run")
    assert user.read(".problems li").startswith("sites.csv") and "soft" in user.read(".problems li")

    user.field("files").set_input_files(saved(tmp_path, SITES, "sites.csv"))
    user.fill({"scenarios[1].magnitude": "۱۲"})
    user.press("Save and check")
    assert "9.5" in user.fault("scenarios[1].magnitude")
    user.fill({"scenarios[1].magnitude": "۶/۵"})
    user.press("Save and run")
    user.page.wait_for_selector("[data-status=finished]")
    user.wait()

    assert "PGA (g)" in user.read(".map-legend")
    user.fill({"layer": "shaking/scenario_North"})
    assert "Rrup (km)" in user.page.text_content("#explorer select")
    user.page.click(".map-canvas")  # the first site lies in the middle
    expected = larzeh.run(workspace / "town/inputs/study.toml")["shaking"]["PGA"][0]
    assert user.read(".map-popup strong") == "<i>007</i>"
    assert float(user.read(".map-popup td >> nth=0")) == pytest.approx(expected, rel=1e-3)

    with ZipFile(user.download("Download everything")) as archive:
        assert archive.read("inputs/study.toml").decode().splitlines() == STUDY.replace("7.2", "6.5").splitlines()
        assert json.loads(archive.read("results/run.json"))["language"] == user.code
    with user.page.context.expect_page() as opened:
        user.control("Open the report").click()
    opened.value.wait_for_selector(".map-legend i")
    assert user.fits_a_phone()


def test_a_run_shows_progress_and_is_cancelled_and_resumed(gate, user, client):
    user.page.goto(f"{user.address}{new_study(client, QUICK_STUDY)}?lang={user.code}")
    assert user.fits_a_phone()
    user.press("Save and run")
    user.page.wait_for_selector('progress[value="1"][max="4"]')
    user.control("Cancel the run").click()
    user.page.wait_for_selector("[data-status=cancelled]")
    gate.set()
    user.control("Resume the run").click()
    user.page.wait_for_selector("[data-status=finished]")


def test_going_back_shows_the_study_as_saved(gate, user, client, workspace):
    user.page.goto(user.address + new_study(client, {"study.toml": STUDY, "sites.csv": SITES}) + f"?lang={user.code}")
    user.fill({"scenarios[1].magnitude": "6"})
    user.control("Save and run").dblclick()
    user.page.wait_for_selector("progress")
    user.page.go_back()
    user.fill({"scenarios[1].dip": "60"})
    user.press("Save and check")
    assert user.page.is_visible("#checked")
    assert user.field("scenarios[1].magnitude").input_value() == "6"
    assert len(list(workspace.glob("*/runs/*"))) == 1


def test_an_example_opens_with_labelled_fields_and_refuses_a_large_file(user, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 1_000_000)
    user.open("Studies")
    user.press("Collapse risk of Tehran's District 1")
    assert user.field("damage.retrofits[1].type").input_value() == "URM-LP"
    controls = "[...document.querySelectorAll('input:not([type=hidden]), select, textarea')]"
    assert user.page.evaluate(f"{controls}.every(control => control.labels.length === 1)")
    user.field("files").set_input_files(saved(tmp_path, "0" * 1_000_001))
    user.press("Save and check")
    assert user.words("The files are too large.") in user.read("#alert")
