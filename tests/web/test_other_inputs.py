"""The inputs and downloads that the walks in the browser do not reach."""

import io
import re
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import larzeh
from larzeh.examples import example_folder
from tests.records.samples import peer, saved
from tests.web.samples import problems, upload

BUILDING = {"importance": "medium", "storeys": "9", "length_m": "25", "measures": "general", "trench": "none"}


def word_text(response):
    with ZipFile(io.BytesIO(response.content)) as document:
        return document.read("word/document.xml").decode()


def test_a_shapefile_of_traces_takes_the_typed_fault_and_is_a_screening(client, tmp_path):
    trace = shapely.to_wkb([shapely.LineString([(51.4, 35.8), (51.5, 35.8)])])
    shape = {"geometry_type": "LineString", "crs": "EPSG:4326"}
    pyogrio.raw.write(tmp_path / "traces.shp", trace, [np.array(["F"], dtype=object)], ["name"], **shape)
    parts = {path.name: path.read_bytes() for path in tmp_path.glob("traces.*")}
    typed = BUILDING | {"max_displacement_m": "1.5", "design_displacement_m": "0.7", "lon": "۵۱/۴۵", "lat": "35.8"}
    assert "width" in problems(upload(client, parts, "/parcel", "traces", **typed))
    assert "Screening only. Not allowed" in upload(client, parts, "/parcel", "traces", half_width_m="100", **typed).text


def test_a_sheet_from_the_practice_zones_says_so(client):
    typed = BUILDING | {"practice": "on", "lon": "51.44", "lat": "35.805", "action": "word"}
    assert "must not be used for a permit" in word_text(client.post("/parcel", data=typed))


def test_a_missing_fault_is_named_by_its_labels(client):
    shown = problems(client.post("/parcel", data=BUILDING))
    assert "“Slip rate (mm/yr)”" in shown and "slip_mm_yr" not in shown


def test_a_profile_gives_the_numbers_of_the_python_function(client, tmp_path):
    layers = "thickness_m,vs_m_s,unit_weight_kn_m3,curve\n20,250,18,vd91_pi15\n,760,22,halfspace\n"
    files = {"records": ("a.AT2", peer()), "soil": ("p.csv", layers)}
    response = client.post("/record", data={"soil_kind": "profile", "method": "eql", "action": "workbook"}, files=files)
    got = pd.read_excel(io.BytesIO(response.content), "surface_spectrum", engine="calamine")
    profile, record = saved(tmp_path, layers, "p.csv"), saved(tmp_path, peer(), "a.AT2")
    expected = larzeh.site_response(profile, record, method="eql", periods=got["period_s"].tolist())
    assert got["psa_g"].tolist() == pytest.approx(expected["psa_g"].tolist())


def test_the_survey_gives_blank_forms_and_a_report(client):
    phone = client.post("/survey/forms", data={"action": "phone"}).content
    assert {"survey", "choices"} <= set(pd.read_excel(io.BytesIO(phone), None, engine="calamine"))
    assert client.post("/survey/forms", data={"action": "blank"}).content.startswith(b"PK")
    forms = "".join((example_folder("qazvin-survey") / "synthetic-forms.csv").read_text("utf-8").splitlines(True)[:3])
    assert "synthetic-001" in word_text(upload(client, {"forms.csv": forms}, "/survey/forms", "forms", action="word"))


def test_the_language_follows_the_browser_until_one_is_chosen(client):
    def shown(path):
        return re.search('<html lang="(..)"', client.get(path, headers={"Accept-Language": "fa-IR,en"}).text)[1]

    assert [shown(path) for path in ("/", "/?lang=xx", "/?lang=en", "/parcel")] == ["fa", "fa", "en", "en"]
