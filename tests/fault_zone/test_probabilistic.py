import logging
import math

import numpy as np
import pytest
from scipy.stats import norm

from larzeh.codes.fault_zone.assessment import Zone
from larzeh.codes.fault_zone.displacement import Fault, fault_displacement
from larzeh.codes.fault_zone.probabilistic import LEVELS_M, displacement_curves, surface_rupture_probability
from larzeh.report.chapters.fault_displacement import higher_estimates

STRIKE_SLIP = Fault("strike_slip", 75, 27, 2.0, 1.0, 7.4)


def test_surface_rupture_probability_matches_the_values_that_opensha_lists():
    found = [surface_rupture_probability(magnitude) for magnitude in (5, 6, 7, 8)]
    assert found == pytest.approx([0.10, 0.45, 0.87, 0.98], abs=0.005)


def test_the_curve_agrees_with_simulated_earthquakes():
    """Ruptures are drawn one by one, with Petersen's elliptical model written out."""
    random = np.random.default_rng(1)
    magnitude = random.uniform(5, 7.4, 400_000)
    rate = 2.4 * math.log(10) * 10 ** (STRIKE_SLIP.a_value - magnitude) / len(magnitude)
    length = np.minimum(10 ** (-3.55 + 0.74 * magnitude), 75)
    along = (0.3 * 75 - random.random(len(length)) * (75 - length)) / length
    rate *= (np.abs(along - 0.5) < 0.5) / (1 + np.exp(12.51 - 2.053 * magnitude))
    mean = 1.7927 * magnitude + 3.3041 * np.sqrt(np.maximum(1 - 4 * (along - 0.5) ** 2, 0)) - 11.2192

    curve = displacement_curves(STRIKE_SLIP, 0.3)[0]
    assert curve.rupture_rate == pytest.approx(rate.sum(), rel=0.02)
    for index in (10, 30, 45):
        expected = rate @ norm.sf(np.log(100 * LEVELS_M[index]), mean, 1.1348)
        assert curve.annual_rates[index] == pytest.approx(expected, rel=0.03)
    assert curve.return_period(curve.displacement_m(2475)) == pytest.approx(2475)
    assert curve.displacement_m(100) == 0


@pytest.mark.parametrize("mechanism", ["reverse", "normal"])
def test_curves_fall_and_leave_logging_alone(mechanism, caplog):
    handlers = list(logging.getLogger().handlers)
    curves = displacement_curves(Fault(mechanism, 20, 12, 1.0, 1.0, 6.2))
    assert curves
    for curve in curves:
        assert np.all(np.diff(curve.annual_rates) < 0)
        assert 0.9 * curve.rupture_rate < curve.annual_rates[0] <= curve.rupture_rate
    assert (caplog.records, logging.getLogger().handlers) == ([], handlers)


def test_no_curve_without_a_mechanism_or_a_large_enough_earthquake():
    assert displacement_curves(Fault("any", 20, 12, 1.0, 1.0, 6.5)) == []
    assert displacement_curves(Fault("reverse", 20, 12, 1.0, 1.0, 4.8)) == []


def test_a_curve_above_the_guideline_is_pointed_out():
    curves = {STRIKE_SLIP: displacement_curves(STRIKE_SLIP)}
    assert not higher_estimates([Zone("A", fault_displacement(STRIKE_SLIP))], curves)
    assert higher_estimates([Zone("A", fault_displacement(STRIKE_SLIP, design_m=0.02))], curves)
