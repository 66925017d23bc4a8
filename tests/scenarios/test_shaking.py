import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from pyproj import Transformer

import larzeh
from larzeh.errors import InputError
from larzeh.geo.sites import Sites
from larzeh.geo.surface import fault_surface
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.scenario import Scenario
from larzeh.study.stages.scenarios import computing
from validation.scenario import distance_check, paper_cases, peak_motion_checks

SOUTH = {"name": "ری", "magnitude": 6.7, "trace": [[51.19, 35.56], [51.51, 35.59]], "top_km": 6, "width_km": 14}
WITH_CODE = 'file = "sites.csv"\ncode.zone = 1'
MESH = 'boundary = "city.geojson"\ncell_m = 2000\nvs30 = 400\ncode.zone = 1'
CITY = (shapely.Polygon([(51.2, 35.55), (51.6, 35.6), (51.4, 35.85)]), {})


def pga(study, models, more=""):
    return larzeh.run(study({}, motion=f'models = {{ {models} }}\nimts = ["PGA"]\n{more}'))["shaking"].PGA[:3]


def test_the_tables_of_the_paper_are_reproduced():
    assert [check for check in [*peak_motion_checks(), distance_check()] if not check.passed] == []


def test_the_published_site_term_halves_the_papers_value_on_soft_soil():
    case = paper_cases("published").query("fault == 'Mosha' and soil == 'III' and distance_km == 0")
    assert case.PGA.item() * 981 == pytest.approx(612, abs=1)


def test_the_envelope_is_the_largest_and_names_its_fault(study):
    tables = larzeh.run(study({}, SOUTH))
    shaking = tables["shaking"]
    assert list(shaking) == ["site", "lon", "lat", "scenario", "PGA", "SA(1.0)"]
    assert shaking.site.tolist() == ["007", "b", "a"] * 3
    assert shaking.scenario.unique().tolist() == ["North", "ری", "envelope"]
    values = shaking[["PGA", "SA(1.0)"]].to_numpy().reshape(3, 3, 2)
    assert (values[2] == np.maximum(values[0], values[1])).all()
    assert tables["governing_fault"].PGA[[0, 2]].tolist() == ["North", "ری"]


def test_models_are_averaged_in_their_logs(study):
    first, second = pga(study, "CampbellBozorgnia2008 = 1"), pga(study, "KaleEtAl2015Iran = 1")
    both = pga(study, "CampbellBozorgnia2008 = 0.6, KaleEtAl2015Iran = 0.4")
    assert both.tolist() == pytest.approx(first**0.6 * second**0.4)


def test_one_sigma_up_is_the_models_own_factor(study):
    # Campbell & Bozorgnia (2003): sigma = c16 - 0.07 M, with c16 = 0.920 for PGA.
    model = "CampbellBozorgnia2003 = 1"
    assert (pga(study, model, "n_sigma = 1") / pga(study, model)).tolist() == pytest.approx([np.exp(0.416)] * 3)


def test_results_depend_on_neither_chunks_nor_the_code(study, layer, monkeypatch):
    layer("city.geojson", CITY)
    whole = larzeh.run(study({}, SOUTH, sites=MESH))
    monkeypatch.setattr(computing, "_VALUES_PER_CHUNK", 1000)
    for name, table in larzeh.run(study({}, SOUTH, sites=MESH)).items():
        pd.testing.assert_frame_equal(table, whole[name], rtol=1e-12)
    plain = larzeh.run(study({}, SOUTH, sites=MESH.removesuffix("code.zone = 1")))
    pd.testing.assert_frame_equal(plain["shaking"], whole["shaking"], rtol=1e-12)


def test_spectra_are_set_against_the_code_for_each_sites_soil(study):
    tables = larzeh.run(study({}, sites=WITH_CODE))
    spectra = tables["scenario_spectra"]
    assert spectra[spectra.period_s == 0.2].code_g.tolist() == pytest.approx([0.875, 0.875, 0.9625])
    assert spectra[spectra.period_s == 1].sa_g.tolist() == pytest.approx(tables["shaking"]["SA(1.0)"][:3])

    near = spectra[(spectra.site == "007") & (spectra.period_s > 0)].set_index("period_s")
    ratio = near.sa_g / near.code_g
    row = tables["code_exceedance"].iloc[0]
    assert (row.ratio, row.period_s) == pytest.approx((ratio.max(), ratio.idxmax()))
    assert (row.from_period_s, row.to_period_s) == tuple(ratio.index[ratio > 1][[0, -1]])
    assert tables["code_exceedance"].exceeds.tolist() == [True, False, False]
    assert tables["raised_spectrum"]["SA(0.2)"].tolist() == pytest.approx([near.sa_g[0.2], 0.875, 0.9625])


def test_near_fault_spectra_lie_on_the_side_of_the_sites(study):
    """The paper's values at 0, 10 and 20 km: on the footwall of North Tehran, and the hanging wall of Ray."""
    motion = 'models = { CampbellBozorgnia2008 = 1 }\nimts = ["PGA"]\nsite_term = "linear"'
    straight = {"trace": [[51.11, 35.81], [51.74, 35.83]]}
    spectra = larzeh.run(study(straight, SOUTH, motion=motion))["near_fault_spectra"]
    found = spectra.query("period_s == 0 and soil_type == 'II'").sa_g * 981
    assert found.tolist() == pytest.approx([955, 644, 379, 358, 224, 204], rel=0.02)


def test_layers_and_rasters_hold_the_tables_values_where_they_belong(study, layer, cli, tmp_path):
    layer("city.geojson", CITY)
    out = tmp_path / "out"
    assert cli("run", study({}, SOUTH, sites=MESH), "--out", out, "--no-report").code == 0
    table = pd.read_csv(out / "shaking.csv").query("scenario == 'envelope'")
    governing = pd.read_csv(out / "governing_fault.csv").PGA

    for path, expected in (("envelope/SA_1.0", table["SA(1.0)"]), ("governing/PGA", 1 + (governing == "ری"))):
        with rasterio.open(out / f"rasters/{path}.tif") as raster:
            x, y = Transformer.from_crs(4326, raster.crs, always_xy=True).transform(table.lon, table.lat)
            assert np.ravel(list(raster.sample(zip(x, y, strict=True)))) == pytest.approx(expected, rel=1e-5)
            assert raster.read(masked=True).count() == len(table)

    layers = {"envelope", "scenario_North", "scenario_ری", "faults", "outline", "code_exceedance"}
    assert set(pyogrio.list_layers(out / "shaking.gpkg")[:, 0]) == layers
    _, _, cells, (values, names) = pyogrio.raw.read(out / "shaking.gpkg", "envelope", columns=["PGA", "governing_PGA"])
    assert shapely.contains_xy(shapely.from_wkb(cells), table.lon, table.lat).all()
    assert values == pytest.approx(table.PGA, rel=1e-5)
    assert names.tolist() == governing.tolist()


@pytest.mark.parametrize(
    ("sites", "motion", "words"),
    [
        (WITH_CODE, 'models = { GhasemiEtAl2009 = 1 }\nimts = ["SA(0.3)"]\nn_sigma = 1', "median +1 standard"),
        ("lon = 51.4\nlat = 35.3\nvs30 = 400", 'models = { BooreEtAl2014 = 1 }\nimts = ["PGV"]', "strongest PGV is"),
    ],
)
def test_a_few_sites_get_a_report_in_which_names_stay_text(study, cli, tmp_path, sites, motion, words):
    assert cli("run", study({"name": "<b>$x$"}, sites=sites, motion=motion), "--out", tmp_path / "out").code == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert words in page
    assert "&lt;b&gt;$x$" in page
    assert "<b>$x$" not in page


def test_ms_is_converted(study):
    # Scordilis (2006): Mw = 0.99 Ms + 0.08.
    found = larzeh.run(study({"magnitude": 7.0, "magnitude_type": "Ms"}))["scenario_ruptures"]
    assert found.magnitude.item() == pytest.approx(7.01)


def test_a_shorter_rupture_slides_between_the_ends_of_its_fault():
    surface = fault_surface([(51, 35), (52, 35)], dip=90, dip_direction="S", top_km=0, width_km=12)
    whole, model_set = Scenario("", 7.2, 0, surface), ModelSet.of({"BooreEtAl2014": 1})
    ends = Sites.at([51, 52], 35, 400)
    for position, expected_km in ((0, [0, 71.29]), (0.5, [35.64, 35.64]), (1, [71.29, 0])):
        assert whole.at(position, 20).conditions(ends, model_set).rjb_km == pytest.approx(expected_km, abs=0.01)
    assert whole.at(0.3, 500).surface.length_km == pytest.approx(surface.length_km)


def test_a_sound_study_has_no_warnings(study):
    assert larzeh.check(study({}, SOUTH)) == []


@pytest.mark.parametrize(
    ("scenarios", "sites", "words"),
    [
        ([{}], "lon = 35.7\nlat = 51.4\nvs30 = 400", "seem to be swapped"),
        ([{}], "lon = 59.6\nlat = 36.3\nvs30 = 400", "more than 300 km from every scenario"),
        ([{}, {"name": "B", "trace": [[57, 30], [57.5, 30]]}], WITH_CODE, "more than 300 km from every site: B"),
        ([{}], "lon = 51.4\nlat = 35.7\nvs30 = 100", "Vs30 (m/s) from 150 to 1500"),
        ([{}], "lon = 54.4\nlat = 35.7\nvs30 = 400", "Rrup (km) from 0 to 200"),
        ([{"magnitude": 8.7}], WITH_CODE, "Mw from 4 to 8.5"),
        ([{"magnitude": 5.5}], WITH_CODE, "North (Mw 5.5 against 7.1)"),
        ([{"trace": [[51.1, 35.8], [51.6, 35.8], [51.3, 35.81], [51.7, 35.8]]}], WITH_CODE, "doubles back"),
    ],
)
def test_doubtful_studies_are_warned_of(study, scenarios, sites, words):
    assert words in " ".join(larzeh.check(study(*scenarios, sites=sites)))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dip_direction": None}, r"scenarios\[2\]\.dip_direction: .*missing"),
        ({"dip_direction": "E"}, "picks no side"),
        ({"rake": None}, r"scenarios\[2\]\.rake: A value is missing"),
        ({"width_km": 22000}, "too large"),
        ({"trace": [[510000, 3956000], [560000, 3963000]]}, r"scenarios\[2\]\.trace: .*UTM"),
        ({"trace": None}, "trace, file"),
        ({"name": "Envelope"}, "is taken"),
        ({"name": "ري"}, "is taken"),
        ({"hypocentre": [35.8, 51.4, 10]}, "far from the rupture"),
    ],
)
def test_bad_scenarios_are_refused(study, changes, words):
    with pytest.raises(InputError, match=words):
        larzeh.check(study(SOUTH, changes))


def test_a_model_in_hypocentral_distance_measures_from_the_hypocentre(study, tmp_path):
    (tmp_path / "own.csv").write_text("imt,constant,log_r,sigma\nPGA,0,-1,0.3\n", encoding="utf-8")
    (tmp_path / "own.toml").write_text(
        'coefficients = "own.csv"\nlog_base = 10\nacceleration_unit = "g"\ndistance = "rhypo"\n'
        'component = "geometric_mean"\nmagnitude_range = [5, 8]\ndistance_range_km = [0, 100]',
        encoding="utf-8",
    )
    keys = {"sites": "lon = 51.4\nlat = 35.8\nvs30 = 400", "motion": 'models.Own = 1\nown_models.Own = "own.toml"'}
    vertical = {"trace": [[51.4, 35.6], [51.4, 36.0]], "dip": 90}
    # The model is 1 / R, and the middle of the rupture is 2 + 22 / 2 km below the site.
    assert larzeh.run(study(vertical, **keys))["shaking"].PGA[0] == pytest.approx(1 / 13, rel=1e-4)
    assert "middle of each rupture" in " ".join(larzeh.check(study(vertical, **keys)))
    given = larzeh.run(study(vertical | {"hypocentre": [51.4, 35.9, 5]}, **keys))
    assert given["shaking"].PGA[0] == pytest.approx(1 / np.hypot(11.096, 5), rel=1e-4)
