import numpy as np
import pytest

from larzeh.errors import InputError
from larzeh.hazard.magnitudes import MagnitudeLaw, characteristic_law, moment_rate_nm, seismic_moment_nm
from larzeh.hazard.scaling import MAXIMUM_MAGNITUDES, rupture_size_km, wells_coppersmith

PEER_MOMENT = moment_rate_nm(25 * 12, 2, 3e10)


@pytest.mark.parametrize(
    ("shape", "mmax", "rate"),
    [("single", 6.5, 0.0028528077), ("single", 6.0, 0.016042517), ("exponential", 6.5, 0.040680452)],
)
def test_the_slip_rate_gives_the_rates_of_the_peer_cases(shape, mmax, rate):
    law = MagnitudeLaw(shape, 0.9, 5.0, mmax, "moment_rate", PEER_MOMENT)
    assert law.binned(0.01).annual_rates.sum() == pytest.approx(rate, rel=2e-5)


@pytest.mark.parametrize("shape", ["exponential", "characteristic", "single"])
@pytest.mark.parametrize("b", [0.6, 1.0, 1.5, 1.7])
def test_the_bins_release_the_moment_rate(shape, b):
    bins = MagnitudeLaw(shape, b, 0.0, 7.23, "moment_rate", 3e16).binned(0.02)
    assert bins.annual_rates @ seismic_moment_nm(bins.magnitudes) == pytest.approx(3e16, rel=1e-3)


def test_bins_start_at_mmin_and_the_last_ends_at_mmax():
    bins = MagnitudeLaw("exponential", 1.0, 5.0, 5.24, "a_value", 3.0).binned(0.1)
    assert bins.magnitudes == pytest.approx([5.05, 5.15, 5.22])
    assert bins.annual_rates == pytest.approx(-np.diff(10 ** (3 - np.array([5.0, 5.1, 5.2, 5.24]))))


def test_a_law_keeps_its_rates_when_its_least_magnitude_moves():
    law = MagnitudeLaw("exponential", 0.8, 4.5, 7.5, "annual_rate", 0.6)
    assert law.starting_at(5.5).rate_above([5.5, 7.0]) == pytest.approx(law.rate_above([5.5, 7.0]))
    assert law.starting_at(4.0).rate_above(4.5) == pytest.approx(0.6)


def test_the_characteristic_rate_fixes_the_exponential_part():
    assert characteristic_law(1.0, 5.0, 7.25, 2.344286e-4).rate_above(5.0) == pytest.approx(1.124689e-3 + 2.344286e-4)


@pytest.mark.parametrize(("shape", "mmax"), [("exponential", 5.0), ("characteristic", 5.4)])
def test_a_law_with_no_range_is_refused(shape, mmax):
    with pytest.raises(InputError, match="Raise mmax"):
        MagnitudeLaw(shape, 1.0, 5.0, mmax, "a_value", 3.0)


def test_maximum_magnitudes():
    assert MAXIMUM_MAGNITUDES["Nowroozi1985"](50, 15, 90) == pytest.approx(0.99 * 7.10 + 0.08, abs=0.006)
    assert MAXIMUM_MAGNITUDES["WellsCoppersmith1994"](50, 20, 90) == pytest.approx(4.33 + 0.90 * 3)
    assert MAXIMUM_MAGNITUDES["WellsCoppersmith1994Length"](100, 20, 135) == pytest.approx(5.16 + 1.12 * 2)


def test_the_insignificant_reverse_displacement_fits_are_not_used():
    assert wells_coppersmith("AD", 90) == wells_coppersmith("AD", None) != wells_coppersmith("AD", -90)


@pytest.mark.parametrize(
    ("room", "size"), [((100, 20), (20, 10)), ((100, 8), (25, 8)), ((16, 20), (16, 12.5)), ((10, 10), (10, 10))]
)
def test_a_rupture_keeps_its_area_while_it_fits(room, size):
    assert rupture_size_km(200, 2, *room) == pytest.approx(size)
