import csv
import sqlite3
from contextlib import closing

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rasterio
import shapely

from larzeh.io import writers
from larzeh.io.columns import Id, Number
from larzeh.io.gis_writers import write_layer, write_raster
from larzeh.io.tables import read_table
from larzeh.io.writers import csv_text, write_csv, write_workbook

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@x", "=cmd|' /C calc'!A0"]
IDS = [*FORMULAS, "007", "-5", "+98", "'=a", "'b", "تهران", 'a,"b"', "a\nb", "#1", "NA", "<r><t>x</t></r>", '="1"']


def test_csv_values():
    frame = pd.DataFrame(
        {
            "id": ["007", None],
            "x": [-1.23456789e-9, -0.0],
            "y": [0.1 + 0.2, np.nan],
            "n": pd.array([3, None], dtype="Int64"),
            "ok": [True, False],
            "mixed": [True, 2.50],
            "day": np.array(["0958-02-23", "NaT"], dtype="datetime64[ms]"),
        }
    )
    assert csv_text(frame) == "id,x,y,n,ok,mixed,day\n007,-1.23456789e-09,0.3,3,true,true,0958-02-23\n,0,,,false,2.5,\n"
    assert csv_text(frame[:0]) == "id,x,y,n,ok,mixed,day\n"
    assert csv_text(frame[["y"]]) == 'y\n0.3\n""\n'


@pytest.mark.parametrize("ids", [IDS, *([text] for text in IDS)])
def test_text_is_no_formula_and_survives_a_round_trip(tmp_path, ids):
    path = tmp_path / "a.csv"
    write_csv(pd.DataFrame({"id": ids, "=x": -1.5}), path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfid,'=x\n")
    with path.open(encoding="utf-8-sig", newline="") as file:
        for typed, (cell, number) in zip(ids, list(csv.reader(file))[1:], strict=True):
            assert cell == (f"'{typed}" if typed in [*FORMULAS, "'=a", '="1"'] else typed)
            assert number == "-1.5"
    assert read_table(path, [Id("id"), Number("=x")])["id"].tolist() == ids


def test_workbook_cells_keep_their_kind(tmp_path):
    frame = pd.DataFrame({"id": IDS, "x": [1.5, np.nan, np.inf] + [0] * (len(IDS) - 3), "ok": True})
    write_workbook({"a/b": frame}, tmp_path / "a.xlsx", right_to_left=True)
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["a_b"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(text, "s") for text in IDS]
    assert [cell.value for cell in sheet["B"][1:4]] == [1.5, None, "inf"]
    assert sheet["C2"].value is True
    assert sheet.sheet_view.rightToLeft


def test_a_long_table_goes_on_in_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "_SHEET_ROWS", 2)
    write_workbook({"n" * 40: pd.DataFrame({"x": [1, 2, 3]})}, tmp_path / "a.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [list(sheet.values) for sheet in sheets] == [[("x",), (1,), (2,)], [("x",), (3,)]]


def test_failures_to_write_are_os_errors(tmp_path):
    frame, absent = pd.DataFrame({"x": [1]}), tmp_path / "absent"
    with pytest.raises(OSError):
        write_workbook({"a": frame}, absent / "a.xlsx")
    with pytest.raises(OSError):
        write_layer(absent / "a.gpkg", "a", frame, shapely.points([[51, 35]]))


@pytest.mark.parametrize("folder", ["نتایج", "new!"])
def test_layers_keep_every_column_whatever_its_name(tmp_path, folder):
    path = tmp_path / folder / "a.gpkg"
    path.parent.mkdir()
    frame = pd.DataFrame(
        {"fid": ["007", None], "geom": [1, 2], "PGA": [0.5, np.nan], "pga": [True, None], 'SA(1.0) "x"': ["ری", "b"]}
    )
    shapes = np.array([shapely.box(51, 35, 52, 36), shapely.MultiPolygon([shapely.box(52, 35, 53, 36)])])
    write_layer(path, "cells", frame, shapes)
    write_layer(path, "none", frame[:0], shapes[:0])
    with closing(sqlite3.connect(path)) as database:
        rows = database.execute('SELECT fid, geom, PGA, pga_2, "SA(1.0) ""x""" FROM cells').fetchall()
        layers = database.execute("SELECT table_name, geometry_type_name, srs_id FROM gpkg_geometry_columns").fetchall()
    assert rows == [("007", 1, 0.5, 1, "ری"), (None, 2, None, None, "b")]
    assert layers == [("cells", "MULTIPOLYGON", 4326), ("none", "GEOMETRY", 4326)]


def test_raster(tmp_path):
    write_raster(tmp_path / "a.tif", {"SA(1.0)": [[1, np.nan]], "پوش": [[3, 4]]}, 500_000, 3_900_000, 500, "EPSG:32639")
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert raster.descriptions == ("SA(1.0)", "پوش")
        assert tuple(raster.bounds) == (500_000, 3_899_500, 501_000, 3_900_000)
        assert raster.crs.to_epsg() == 32639
        assert raster.read(masked=True).tolist() == [[[1, None]], [[3, 4]]]
