import json
import shutil
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
import shapely
from pyogrio.raw import write

from larzeh.errors import InputError
from larzeh.io.columns import Id, Number, Text
from larzeh.io.coordinates import check_lon_lat, parse_crs
from larzeh.io.files import watch_inputs
from larzeh.io.gis_writers import write_layer, write_raster
from larzeh.io.layers import read_layer, read_points
from larzeh.io.rasters import sample_raster

# On zone 39's central meridian the northing is 0.9996 times the meridian arc, 3,874,592.9 m at 35 degrees.
UTM, PLACE = (500_000.0, 3_873_043.06), (51.0, 35.0)
COLUMNS = (Id("id"), Text("name"), Number("fault_length_km", unit="km"))
ROW = {"id": "007", "name": "شهر تهران", "fault_length_km": "۱۲/۵"}
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><Placemark><name>شهر تهران</name>
<ExtendedData><Data name="id"><value>007</value></Data>
<SchemaData><SimpleData name="fault_length_km">12.5</SimpleData></SchemaData></ExtendedData>
<Point><coordinates> 51, 35,0 </coordinates></Point></Placemark></Folder></Document></kml>"""


def geojson(folder, *shapes, encoding="utf-8", **members):
    features = [{"type": "Feature", "properties": ROW, "geometry": s and s.__geo_interface__} for s in shapes]
    text = json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False)
    (folder / "a.geojson").write_text(text, encoding=encoding)
    return folder / "a.geojson"


def by_gdal(path, **options):
    values = [np.array([value], dtype=object) for value in ("007", "شهر تهران", "12.5")]
    names = [name[:10] for name in ROW] if path.suffix == ".shp" else list(ROW)
    write(path, shapely.to_wkb([shapely.Point(UTM)]), values, names, geometry_type="Point", crs="EPSG:32639", **options)
    return path


def zipped(folder, name):
    files = list(folder.iterdir())
    with zipfile.ZipFile(folder / name, "w") as archive:
        for file in files:
            archive.write(file, f"لایه/{file.name}")
    return folder / name


def make(folder, form):
    if form.startswith("km"):
        (folder / "doc.kml").write_text(KML, encoding="utf-8")
        return zipped(folder, "a.kmz") if form == "kmz" else folder / "doc.kml"
    if form == "geojson":
        return geojson(folder, shapely.Point(*PLACE, 1200), encoding="utf-16")
    if form == "projected geojson":
        crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32639"}}
        return geojson(folder, shapely.Point(UTM), crs=crs)
    if form == "geopackage":
        return by_gdal(folder / "a.gpkg")
    path = by_gdal(folder / "شهر.shp", encoding="cp1256" if "1256" in form else "utf-8")
    if "no cpg" in form:
        path.with_suffix(".cpg").unlink()
    return zipped(folder, "a.zip") if form == "zip" else path


@pytest.mark.parametrize(
    "form", ["geojson", "projected geojson", "kml", "kmz", "geopackage", "shp", "no cpg", "1256", "1256, no cpg", "zip"]
)
def test_every_format_gives_the_same_place(tmp_path, form):
    path = make(tmp_path, form)
    with watch_inputs(tmp_path) as seen:
        row = read_points(path, COLUMNS).frame.iloc[0]
    assert row.tolist()[:3] == ["007", "شهر تهران", 12.5]
    assert (row["lon"], row["lat"]) == pytest.approx(PLACE, abs=1e-6)
    assert path in seen


def test_tables_of_points():
    for row, crs in [
        ({"طول جغرافيايي": "۵۱", "عرض جغرافیایی (درجه)": "35°00'00\"N"}, None),
        ({"X": UTM[0], "Y": UTM[1]}, "EPSG:32639"),
        ({"Easting (km)": UTM[0] / 1000, "Northing (m)": UTM[1], "lon": 1, "lat": 2}, "UTM 39N"),
    ]:
        table = read_points([row], crs=crs)
        assert (table["lon"][0], table["lat"][0]) == pytest.approx(PLACE, abs=1e-6)
    assert np.isnan(read_points([{"id": 1}], optional=True)["lon"]).all()
    with pytest.raises(InputError, match="'lat' is missing"):
        read_points([{"lon": 51}], optional=True)


@pytest.mark.parametrize(
    ("place", "crs", "words"),
    [
        (UTM, None, "row 1, column lon.*UTM"),
        ((35, 151), None, "no place"),
        (PLACE, 32639, "look like degrees"),
        (UTM[::-1], 32639, "order of x and y"),
        (UTM, "EPSG:99", "not a known coordinate system"),
    ],
)
def test_wrong_coordinates_are_refused(place, crs, words):
    with pytest.raises(InputError, match=words):
        read_points([{"lon": place[0], "lat": place[1]}], crs=crs)


def test_swapped_coordinates_are_warned_of():
    with pytest.warns(UserWarning, match="swapped in 1 of 2"):
        read_points([{"lon": 35.7, "lat": 51.4}, {"lon": 51.4, "lat": 35.7}])
    with pytest.warns(UserWarning, match=r"trace.*swapped"):
        check_lon_lat([35.7], [51.4], "trace")
    with pytest.raises(InputError, match=r"key trace.*UTM"):
        check_lon_lat(*UTM, "trace")


def test_a_projected_layer_needs_its_system(tmp_path):
    path = by_gdal(tmp_path / "a.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="no coordinate system"):
        read_layer(path)
    assert read_points(path, crs=32639)["lat"] == pytest.approx([35])
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf file is missing"):
        read_layer(path)


def test_kinds_of_shape(tmp_path):
    bow = shapely.Polygon([(51, 35), (52, 36), (52, 35), (51, 36)])
    mixed = shapely.GeometryCollection([shapely.Point(PLACE), shapely.box(51, 35, 53, 36)])
    path = geojson(tmp_path, shapely.Point(PLACE), bow, mixed)
    with pytest.warns(UserWarning, match=r"left out: 1|repaired: 1") as warnings:
        table = read_layer(path, kind="polygon")
    assert (len(warnings), table.rows.tolist(), shapely.area(table.geometry).tolist()) == (2, [2, 3], [0.5, 2])
    with pytest.raises(InputError, match="no lines"):
        read_layer(path, kind="line")
    with pytest.raises(InputError, match=r"row 2.*missing or broken"):
        read_layer(geojson(tmp_path, bow, None))
    with pytest.raises(InputError, match="not one place"):
        read_points(geojson(tmp_path, shapely.LineString([(51, 35), (52, 35)])))


def test_one_of_several_layers_must_be_named(tmp_path):
    path = tmp_path / "a.gpkg"
    for name, shape in (("a", shapely.Point(PLACE)), ("b", shapely.Point(52, 35)), ("c", shapely.box(51, 35, 52, 36))):
        write_layer(path, name, pd.DataFrame({"id": [name]}), np.array([shape]))
    assert read_points(path, sheet="b")["lon"].tolist() == [52]
    assert read_layer(path, [Id("id")], kind="polygon")["id"].tolist() == ["c"]
    with pytest.raises(InputError, match="several layers: a, b, c"):
        read_layer(path)


def test_links_to_other_data_are_never_followed(tmp_path):
    target = geojson(tmp_path, shapely.Point(PLACE))
    vrt = f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
    for name in ("v.geojson", "v.shp", "v.gpkg", "v.kml"):
        (tmp_path / name).write_text(vrt + "</OGRVRTDataSource>", encoding="utf-8")
        with pytest.raises(InputError, match="no GIS layer"):
            read_layer(tmp_path / name)
        with pytest.raises(InputError, match="no raster"):
            sample_raster(tmp_path / name, [51], [35])
    link = f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink><Folder>"
    (tmp_path / "l.kml").write_text(KML.replace("<Folder>", link), encoding="utf-8")
    with pytest.warns(UserWarning, match="not followed"):
        assert len(read_layer(tmp_path / "l.kml")) == 1
    with closing(sqlite3.connect(by_gdal(tmp_path / "a.gpkg"))) as database:
        database.execute("CREATE VIEW other AS SELECT 1")
    with pytest.raises(InputError, match="view"):
        read_layer(tmp_path / "a.gpkg")
    with pytest.raises(InputError, match="not a known"):
        parse_crs(f"+proj=longlat +nadgrids={target}")


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.dbf", "a.geojson"])
def test_files_cut_short(tmp_path, name):
    path = by_gdal(tmp_path / name.replace("dbf", "shp"))
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[: -20 if name != "a.gpkg" else 5000])
    with pytest.raises(InputError, match=r"damaged|broken|not well formed"):
        read_layer(path)


def test_real_shapefile_in_a_custom_projection_with_no_cpg(shared, tmp_path):
    for file in (shared / "data/iran/persian").glob("City_Point.*"):
        shutil.copyfile(file, tmp_path / file.name.upper())
    table = read_points(tmp_path / "CITY_POINT.SHP", [Text("GeoName", blank=True), Number("Landa"), Number("Fie")])
    assert (len(table), table["GeoName"][2]) == (1018, "تهران")
    assert np.median(np.hypot(table["lon"] - table["Landa"], table["lat"] - table["Fie"])) < 1e-6


def test_real_boundaries_with_nested_names(shared):
    table = read_layer(shared / "data/iran/boundaries/counties_qazvin.geojson", [Id("name")], kind="polygon")
    assert table["name"][shapely.contains_xy(table.geometry, 50.0, 36.28)].tolist() == ["شهرستان قزوین"]


def test_sampling_a_raster(tmp_path):
    values = np.array([[1, 2], [3, np.nan]])
    write_raster(tmp_path / "a.tif", {"a": values, "b": 10 * values}, UTM[0] - 1000, UTM[1] + 1000, 1000, "EPSG:32639")
    lon, lat = [50.995, 51.005, 50.995, 51.005, 52], [35.004, 35.004, 34.996, 34.996, 35]
    np.testing.assert_array_equal(sample_raster(tmp_path / "a.tif", lon, lat, band=2), [10, 20, 30, np.nan, np.nan])
    with pytest.raises(InputError, match="no band 3"):
        sample_raster(tmp_path / "a.tif", lon, lat, band=3)
    grid = "ncols 2\nnrows 1\nxllcorner {}\nyllcorner 35\ncellsize 1\nNODATA_value -1\n360 -1\n"
    (tmp_path / "a.asc").write_text(grid.format(51), encoding="ascii")
    np.testing.assert_array_equal(sample_raster(tmp_path / "a.asc", [51.5, 52.5], [35.5, 35.5]), [360, np.nan])
    (tmp_path / "a.asc").write_text(grid.format(500_000), encoding="ascii")
    with pytest.raises(InputError, match=r"a\.asc.*no coordinate system"):
        sample_raster(tmp_path / "a.asc", lon, lat)
