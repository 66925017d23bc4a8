import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import larzeh
from larzeh.errors import InputError
from larzeh.soil.borehole import Assumptions, Borehole, LogLayer, corrected_blows
from larzeh.soil.liquefaction import Settings, assess, potential, potential_index, triggering
from validation.site_spectrum import formula_checks

GIVEN = "[liquefaction]\npga_g = 0.32\nmagnitude = 7\n"


@pytest.mark.parametrize("check", list(formula_checks()), ids=lambda check: check.subject)
def test_matches_outside_values(check):
    assert check.passed, check.measured


def test_the_worked_case_through_a_study(study):
    # At 6 m these give stresses of 110 and 70 kPa, and N60 = 12 after the rod factor of 0.95.
    water_m, weight = 6 - 40 / 9.80665, 110 / 6
    logs = f"""bottom_m,soil,spt_n,fines_pct,unit_weight_kn_m3,water_table_m
5,CL,10,,{weight},{water_m}
7,SM,{12 / 0.95},15,{weight},
20,CL,10,,{weight},
"""
    tables = larzeh.run(study(GIVEN, logs))
    layers, (summary,) = tables["liquefaction_layers"], tables["liquefaction_index"].to_dict("records")
    assert layers["status"].tolist() == ["above_water", "clay_like", "liquefies", "clay_like"]
    assert summary["min_safety_factor"] == pytest.approx(0.657, abs=5e-4)
    assert summary["lpi"] == pytest.approx((1 - 0.657) * (10 - 0.5 * 6) * 2, abs=0.01)
    assert (summary["potential"], summary["complete"]) == ("low", True)


@given(st.floats(0, 30), st.floats(0, 100), st.floats(1, 30))
def test_denser_soil_is_safer_in_a_large_earthquake_near_the_surface(n60, fines_pct, more):
    case = {"depth_m": 6, "total_stress_kpa": 110, "effective_stress_kpa": 70, "magnitude": 7.5, "pga_g": 0.3}
    loose, dense = (triggering(n60=blows, fines_pct=fines_pct, **case).safety_factor for blows in (n60, n60 + more))
    assert dense >= loose > 0


def test_the_index_tends_to_100_under_limitless_shaking():
    hole = Borehole("a", (LogLayer(0, 31, "sand", 3),), water_table_m=0)
    assert potential_index(assess(hole, 7.5, 1e6, Assumptions(), Settings())) == pytest.approx(100, rel=1e-5)


def test_what_cannot_liquefy():
    layers = (
        LogLayer(0, 2, "silt", 5, plasticity_index=7),
        LogLayer(2, 4, "clay", 5, plasticity_index=5),
        LogLayer(4, 6, "sand_clay", 5, plasticity_index=12, fines_pct=20),
        LogLayer(6, 8, "sand", 50, True),
        LogLayer(8, 34, "clay", 5),
        LogLayer(34, 40, "sand", 5),
        LogLayer(40, 45, "rock"),
    )
    slices = assess(Borehole("a", layers, water_table_m=0), 7, 0.3, Assumptions(), Settings())
    statuses = ["clay_like", "liquefies", "liquefies", "too_dense", "clay_like", "too_deep", "rock"]
    assert [part.status for part in slices] == statuses
    dry = assess(Borehole("a", layers, water_table_m=math.inf), 7, 0.3, Assumptions(), Settings())
    assert {part.status for part in dry} == {"above_water"}


def test_corrections_and_classes():
    assert [corrected_blows(20, depth_m, 45) for depth_m in (1, 2.5, 4, 6, 12)] == pytest.approx(
        [11.25, 12, 12.75, 14.25, 15]
    )
    assert [potential(index, (5, 15)) for index in (0, 5, 15, 15.1)] == ["very_low", "low", "high", "very_high"]


def test_silty_clay_of_the_dual_symbol_can_liquefy(study):
    tables = larzeh.run(study(GIVEN, "bottom_m,soil,spt_n,water_table_m\n20,CL-ML,4,0\n"))
    assert set(tables["liquefaction_layers"]["status"]) == {"liquefies"}
    assert not tables["liquefaction_index"]["synthetic"][0]


def test_untested_ground_is_never_called_safe(study):
    table = larzeh.run(study(GIVEN, "bottom_m,soil,vs,water_table_m\n30,sand,150,1\n"))["liquefaction_index"]
    assert table[["potential", "complete"]].values.tolist() == [["unknown", False]]


def test_needs_a_water_table_and_an_earthquake(study):
    logs = "bottom_m,soil,spt_n\n30,sand,10\n"
    with pytest.raises(InputError, match="water table"):
        larzeh.check(study(GIVEN, logs))
    assert larzeh.run(study("water_table_m = 2\n" + GIVEN, logs))["liquefaction_index"]["potential"][0] == "very_high"
    with pytest.raises(InputError, match=r"liquefaction\.pga_g"):
        larzeh.check(study("[liquefaction]\nmagnitude = 7"))
