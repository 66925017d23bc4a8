"""The logic tree of a damage estimate: rupture position, model, sigma, soil and capacity curve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from larzeh.arrays import Floats
from larzeh.damage.inventory import Inventory
from larzeh.damage.response import Shaking
from larzeh.gmm.measures import Measure
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.scenario import Scenario
from larzeh.logic_tree import Branch, combine

LEVELS = ("position", "model", "sigma", "soil", "capacity")

# The lower bounds of NEHRP classes D to A in m/s, and the Vs30 that stands for the class below each of E to A:
# the middle of its range, and 150 m/s for E, which has no lower bound.
_CLASS_FLOORS = (180.0, 360.0, 760.0, 1500.0)
_WEAKER_CLASS = (150.0, 150.0, 270.0, 560.0, 1130.0)


def weaker_class_vs30(vs30: Floats) -> Floats:
    """The Vs30 of the next weaker NEHRP class. Ground already in class E keeps its own."""
    weaker = np.array(_WEAKER_CLASS)[np.searchsorted(_CLASS_FLOORS, vs30, side="right")]
    return np.where(vs30 < _CLASS_FLOORS[0], vs30, weaker)


@dataclass(frozen=True)
class DamageTree:
    """Branches run in the order of LEVELS, the last fastest."""

    ruptures: tuple[Branch[Scenario], ...]
    model_set: ModelSet
    sigmas: tuple[Branch[float], ...] = (Branch("0", 1.0, 0.0),)
    soils: tuple[Branch[bool], ...] = (Branch("dominant", 1.0, False),)
    """True for the weaker soil."""
    capacities: tuple[Branch[float], ...] = (Branch("1", 1.0, 1.0),)
    """Factors on strength."""

    @property
    def magnitude(self) -> float:
        return self.ruptures[0].value.magnitude

    @property
    def levels(self) -> tuple[tuple[Branch[Any], ...], ...]:
        weighted = zip(self.model_set.models, self.model_set.weights, strict=True)
        models = tuple(Branch(model.name, weight, model) for model, weight in weighted)
        return self.ruptures, models, self.sigmas, self.soils, self.capacities

    @property
    def weights(self) -> Floats:
        return np.array([branch.weight for branch in combine(*self.levels)])

    def shaking(self, rows: Inventory, measures: Sequence[Measure]) -> Shaking:
        """The motion on every branch above the capacity curves: (branch, row)."""
        vs30 = np.stack([rows.weaker_vs30 if soil.value else rows.places.vs30 for soil in self.soils])
        sigmas = np.array([sigma.value for sigma in self.sigmas])[:, None, None]
        models = self.model_set.models
        shape = (len(self.ruptures), len(models), len(sigmas), *vs30.shape)
        motion = np.empty((len(measures), *shape))
        for position, rupture in enumerate(self.ruptures):
            conditions = replace(rupture.value.conditions(rows.places, self.model_set), vs30=vs30)
            for index, model in enumerate(models):
                predicted = model.predict(conditions, measures)
                motion[:, position, index] = np.exp(predicted.ln_median[:, None] + sigmas * predicted.sigma[:, None])
        by_measure = dict(zip(measures, motion.reshape(len(measures), -1, len(rows)), strict=True))
        return Shaking(by_measure, self.magnitude, np.broadcast_to(vs30, shape).reshape(-1, len(rows)))
