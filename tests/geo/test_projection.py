import numpy as np
import pytest
from pyproj import Geod

from larzeh.geo.projection import SPHERE, LocalProjection, distance_km

GEOD = Geod(ellps="WGS84")
CENTRES = [(51.4, 35.7), (-122.0, 38.1), (179.9, -41.0), (0.0, 0.0)]


def scatter(lon, lat, reach_km, count=300):
    random = np.random.default_rng(1)
    azimuth, away_km = random.uniform(0, 360, count), random.uniform(0, reach_km, count)
    ends = GEOD.fwd(np.full(count, lon), np.full(count, lat), azimuth, away_km * 1000)
    return ends[0], ends[1], np.radians(azimuth), away_km


@pytest.mark.parametrize("centre", CENTRES)
def test_points_land_where_their_geodesics_put_them(centre):
    lon, lat, azimuth, away_km = scatter(*centre, 300)
    x, y = LocalProjection(*centre).to_km(lon, lat)
    assert np.hypot(x - away_km * np.sin(azimuth), y - away_km * np.cos(azimuth)).max() < 0.001


def test_any_distance_within_300_km_of_the_centre_is_true_to_four_parts_in_ten_thousand():
    lon, lat, *_ = scatter(51.4, 35.7, 300)
    x, y = LocalProjection(51.4, 35.7).to_km(lon, lat)
    true_km = GEOD.inv(lon[1:], lat[1:], lon[:-1], lat[:-1])[2] / 1000
    assert np.hypot(np.diff(x), np.diff(y)) == pytest.approx(true_km, rel=4e-4)


@pytest.mark.parametrize("centre", CENTRES)
def test_the_inverse_returns_the_points(centre):
    lon, lat, *_ = scatter(*centre, 1500)
    projection = LocalProjection(*centre)
    back = projection.to_degrees(*projection.to_km(lon, lat))
    assert GEOD.inv(lon, lat, *back)[2].max() < 0.001


def test_the_centre_is_the_origin():
    projection = LocalProjection(51.4, 35.7)
    assert projection.to_km(51.4, 35.7) == (0, 0)
    assert projection.to_degrees(0, 0) == pytest.approx((51.4, 35.7))


def test_ground_distance_matches_the_geodesic():
    lon, lat, _, away_km = scatter(51.4, 35.7, 1000)
    assert distance_km(51.4, 35.7, lon, lat) == pytest.approx(away_km, abs=0.01)


def test_on_the_sphere_distances_are_great_circles():
    lon, lat, *_ = scatter(-122.0, 38.1, 300)
    true_km = Geod(a=6_371_008.8, f=0).inv(np.full_like(lon, -122.0), np.full_like(lat, 38.1), lon, lat)[2] / 1000
    projection = LocalProjection(-122.0, 38.1, SPHERE)
    x, y = projection.to_km(lon, lat)
    assert np.hypot(x, y) == pytest.approx(true_km, abs=1e-6)
    assert distance_km(-122.0, 38.1, lon, lat, SPHERE) == pytest.approx(true_km, abs=1e-6)
    assert np.array(projection.to_degrees(x, y)) == pytest.approx(np.array([lon, lat]), abs=1e-9)
