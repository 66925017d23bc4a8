import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import PGA
from larzeh.hazard.curves import compute_hazard
from larzeh.study.loading import load_study
from tests.hazard.models import DATA

HEAD = """
format = 1
title = "Test"
[sites]
file = "sites.csv"
[ground_motion]
models = { AkkarBommer2010 = 0.6, KaleEtAl2015Iran = 0.4 }
imts = ["SA(1.0)", "PGA", "PGV"]
[hazard]
rupture_step_km = 5
"""
FAULT = """
[[hazard.faults]]
name = "thrust"
trace = [[51.15, 35.77], [51.45, 35.83], [51.70, 35.82]]
dip = 45
dip_direction = "N"
rake = 90
bottom_km = 15
a_value = 2.5
b = 0.9
mmax = 7.0
"""
AREA = """
[[hazard.areas]]
name = "background"
polygon = [[51.0, 35.3], [52.0, 35.3], [52.0, 36.0], [51.0, 36.0]]
depth_km = [10, 15]
depth_weights = [0.7, 0.3]
planes = [{ strike = 280, dip = 50, rake = 90, weight = 0.6 }, { strike = 100, dip = 90, rake = 0, weight = 0.4 }]
aspect_ratio = 1.5
a_value = 3.2
b = 1.0
mmin = 4.5
mmax = 6.0
"""
REST = """
[[hazard.points]]
lon = 51.5
lat = 35.5
depth_km = 10
strike = 0
dip = 90
rake = 0
scaling = "PointMSR"
aspect_ratio = 1
magnitudes = [5.05, 5.15, 5.25]
annual_rates = [3e-4, 2e-4, 1e-4]
[[hazard.faults]]
trace = [[52.4, 35.70], [51.7, 35.87]]
dip = 75
dip_direction = "N"
rake = 0
bottom_km = 15
floating = false
magnitudes = [7.0, 7.2]
annual_rates = [4e-4, 2e-4]
"""
TREE = """
[[hazard.recurrence]]
name = "own"
weight = 0.5
[[hazard.recurrence]]
name = "province"
weight = 0.5
beta = 2.0
annual_rate = 0.5
rate_magnitude = 4.5
mmax = 6.8
background_share = 0.4
[[hazard.mmax]]
weight = 0.7
[[hazard.mmax]]
relation = "Nowroozi1985"
weight = 0.3
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "sites.csv").write_text("id,lon,lat,vs30\nz,51.4,35.9,300\n007,51.4,35.7,760\n", encoding="utf-8")

    def write(text, head=HEAD):
        (tmp_path / "study.toml").write_text(head + text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


def rates(path):
    return larzeh.run(path)["hazard_curves"].annual_rate.to_numpy()


def write_layer(path, kind, *features):
    members = [
        {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": at}} for own, at in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": members}), encoding="utf-8")


def test_the_study_file_and_nrml_give_the_same_hazard(study):
    typed = rates(study(FAULT + AREA + REST))
    assert rates(study(f"sources = '{DATA / 'nrml-example.xml'}'")) == pytest.approx(typed, rel=1e-6)


def test_layers_give_the_same_hazard_and_their_attributes_win(study, tmp_path):
    trace, ring = (
        [[51.15, 35.77], [51.45, 35.83], [51.70, 35.82]],
        [[51, 35.3], [52, 35.3], [52, 36], [51, 36], [51, 35.3]],
    )
    gem = {
        "average_dip": "(45,30,60)",
        "dip_dir": "N",
        "slip_type": "Reverse",
        "net_slip_rate": "(1.2,1.0,1.4)",
        "largest": 7.0,
    }
    write_layer(tmp_path / "faults.geojson", "LineString", (gem, trace))
    write_layer(tmp_path / "zones.geojson", "Polygon", ({"a_value": 3.2, "b": 1.0}, [ring]))
    (tmp_path / "grid.csv").write_text("lon,lat,annual_rate,depth_km\n51.5,35.5,0.02,8\n", encoding="utf-8")
    point = "[[hazard.points]]\ndip = 60\nrake = 90\nb = 1\nmmin = 5\nmmax = 6.5\n"
    zones = re.sub("polygon = .*", "file = 'zones.geojson'", AREA).replace("b = 1.0", "beta = 1.1")
    faults = "[[hazard.faults]]\nfile = 'faults.geojson'\ncolumns = { mmax = 'largest' }\n"
    faults += "dip = 80\nbottom_km = 15\nb = 0.9\na_value = 1\n"
    assert not [each for each in larzeh.check(study(f"{faults}{zones}{point}file = 'grid.csv'")) if "column" in each]
    from_layers = rates(study(f"{faults}{zones}{point}file = 'grid.csv'"))
    typed = FAULT.replace("a_value = 2.5", "slip_mm_yr = 1.2") + AREA + point
    assert from_layers == pytest.approx(
        rates(study(f"{typed}lon = 51.5\nlat = 35.5\ndepth_km = 8\nannual_rate = 0.02"))
    )


def test_a_feature_with_no_dip_direction_is_refused_with_its_row(study, tmp_path):
    trace = [[51.15, 35.77], [51.70, 35.82]]
    write_layer(tmp_path / "faults.geojson", "LineString", ({"dip_dir": "N"}, trace), ({"dip_dir": None}, trace))
    with pytest.raises(InputError, match=r"faults.geojson, row 2, column dip_direction: .* beside `file` .*either"):
        larzeh.check(study(re.sub("trace = .*", "file = 'faults.geojson'", FAULT).replace('dip_direction = "N"', "")))


def test_a_value_that_a_whole_layer_lacks_is_reported_once(study, tmp_path):
    write_layer(tmp_path / "faults.geojson", "LineString", *[({"rake": 90}, [[51.15, 35.77], [51.70, 35.82]])] * 30)
    with pytest.raises(InputError, match=r"row 1, column dip: .* rows: 2, 3, .* 9 and 21 more") as caught:
        larzeh.check(study(re.sub("trace = .*", "file = 'faults.geojson'", FAULT).replace("dip = 45", "")))
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize("keys", ["top_km = 3\ntrace_at = 'surface'", "floating = false"])
def test_a_fault_that_dips_either_way_is_the_mean_of_its_two_sides(study, keys):
    north, south, either = (rates(study(FAULT.replace('"N"', f'"{side}"') + keys)) for side in ("N", "S", "either"))
    assert either == pytest.approx((north + south) / 2)
    assert north != pytest.approx(south, rel=0.1)


def test_a_users_own_model_of_hypocentral_distance_is_summed_as_well_as_the_others(study, tmp_path):
    (tmp_path / "own.csv").write_text("imt,m,log_r,site_1,sigma\nPGA,0.36,-1,0.9,0.3\n", encoding="utf-8")
    keys = "log_base = 10\nacceleration_unit = 'cm/s2'\ndistance = 'rhypo'\ncomponent = 'geometric_mean'\n"
    ranges = "site_limits = []\nmagnitude_range = [4, 8]\ndistance_range_km = [0, 300]\n"
    (tmp_path / "own.toml").write_text(f"coefficients = 'own.csv'\n{keys}{ranges}", encoding="utf-8")
    head = re.sub(
        r"models = .*\nimts = .*", "models = { own = 1 }\nown_models = { own = 'own.toml' }\nimts = ['PGA']", HEAD
    )
    model = load_study(study(FAULT + AREA, head)).prepared["hazard"].model
    fast, plain = (
        compute_hazard(
            replace(model, settings=replace(model.settings, exact=exact)),
            Sites.at(51.4, 35.9, 400),
            [PGA],
            return_periods=[475, 2475],
        ).motion
        for exact in (False, True)
    )
    assert plain.min() > 0.05
    assert fast == pytest.approx(plain, rel=0.005)


def test_the_tables_agree_with_one_another(study):
    tables = larzeh.run(study("levels = { PGA = [0.3, 0.1] }\n" + FAULT + AREA + TREE))
    curves, maps = tables["hazard_curves"], tables["hazard_map"]
    assert list(curves) == ["site", "imt", "level", "annual_rate"]
    assert list(maps) == ["site", "lon", "lat", "return_period", "SA(1.0)", "PGA", "PGV"]
    assert maps[["site", "return_period"]].to_numpy().tolist() == [["z", 475], ["z", 2475], ["007", 475], ["007", 2475]]
    assert curves.query("site == 'z' and imt == 'PGA'").level.tolist() == [0.1, 0.3]

    branches = tables["hazard_curves_branches"].eval("part = weight * annual_rate")
    assert branches.branch.nunique() == 8
    assert branches.groupby(["site", "imt", "level"], sort=False).part.sum().to_numpy() == pytest.approx(
        curves.annual_rate
    )
    velocity = curves.query("site == '007' and imt == 'PGV'")
    assert np.interp(np.log(475), -np.log(velocity.annual_rate + 1e-30), velocity.level) == pytest.approx(
        maps.PGV[2], rel=0.03
    )

    spectrum = tables["uniform_hazard_spectra"].query("site == '007' and return_period == 475")
    assert spectrum.query("curve == 'mean'").sa_g.tolist() == [maps.PGA[2], maps["SA(1.0)"][2]]
    by_model = tables["hazard_map_models"].query("site == '007' and return_period == 475").set_index("model").PGA
    assert spectrum.query("period_s == 0").set_index("curve").sa_g[by_model.index].tolist() == by_model.tolist()
    sensitivity = tables["hazard_sensitivity"].query("site == '007' and return_period == 475").set_index("choice").PGA
    assert sensitivity[by_model.index].tolist() == by_model.tolist()

    assert tables["design_earthquakes"].level.tolist() == maps.PGA.tolist()
    assert tables["conditional_spectra"].query("period_s == 0").sa_g.to_numpy() == pytest.approx(maps.PGA)
    for name in ("disaggregation", "disaggregation_sources"):
        totals = tables[name].groupby(["site", "return_period"], sort=False).annual_rate.sum()
        assert totals.to_numpy() == pytest.approx(1 / maps.return_period, rel=0.01)

    province = tables["source_rates"].query("branch == 'province / Mmax'").annual_rate.sum()
    assert province == pytest.approx(0.5 * (np.exp(-2 * 0.5) - np.exp(-2 * 2.3)) / (1 - np.exp(-2 * 2.3)))


def test_results_do_not_depend_on_the_number_of_workers(study, tmp_path):
    path = study(FAULT + AREA)
    sites = pd.DataFrame({"lon": np.linspace(51, 52, 40), "lat": 35.7, "vs30": np.linspace(200, 900, 40)})
    sites.to_csv(tmp_path / "sites.csv", index_label="id")
    one, three = (larzeh.run(path, workers=workers) for workers in (1, 3))
    for name, table in one.items():
        pd.testing.assert_frame_equal(table, three[name], check_exact=True)
    assert one["design_earthquakes"].site.nunique() == 1


@pytest.mark.parametrize("keys", ["return_periods = []", "max_distance_km = 1"])
def test_the_report_is_written_whatever_is_missing(study, tmp_path, keys, monkeypatch):
    monkeypatch.setattr("larzeh.report.figures.DOTS_PER_INCH", 20)
    larzeh.run(study(f"{keys}\n{REST}"), tmp_path / "out")
    assert "Hazard curves at site" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "There are no sources"),
        ("sources = 'faults.shp'", "is not NRML"),
        (FAULT + FAULT, "same name: thrust"),
        (FAULT.replace("a_value = 2.5", ""), "no rate: thrust"),
        (FAULT + "slip_mm_yr = 1", "given twice"),
        (FAULT.replace("a_value", "annual_rate"), "from which magnitude"),
        (FAULT.replace("b = 0.9", ""), "faults[1].b"),
        (FAULT.replace("7.0", "'Nowrozi'"), "Did you mean 'Nowroozi1985'"),
        (FAULT.replace("dip_direction", "#"), "dip direction is missing"),
        (FAULT.replace("a_value = 2.5", "slip_mm_yr = 0"), "rate of zero"),
        (FAULT.replace("51.15, 35.77", "513000, 3960000"), "513000"),
        (AREA.replace("0.7, 0.3", "0.7, 0.7"), "sum to 1.4"),
        (FAULT + AREA + TREE.replace("0.7", "0.6"), "hazard.mmax: The weights"),
        (FAULT + AREA + TREE.replace("background_share", "#"), "recurrence[2].background_share"),
        (FAULT + TREE.replace("background_share = 0.4", "sources = ['thrist']"), "Did you mean 'thrust'"),
        (FAULT + "[[hazard.recurrence]]\nname = 'a'\nfit = 'weichert'", "needs a [catalogue]"),
        ("detail_sites = 7\n" + FAULT, "No site has the id '7'"),
        ("disaggregation.imts = 'SA(0.3)'\n" + FAULT, "not among the imts"),
        ("return_periods = [0]\n" + FAULT, "return_periods[1]"),
        ("levels = [0, 1]\n" + FAULT, "levels"),
        ("earlier_study = { name = 'a', pga_g = 0.3, return_period = 75 }\n" + FAULT, "earlier_study"),
    ],
)
def test_bad_input_is_refused_before_computing(study, text, said):
    with pytest.raises(InputError, match=re.escape(said)):
        larzeh.check(study(text))


def test_swapped_coordinates_are_reported_by_the_check(study):
    warnings = larzeh.check(study(re.sub(r"\[(5[\d.]+), (3[\d.]+)\]", r"[\2, \1]", FAULT.replace('"N"', '"E"'))))
    assert any("far from every source" in warning for warning in warnings)


EARTHQUAKES = Path(larzeh.__file__).parent / "examples/ardabil-spectrum/earthquakes.csv"
CATALOGUE = f"""
[catalogue]
files = [{{ file = '{EARTHQUAKES}', magnitude_type = "Ms" }}]
centre = [48.29, 38.25]
radius_km = 200
completeness = [{{ year = 1964, magnitude = 5.3 }}]
max_magnitude = 7.8
[[hazard.recurrence]]
name = "fit"
fit = "weichert"
mmin = 5.5
"""


def test_a_catalogues_fit_fills_its_own_region(study):
    zone = "[[hazard.areas]]\npolygon = 'catalogue'\ndepth_km = 10\ndip = 90\nrake = 0\nstrike = 0\nmmax = 8\n"
    path = study(zone + CATALOGUE)
    prepared = load_study(path).prepared
    fit, model = prepared["catalogue"].fits["weichert"], prepared["hazard"].model
    assert model.source_branches[0].value[0].rate_above([5.5, 7]) == pytest.approx(fit.rate_above([5.5, 7]))
    assert model.tree.sources[0].area_km2 == pytest.approx(np.pi * 200**2, rel=0.01)
    assert not any("partly outside" in warning for warning in larzeh.check(path))


def test_a_source_outside_the_catalogues_region_is_reported(study):
    assert any("partly outside its region (1): thrust" in warning for warning in larzeh.check(study(FAULT + CATALOGUE)))


def test_gems_faults_release_their_moment_rates(study, shared):
    layer = shared / "data/iran/faults/block_model_north_iran.geojson"
    keys = f"[[hazard.faults]]\nfile = '{layer}'\nwhere = {{ fid = ['anf018', 'anf045'] }}\nrake = 0\nb = 1\nmmin = 0\n"
    model = load_study(study(keys + "slip_mm_yr = 2")).prepared["hazard"].model
    for source, bins in zip(model.tree.sources, model.source_branches[0].value, strict=True):
        assert source.surfaces[0].bottom_km == pytest.approx(15)
        released = bins.annual_rates @ 10 ** (1.5 * bins.magnitudes + 9.05)
        assert released == pytest.approx(3e10 * source.area_km2 * 1e6 * source.slip_mm_yr / 1000, rel=0.005)
