from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from larzeh.codes.fault_zone.advice import appeals, remedies
from larzeh.codes.fault_zone.assessment import Building, Site, Zone, assess, nearest_acceptable
from larzeh.codes.fault_zone.cautions import cautions
from larzeh.codes.fault_zone.clauses import clause_lines
from larzeh.codes.fault_zone.displacement import Displacement, Fault, fault_displacement
from larzeh.codes.fault_zone.readings import readings

LOW, MEDIUM = Displacement(0.6, 0.3), Displacement(1.5, 0.7)
HIGH, VERY_HIGH = Displacement(1.8, 1.2), Displacement(3.0, 0.6)
HOUSE = Building("medium", 4, 20.0, "general", "none")


def judge(*displacements, **changes):
    return assess("1", replace(HOUSE, **changes), Site(tuple(Zone("", each) for each in displacements)))


def statuses(assessment):
    return {line.topic: line.status for line in clause_lines(assessment)}


@pytest.mark.parametrize(
    ("importance", "measures", "expected"),
    [
        ("low", "general", "AAAN"),
        ("low", "special", "AAAT"),
        ("medium", "general", "AAAN"),
        ("medium", "special", "AAAT"),
        ("high", "general", "NNNN"),
        ("high", "special", "ATNN"),
        ("very_high", "general", "NNNN"),
        ("very_high", "special", "NNNN"),
    ],
)
def test_use_in_each_class(importance, measures, expected):
    letters = {"allowed": "A", "needs_trench": "T", "not_allowed": "N"}
    verdicts = [
        judge(zone, importance=importance, measures=measures).verdict for zone in (LOW, MEDIUM, HIGH, VERY_HIGH)
    ]
    assert "".join(letters[verdict] for verdict in verdicts) == expected


@pytest.mark.parametrize(
    ("zone", "measures", "storeys"),
    [
        (LOW, "general", 10),
        (LOW, "special", 12),
        (MEDIUM, "general", 8),
        (MEDIUM, "special", 10),
        (HIGH, "general", 6),
        (HIGH, "special", 8),
        (VERY_HIGH, "special", 6),
    ],
)
def test_both_sides_of_each_storey_limit(zone, measures, storeys):
    assert judge(zone, measures=measures, storeys=storeys).broken == ()
    assert judge(zone, measures=measures, storeys=storeys + 1).broken == ("storeys",)


@pytest.mark.parametrize(
    ("topic", "field", "on_limit", "past_limit", "others"),
    [
        ("dimension", "length_m", 40.0, 40.001, {}),
        ("setback", "setback_m", 5.0, 4.999, {"trench": "fault_found"}),
        ("gap", "gap_m", 0.7, 0.699, {}),
        ("gap", "gap_m", 0.98, 0.979, {"measures": "special"}),
        ("fill", "fill_m", 0.525, 0.524, {}),
        ("fill", "fill_m", 1.05, 1.049, {"measures": "special"}),
        ("storeys", "planning_storeys", 4, 3, {}),
        ("membranes", "membranes", True, False, {}),
    ],
)
def test_both_sides_of_the_other_limits(topic, field, on_limit, past_limit, others):
    met, broken = (judge(MEDIUM, **others, **{field: value}) for value in (on_limit, past_limit))
    assert (met.verdict, statuses(met)[topic]) == ("allowed", "met")
    assert (broken.verdict, broken.broken, statuses(broken)[topic]) == ("not_allowed", (topic,), "not_met")


def test_fill_and_membranes_start_past_ten_centimetres():
    on, past = judge(Displacement(0.5, 0.1)).limits, judge(Displacement(0.5, 0.101)).limits
    assert (on.min_fill_m, on.membranes_required) == (0, False)
    assert (past.min_fill_m, past.membranes_required) == (0.5, True)
    assert judge(LOW, measures="special").limits.min_fill_m == 1.0
    assert statuses(judge(replace(MEDIUM, dip=90, rake=0)))["fill"] == "not_required"
    assert statuses(judge(replace(MEDIUM, dip=90, rake=90)))["membranes"] == "not_required"


def test_nothing_is_met_by_default():
    found = statuses(judge(MEDIUM))
    assert {topic for topic, status in found.items() if status == "met"} == {"use", "storeys", "dimension"}
    assert {"gap", "mat", "fill", "membranes", "structure", "load_combinations", "lifelines"} <= found.keys()


def test_footings_are_refused():
    assert judge(LOW, foundation="strip").broken == ("mat",)
    assert judge(LOW, foundation="piled_mat").broken == ()


def test_a_trench_settles_the_verdict():
    assert judge(VERY_HIGH, measures="special", trench="clear").verdict == "allowed"
    assert judge(VERY_HIGH, measures="special", trench="fault_found", setback_m=5).verdict == "allowed"
    assert judge(VERY_HIGH, measures="special", storeys=7).verdict == "not_allowed"


def test_outside_every_zone_only_a_found_fault_matters():
    hospital = judge(importance="very_high", storeys=30, length_m=90)
    assert (hospital.hazard_class, hospital.verdict, hospital.max_storeys) == ("outside", "allowed", None)
    assert judge(trench="fault_found", setback_m=2).verdict == "not_allowed"


def test_each_limit_comes_from_the_strictest_zone():
    found = judge(HIGH, VERY_HIGH, measures="special")
    assert (found.hazard_class, found.max_storeys, found.limits.min_gap_m) == ("very_high", 6, 1.68)
    assert judge(Displacement(1.5, 0.1), Displacement(0.5, 0.1)).limits.min_gap_m == 0.25


@pytest.mark.parametrize(
    ("assessment", "numbers"),
    [
        (judge(MEDIUM), set()),
        (judge(fault_displacement(Fault("reverse", 58, 22, 0.5, 1.0, 7.2))), {1, 6}),
        (judge(HIGH, measures="special"), {2}),
        (judge(LOW, importance="high"), {4}),
        (judge(LOW, importance="low"), {5}),
        (judge(Displacement(0.3, 0.4)), {7}),
        (judge(LOW, trench="fault_found", setback_m=9), {9}),
        (judge(Displacement(1.5, 1.0)), {10}),
        (judge(LOW, importance="very_high"), {11}),
    ],
)
def test_a_verdict_names_its_readings(assessment, numbers):
    assert set(readings(assessment)) == numbers | {3, 8}


def test_high_importance_is_warned_of_the_return_period():
    fault = Fault("reverse", 29, 14, 0.3, 1.0, 6.7)
    assert "return_period" in cautions(judge(fault_displacement(fault), importance="high"))
    longer = fault_displacement(replace(fault, return_period=975))
    assert "return_period" not in cautions(judge(longer, importance="high"))


def test_remedies_say_what_to_change():
    assert remedies(judge(VERY_HIGH, storeys=9)) == [
        "Adopt special measures.",
        "Build no more than 6 storeys, basements included.",
        "Dig a trench as appendix 2 describes, and have the reviewer accept it.",
    ]
    assert "raise the limit to 10" in remedies(judge(MEDIUM, storeys=9))[1]
    assert "first note under table 2" in appeals(judge(MEDIUM, importance="low", storeys=9))[1]


metres = st.floats(0.01, 4)


@given(
    st.builds(
        Building,
        st.sampled_from(["low", "medium", "high", "very_high"]),
        st.integers(1, 15),
        st.floats(5, 60),
        st.sampled_from(["general", "special"]),
        st.sampled_from(["none", "clear", "fault_found"]),
        setback_m=st.floats(0, 10),
        gap_m=st.none() | metres,
        foundation=st.sampled_from([None, "mat", "strip"]),
        fill_m=st.none() | metres,
        membranes=st.none() | st.booleans(),
        planning_storeys=st.none() | st.integers(1, 15),
    ),
    st.lists(st.builds(Zone, st.just(""), st.builds(Displacement, metres, metres)), max_size=3),
)
def test_the_remedy_works_and_the_lines_agree_with_the_verdict(building, zones):
    assessment = assess("1", building, Site(tuple(zones)))
    assert assess("1", nearest_acceptable(assessment), assessment.site).broken == ()
    assert ("not_met" in statuses(assessment).values()) == (assessment.verdict != "allowed")
    assert bool(remedies(assessment)) == (assessment.verdict != "allowed")
