from dataclasses import replace

import numpy as np
import pytest

from larzeh.codes.fault_zone import mat as mat_module
from larzeh.codes.fault_zone.beam import Beam
from larzeh.codes.fault_zone.mat import study_mat
from validation.fault_zone import MAT, RIGID_MAT, checks


@pytest.fixture(scope="module")
def study():
    return study_mat(MAT, 0.5)


def test_outside_checks():
    assert [check for check in checks(None) if not check.passed] == []


def test_springs_neither_pull_nor_pass_the_bearing_capacity(study):
    least, greatest = study.envelope("pressure_kpa")
    assert (least.min(), greatest.max()) == (0, 600)


def test_a_symmetric_mat_has_a_symmetric_envelope(study):
    for envelope in study.envelope("moment_knm"):
        assert envelope == pytest.approx(envelope[::-1], abs=0.01 * np.abs(envelope).max())


def test_the_sweep_finds_the_peaks_of_an_exhaustive_one(study, monkeypatch):
    monkeypatch.setattr(mat_module, "_POSITIONS", 1000)
    full = study_mat(MAT, 0.5)
    assert len(full.cases) > 400
    for quantity in ("rotation", "unsupported_m", "column_rotation"):
        assert study.greatest(quantity) == pytest.approx(full.greatest(quantity), rel=0.005)
    assert np.abs(study.envelope("moment_knm")).max() == pytest.approx(np.abs(full.envelope("moment_knm")).max())


def test_no_offset_leaves_a_rigid_mat_level_and_bounds_the_drag():
    level = study_mat(RIGID_MAT, 0.0)
    assert (level.greatest("unsupported_m"), level.tilt_gap_m) == pytest.approx((0, 0), abs=1e-9)
    weight_kn = 100 * 24 * 16
    assert level.drag_shear_kn == pytest.approx(0.5 * weight_kn / 2)
    assert level.drag_moment_knm == pytest.approx(0.5 * weight_kn * 24 / 8, rel=1e-3)


def test_a_tall_building_on_a_large_step_overturns(study):
    assert study.unstable == ()
    assert study_mat(replace(MAT, gravity_height_m=40), 3.0).unstable


@pytest.mark.parametrize(("at_m", "stands"), [(3.4, True), (3.3, False)])
def test_the_soil_resists_a_load_no_nearer_the_edge_than_half_its_plastic_block(at_m, stands):
    beam = Beam(np.linspace(0, 20, 201), 1e9, 20_000.0, 150.0)
    loads_kn = np.where(np.isclose(beam.x_m, at_m), 1000.0, 0.0)
    assert (beam.solve(loads_kn, np.zeros(201)) is not None) == stands
