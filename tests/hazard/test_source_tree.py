from dataclasses import replace

import numpy as np
import pytest
import shapely

from larzeh.errors import InputError
from larzeh.hazard.magnitudes import MagnitudeLaw, MagnitudeRates
from larzeh.hazard.sharing import Region, share_region
from larzeh.hazard.source_tree import MmaxChoice, RecurrenceChoice, SourceTree
from larzeh.hazard.sources import NodalPlane, PointStyle, SpreadSource
from larzeh.logic_tree import Branch
from larzeh.notices import collect_warnings
from tests.hazard.models import fault

LAW = MagnitudeLaw("exponential", 0.9, 5.0, 7.5, "annual_rate", 0.4)
LONG = fault("long", [[51, 35], [51.9, 35]], mmax=7.6, slip_mm_yr=1.0)
SHORT = fault("short", [[51, 35], [51.3, 35]], mmax=6.73, slip_mm_yr=6.0)
STYLE = PointStyle((NodalPlane(1, 0, 90, 0),), (10,), (1,), 0, 20)
AREA = SpreadSource(name="area", shape=shapely.box(50, 34, 52, 36), style=STYLE, mmax=6.0, distribution=None)


def test_the_shares_add_up_to_the_region_at_every_magnitude():
    shares = share_region(Region(LAW, background_share=0.3), [LONG, SHORT, AREA], 0.1)
    edges = np.arange(5, 7.55, 0.1)
    assert sum(rates.rate_above(edges) for rates in shares.values()) == pytest.approx(LAW.rate_above(edges))
    assert shares[AREA].annual_rates.sum() == pytest.approx(0.3 * (0.4 - LAW.rate_above(6.0)))
    assert shares[SHORT].mmax < 6.73
    assert shares[LONG].rate_above(6.8) == pytest.approx(LAW.rate_above(6.8))


@pytest.mark.parametrize(("rule", "ratio"), [("length", 3), ("area", 3), ("moment_rate", 0.5), ("equal", 1)])
def test_faults_share_by_the_stated_rule(rule, ratio):
    shares = share_region(Region(LAW, rule), [LONG, SHORT], 0.1)
    assert shares[LONG].annual_rates[0] / shares[SHORT].annual_rates[0] == pytest.approx(ratio, rel=1e-3)


def test_the_share_of_the_background_must_be_stated():
    with pytest.raises(InputError, match="background_share"):
        share_region(Region(LAW), [LONG, AREA], 0.1)


def test_earthquakes_that_no_source_reaches_are_reported():
    with collect_warnings() as found:
        share_region(Region(LAW), [SHORT], 0.1)
    assert "6.73 to 7.50" in found[0]


def test_the_background_may_take_the_small_earthquakes_and_leave_the_faults_their_own():
    tree = SourceTree((LONG, AREA), (Branch("", 1, RecurrenceChoice(Region(LAW, members=frozenset({"area"})))),))
    with collect_warnings() as found:
        own, background = tree.branches(0.1)[0].value
    assert not found
    assert own.annual_rates.sum() == pytest.approx(0.05)
    assert background.annual_rates.sum() == pytest.approx(0.4 - LAW.rate_above(6.0))


def test_a_higher_mmax_spends_the_same_moment_on_fewer_earthquakes():
    slipping = replace(LONG, distribution=MagnitudeLaw("exponential", 1.0, 5.0, 7.6, "moment_rate", 1e17))
    levels = (Branch("given", 0.5, MmaxChoice()), Branch("higher", 0.5, MmaxChoice(shift=0.4)))
    given, higher = (branch.value[0] for branch in SourceTree((slipping,), mmax=levels).branches(0.1))
    assert higher.annual_rates[0] / given.annual_rates[0] == pytest.approx(10 ** (-0.5 * 0.4), rel=1e-3)
    assert higher.mmax == pytest.approx(7.95)


def test_a_shift_of_b_turns_an_a_value_law_about_mmin():
    source = replace(LONG, distribution=MagnitudeLaw("exponential", 1.0, 5.0, 7.6, "a_value", 4.0))
    tree = SourceTree((source,), (Branch("", 1, RecurrenceChoice(rate_factor=2, b_shift=0.2)),))
    assert tree.branches(0.1)[0].value[0].rate_above([5, 6]) == pytest.approx([0.2, 0.2 * 10**-1.2], rel=0.02)


def test_listed_magnitudes_that_a_branch_cannot_move_are_reported():
    listed = replace(SHORT, mmax=6.5, distribution=MagnitudeRates(np.array([6.5]), np.array([0.01])))
    with collect_warnings() as found:
        SourceTree((listed,), mmax=(Branch("", 1, MmaxChoice(shift=0.2)),)).branches(0.1)
    assert "short" in found[0]


def test_a_source_with_no_rate_is_refused():
    with pytest.raises(InputError, match="no rate: area"):
        SourceTree((LONG, AREA)).branches(0.1)
