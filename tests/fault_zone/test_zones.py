"""Shapes are laid out in metres on pyproj's transverse Mercator, apart from the projection under test."""

import json

import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from pyproj import Transformer
from shapely import LineString, Point, Polygon, box
from shapely.affinity import rotate

import larzeh
from larzeh.codes.fault_zone.cautions import cautions
from larzeh.codes.fault_zone.zones import longer_side_m
from larzeh.io.fault_zones import read_zone_map
from larzeh.notices import collect_warnings
from larzeh.quick.parcel import check_parcel
from larzeh.report.chapters.site_plan import site_plan

PLANE = Transformer.from_crs("+proj=tmerc +lon_0=51.4 +lat_0=35.8 +ellps=WGS84", "EPSG:4326", always_xy=True)
HOUSE = {"importance": "medium", "storeys": 5, "measures": "special", "trench": "none"}
LOW = {"name": "low", "max_displacement_m": 0.6, "design_displacement_m": 0.2}
VERY_HIGH = {"name": "severe", "max_displacement_m": 3.0, "design_displacement_m": 0.6}
TRACE = LineString([(-1000, 0), (1000, 0)])


def in_degrees(shape):
    return shapely.transform(shape, PLANE.transform, interleaved=False)


@pytest.fixture
def layer(tmp_path):
    def write(name, *features):
        listed = [
            {"type": "Feature", "geometry": in_degrees(shape).__geo_interface__, "properties": properties}
            for shape, properties in features
        ]
        path = tmp_path / f"{name}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}), encoding="utf-8")
        return path

    return write


@pytest.fixture
def city(layer):
    holed = box(-1000, -200, 1000, 100) - box(500, -150, 700, -50)
    return {
        "zones": layer("zones", (holed, LOW), (box(-1000, 100, 1000, 200), VERY_HIGH)),
        "traces": layer("traces", (TRACE, {})),
    }


def test_partial_overlap_several_zones_holes_and_outside(layer, city):
    lots = [
        box(0, 20, 30, 50),
        box(0, 71, 30, 101),
        box(0, 199, 30, 229),
        box(0, 201, 30, 231),
        box(550, -120, 580, -90),
    ]
    found = larzeh.check_parcels(layer("lots", *((lot, HOUSE) for lot in lots)), **city)
    assert found["hazard_class"].tolist() == ["low", "very_high", "very_high", "outside", "outside"]
    assert found["zones"].tolist() == ["low", "low; severe", "severe", "", ""]
    assert found["cautions"].str.contains("strictest_rule").tolist() == [False, True, True, False, False]


def test_the_longer_side_is_not_the_diagonal_or_the_bounding_box():
    ell = Polygon([(0, 0), (38, 0), (38, 20), (20, 20), (20, 30), (0, 30)])
    shapes = [rotate(box(0, 0, 40, 30), 37), rotate(box(0, 0, 40.02, 10), 80), rotate(ell, 12), Point(0, 0)]
    assert longer_side_m(in_degrees(np.array(shapes))) == pytest.approx([40, 40.02, 38, np.nan], nan_ok=True)


def test_limits_are_measured_on_the_footprint(layer, city):
    found_fault = HOUSE | {"trench": "fault_found"}
    proposals = [
        (box(0, 5, 40, 25), found_fault),
        (box(0, 4.98, 30, 25), found_fault | {"setback_m": 9}),
        (box(0, 9, 30, 25), found_fault | {"setback_m": 3}),
        (box(0, 9, 41, 25), HOUSE | {"length_m": 30}),
    ]
    lots = layer("lots", *((box(-10, -5, 60, 40), {"id": n, **row}) for n, (_shape, row) in enumerate(proposals)))
    footprints = layer("footprints", *((shape, {"id": n}) for n, (shape, _row) in reversed(list(enumerate(proposals)))))
    found = larzeh.check_parcels(lots, footprints=footprints, **city)
    assert found["broken_rules"].tolist() == ["", "setback", "setback", "dimension"]
    assert found["setback_m"].tolist()[:3] == [5, 4.98, 3]
    assert "length_differs" in found["cautions"][3]


def test_an_outline_only_fills_blanks(layer, city):
    lot = box(0, 2, 50, 30)
    found = larzeh.check_parcels(layer("lots", (lot, HOUSE), (lot, HOUSE | {"length_m": 30})), **city)
    assert found[["length_m", "verdict"]].values.tolist() == [[50, "not_allowed"], [30, "allowed"]]
    assert {"outline_longer", "near_trace"} <= set(found["cautions"][1].split())


def test_a_distant_trace_is_not_the_fault_in_the_trench(layer, city):
    with pytest.raises(larzeh.InputError, match="setback_m"):
        larzeh.check_parcels(layer("lots", (box(0, 150, 20, 170), HOUSE | {"trench": "fault_found"})), **city)


def test_a_footprint_on_another_parcel_is_refused(layer, city):
    lots, footprints = (layer(name, (box(x, 20, x + 20, 40), HOUSE | {"id": "a"})) for name, x in (("a", 0), ("b", 99)))
    with pytest.raises(larzeh.InputError, match="lies off the parcel"):
        larzeh.check_parcels(lots, footprints=footprints, **city)


def test_traces_alone_need_a_width_and_give_a_screening(layer, city):
    lots = layer("lots", (box(0, 299, 20, 320), HOUSE), (box(0, 301, 20, 320), HOUSE))
    fault = {"max_displacement_m": 1.5, "design_displacement_m": 0.7}
    with pytest.raises(larzeh.InputError, match="half_width_m"):
        larzeh.check_parcels(lots, traces=city["traces"], defaults=fault)
    with pytest.raises(larzeh.InputError, match="displacements are missing"):
        larzeh.check_parcels(lots, traces=city["traces"], half_width_m=300)
    with collect_warnings() as warnings:
        found = larzeh.check_parcels(lots, traces=city["traces"], half_width_m=300, defaults=fault)
    assert found[["hazard_class", "screening"]].values.tolist() == [["medium", True], ["outside", True]]
    assert any("kilometres" in text for text in warnings)


def at(x, y, **fields):
    point = in_degrees(Point(x, y))
    return HOUSE | {"length_m": "25", "lon": str(point.x), "lat": str(point.y)} | fields


def test_a_clicked_point(city):
    zone_map = read_zone_map(**city)
    inside, beside_a_worse_zone, just_outside = (check_parcel(at(0, y), zone_map) for y in (50, 90, 210))
    assert (inside.hazard_class, inside.site.trace_distance_m, cautions(inside)) == ("low", 50, {})
    assert "10.0 m from a zone" in cautions(beside_a_worse_zone)["near_zone"]
    assert (just_outside.hazard_class, list(cautions(just_outside))) == ("outside", ["near_zone"])


def test_a_parcel_adjusts_its_zone_but_cannot_replace_it(layer):
    fault = {
        "mechanism": "reverse",
        "fault_length_km": 58,
        "fault_width_km": 22,
        "slip_mm_yr": 0.5,
        "b": 1,
        "mmax": 7.2,
    }
    rows = [
        at(0, 0),
        at(0, 0, cover_factor=0.4),
        at(0, 0, return_period=2475),
        at(0, 0, max_displacement_m=0.5, design_displacement_m=0.1),
    ]
    found = larzeh.check_parcels(rows, zones=layer("zones", (box(-99, -99, 99, 99), fault)))
    assert found["hazard_class"].tolist() == ["medium", "low", "high", "medium"]


def test_swapped_coordinates_are_not_passed_in_silence(city):
    row = at(0, 50)
    with collect_warnings() as warnings:
        larzeh.check_parcels([row | {"lon": row["lat"], "lat": row["lon"]}], **city)
    assert any("far beyond the map" in text for text in warnings)


def test_a_stated_class_that_the_displacements_contradict(layer):
    zones = layer(
        "zones",
        (box(0, 0, 9, 9), LOW | {"میزان خطر": "زیاد"}),
        (box(9, 9, 20, 20), VERY_HIGH | {"میزان خطر": "خطر بسیار زیاد"}),
    )
    zone_map = read_zone_map(zones)
    contradicted, borne_out = (cautions(check_parcel(at(x, x, cover_factor=1), zone_map)) for x in (5, 15))
    assert "as high hazard, but its displacements give low hazard" in contradicted["mapped_class"]
    assert "mapped_class" not in borne_out


def test_a_parcel_that_borders_a_zone_is_warned_of(layer, city):
    found = larzeh.check_parcels(layer("lots", *((box(0, y, 20, 220), HOUSE) for y in (200.05, 202))), **city)
    assert found[["hazard_class", "cautions"]].values.tolist() == [["outside", "near_zone"], ["outside", ""]]


def test_a_refusal_within_the_scale_of_a_utm_grid_is_explained(layer, city):
    found = larzeh.check_parcels(layer("lots", *((box(0, 20, x, 40), HOUSE) for x in (40, 40.016, 40.1))), **city)
    assert found["verdict"].tolist() == ["allowed", "not_allowed", "not_allowed"]
    assert found["cautions"].tolist() == ["", "grid_scale", ""]


def test_a_footprint_reaches_a_zone_that_its_point_misses(layer, city):
    footprints = layer("footprints", (box(0, 195, 30, 205), {"id": "a"}))
    found = larzeh.check_parcels([at(0, 210, id="a"), at(0, 210, id="b")], footprints=footprints, **city)
    assert found[["hazard_class", "length_m"]].values.tolist() == [["very_high", 30], ["outside", 25]]


@pytest.mark.parametrize(
    ("typed", "slip_mm_yr"),
    [({}, 4.7), ({"slip_mm_yr": 6.9}, 6.9)],
)
def test_the_attributes_of_gem_fill_what_the_user_does_not_give(layer, typed, slip_mm_yr):
    fault = {"mechanism": "strike_slip", "fault_length_km": 119, "fault_width_km": 15, "b": 1, "mmax": 7.4}
    gem = layer("gem", (TRACE, {"net_slip_rate": "(4.7,3.0,6.45)", "average_dip": "(75,,)", "average_rake": "(150,,)"}))
    plain = layer("plain", (TRACE, {"slip_mm_yr": slip_mm_yr, "dip": 75, "rake": 150}))
    with collect_warnings() as warnings:
        found = read_zone_map(None, gem, half_width_m=100, defaults=fault | typed)
    assert found.zones == read_zone_map(None, plain, half_width_m=100, defaults=fault).zones
    assert not warnings


@pytest.mark.parametrize(("north_m", "shown"), [(230, True), (3000, False)])
def test_the_plan_of_a_point_shows_the_trace_or_leaves_it_out_of_the_legend(layer, north_m, shown):
    zone_map = read_zone_map(None, layer("traces", (TRACE, LOW)), half_width_m=6000)
    lon, lat = PLANE.transform(0, north_m)
    figure = Figure()
    site_plan(check_parcel(HOUSE | {"length_m": 20, "lon": lon, "lat": lat}, zone_map), zone_map).draw(figure)
    (axes,) = figure.axes
    assert (axes.get_ylim()[0] < -north_m) == shown
    assert ("Fault trace" in axes.get_legend_handles_labels()[1]) == shown
