import gc
import json
import sqlite3
import tempfile
import tracemalloc
from contextlib import closing

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import larzeh
from larzeh import spill
from larzeh.notices import collect_warnings

STUDY = """
format = 1
title = "Every long table"
[sites]
boundary = "town.geojson"
cell_m = 1000
vs30 = 350
code = { zone = 1 }
[ground_motion]
models = { CampbellBozorgnia2008 = 0.5, AkkarBommer2010 = 0.5 }
imts = ["PGA", "SA(0.3)", "SA(1.0)"]
"""
SCENARIO = """
[[scenarios]]
name = "{name}"
magnitude = 6.9
trace = [[51.2, {lat}], [51.6, {lat}]]
dip = 90
rake = 0
top_km = 0
width_km = 15
"""
SCENARIOS = SCENARIO.format(name="=North", lat=35.77) + SCENARIO.format(name="جنوب", lat=35.68)
RISK = """
[hazard]
detail_sites = "all"
disaggregation = { sites = ["1"] }
[[hazard.faults]]
name = "F"
trace = [[51.0, 35.85], [51.4, 35.85]]
dip = 90
rake = 0
top_km = 0
bottom_km = 15
magnitudes = [7.0]
annual_rates = [0.01]
[buildings]
file = "buildings.geojson"
m2_per_person = { night = 20 }
[damage]
budget = 20000
[[damage.retrofits]]
type = "URM-LP"
code_level = "low"
cost_per_m2 = 40
"""


def write_geojson(path, shapes, properties):
    features = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": own}
        for shape, own in zip(shapes, properties, strict=True)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")


def write_study(folder, text):
    write_geojson(folder / "town.geojson", [shapely.box(51.36, 35.70, 51.42, 35.75)], [{}])
    lon, lat = np.random.default_rng(0).uniform([51.37, 35.71], [51.41, 35.74], (30, 2)).T
    footprints = list(shapely.box(lon, lat, lon + 2e-4, lat + 2e-4))
    footprints[-1] = footprints[-1].union(shapely.box(lon[-1] + 3e-4, lat[-1], lon[-1] + 4e-4, lat[-1] + 1e-4))
    kinds = [{"type": "URM-LP" if row % 3 else "C1M-low", "floor_area_m2": 100 + row} for row in range(30)]
    write_geojson(folder / "buildings.geojson", footprints, kinds)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def contents(path):
    if path.suffix != ".gpkg":
        return path.read_bytes()
    with closing(sqlite3.connect(path)) as package:
        layers = [name for (name,) in package.execute("select table_name from gpkg_contents")]
        tables = [*layers, *(f"rtree_{name}_geom" for name in layers), "gpkg_geometry_columns", "gpkg_ogr_contents"]
        rows = {name: package.execute(f'select * from "{name}" order by 1').fetchall() for name in tables}
        extents = package.execute("select table_name, min_x, min_y, max_x, max_y from gpkg_contents").fetchall()
        return rows, extents, sorted(package.execute("select name, sql from sqlite_master"))


@pytest.fixture
def always_spilled(monkeypatch):
    monkeypatch.setattr(spill, "LEAST_SPILLED_BYTES", 0)


def test_results_kept_on_disk_and_written_in_pieces_are_those_held_whole(tmp_path, monkeypatch):
    study = write_study(tmp_path, STUDY + SCENARIOS + RISK)
    with collect_warnings():
        whole = larzeh.run(study, tmp_path / "whole", report=False)
        monkeypatch.setattr(spill, "LEAST_SPILLED_BYTES", 0)
        monkeypatch.setattr(spill, "VALUES_PER_BLOCK", 150)
        pieced = larzeh.run(study, tmp_path / "pieced", report=False)
    assert list(pieced) == list(whole)
    assert {"raised_spectrum", "hazard_curves_quantiles", "collapse_rate_by_building", "retrofit_plan"} < set(whole)
    for name, frame in whole.items():
        pd.testing.assert_frame_equal(pieced[name], frame, check_exact=True, obj=name)
    names = json.loads((tmp_path / "whole" / "run.json").read_text(encoding="utf-8"))["outputs"]
    assert [name for name in names if contents(tmp_path / "pieced" / name) != contents(tmp_path / "whole" / name)] == []
    layer = pyogrio.read_info(tmp_path / "pieced" / "damage_buildings.gpkg", layer="North")
    assert (layer["geometry_type"], layer["features"]) == ("MultiPolygon", 30)
    assert pyogrio.get_gdal_config_option("OGR_SQLITE_SYNCHRONOUS") is None


def test_a_run_that_returns_no_tables_writes_them_all(tmp_path):
    study = write_study(tmp_path, STUDY + SCENARIOS)
    with collect_warnings():
        assert larzeh.run(study, tmp_path / "out", report=False, tables=False) == {}
        assert {path.stem for path in (tmp_path / "out").glob("*.csv")} == set(larzeh.run(study))


def test_a_large_array_takes_no_memory_of_the_process_and_survives_a_release():
    tracemalloc.start()
    values = spill.zeros((4, 1_000_000))
    _now, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < values.nbytes / 20
    assert not values.any()
    for block in spill.blocks(values.shape[1], len(values)):
        values[:, block] = np.arange(block.start, block.stop)
    assert (values == np.arange(1_000_000)).all()


def test_spilled_arrays_leave_no_file_and_never_use_up_the_open_files(always_spilled, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    arrays = [spill.zeros((2,), np.int64) for _ in range(300)]
    assert 0 < sum(not array.flags.owndata for array in arrays) < 200
    del arrays
    gc.collect()
    assert list(tmp_path.iterdir()) == []
    assert not spill.zeros((2,)).flags.owndata


def test_without_a_temporary_folder_an_array_is_held_in_memory(always_spilled, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert spill.zeros((2, 3)).tolist() == [[0, 0, 0], [0, 0, 0]]
    assert spill.zeros((2, 0)).shape == (2, 0)
