import numpy as np
import pytest
import shapely

from larzeh.errors import InputError
from larzeh.geo.compass import azimuth_of
from larzeh.geo.distances import distances, joyner_boore_distance, rupture_distance
from larzeh.geo.projection import LocalProjection
from larzeh.geo.surface import fault_surface, right_hand_direction

FRAME = LocalProjection(51.4, 35.7)
EAST_WEST = np.array([[-20.0, 0.0], [20.0, 0.0]])


def degrees(points_km):
    return np.column_stack(FRAME.to_degrees(*np.transpose(points_km)))


def measured(surface, sites_km):
    found = distances(surface, *degrees(sites_km).T)
    return np.array([found.rrup_km, found.rjb_km, found.rx_km, found.rseis_km])


def plane(**changes):
    given = {"dip": 45, "dip_direction": "N", "top_km": 2, "width_km": 10 * 2**0.5} | changes
    return fault_surface(degrees(EAST_WEST), **given)


def random_fault(seed):
    """A trace in km with bends sharp enough to run backwards now and then."""
    random = np.random.default_rng(seed)
    headings = np.radians(random.uniform(-100, 100, random.integers(1, 7)))
    steps = random.uniform(2, 15, (len(headings), 1)) * np.c_[np.cos(headings), np.sin(headings)]
    trace = np.vstack([[-10, 0], [0, 0], np.cumsum(steps, axis=0)])
    chord = trace[-1] - trace[0]
    shape = {
        "dip": random.choice([10, 30, 55, 80, 90]),
        "dip_direction": (np.degrees(np.arctan2(*chord)) + random.choice([90, -90])) % 360,
        "top_km": random.uniform(0, 5),
        "width_km": random.uniform(4, 25),
    }
    return trace - trace.mean(axis=0), shape, random.uniform(-45, 45, (60, 2))


def test_a_plane_gives_the_distances_of_its_cross_section():
    sites = [[0, -10], [0, 0], [0, 6], [0, 30], [23, -4]]
    rrup, rjb, rx, rseis = measured(plane(), sites)
    assert rrup == pytest.approx([104**0.5, 2, 8 / 2**0.5, 544**0.5, 29**0.5], abs=1e-4)
    assert rjb == pytest.approx([10, 0, 0, 20, 5], abs=1e-4)
    assert rjb[2] == 0
    assert rx == pytest.approx([-10, 0, 6, 30, -4], abs=1e-4)
    assert rseis == pytest.approx([130**0.5, 10**0.5, 8 / 2**0.5, 544**0.5, 43**0.5], abs=1e-4)


def test_a_surface_trace_lies_up_dip_of_the_top_edge():
    surface = plane(trace_at="surface")
    assert measured(surface, [[0, 0]])[:3, 0] == pytest.approx([8**0.5, 2, -2], abs=1e-4)
    assert surface.top_edge() == pytest.approx(degrees([[20, 2], [-20, 2]]))


def test_depth_and_width_describe_the_same_fault():
    assert plane(width_km=None, bottom_km=12).width_km == pytest.approx(plane().width_km)
    assert plane().point(10, 2**0.5) == pytest.approx((*degrees([[10, 1]])[0], 3), abs=1e-5)


@pytest.mark.parametrize("seed", range(25))
def test_bent_faults_match_brute_force(seed):
    trace, shape, sites = random_fault(seed)
    rrup, rjb, rx, rseis = measured(fault_surface(degrees(trace), **shape), sites)

    dip, azimuth = np.radians([shape["dip"], shape["dip_direction"]])
    level = np.array([np.sin(azimuth), np.cos(azimuth)])
    edge = shapely.get_coordinates(shapely.segmentize(shapely.LineString(trace), 0.02))

    def nearest(shallowest_km):
        """Exact along each of many down-dip lines, and the least over the lines."""
        offset = sites[:, None] - edge
        free = offset @ level * np.cos(dip) - shape["top_km"] * np.sin(dip)
        least = np.clip((shallowest_km - shape["top_km"]) / np.sin(dip), 0, shape["width_km"])
        down = np.clip(free, least, shape["width_km"])
        flat = np.linalg.norm(offset - down[..., None] * np.cos(dip) * level, axis=-1)
        return np.hypot(flat, shape["top_km"] + down * np.sin(dip)).min(axis=1)

    assert rrup == pytest.approx(nearest(0), abs=0.002)
    assert rseis == pytest.approx(nearest(3), abs=0.002)

    bottom = trace + shape["width_km"] * np.cos(dip) * level
    quads = np.stack([trace[:-1], trace[1:], bottom[1:], bottom[:-1]], axis=1)
    shadows = shapely.convex_hull(shapely.multipoints(quads))
    points = shapely.points(sites)
    assert rjb == pytest.approx(shapely.distance(points[:, None], shadows).min(axis=1), abs=0.002)

    reach = 1000 * (trace[-1] - trace[0]) / np.linalg.norm(trace[-1] - trace[0])
    line = np.vstack([trace[0] - reach, trace, trace[-1] + reach])
    hanging_wall = shapely.Polygon(np.vstack([line, line[[-1, 0]] + 1000 * level]))
    side = np.where(shapely.contains_xy(hanging_wall, *sites.T), 1, -1)
    assert rx == pytest.approx(side * shapely.distance(points, shapely.LineString(line)), abs=0.002)


@pytest.mark.parametrize("seed", range(10))
def test_neither_vertex_order_nor_rotation_matters(seed):
    trace, shape, sites = random_fault(seed)
    expected = measured(fault_surface(degrees(trace), **shape), sites)
    reverse = measured(fault_surface(degrees(trace[::-1]), **shape), sites)
    assert reverse == pytest.approx(expected, abs=1e-9)

    turn = np.radians(37.0 * (seed + 1))
    clockwise = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    shape["dip_direction"] = (shape["dip_direction"] + np.degrees(turn)) % 360
    turned = measured(fault_surface(degrees(trace @ clockwise), **shape), sites @ clockwise)
    assert turned == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_part_is_the_same_as_a_surface_and_through_the_kernels(seed):
    trace, shape, sites = random_fault(seed)
    surface = fault_surface(degrees(trace), **shape)
    limits = (3.0, 0.8 * surface.length_km, 1.0, 3.5)
    rrup, rjb, *_ = measured(surface.part(*limits), sites)
    points = np.column_stack(surface.projection.to_km(*degrees(sites).T))
    for function, expected in ((rupture_distance, rrup), (joyner_boore_distance, rjb)):
        found = [function(surface.segments, x, y, *limits) for x, y in points]
        assert found == pytest.approx(expected, abs=1e-9)
    assert (rrup >= measured(surface, sites)[0] - 1e-9).all()


def test_repeated_vertices_change_nothing():
    twice = fault_surface(degrees(EAST_WEST[[0, 0, 1, 1]]), dip=45, dip_direction=0, top_km=2, bottom_km=12)
    assert measured(twice, [[3, 5]]) == pytest.approx(measured(plane(), [[3, 5]]))


def test_the_right_hand_side_of_an_eastward_trace_is_south():
    assert right_hand_direction(degrees(EAST_WEST)) == pytest.approx(180, abs=1e-3)


@pytest.mark.parametrize(
    ("typed", "azimuth"),
    [
        ("N", 0),
        (" sw ", 225),
        ("North-East", 45),
        ("west north west", 292.5),
        ("شمال\u200cغربی", 315),
        ("جنوب خاوري", 135),
        ("۱۸۰", 180),
        (360, 0),
    ],
)
def test_directions_as_people_write_them(typed, azimuth):
    assert azimuth_of(typed) == azimuth


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dip_direction": "E"}, "picks no side"),
        ({"dip_direction": 280}, "either S or N"),
        ({"dip_direction": None}, "missing"),
        ({"dip_direction": "up"}, "not a direction"),
        ({"dip_direction": float("nan")}, "not a direction"),
        ({"dip": 0}, "impossible"),
        ({"top_km": -1}, "above the ground"),
        ({"bottom_km": 15}, "one of"),
        ({"width_km": None, "bottom_km": 1}, "no width"),
    ],
)
def test_impossible_faults_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        plane(**changes)


@pytest.mark.parametrize("trace", [[[51, 35]], [[51, 35], [51, 35]], [[51, 35], [52, 35], [52, 36], [51, 35]]])
def test_a_trace_that_goes_nowhere_is_refused(trace):
    with pytest.raises(InputError, match="no direction"):
        fault_surface(trace, dip=90, dip_direction=None, top_km=0, width_km=10)


def test_a_vertical_fault_needs_no_dip_direction():
    found = measured(plane(dip=90, dip_direction=None), [[0, 5], [0, -5]])
    assert found[1] == pytest.approx([5, 5], abs=1e-4)
