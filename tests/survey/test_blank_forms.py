import openpyxl
import pandas as pd
import pytest
from pyxform.xls2xform import convert

import larzeh
from larzeh.io.survey_forms import read_forms
from larzeh.survey.questions import ANSWERS, FIELDS, KEYS
from validation.survey import WORKED_FORM


@pytest.mark.parametrize(("options", "wording"), [([], "persian"), (["--english"], "english")])
def test_the_workbook_comes_back_as_it_was_filled(tmp_path, cli, options, wording):
    path = tmp_path / "فرم.xlsx"
    assert cli("form", path, *options).code == 0
    book = openpyxl.load_workbook(path)
    sheet = book["forms"]
    assert bool(sheet.sheet_view.rightToLeft) == (wording == "persian")
    columns = {cell.value: cell.column for cell in sheet[3]}
    assert all(cell.value for cell in sheet[2])
    for name, answer in (WORKED_FORM | {"id": "007"}).items():
        cell = sheet.cell(4, columns[getattr(FIELDS[name], wording)])
        if name in KEYS:
            rule = next(rule for rule in sheet.data_validations.dataValidation if cell.coordinate in rule.sqref)
            offered = [row[0].value for row in book["lists"][rule.formula1.partition("!")[2]]]
            answer = offered[KEYS[name].index(answer)]
        cell.value = answer
    book.save(path)
    row = cli("survey", path, "--csv").rows[0]
    assert (row["id"], row["lr_7"]) == ("007", "0.47355")
    assert cli("form", path).code == 2


@pytest.fixture
def xlsform(tmp_path, cli):
    assert cli("form", tmp_path / "phone.xlsx", "--phone").code == 0
    return tmp_path / "phone.xlsx"


def test_pyxform_accepts_the_phone_form(xlsform):
    converted = convert(str(xlsform), validate=False)
    for part in ('type="geopoint"', 'mediatype="image/*"', 'lang="Persian (fa)"', 'lang="English (en)"', "نیمه اسکلت"):
        assert part in converted.xform
    assert not [warning for warning in converted.warnings if "max-pixels" not in warning]


@pytest.mark.parametrize("style", ["kobo", "kobo labels", "odk"])
def test_a_phone_export_is_read(xlsform, tmp_path, style):
    exported = {"start": "2026-01-05T09:00:00"}
    for row in pd.read_excel(xlsform, engine="calamine").to_dict("records"):
        name = row["label::Persian (fa)"] if style == "kobo labels" else row["name"]
        if row["type"] == "begin_group":
            prefix = name + ("-" if style == "odk" else "/")
        elif row["name"] in WORKED_FORM:
            answer = WORKED_FORM[row["name"]]
            if style == "kobo labels" and row["name"] in KEYS:
                answer = ANSWERS[row["name"]][KEYS[row["name"]].index(answer)].persian
            exported[prefix + name] = answer
    exported |= {
        "kobo": {"location": "36.28 50.01 1300 5", "_location_latitude": 36.28, "_location_longitude": 50.01, "_id": 9},
        "kobo labels": {"موقعیت": "36.28 50.01 1300 5", "_id": 9, "_uuid": "a", "_index": 1},
        "odk": {"location-Latitude": 36.28, "location-Longitude": 50.01, "location-Altitude": 1300, "KEY": "uuid:a"},
    }[style]
    path = tmp_path / "export.csv"
    pd.DataFrame([exported]).to_csv(path, index=False, sep="," if style == "odk" else ";")
    assert larzeh.score_survey(path).loc[0, ["id", "lr_7"]].tolist() == ["worked", 0.47355]
    forms = read_forms(path)
    assert (forms.lon[0], forms.lat[0]) == (50.01, 36.28)
