from dataclasses import replace

import numpy as np
import pytest

from larzeh.codes.fault_zone import mat as mat_module
from larzeh.codes.fault_zone.beam import Beam
from larzeh.codes.fault_zone.mat import Strip, study_mat
from larzeh.report.chapters.foundation import foundation_chapter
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


def test_a_finer_mesh_changes_little(monkeypatch):
    coarse = Strip(MAT).settle(12.0, "left", 0.5)
    monkeypatch.setattr(mat_module, "_ELEMENTS", 800)
    fine = Strip(MAT).settle(coarse.outcrop_m, "left", 0.5)
    assert coarse.rotation == pytest.approx(fine.rotation, rel=0.01)
    assert np.abs(coarse.state.moment_knm).max() == pytest.approx(np.abs(fine.state.moment_knm).max(), rel=0.01)


def test_no_offset_leaves_a_rigid_mat_level_and_bounds_the_drag():
    level = study_mat(RIGID_MAT, 0.0)
    assert (level.greatest("unsupported_m"), level.tilt_gap_m) == pytest.approx((0, 0), abs=1e-9)
    weight_kn = 100 * 24 * 16
    assert level.drag_shear_kn == pytest.approx(0.5 * weight_kn / 2)
    assert level.drag_moment_knm == pytest.approx(0.5 * weight_kn * 24 / 8, rel=1e-3)


def test_a_tall_building_on_a_large_step_overturns(study, monkeypatch):
    monkeypatch.setattr(mat_module, "_ELEMENTS", 20)
    assert study.unstable == ()
    tall = study_mat(replace(MAT, gravity_height_m=40), 3.0)
    assert tall.unstable
    assert "overturns" in foundation_chapter(tall, None).findings[0]


@pytest.mark.parametrize(("at_m", "stands"), [(3.4, True), (3.3, False)])
def test_the_soil_resists_a_load_no_nearer_the_edge_than_half_its_plastic_block(at_m, stands):
    beam = Beam(np.linspace(0, 20, 201), 1e9, 20_000.0, 150.0)
    loads_kn = np.where(np.isclose(beam.x_m, at_m), 1000.0, 0.0)
    assert (beam.solve(loads_kn, np.zeros(201)) is not None) == stands
