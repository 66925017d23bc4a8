"""Performance points against forward solutions of the published equations, written here without tables."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from larzeh.damage.capacity import Capacity
from larzeh.damage.fragility import state_probabilities
from larzeh.damage.hazus import CODE_LEVELS, hazus_building, hazus_types, occupancies
from larzeh.damage.performance import Oscillator, performance_point_cm
from larzeh.damage.response import outcome_of
from larzeh.errors import InputError

K = 24.8405
METHODS = ("capacity_spectrum", "madrs", "coefficient")
BUILDINGS = st.builds(hazus_building, st.sampled_from(hazus_types()), st.sampled_from(CODE_LEVELS))


def point(oscillator, sa03, sa10, mw=7.0, method="capacity_spectrum", vs30=300.0):
    return performance_point_cm(oscillator, np.atleast_1d(sa03), np.atleast_1d(sa10), mw, method, vs30)


def hazus_root(oscillator, sa03, sa10, mw):
    capacity = oscillator.capacity
    kappa = oscillator.kappas[0 if mw <= 5.5 else 2 if mw >= 7.5 else 1]

    def excess(ln_d):
        d = math.exp(ln_d)
        a = float(capacity.acceleration_g(np.array(d)))
        area = 4 * a * (d - a * capacity.yield_cm / capacity.yield_g)
        ln_b = math.log(oscillator.damping_pct + 100 * kappa * area / (2 * math.pi * d * a))
        ra, rv, period = 2.12 / (3.21 - 0.68 * ln_b), 1.65 / (2.31 - 0.41 * ln_b), math.sqrt(d / (K * a))
        return a - min(sa03 / ra, sa10 / period / rv, sa10 * 10 ** ((mw - 5) / 2) / period**2 / rv)

    return math.exp(brentq(excess, -15, 12))


def test_every_type_and_level_agrees_with_a_bracketing_solver():
    random = np.random.default_rng(1)
    for names in product(hazus_types(), CODE_LEVELS):
        oscillator = hazus_building(*names).oscillator("capacity_spectrum")
        sa03 = np.exp(random.uniform(-4, 1.6, 8))
        sa10, mw = sa03 * random.uniform(0.1, 1.5, 8), random.choice([4.5, 5.5, 6.2, 7.0, 7.5, 8.4], 8)
        expected = [hazus_root(oscillator, *case) for case in zip(sa03, sa10, mw, strict=True)]
        assert point(oscillator, sa03, sa10, mw) == pytest.approx(expected, rel=2e-4), names


def test_a_perfectly_plastic_building_at_three_times_its_yield_displacement():
    oscillator = Oscillator(Capacity(1.0, 0.2, 10.0, 0.2), 5.0, (0.5, 0.5, 0.5))
    damping_pct = 5 + 100 * 0.5 * (2 / math.pi) * (1 - 1 / 3)
    sa10 = 0.2 * math.sqrt(3 / (K * 0.2)) * 1.65 / (2.31 - 0.41 * math.log(damping_pct))
    assert point(oscillator, 9.0, sa10) == pytest.approx(3, rel=1e-4)

    period_s, damping_pct = (1 + 0.2 * 4 - 0.038 * 8) * math.sqrt(1 / (K * 0.2)), 5 + 4.9 * 4 - 1.1 * 8
    sa10 = 3 / (K * period_s * (5.6 - math.log(damping_pct)) / 4)
    assert point(oscillator, 9.0, sa10, method="madrs") == pytest.approx(3, rel=1e-4)


def test_the_worked_example_of_a_wooden_house():
    building = hazus_building("W1", "high")
    displacement = point(building.oscillator("capacity_spectrum"), 1.481, 5.0)
    assert displacement == pytest.approx(2.54, rel=1e-3)
    probabilities = state_probabilities(building.fragility.exceedance(displacement))[:, 0]
    assert probabilities == pytest.approx([0.1931, 0.5014, 0.2769, 0.0240, 0.0045], abs=3e-4)


@pytest.mark.parametrize("displacement", [0.5, 1.2, 2.5, 5.0, 8.0, 12.0, 40.0])
def test_madrs_returns_the_displacement_that_fema_440_maps_to_itself(displacement):
    capacity = Capacity(1.0, 0.2, 10.0, 0.4)
    a = float(capacity.acceleration_g(np.array(displacement)))
    area = quad(lambda d: capacity.acceleration_g(np.array(d)), 0, displacement, points=[1, 10], limit=200)[0]
    mu = 1 if displacement < 1 else displacement * (0.2 * displacement - a) / (2 * area - displacement * a)
    m = mu - 1
    if mu < 4:
        added, ratio = 4.9 * m**2 - 1.1 * m**3, 1 + 0.2 * m**2 - 0.038 * m**3
    elif mu <= 6.5:
        added, ratio = 14 + 0.32 * m, 1.28 + 0.13 * m
    else:
        ratio = 1 + 0.89 * (math.sqrt(m / (1 + 0.05 * (mu - 2))) - 1)
        added = 19 * (0.64 * m - 1) / (0.64 * m) ** 2 * ratio**2
    period = ratio * math.sqrt(1.0 / (K * 0.2))
    sa10 = displacement / (K * period * (5.6 - math.log(5 + added)) / 4)
    assert point(Oscillator(capacity, 5.0, ()), 99.0, sa10, method="madrs") == pytest.approx(displacement, rel=1e-3)


@pytest.mark.parametrize(
    ("period", "vs30", "factor"),
    [
        (0.5, 300, (1 + 3 / (60 * 0.25)) * (1 + 36 / 800)),
        (0.5, 500, (1 + 3 / (90 * 0.25)) * (1 + 36 / 800)),
        (0.8, 900, 1 + 3 / (130 * 0.64)),
        (1.2, 300, 1.0),
    ],
)
def test_the_coefficient_method_at_four_times_the_yield_strength(period, vs30, factor):
    oscillator = Oscillator(Capacity(K * 0.2 * period**2, 0.2, 60.0, 0.3), 5.0, ())
    found = point(oscillator, 0.8, 5.0, method="coefficient", vs30=vs30)
    assert found == pytest.approx(factor * K * 0.8 * period**2, rel=1e-5)


@given(BUILDINGS, st.sampled_from(METHODS), st.floats(0.1, 2), st.floats(4, 8.5), st.integers(0, 27))
def test_damage_is_a_distribution_that_never_falls_and_never_passes_the_value(building, method, shape, mw, occupancy):
    assert len(occupancies()) == 28
    sa03 = np.append(0, np.geomspace(1e-4, 20, 300))
    oscillator = building.oscillator(method)
    displacement = point(oscillator, sa03, shape * sa03, mw, method)
    outcome = outcome_of(building, oscillator, displacement, np.full(len(sa03), occupancy))
    states = state_probabilities(outcome[:4])
    assert states.sum(axis=0) == pytest.approx(1)
    assert states.min() >= 0
    assert not outcome[:, 0].any()
    assert np.diff(outcome, axis=1).min() >= -1e-15
    assert outcome.max() <= 1


def test_a_capacity_curve_passes_smoothly_through_its_points():
    capacity = Capacity(1.0, 0.2, 10.0, 0.4)
    values = capacity.acceleration_g(np.array([0.5, 1.0, 1.0001, 10.0, 50.0]))
    assert values == pytest.approx([0.1, 0.2, 0.20002, 0.4, 0.4], rel=1e-6)
    assert capacity.scaled(1.5).period_s == pytest.approx(capacity.period_s)


@pytest.mark.parametrize("points", [(1, 0.2, 10, 0.19), (1, 0.2, 10, 1.2), (2, 0.2, 1, 0.3), (0, 0.2, 1, 0.3)])
def test_impossible_capacity_curves_are_refused(points):
    with pytest.raises(InputError, match="capacity curve"):
        Capacity(*points)
