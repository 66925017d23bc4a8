import re

import numpy as np
import pytest

from larzeh.errors import InputError
from larzeh.geo.projection import SPHERE, distance_km
from larzeh.io.nrml import read_nrml
from larzeh.notices import collect_warnings
from tests.hazard.models import DATA

EXAMPLE = (DATA / "nrml-example.xml").read_text(encoding="utf-8")


@pytest.fixture
def read(tmp_path):
    def call(text):
        (tmp_path / "sources.xml").write_text(text, encoding="utf-8")
        return read_nrml(tmp_path / "sources.xml")

    return call


def test_the_rates_are_openquakes(read):
    rates = [source.distribution.binned(0.1) for source in read(EXAMPLE)]
    assert [each.annual_rates.sum() for each in rates] == pytest.approx([0.00984151, 0.0485338, 6e-4, 6e-4], rel=1e-5)
    assert [len(each.magnitudes) for each in rates] == [20, 15, 3, 2]
    assert (rates[0].magnitudes[0], rates[0].annual_rates[0]) == pytest.approx((5.05, 0.00187169), rel=1e-5)
    assert rates[2].magnitudes == pytest.approx([5.05, 5.15, 5.25])


def test_a_fault_dips_to_the_right_from_its_trace_on_the_ground(read):
    (surface,) = read(EXAMPLE.replace("<upperSeismoDepth>0", "<upperSeismoDepth>4", 1))[0].surfaces
    lon, lat = surface.top_edge()[0]
    assert lat > 35.82
    assert distance_km(lon, lat, 51.70, 35.82, SPHERE) == pytest.approx(4, rel=1e-3)


def test_planes_take_their_dip_from_their_corners():
    first = read_nrml(DATA / "whole-faults.xml")[0].surfaces[0]
    assert (first.dip, first.strike) == pytest.approx((np.degrees(np.arctan(12 / 11.12)), 270), abs=0.1)


def test_version_0_4_has_no_groups(read):
    old = re.sub(r"</?sourceGroup[^>]*>", "", EXAMPLE.replace("nrml/0.5", "nrml/0.4"))
    assert [source.name for source in read(old)] == [source.name for source in read(EXAMPLE)]


def test_repeated_names_are_told_apart_by_id(read):
    assert read(EXAMPLE.replace('"one cell"', '"background"'))[2].name == "background (P1)"


def test_other_tectonic_regions_are_reported(read):
    with collect_warnings() as found:
        read(EXAMPLE.replace("Active Shallow Crust", "Subduction Interface"))
    assert "Subduction Interface" in found[0]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        *(
            ("pointSource", kind, f"{kind} is not supported")
            for kind in ("multiPointSource", "complexFaultSource", "kiteFaultSource", "nonParametricSeismicSource")
        ),
        ("arbitraryMFD", "taperedGutenbergRichterMFD", "taperedGutenbergRichterMFD is not supported"),
        ("PointMSR", "Leonard2014_SCR", "Leonard2014_SCR is not supported"),
        ('name="crust"', 'name="crust" src_interdep="mutex"', "mutex"),
        ('name="crust"', 'name="crust" grp_probability="0.5"', "grp_probability"),
        ("sourceModel", "logicTree", "not a sourceModel"),
        ('id="P1"', 'id="A1"', "id 'A1'"),
        ('probability="0.6"', 'probability="0.5"', "sum to 0.9"),
        ("<dip>45</dip>", "", "F1: dip is missing"),
        ("<dip>45</dip>", "<dip>120</dip>", "120 is impossible"),
        ('aValue="2.5"', 'aValue="NaN"', "aValue"),
        ('maxMag="7.0"', 'maxMag="4.0"', "Raise mmax"),
        ("3e-4 2e-4", "-3e-4 2e-4", "-0.0003 is impossible"),
        ("7.0 7.2", "7.0", "one rate for each"),
        ('depth="15"', 'depth="25"', "seismogenic layer"),
        ("52.0 35.3 52.0 36.0", "52.0 36.0 52.0 35.3", "crosses itself"),
        ("51.70 35.82", "51.70", "pairs of longitude"),
    ],
)
def test_what_is_wrong_or_unsupported_is_refused_by_name(read, old, new, said):
    with pytest.raises(InputError, match=re.escape(said)) as refusal:
        read(EXAMPLE.replace(old, new))
    assert "sources.xml" in str(refusal.value)
