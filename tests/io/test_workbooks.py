import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from larzeh.errors import InputError
from larzeh.io.columns import Date, Id, Integer, Number, Text
from larzeh.io.layers import read_points
from larzeh.io.tables import read_table

COLUMNS = (Id("id", unique=False), Number("damping_pct", unit="%", default=5.0))


def workbook(tmp_path, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(sheet)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_the_sheet_is_found_by_its_header_or_named(tmp_path):
    path = workbook(tmp_path, help=[["Fill in"]], empty=[], یک=[["Title"], [], ["id"], [1]], other=[["id"], ["b"]])
    with pytest.warns(UserWarning, match="only the sheet 'یک'.*other"):
        table = read_table(path, COLUMNS)
    assert (table["id"].tolist(), table.rows.tolist()) == (["1"], [4])
    assert read_table(path, COLUMNS, sheet="OTHER")["id"].tolist() == ["b"]
    assert read_table(path, COLUMNS, sheet="يك")["id"].tolist() == ["1"]
    with pytest.raises(InputError, match="Did you mean 'other'"):
        read_table(path, COLUMNS, sheet="othr")


def test_cells_are_read_as_excel_shows_them(tmp_path):
    def edit(sheet):
        sheet["A2"].number_format = "000"
        sheet["B2"].number_format = "0%"
        sheet.merge_cells("A2:A3")

    rows = [["id", "damping_pct", "date"], [7, 0.07, datetime.date(2003, 12, 26)], [None, "۲/۵", "1382/10/05"]]
    path = workbook(tmp_path, edit, data=rows)
    table = read_table(path, COLUMNS)
    assert table.frame.to_dict("list") == {"id": ["007", "007"], "damping_pct": [7, 2.5]}
    assert table.typed["date"].tolist() == ["2003-12-26", "1382/10/05"]


@pytest.mark.parametrize(("cell", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+1", r"=\?")])
def test_a_failed_formula_does_not_become_the_default(tmp_path, cell, shown):
    with pytest.raises(InputError, match=f"row 2, column damping_pct: '{shown}'"):
        read_table(workbook(tmp_path, data=[["id", "damping_pct"], ["a", cell], ["b", 1]]), COLUMNS)


def test_a_stray_far_cell_is_refused_before_memory_is_taken(tmp_path):
    path = workbook(tmp_path, lambda sheet: sheet.cell(1_000_000, 16_000, "x"), data=[["id"], ["a"]])
    with pytest.raises(InputError, match="1,000,000 rows and 16,000 columns"):
        read_table(path, COLUMNS)


def test_old_workbooks_are_read_as_excel_shows_them():
    path = Path(__file__).parent / "data" / "formats.xls"
    assert read_table(path, COLUMNS, sheet="formats").frame.to_dict("list") == {"id": ["007"], "damping_pct": [7]}
    with pytest.raises(InputError, match="row 2, column damping_pct: '#DIV/0!'"):
        read_table(path, COLUMNS, sheet="error")


def test_a_damaged_old_workbook(tmp_path):
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))
    with pytest.raises(InputError, match="damaged"):
        read_table(tmp_path / "old.xls", COLUMNS)


def test_numbers_stored_as_text(shared):
    table = read_points(shared / "data/iran/persian/TehranAQITable.xlsx", [Id("name"), Number("NO2")])
    assert len(table) == 35
    assert table.frame.iloc[2].tolist() == ["پونک", 81, 51.339197, 35.760153]


def test_a_census_sheet_with_titles_and_a_header_of_two_rows(shared):
    columns = [Text("age", aliases=("سن",)), Integer("people", aliases=("جمع",), blank=True)]
    path = shared / "data/iran/persian/jamiat26.xls"
    table = read_table(path, columns, sheet="بوئین زهرا2601")
    assert (table["age"][0], table["people"][0], table.rows[0]) == ("تمامي سنين", 122994, 7)


def test_unpadded_jalali_dates(shared):
    typed = read_table(
        shared / "data/iran/persian/Tehran_ElectricityConsumption_97to97.xlsx", [Number("T1", blank=True)]
    ).typed
    days = read_table(typed, [Date("column_2", blank=True)])["column_2"]
    assert days[0] == np.datetime64("2018-03-21")
    assert days[31] == np.datetime64("2018-04-21")
