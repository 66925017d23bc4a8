"""An elastic beam on springs that take no tension and yield in compression.

The beam is a chain of nodes whose bending energy is EI/2 times the sum of curvature squared by
tributary length. With the springs' energy that is convex, so Newton's method with a line search
finds the one equilibrium. Settlement is split into a rigid motion and a bending part that is
zero at the first two nodes, which keeps a very stiff beam as well conditioned as a soft one.

Units are kN and m, per metre of width. Loads and settlements are positive downwards, and a
sagging moment is positive.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solveh_banded

from larzeh.arrays import Floats

_MAX_ITERATIONS = 200
_TOLERANCE = 1e-9
# A lifted or yielded spring has no stiffness; a trace of it keeps the Newton matrix invertible.
_RESIDUAL_STIFFNESS = 1e-7


@dataclass(frozen=True)
class Equilibrium:
    """The state of a beam at its nodes.

    The shear jumps at a column, so it has three rows: just left of each node, just right, and halfway to the next.
    """

    settlement_m: Floats
    pressure_kpa: Floats
    reaction_kn: Floats
    shear_kn: Floats
    moment_knm: Floats
    bending_m: Floats


@dataclass(frozen=True)
class Beam:
    """A beam with free ends, with nodes at the rising positions `x_m`.

    `spread_load_kpa` says how much of the nodal loads stands for a uniform load; only the shear depends on it.
    """

    x_m: Floats
    rigidity_knm2: float
    subgrade_modulus_kn_m3: float
    bearing_capacity_kpa: float
    spread_load_kpa: float = 0.0

    @cached_property
    def tributary_m(self) -> Floats:
        """The length that each node stands for."""
        return tributary_lengths(self.x_m, self.x_m[0], self.x_m[-1])

    def resisting_moment_knm(self, weight_kn: float) -> float:
        """The greatest moment about the centre that the soil can resist: W (L - W / q) / 2."""
        length_m = float(self.x_m[-1] - self.x_m[0])
        return weight_kn * (length_m - weight_kn / self.bearing_capacity_kpa) / 2

    def acting_moment_knm(self, loads_kn: Floats) -> float:
        """The loads' moment about the centre."""
        return float(loads_kn @ self._rigid[:, 1])

    def rotation(self, settlement_m: Floats) -> float:
        """The slope of the straight line that fits the settlements best, in radians."""
        arm_m = self._rigid[:, 1]
        return float((self.tributary_m * arm_m) @ settlement_m / (self.tributary_m @ arm_m**2))

    def solve(self, loads_kn: Floats, ground_m: Floats, start: Equilibrium | None = None) -> Equilibrium | None:
        """Balance nodal loads on ground that has dropped by `ground_m`; None if nothing can."""
        weight_kn = float(loads_kn.sum())
        if abs(self.acting_moment_knm(loads_kn)) >= self.resisting_moment_knm(weight_kn):
            return None
        if start is None:
            sinking_m = weight_kn / (self.subgrade_modulus_kn_m3 * self.tributary_m.sum())
            settlement_m = np.full_like(self.x_m, ground_m.min() + sinking_m)
            bending_m = np.zeros_like(self.x_m)
        else:
            settlement_m, bending_m = start.settlement_m, start.bending_m

        for _iteration in range(_MAX_ITERATIONS):
            state = self._state(loads_kn, ground_m, settlement_m, bending_m)
            step_m, bending_step_m = self._newton_step(loads_kn, state)
            unbalanced = abs(state.shear_kn[2, -1]) + abs(state.moment_knm[-1]) / np.ptp(self.x_m)
            if unbalanced < _TOLERANCE * weight_kn and np.abs(bending_step_m).max() < 1e-7:
                return state
            length = self._step_length(loads_kn, ground_m, state, step_m, bending_step_m)
            settlement_m = settlement_m + length * step_m
            bending_m = bending_m + length * bending_step_m
        return None

    @cached_property
    def _rigid(self) -> Floats:
        """The two rigid motions: a unit settlement, and a unit rotation about the centre."""
        return np.column_stack([np.ones_like(self.x_m), self.x_m - (self.x_m[0] + self.x_m[-1]) / 2])

    @cached_property
    def _hinge_stiffness(self) -> Floats:
        """Moment per unit change of slope at each inner node."""
        return self.rigidity_knm2 / self.tributary_m[1:-1]

    @cached_property
    def _bending_bands(self) -> Floats:
        """The lower bands of the bending stiffness matrix."""
        inverse = 1 / np.diff(self.x_m)
        stencil = (inverse[:-1], -inverse[:-1] - inverse[1:], inverse[1:])
        bands = np.zeros((3, len(self.x_m)))
        for row in range(3):
            for column in range(row + 1):
                term = self._hinge_stiffness * stencil[row] * stencil[column]
                bands[row - column, column : column + len(term)] += term
        return bands

    def _kinks(self, bending_m: Floats) -> Floats:
        return np.diff(np.diff(bending_m) / np.diff(self.x_m))

    def _pressure_kpa(self, compression_m: Floats) -> Floats:
        return np.clip(self.subgrade_modulus_kn_m3 * compression_m, 0, self.bearing_capacity_kpa)

    def _state(
        self,
        loads_kn: Floats,
        ground_m: Floats,
        settlement_m: Floats,
        bending_m: Floats,
    ) -> Equilibrium:
        pressure_kpa = self._pressure_kpa(settlement_m - ground_m)
        reaction_kn = pressure_kpa * self.tributary_m
        onward_kn = np.cumsum(reaction_kn - loads_kn)
        spacing_m = np.diff(self.x_m)
        moment_knm = np.concatenate([[0.0], np.cumsum(onward_kn[:-1] * spacing_m)])
        net_kpa = pressure_kpa - self.spread_load_kpa
        shear_kn = np.stack([np.zeros_like(onward_kn), onward_kn, onward_kn])
        shear_kn[0, 1:] = onward_kn[:-1] + net_kpa[1:] * spacing_m / 2
        shear_kn[1, :-1] -= net_kpa[:-1] * spacing_m / 2
        return Equilibrium(settlement_m, pressure_kpa, reaction_kn, shear_kn, moment_knm, bending_m)

    def _newton_step(self, loads_kn: Floats, state: Equilibrium) -> tuple[Floats, Floats]:
        """The whole step and its bending part, with the bending unknowns eliminated first."""
        elastic = (state.pressure_kpa > 0) & (state.pressure_kpa < self.bearing_capacity_kpa)
        springs = self.subgrade_modulus_kn_m3 * self.tributary_m
        springs = springs * np.where(elastic, 1.0, _RESIDUAL_STIFFNESS)
        net_kn = loads_kn - state.reaction_kn
        moments = np.concatenate([[0.0], self._hinge_stiffness * self._kinks(state.bending_m), [0]])
        internal_kn = np.diff(np.diff(moments) / np.diff(self.x_m), prepend=0.0, append=0.0)

        bands = self._bending_bands[:, 2:].copy()
        bands[0] += springs[2:]
        coupling = springs[:, None] * self._rigid
        right = np.column_stack([net_kn - internal_kn, coupling])[2:]
        solved = solveh_banded(bands, right, lower=True, check_finite=False)
        rigid_step = np.linalg.solve(
            self._rigid.T @ coupling - coupling[2:].T @ solved[:, 1:],
            self._rigid.T @ net_kn - coupling[2:].T @ solved[:, 0],
        )
        bending_step_m = np.concatenate([[0.0, 0.0], solved[:, 0] - solved[:, 1:] @ rigid_step])
        return self._rigid @ rigid_step + bending_step_m, bending_step_m

    def _step_length(
        self,
        loads_kn: Floats,
        ground_m: Floats,
        state: Equilibrium,
        step_m: Floats,
        bending_step_m: Floats,
    ) -> float:
        """The share of the step at which the energy is least, or all of it.

        The energy's slope along the step is piecewise linear and rising, with a corner wherever
        a spring touches down or yields, so its root is found exactly between two corners.
        """
        kinks = self._kinks(bending_step_m)
        curvature = float(self._hinge_stiffness @ kinks**2)
        offset = float((self._hinge_stiffness * kinks) @ self._kinks(state.bending_m))
        offset -= float(loads_kn @ step_m)
        compression_m = state.settlement_m - ground_m
        yield_m = self.bearing_capacity_kpa / self.subgrade_modulus_kn_m3
        with np.errstate(divide="ignore", invalid="ignore"):
            corners = np.concatenate([-compression_m / step_m, (yield_m - compression_m) / step_m])
        corners = np.sort(corners[(corners > 0) & (corners < 1)])
        if not len(corners):
            return 1.0
        lengths = np.concatenate([[0.0], corners, [1.0]])
        pressures = self._pressure_kpa(compression_m + lengths[:, None] * step_m)
        slopes = offset + curvature * lengths + pressures @ (self.tributary_m * step_m)
        return float(np.interp(0.0, slopes, lengths))


def tributary_lengths(x_m: Floats, start_m: float, end_m: float) -> Floats:
    """The length of the stretch from `start_m` to `end_m` that is nearest to each position."""
    return np.diff(np.concatenate([[start_m], (x_m[:-1] + x_m[1:]) / 2, [end_m]]))
