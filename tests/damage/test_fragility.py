import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from larzeh.damage.fragility import Lognormal, Tabulated, state_probabilities
from larzeh.damage.intensity import CONVERSIONS, conversion_named
from larzeh.damage.matrix_fit import DamageMatrix, fit_matrix
from larzeh.errors import InputError
from larzeh.gmm.measures import PGA
from larzeh.notices import collect_warnings

MMI = np.arange(6.0, 13.0)


def matrix_of(medians, betas, conversion="regression"):
    pga = CONVERSIONS[conversion].pga_g(MMI)
    exceedance = norm.cdf(np.log(pga / np.array(medians)[:, None]) / np.array(betas)[:, None])
    return DamageMatrix(MMI, state_probabilities(exceedance).T)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("paper", [0.004, 0.197, 0.364, 0.512, 0.644, 0.764, 0.873]),
        ("regression", [0.063, 0.130, 0.270, 0.561, 1.17, 2.42, 5.04]),
    ],
)
def test_conversions_from_vi_to_xii(name, expected):
    assert CONVERSIONS[name].pga_g(MMI) == pytest.approx(expected, rel=3e-3, abs=6e-4)


def test_worden_on_both_sides_of_its_bend():
    assert CONVERSIONS["worden"].mmi([0.01, 0.1, 0.3, 0.8]) == pytest.approx([3.317, 5.769, 7.535, 9.111], abs=2e-3)


@pytest.mark.parametrize("name", CONVERSIONS)
def test_each_conversion_inverts(name):
    mmi = np.linspace(2, 12, 21)
    assert CONVERSIONS[name].mmi(CONVERSIONS[name].pga_g(mmi)) == pytest.approx(mmi)


def test_an_unknown_conversion_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'worden'"):
        conversion_named("warden")


@pytest.mark.parametrize("conversion", ["regression", "worden", "hershberger"])
def test_a_fit_recovers_the_curves_that_made_the_matrix(conversion):
    medians, betas = (0.12, 0.25, 0.5, 0.9), (0.6, 0.55, 0.5, 0.5)
    fragility = fit_matrix(matrix_of(medians, betas, conversion), conversion, "A").fragility
    assert fragility.medians == pytest.approx(medians, rel=1e-3)
    assert fragility.betas == pytest.approx(betas, rel=1e-3)


@given(st.lists(st.floats(0.02, 2), min_size=4, max_size=4), st.lists(st.floats(0.3, 1.2), min_size=4, max_size=4))
def test_fitted_curves_never_cross(medians, betas):
    exceedance = Lognormal(PGA, tuple(sorted([*medians[:3], 0.5])), tuple(betas)).exceedance(
        CONVERSIONS["regression"].pga_g(MMI)
    )
    fragility = fit_matrix(DamageMatrix(MMI, state_probabilities(exceedance).T), "regression", "A").fragility
    assert state_probabilities(fragility.exceedance(np.geomspace(1e-4, 50, 200))).min() >= 0


def test_a_state_that_is_always_reached_stays_so_and_borrows_a_slope():
    fit = fit_matrix(matrix_of((1e-4, 0.2, 0.4, 0.8), (0.3, 0.5, 0.5, 0.5)), "regression", "A")
    assert fit.fragility.betas[0] == fit.fragility.betas[1]
    assert fit.worst_misfit < 2e-3


def test_the_papers_conversion_warns_and_serves_complete_damage_only():
    matrix = matrix_of((0.06, 0.12, 0.25, 0.45), (0.4,) * 4)
    with collect_warnings() as warnings:
        fit = fit_matrix(matrix, "paper", "A")
    assert "complete damage only" in warnings[0]
    assert fit.fragility.medians[:3] == pytest.approx((0.06, 0.12, 0.25), rel=1e-3)


def test_a_matrix_in_reverse_is_refused():
    matrix = matrix_of((0.1, 0.2, 0.4, 0.8), (0.5,) * 4)
    with pytest.raises(InputError, match="falls as the intensity rises"):
        fit_matrix(DamageMatrix(MMI, matrix.shares[::-1]), "regression", "A")


def test_crossing_curves_keep_the_heavier_state():
    exceedance = Lognormal(PGA, (0.1, 0.2, 0.3, 0.4), (0.1, 0.1, 0.1, 1.0)).exceedance(np.array([0.05]))
    assert exceedance[:, 0] == pytest.approx([norm.cdf(np.log(0.05 / 0.4))] * 4)


def test_a_table_is_zero_below_its_limit_and_level_above_its_end():
    fragility = Tabulated(PGA, (0.1, 0.5), ((0.2, 1.0),) * 3 + ((0.0, 0.6),), no_damage_below=0.05)
    exceedance = fragility.exceedance(np.array([0.04, 0.075, 0.3, 9.0]))
    assert exceedance[0] == pytest.approx([0, 0.1, 0.6, 1])
    assert exceedance[3] == pytest.approx([0, 0, 0.3, 0.6])
