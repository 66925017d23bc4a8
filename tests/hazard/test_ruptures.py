from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod

from larzeh.errors import InputError
from larzeh.geo.distances import distances
from larzeh.geo.projection import SPHERE, distance_km
from larzeh.geo.sites import Sites
from larzeh.gmm.measures import PGA
from larzeh.hazard.curves import compute_hazard
from larzeh.hazard.epicentres import epicentres
from larzeh.hazard.magnitudes import MagnitudeLaw
from larzeh.hazard.ruptures import REPI, RHYPO, RJB, RRUP, RSEIS, SHARE, ZTOR, View
from larzeh.hazard.sources import NodalPlane, PointStyle, SpreadSource
from tests.hazard.models import fault, model_of

EVERYTHING = View(300.0, 0.0, seismogenic=True, hypocentral=True)


def point(name="P", lon=51.0, lat=35.0, depth_km=10.0, dip=30, shape="single", mmax=6.0, rate=0.01):
    style = PointStyle((NodalPlane(1, 0, dip, 90),), (depth_km,), (1,), 0, 20, "PeerMSR", 1.0)
    law = MagnitudeLaw(shape, 1.0, 5.0, mmax, "annual_rate", rate)
    return SpreadSource(name=name, shape=shapely.Point(lon, lat), style=style, mmax=mmax, distribution=law)


@pytest.mark.parametrize("dip", [25, 90])
@pytest.mark.parametrize(("lon", "lat"), [(51.32, 35.86), (51.4, 35.6), (52.0, 35.9)])
def test_floating_ruptures_have_the_distances_of_those_parts_of_the_fault(dip, lon, lat):
    source = fault(dip=dip, top_km=1, shape="single", mmax=6.0, scaling="PeerMSR", aspect_ratio=4)
    (surface,) = source.surfaces
    (batch,) = model_of(source, rupture_step_km=7).batches(Sites.at(lon, lat, 760), EVERYTHING)
    starts, ups = (
        np.linspace(0, room, int(np.ceil(room / 7)) + 1) for room in (surface.length_km - 20, surface.width_km - 5)
    )
    expected = []
    for up in ups:
        for start in starts:
            part = surface.part(start, start + 20, up, up + 5)
            found, (*epicentre, depth_km) = distances(part, lon, lat), part.point(10, 2.5)
            repi_km = float(distance_km(lon, lat, *epicentre, earth=SPHERE))
            expected.append(
                [*found.rrup_km, *found.rjb_km, *found.rseis_km, np.hypot(repi_km, depth_km), repi_km, part.top_km]
            )
    assert (
        pytest.approx(np.array(expected), abs=2e-3)
        == batch.values[[RRUP, RJB, RSEIS, RHYPO, REPI, ZTOR], : batch.size].T
    )
    assert batch.values[SHARE, : batch.size].sum() == pytest.approx(1)


@pytest.mark.parametrize(("depth_km", "top_km", "east_km"), [(10, 7.5, 4.330), (1, 0, 6.928), (19, 15, 1.732)])
def test_a_points_rupture_slides_along_its_dip_into_the_layer(depth_km, top_km, east_km):
    # 10 km square, dipping 30 degrees east; `east_km` is how far its shadow then reaches from the epicentre.
    away_km = float(distance_km(51, 35, 51.3, 35, SPHERE))
    (batch,) = model_of(point(depth_km=depth_km)).batches(Sites.at(51.3, 35, 760), EVERYTHING)
    rrup, rjb, rhypo, ztor = batch.values[[RRUP, RJB, RHYPO, ZTOR], 0]
    assert (ztor, rjb) == pytest.approx((top_km, away_km - east_km), abs=2e-3)
    assert (rrup, rhypo) == pytest.approx((np.hypot(rjb, top_km + 5), np.hypot(away_km, depth_km)), abs=2e-3)


def test_an_areas_points_keep_its_centroid_however_coarse_the_step():
    triangle = shapely.Polygon([(51, 35), (51.1, 35), (51, 35.02)])
    lon, lat, shares = epicentres(triangle, 5.0)
    assert shares.sum() == pytest.approx(1)
    assert (shares @ lon, shares @ lat) == pytest.approx((51 + 0.1 / 3, 35 + 0.02 / 3), abs=2e-5)


def test_the_rate_within_the_limit_of_distance_is_that_of_the_disc():
    shape = shapely.box(50, 34, 52, 36)
    style = replace(point().style, scaling="PointMSR")
    model = model_of(replace(point(), shape=shape, style=style), max_distance_km=60, exact=False, rupture_step_km=1)
    area_km2 = Geod(ellps="WGS84").geometry_area_perimeter(shape)[0] / 1e6
    rate = compute_hazard(model, Sites.at(51, 35, 760), [PGA]).total_rate
    assert rate == pytest.approx(0.01 * np.pi * (60**2 - 10**2) / area_km2, rel=0.02)


def test_pooled_points_give_the_sum_of_their_own_curves():
    points = [point(str(i), 51 + 0.1 * i, shape="exponential", rate=0.01 * (i + 1)) for i in range(4)]
    sites = Sites.at([51.05, 51.6], 35.1, 400)
    together = model_of(*points)
    assert (len(together.rupture_sets), len(together.unpooled.rupture_sets)) == (1, 4)
    apart = sum(compute_hazard(model_of(each), sites, [PGA]).rates for each in points)
    assert compute_hazard(together, sites, [PGA]).rates == pytest.approx(apart, rel=1e-9)


@pytest.mark.parametrize("source", [fault(), replace(point(), shape=shapely.box(50, 34, 52, 36))])
def test_a_step_far_too_fine_is_refused_with_its_size(source):
    with pytest.raises(InputError, match="Use a longer step"):
        model_of(source, rupture_step_km=0.002)
