import numpy as np
import pytest
import shapely
from pyproj import Geod

from larzeh.errors import InputError
from larzeh.geo.mesh import mesh_over
from larzeh.geo.sites import Sites

RING = shapely.box(51.2, 35.6, 51.5, 35.8).difference(shapely.box(51.3, 35.65, 51.4, 35.75))


def area_km2(shape):
    dense = shapely.orient_polygons(shapely.segmentize(shape, 0.1))
    return Geod(ellps="WGS84").geometry_area_perimeter(dense)[0] / 1e6


@pytest.mark.parametrize(("boundary", "cell_m"), [(RING, 200), (shapely.box(44, 25, 63, 40), 10_000)])
def test_cells_fill_the_boundary_and_have_their_size(boundary, cell_m):
    mesh = mesh_over(boundary, cell_m)
    cell_km2 = (cell_m / 1000) ** 2
    assert len(mesh) * cell_km2 == pytest.approx(area_km2(boundary), rel=0.01)
    assert shapely.intersects_xy(boundary.buffer(1e-5), *mesh.centres()).all()
    assert area_km2(mesh.polygons()[0]) == pytest.approx(cell_km2, rel=0.002)


def test_points_are_found_in_the_cells_that_hold_them():
    mesh = mesh_over(RING, 1000)
    assert mesh.crs == "EPSG:32639"
    lon, lat = np.random.default_rng(0).uniform([51.1, 35.5], [51.6, 35.9], (300, 2)).T
    holds = shapely.contains_xy(mesh.polygons()[:, None], lon, lat)
    assert (mesh.locate(lon, lat) == np.where(holds.any(axis=0), holds.argmax(axis=0), -1)).all()


def test_a_raster_has_north_up_and_nothing_outside():
    mesh = mesh_over(RING, 1000)
    grid = mesh.raster(mesh.centres()[1])
    assert np.nanmean(grid[:3]) > np.nanmean(grid[-3:])
    assert np.isfinite(grid).sum() == len(mesh) < grid.size


def test_a_metre_cell_is_refused_with_an_estimate():
    with pytest.raises(InputError, match=r"about 50\d,\d{3},\d{3} sites"):
        mesh_over(RING, 1)


def test_a_cell_larger_than_the_boundary_is_refused():
    with pytest.raises(InputError, match="smaller cell"):
        mesh_over(shapely.box(51.2, 35.6, 51.201, 35.601), 50_000)


def test_points_outside_every_cell_take_a_site_only_if_it_is_near():
    sites = Sites.at([51.0, 51.1], 35.0, 400)
    assert sites.locate([51.099, 51.001, 51.05], [35.0] * 3, within_km=1).tolist() == [1, 0, -1]
    assert sites.nearest(51.0, 35.01)[1] == pytest.approx([1.1094], abs=1e-3)
