import pytest

from validation import hazard


@pytest.mark.parametrize("case", hazard.PEER_CASES)
def test_peer_set_1(case):
    check = hazard.peer_case(case)
    assert check.passed, check


@pytest.mark.parametrize(("name", "job"), hazard.openquake_jobs().items(), ids=hazard.openquake_jobs())
def test_motions_agree_with_openquake_at_a_1_km_step(name, job):
    check = hazard.against_openquake(name, job)
    assert check.passed, check


def test_worked_values():
    assert [check.passed for check in hazard.worked_values()] == [True, True]
