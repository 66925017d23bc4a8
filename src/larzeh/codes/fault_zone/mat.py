"""Clause 9's study of the mat, as a screening analysis of a strip one metre wide.

The ground under the strip is stepped by the fault's vertical offset. The step is swept from end
to end, with either side dropping in turn, and the results are enveloped.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from larzeh.arrays import Floats
from larzeh.codes.fault_zone.beam import Beam, Equilibrium, tributary_lengths
from larzeh.codes.fault_zone.rules import MAX_ANGULAR_DISTORTION

_ELEMENTS = 200
_SHORTEST_ELEMENT_M = 0.005
_MAX_P_DELTA_ROUNDS = 200
# Past this tilt the small-rotation beam means nothing, and the building is lost in any case.
_MAX_ROTATION = 0.35


@dataclass(frozen=True)
class Mat:
    """A mat under a building. `load_kpa` is the building's weight over the mat's area.

    Each column takes the load of its tributary length. Heights are above the mat's base.
    """

    length_m: float
    width_m: float
    thickness_m: float
    columns_m: tuple[float, ...]
    load_kpa: float
    height_m: float
    gravity_height_m: float
    elastic_modulus_mpa: float
    unit_weight_kn_m3: float
    subgrade_modulus_kn_m3: float
    bearing_capacity_kpa: float
    friction_coefficient: float

    @property
    def pressure_kpa(self) -> float:
        """The mean pressure on the ground, with the mat's own weight."""
        return self.load_kpa + self.unit_weight_kn_m3 * self.thickness_m

    @property
    def rigidity_knm2(self) -> float:
        """EI of a strip one metre wide: E t^3 / 12."""
        return self.elastic_modulus_mpa * 1e3 * self.thickness_m**3 / 12


@dataclass(frozen=True)
class Case:
    """The strip in equilibrium with the fault's outcrop at one position.

    Rotations are in radians, positive when the right end sinks. `column_rotation` is the
    greatest slope between two columns, and `column_distortion` the same less the rigid rotation.
    `overturning_ratio` is the moment about the centre over the most that the soil can resist.
    """

    outcrop_m: float
    dropped_side: str
    ground_m: Floats
    state: Equilibrium
    unsupported_m: float
    rotation: float
    p_delta_knm: float
    overturning_ratio: float
    column_rotation: float
    column_distortion: float


@dataclass(frozen=True)
class MatStudy:
    """The sweep. `unstable` lists each (outcrop, dropped side) that has no equilibrium."""

    mat: Mat
    vertical_offset_m: float
    x_m: Floats
    cases: tuple[Case, ...]
    unstable: tuple[tuple[float, str], ...]

    def envelope(self, quantity: str) -> tuple[Floats, Floats]:
        """The least and the greatest value of an `Equilibrium` array at each node."""
        values = np.vstack([getattr(case.state, quantity) for case in self.cases])
        return values.min(axis=0), values.max(axis=0)

    def greatest(self, quantity: str) -> float:
        """The greatest absolute value of a `Case` figure over the sweep."""
        return float(max(abs(getattr(case, quantity)) for case in self.cases))

    @property
    def needs_settlement_design(self) -> bool:
        """Clause 11-3, read strictly: the rotation between columns includes the rigid tilt."""
        return bool(self.unstable) or self.greatest("column_rotation") > MAX_ANGULAR_DISTORTION

    @property
    def tilt_gap_m(self) -> float:
        """How far the top of the building moves sideways (clause 8-2)."""
        return self.mat.height_m * self.greatest("rotation")

    @property
    def drag_shear_kn(self) -> float:
        """The bound on the whole mat's shear in plan from strike slip (clause 11-4).

        A section passes on no more than the friction on its lighter side: at most mu W / 2.
        """
        mat = self.mat
        return mat.friction_coefficient * mat.pressure_kpa * mat.length_m * mat.width_m / 2

    @property
    def drag_moment_knm(self) -> float:
        """The bound on the whole mat's bending in plan: friction's moment on a section's side.

        Equilibrium must hold on both sides of a section, so the lesser of the two bounds it.
        """
        arm_m = self.x_m[:, None] - self.x_m[None, :]
        reactions_kn = np.array([case.state.reaction_kn for case in self.cases]).T
        left, right = np.maximum(arm_m, 0) @ reactions_kn, np.maximum(-arm_m, 0) @ reactions_kn
        per_metre = self.mat.friction_coefficient * float(np.minimum(left, right).max())
        return per_metre * self.mat.width_m


def study_mat(mat: Mat, vertical_offset_m: float) -> MatStudy:
    """Sweep the fault's outcrop under the mat. The ends of the sweep are the unfaulted mat."""
    strip = Strip(mat)
    cases, unstable = [], []
    for side in ("left", "right"):
        guess = None
        for outcrop_m in strip.outcrops_m.tolist():
            case = strip.settle(outcrop_m, side, vertical_offset_m, guess)
            guess = case.state if case else None
            if case is None:
                unstable.append((outcrop_m, side))
            else:
                cases.append(case)
    return MatStudy(mat, vertical_offset_m, strip.beam.x_m, tuple(cases), tuple(unstable))


class Strip:
    """The beam that stands for a mat, with its loads."""

    def __init__(self, mat: Mat) -> None:
        # A column a hair from the mat's end would make an element too short to solve.
        columns_m = np.array(mat.columns_m, dtype=float)
        columns_m[columns_m < _SHORTEST_ELEMENT_M] = 0.0
        columns_m[columns_m > mat.length_m - _SHORTEST_ELEMENT_M] = mat.length_m
        stations_m = np.unique([0.0, *columns_m, mat.length_m])
        spans = [
            np.linspace(start, end, math.ceil(_ELEMENTS * (end - start) / mat.length_m - 1e-9) + 1)
            for start, end in pairwise(stations_m)
        ]
        x_m = np.unique(np.concatenate(spans))
        # A step lies between two nodes, so that each spring stands wholly on one side of it.
        self.outcrops_m = np.concatenate([[0.0], (x_m[:-1] + x_m[1:]) / 2, [mat.length_m]])
        own_weight_kpa = mat.unit_weight_kn_m3 * mat.thickness_m
        self.beam = Beam(x_m, mat.rigidity_knm2, mat.subgrade_modulus_kn_m3, mat.bearing_capacity_kpa, own_weight_kpa)
        self.columns = np.searchsorted(x_m, columns_m)
        column_kn = mat.load_kpa * tributary_lengths(columns_m, 0.0, mat.length_m)
        self.loads_kn = own_weight_kpa * self.beam.tributary_m
        self.loads_kn[self.columns] += column_kn

        # The frame hands an overturning moment to the mat as column forces linear in position.
        arm_m = columns_m - np.average(columns_m, weights=column_kn)
        self.unit_couple = np.zeros_like(x_m)
        self.unit_couple[self.columns] = column_kn * arm_m / (column_kn @ arm_m**2)
        self.weight_height_knm = float(column_kn.sum()) * mat.gravity_height_m

    def settle(self, outcrop_m: float, side: str, offset_m: float, guess: Equilibrium | None = None) -> Case | None:
        """Find equilibrium with the P-delta moment W h theta; None if the building overturns.

        The moment and the tilt feed each other. From the upright building, repeated substitution
        climbs to the first stable balance, or runs away if there is none. `guess` only saves iterations.
        """
        beam, state, p_delta_knm = self.beam, guess, 0.0
        border = int(np.abs(self.outcrops_m - outcrop_m).argmin())
        ground_m = np.where((np.arange(len(beam.x_m)) < border) == (side == "left"), offset_m, 0.0)
        resisting_knm = beam.resisting_moment_knm(float(self.loads_kn.sum()))
        for _round in range(_MAX_P_DELTA_ROUNDS):
            loads_kn = self.loads_kn + p_delta_knm * self.unit_couple
            state = beam.solve(loads_kn, ground_m, state)
            if state is None or abs(rotation := beam.rotation(state.settlement_m)) > _MAX_ROTATION:
                return None
            previous_knm, p_delta_knm = p_delta_knm, self.weight_height_knm * rotation
            if abs(p_delta_knm - previous_knm) <= 1e-6 * resisting_knm:
                slopes = np.diff(state.settlement_m[self.columns]) / np.diff(beam.x_m[self.columns])
                return Case(
                    outcrop_m=float(self.outcrops_m[border]),
                    dropped_side=side,
                    ground_m=ground_m,
                    state=state,
                    unsupported_m=float(beam.tributary_m[state.pressure_kpa == 0].sum()),
                    rotation=rotation,
                    p_delta_knm=p_delta_knm,
                    overturning_ratio=abs(beam.acting_moment_knm(loads_kn)) / resisting_knm,
                    column_rotation=float(np.abs(slopes).max()),
                    column_distortion=float(np.abs(slopes - rotation).max()),
                )
        return None
