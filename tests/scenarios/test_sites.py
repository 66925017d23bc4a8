import numpy as np
import pytest
import shapely
from pyogrio.raw import write
from pyproj import Transformer

import larzeh
from larzeh.errors import InputError
from larzeh.io.gis_writers import write_raster

SOUTH, NORTH = shapely.box(51.3, 35.5, 51.5, 35.75), shapely.box(51.3, 35.75, 51.5, 35.9)
BARE = 'file = "bare.csv"\n'


@pytest.fixture
def conditions(study, tmp_path):
    (tmp_path / "bare.csv").write_text("name,lon,lat\nupper,51.4,35.8\nlower,51.4,35.6\n", encoding="utf-8")
    return lambda sites: larzeh.run(study(sites=sites))["site_conditions"]


def test_a_table_keeps_its_ids_and_order(conditions):
    found = conditions('file = "sites.csv"')
    assert found.site.tolist() == ["007", "b", "a"]
    assert found.soil_type.tolist() == ["I", "II", "III"]


def test_names_serve_as_ids_and_a_constant_as_vs30(conditions):
    found = conditions(BARE + 'vs30 = "۴۰۰"\nz2pt5 = 1.5')
    assert found[["site", "vs30", "z2pt5"]].to_numpy().tolist() == [["upper", 400, 1.5], ["lower", 400, 1.5]]


def test_one_site_can_be_typed(conditions):
    found = conditions('id = "Hospital"\nlon = 51.4\nlat = 35.7\nvs30 = 300')
    assert found.iloc[0].tolist()[:4] == ["Hospital", 51.4, 35.7, 300]


def test_soil_types_and_the_section_fill_only_blanks(conditions, tmp_path):
    rows = "lon,lat,vs30,tehran_soil_type\n51.4,35.7,300,40\n51.4,35.7,,19\n51.4,35.7,,\n"
    (tmp_path / "typed.csv").write_text(rows, encoding="utf-8")
    assert conditions('file = "typed.csv"\nvs30 = 500').vs30.tolist() == [300, 631.19, 500]
    with pytest.raises(InputError, match=r"row 4, column vs30.*blank"):
        conditions('file = "typed.csv"')


def test_vs30_from_polygons(conditions, layer):
    layer("soil.geojson", (SOUTH, {"vs30": 250, "TYPE": 1}), (NORTH, {"vs30": 700, "TYPE": 41}))
    assert conditions(BARE + 'vs30.polygons = "soil.geojson"').vs30.tolist() == [700, 250]
    by_type = 'vs30 = { polygons = "soil.geojson", column = "TYPE", holds = "tehran_soil_type" }'
    assert conditions(BARE + by_type).vs30.tolist() == [1000, 194.94]


def test_overlapping_polygons_give_the_softer_ground_and_a_warning(conditions, layer, study):
    layer("soil.geojson", (NORTH, {"vs30": 300}), (SOUTH.union(NORTH), {"vs30": 700}))
    sites = BARE + 'vs30.polygons = "soil.geojson"'
    assert conditions(sites).vs30.tolist() == [300, 700]
    assert "two polygons" in " ".join(larzeh.check(study(sites=sites)))


def test_sites_that_the_source_misses_are_refused_unless_provided_for(conditions, layer, study):
    layer("soil.geojson", (NORTH, {"vs30": 700}))
    with pytest.raises(InputError, match=r"sites\.vs30.*1 of 2 sites \(such as lower"):
        conditions(BARE + 'vs30.polygons = "soil.geojson"')
    sites = BARE + 'vs30 = { polygons = "soil.geojson", elsewhere = 350 }'
    assert conditions(sites).vs30.tolist() == [700, 350]
    assert "They take 350 m/s" in " ".join(larzeh.check(study(sites=sites)))


def test_vs30_from_a_raster(conditions, tmp_path):
    def raster(north, south):
        write_raster(tmp_path / "v.tif", {"v": [[north], [south]]}, 520_000, 3_980_000, 25_000, "EPSG:32639")

    raster(700, 250)
    assert conditions(BARE + 'vs30.raster = "v.tif"').vs30.tolist() == [700, 250]
    raster(40, 6)
    assert conditions(BARE + 'vs30 = {raster = "v.tif", holds = "tehran_soil_type"}').vs30.tolist() == [1000, 361.85]
    raster(0.7, 250)
    with pytest.raises(InputError, match=r"0\.7 at site upper"):
        conditions(BARE + 'vs30.raster = "v.tif"')


def test_vs30_from_the_nearest_point(conditions, tmp_path):
    (tmp_path / "v.csv").write_text("lon,lat,vs30\n51.4,35.63,250\n51.4,35.81,700\n", encoding="utf-8")
    assert conditions(BARE + 'vs30 = { points = "v.csv", within_km = 4 }').vs30.tolist() == [700, 250]
    with pytest.raises(InputError, match="Raise within_km from 2"):
        conditions(BARE + 'vs30.points = "v.csv"')


def test_vs30_from_spt_logs_has_the_values_of_the_paper(conditions, tmp_path):
    logs = "borehole,lon,lat,top_m,bottom_m,soil,spt_n\nA,51.4,35.8,0,30,gravel,75\nB,51.4,35.6,0,30,clay,35\n"
    (tmp_path / "logs.csv").write_text(logs, encoding="utf-8")
    assert conditions(BARE + 'vs30.boreholes = "logs.csv"').vs30.tolist() == pytest.approx([280.51, 361.85], abs=0.01)


@pytest.mark.parametrize(
    ("name", "driver"), [("c.shp", "ESRI Shapefile"), ("c.gpkg", "GPKG"), ("c.geojson", "GeoJSON")]
)
def test_a_boundary_in_utm_gives_its_own_grid(conditions, tmp_path, name, driver):
    square = shapely.to_wkb([shapely.box(530_000, 3_950_000, 533_000, 3_952_000)])
    write(tmp_path / name, square, [np.array([1])], ["n"], driver=driver, geometry_type="Polygon", crs="EPSG:32639")
    found = conditions(f'boundary = "{name}"\ncell_m = 500\nvs30 = 400')
    x, y = Transformer.from_crs(4326, 32639, always_xy=True).transform(found.lon, found.lat)
    assert x == pytest.approx(np.tile(np.arange(530_250, 533_000, 500), 4), abs=1e-3)
    assert y == pytest.approx(np.repeat(np.arange(3_951_750, 3_950_000, -500), 6), abs=1e-3)


@pytest.mark.parametrize("where", ["district = 1", 'district = "۱"', 'Name = "شميران"', '"name:en" = "north"'])
def test_features_of_a_boundary_can_be_picked(conditions, layer, where):
    north = {"district": 1, "name": "شمیران", "tags": {"name:en": "North"}}
    layer("city.geojson", (NORTH, north), (SOUTH, {"district": 2, "name": "ری", "tags": {}}))
    found = conditions(f'boundary = "city.geojson"\ncell_m = 2000\nvs30 = 400\nwhere = {{ {where} }}')
    assert 35.75 < found.lat.min() < 35.77


def test_no_vs30_at_all_is_rock_with_a_warning(study):
    assert "taken as rock (760 m/s)" in " ".join(larzeh.check(study(sites="lon = 51.4\nlat = 35.7")))


def test_a_vs30_that_no_site_takes_is_pointed_out(study):
    assert "is not used" in " ".join(larzeh.check(study(sites='file = "sites.csv"\nvs30 = 760')))


@pytest.mark.parametrize(
    ("sites", "words"),
    [
        ("vs30 = 400", "only one, of these keys"),
        ('file = "sites.csv"\nboundary = "city.geojson"', "only one, of these keys"),
        ('file = "sites.csv"\ncell_m = 500', r"sites\.cell_m: This key has no effect"),
        ('boundary = "city.geojson"', r"sites\.cell_m: A value is missing"),
        ('boundary = "city.geojson"\ncell_m = 1', r"sites\.cell_m: .*about 30\d,\d{3},\d{3} sites"),
        ('boundary = "city.geojson"\ncell_m = 500\nwhere.name = ["Tehran", "Tehrn"]', "Did you mean 'Tehran'"),
        ('boundary = "city.geojson"\ncell_m = 500\nwhere.nme = "Tehran"', "Did you mean 'name'"),
        (BARE, "'vs30' is missing"),
        (BARE + "vs30 = 0.4", r"sites\.vs30: 0\.4 is too small"),
        (BARE + "vs30 = 400\nz2pt5 = 2000", "too large"),
        (BARE + 'vs30 = { polygon = "city.geojson" }', "Did you mean 'polygons'"),
        ("lon = 535000\nlat = 3950000\nvs30 = 400", "UTM"),
        ('file = "sites.csv"\nspectra = ["7"]', "no site with the id '7'"),
    ],
)
def test_bad_sites_are_refused(conditions, layer, sites, words):
    layer("city.geojson", (NORTH, {"name": "Tehran"}))
    with pytest.raises(InputError, match=words):
        conditions(sites)


@pytest.mark.parametrize(("where", "area_km2"), [("", 630.7), ("where.district = 1", 46.4)])
def test_the_real_districts_are_covered(conditions, shared, where, area_km2):
    path = (shared / "data/iran/boundaries/tehran_districts.geojson").as_posix()
    found = conditions(f'boundary = "{path}"\ncell_m = 250\nvs30 = 400\n{where}')
    assert len(found) / 16 == pytest.approx(area_km2, rel=0.01)


def test_a_kml_boundary_gives_the_same_cells_as_geojson(conditions, layer, tmp_path):
    ring = " ".join(f"{lon},{lat},0" for lon, lat in NORTH.exterior.coords)
    (tmp_path / "city.kml").write_text(
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><Polygon><outerBoundaryIs><LinearRing>'
        f"<coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>",
        encoding="utf-8",
    )
    layer("city.geojson", (NORTH, {}))
    kml, geojson = (conditions(f'boundary = "city.{kind}"\ncell_m = 1000\nvs30 = 400') for kind in ("kml", "geojson"))
    assert kml.equals(geojson)
