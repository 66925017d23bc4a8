import numpy as np
import pytest

from validation import bam, damage


def test_the_outside_checks_pass():
    checks = [*damage.performance_points(), *damage.matrix_fit()]
    assert [check.subject for check in checks if not check.passed] == []


def test_repair_costs_follow_porters_table():
    """An independent recomputation of the table misses it by 0.6% at the median and 10% at worst."""
    misfits = damage.porter_misfits()
    assert np.median(misfits) < 0.01
    assert misfits.max() < 0.11


def test_bam_is_as_far_off_as_the_report_says(shared):
    event = shared / "data" / "iran" / "observed" / "2003_bam"
    surveyed = bam.surveyed_buildings(event)
    totals = bam.run_chain(event, surveyed, 265)["damage_by_building"][
        ["count", "collapsed_buildings", "deaths_night"]
    ].sum()
    assert totals["collapsed_buildings"] / surveyed["seen_collapse"].sum() == pytest.approx(0.1, abs=0.025)
    assert totals["deaths_night"] / totals["count"] < bam.share_killed(event) / 50
