import math
from dataclasses import replace

import numpy as np
import pytest

from larzeh.codes.fault_zone.cautions import displacement_cautions
from larzeh.codes.fault_zone.displacement import DESIGN_RELATIONS, Displacement, Fault, fault_displacement

REVERSE = Fault("reverse", 58, 22, 0.5, 1.0, 7.2)


def test_moment_rate_is_in_newton_metres():
    assert REVERSE.moment_rate_nm_yr == pytest.approx(3e10 * 0.0005 * 58_000 * 22_000)


@pytest.mark.parametrize("b", [0.8, 1.0, 1.2, 1.5, 1.7])
def test_the_earthquakes_release_the_moment_rate(b):
    fault = replace(REVERSE, b=b)
    edges = np.linspace(4, 7.2, 3201)
    rates = -np.diff([fault.annual_rate(edge) for edge in edges])
    assert rates @ 10 ** (1.5 * (edges[:-1] + 0.0005) + 9.1) == pytest.approx(1.914e16, rel=1e-5)


@pytest.mark.parametrize("years", [475, 2475, 10_000])
def test_the_design_magnitude_recurs_at_the_return_period(years):
    bounded = replace(REVERSE, return_period=years)
    plain = bounded.with_other_law()
    assert bounded.annual_rate(bounded.design_magnitude) == pytest.approx(1 / years)
    assert 10 ** (plain.a_value - plain.design_magnitude) == pytest.approx(1 / years)
    assert plain.design_displacement_m > bounded.design_displacement_m


def test_relations_that_the_worked_values_do_not_reach():
    assert Fault("normal", 100, 15, 1, 1, 7).max_displacement_m == pytest.approx(10**1.04)
    assert DESIGN_RELATIONS["normal"].displacement_m(7) == pytest.approx(10**0.33)
    assert DESIGN_RELATIONS["any"].displacement_m(7) == pytest.approx(10**0.28)
    with pytest.raises(ValueError, match="must be given"):
        fault_displacement(replace(REVERSE, mechanism="any"))


@pytest.mark.parametrize(
    ("dip", "rake", "vertical", "horizontal", "along"),
    [
        (30, 90, 0.5, math.sqrt(0.75), 0),
        (90, 180, 0, 1, 1),
        (90, -90, 1, 0, 0),
        (60, 30, math.sqrt(3) / 4, math.sqrt(13) / 4, math.sqrt(0.75)),
        (None, None, 1, 1, 1),
        (30, None, 0.5, 1, 1),
        (None, 30, 0.5, 1, math.sqrt(0.75)),
    ],
)
def test_components_are_exact_or_upper_bounds(dip, rake, vertical, horizontal, along):
    found = Displacement(3, 2, cover_factor=0.5, dip=dip, rake=rake)
    assert (found.vertical_m, found.horizontal_m, found.strike_slip_m) == pytest.approx((vertical, horizontal, along))


@pytest.mark.parametrize(
    ("displacement", "kinds"),
    [
        (Displacement(1.5, 0.7), set()),
        (Displacement(1.5, 0.97), {"near_limit"}),
        (Displacement(3.0, 0.99), set()),
        (Displacement(0.3, 0.4), {"design_above_maximum"}),
        (Displacement(2.5, 0.7, cover_factor=0.6), {"cover_factor"}),
        (fault_displacement(REVERSE), {"near_limit"}),
        (fault_displacement(REVERSE, max_m=0.6, design_m=0.3), {"given_displacement"}),
        (fault_displacement(REVERSE, max_m=1.5, rake=170), {"rake"}),
        (fault_displacement(Fault("reverse", 29, 14, 0.01, 1.0, 6.7)), {"slow_fault"}),
        (fault_displacement(Fault("normal", 200, 20, 40, 1.0, 7.8)), {"above_range"}),
        (fault_displacement(Fault("reverse", 29, 14, 4, 1.0, 6.5)), {"other_law", "near_limit"}),
        (fault_displacement(Fault("reverse", 90, 20, 3, 1.3, 7.2, 100)), {"b_value", "short_return_period"}),
        (fault_displacement(Fault("reverse", 90, 20, 3, 1.0, 6.5, recurrence_law="plain")), {"above_mmax"}),
    ],
)
def test_cautions(displacement, kinds):
    assert set(displacement_cautions(displacement)) == kinds


def test_a_slow_fault_is_extrapolated_and_explained():
    slow = fault_displacement(Fault("reverse", 29, 14, 0.01, 1.0, 6.7))
    assert slow.design_m < 0.3
    assert "at magnitude 5.4 it would be 0.532 m" in displacement_cautions(slow)["slow_fault"]
