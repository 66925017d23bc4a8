"""What every ground-motion model declares, and the evaluation that they share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.gmm.coefficients import Arrays, CoefficientTable, published_table
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import Measure
from larzeh.gmm.ranges import Range
from larzeh.i18n import N_, _, listed
from larzeh.notices import warn

LN_10 = math.log(10)
LN_G_IN_CM_S2 = math.log(980.665)
LN_G_IN_M_S2 = math.log(9.80665)

SiteTerm = Literal["published", "linear"]
Equation = Callable[[Arrays, Arrays], Floats]

# Values in one block of work: few enough that an equation's temporaries stay in the cache.
_BLOCK_SIZE = 400_000
# So many are still done in one go, since threads take turns at the interpreter between blocks.
_MOST_UNBLOCKED = 1_000_000
# glibc returns freed memory to the system, to fault it in again for the next block, until it has once freed a larger
# array. This one is never touched, so it costs nothing.
np.empty(4_100_000)
# NaN in these means "unknown", and each model that reads them says what it then assumes.
_OPTIONAL = ("z2pt5_km", "z1pt0_km", "rseis_km", "mechanism", "site_class")


class Component(Enum):
    """The definition of horizontal motion that a model predicts."""

    GEOMETRIC_MEAN = N_("geometric mean")
    GMROTI50 = N_("GMRotI50")
    ROTD50 = N_("RotD50")
    LARGER = N_("larger horizontal")


@dataclass(frozen=True, eq=False)
class Prediction:
    """Lognormal motions, with a row per measure: ln of g, cm/s or cm, and its total sigma."""

    ln_median: Floats
    sigma: Floats


class Model(ABC):
    """A ground-motion model.

    A subclass declares its inputs and writes its equations in terms of ``c``, the coefficients
    of many measures along the first axis, and ``x``, the conditions along the others. Terms that
    do not depend on the measure are thereby computed once.
    """

    name: str
    citation: str
    component: Component
    ranges: tuple[Range, ...]
    distances: tuple[str, ...]
    rupture_terms: tuple[str, ...] = ()
    site_terms: tuple[str, ...] = ("vs30",)
    magnitude_scale: Literal["Mw", "Ms"] = "Mw"
    nonlinear_site: bool = False
    mechanisms: tuple[str, ...] = ()
    """Names of the paper's own classes of faulting, if the user may give them."""
    site_classes: tuple[str, ...] = ()
    """Names of the paper's own site classes, if the user may give them."""

    _file: str
    _explicit_terms: tuple[str, ...] = ()
    """Optional fields of `Conditions` that replace what the model would derive from ``reads``."""
    _scatter_reads: tuple[str, ...] = ()
    """The inputs, given or derived, on which sigma depends."""

    def __init__(self, *, site_term: SiteTerm = "published", odd_mechanism: bool = True) -> None:
        self.site_term = site_term
        self.odd_mechanism = odd_mechanism

    @property
    def table(self) -> CoefficientTable:
        """The coefficients."""
        return published_table(self._file)

    @property
    def reads(self) -> frozenset[str]:
        """The fields of `Conditions` on which a prediction depends."""
        return frozenset(("magnitude", *self.distances, *self.rupture_terms, *self.site_terms))

    @property
    def reads_rseis(self) -> bool:
        """Whether the model uses the seismogenic distance where it is given."""
        return "rseis_km" in self._explicit_terms

    @property
    def period_range_s(self) -> tuple[float, float]:
        """The shortest and longest period of SA; zeros for a model of peak motions alone."""
        periods = self.table.periods_s or [0.0]
        return periods[0], periods[-1]

    def supports(self, measure: Measure) -> bool:
        """Whether the model gives the measure without extrapolation."""
        return self.table.covers(measure)

    def refusal(self, measure: Measure) -> str:
        """Tell the user that the model lacks a measure, and what it has."""
        offered = [str(peak) for peak in self.table.measures if peak.kind != "SA"]
        low, high = self.period_range_s
        if high:
            offered.append(_("SA from {low:g} to {high:g} s", low=low, high=high))
        return _(
            "{model} does not give {measure}; it gives {offered}. Choose another measure or another model.",
            model=self.name,
            measure=measure,
            offered=listed(offered),
        )

    def predict(self, conditions: Conditions, measures: Sequence[Measure]) -> Prediction:
        """The median and sigma, each of shape (measures, *conditions). Sigma is read-only."""
        inputs, shape = self._inputs(conditions), conditions.shape
        ln_median = self._evaluate(self._ln_median, inputs, measures, shape)
        sigma = self._evaluate(self._sigma, self._of_scatter(inputs), measures, shape)
        return Prediction(np.require(ln_median, requirements="W"), sigma)

    def ln_median(self, conditions: Conditions, measures: Sequence[Measure]) -> Floats:
        """The natural log of the median, in g, cm/s or cm, of shape (measures, *conditions)."""
        ln_median = self._evaluate(self._ln_median, self._inputs(conditions), measures, conditions.shape)
        return np.require(ln_median, requirements="W")

    def within_between(self, conditions: Conditions, measures: Sequence[Measure]) -> tuple[Floats, Floats] | None:
        """Within-event and between-event sigma, or None if the paper gives only the total."""
        if type(self)._phi is Model._phi:
            return None
        inputs, shape = self._of_scatter(self._inputs(conditions)), conditions.shape
        return self._evaluate(self._phi, inputs, measures, shape), self._evaluate(self._tau, inputs, measures, shape)

    def assumptions(self) -> list[str]:
        """What a reviewer should know of how the model is applied."""
        return []

    def cautions(self, measures: Sequence[Measure]) -> list[str]:
        """What the user must be warned of whenever the model is used for these measures."""
        if not (self.nonlinear_site and self.site_term == "linear"):
            return []
        return [
            _(
                "The nonlinear site term of {model} is switched off. This is not the published model: "
                "strong short-period shaking on soft soil comes out higher.",
                model=self.name,
            )
        ]

    def warn_outside_range(self, conditions: Conditions) -> None:
        """Warn once for each given input that leaves the model's range."""
        for limits in self.ranges:
            outliers = limits.outliers(conditions)
            if not outliers.size:
                continue
            ends = dict.fromkeys(f"{value:.4g}" for value in (outliers.min(), outliers.max()))
            warn(
                _(
                    "{model} holds for {quantity} from {low:g} to {high:g}{note}, but is used at "
                    "{values}. The motions there are extrapolated.",
                    model=self.name,
                    quantity=limits.label,
                    low=limits.low,
                    high=limits.high,
                    note="" if limits.verified else " " + _("(unverified limits)"),
                    values=" … ".join(ends),
                )
            )

    @abstractmethod
    def _ln_median(self, c: Arrays, x: Arrays) -> Floats: ...

    def _sigma(self, c: Arrays, x: Arrays) -> Floats:
        return np.sqrt(self._phi(c, x) ** 2 + self._tau(c, x) ** 2)

    def _phi(self, c: Arrays, x: Arrays) -> Floats:
        raise NotImplementedError

    def _tau(self, c: Arrays, x: Arrays) -> Floats:
        raise NotImplementedError

    def _derive(self, x: Arrays) -> dict[str, Floats]:
        """Terms that all measures share, which then join the conditions in ``x``."""
        return {}

    def _inputs(self, conditions: Conditions) -> dict[str, Floats]:
        """The model's inputs as arrays. NaN is refused, since a lookup of classes would hide it."""
        inputs = {}
        for field in (*sorted(self.reads), *self._explicit_terms):
            given = getattr(conditions, field)
            values = np.asarray(np.nan if given is None else given, dtype=np.float64)
            least, most = (values.min(), values.max()) if values.size else (0.0, 0.0)
            if field not in _OPTIONAL and not (math.isfinite(least) and math.isfinite(most)):
                raise InputError(_("{model} needs a number for {field}.", model=self.name, field=field))
            inputs[field] = np.asarray(least) if values.size > 1 and least == most else values
        return inputs | self._derive(Arrays(inputs))

    def _of_scatter(self, inputs: dict[str, Floats]) -> dict[str, Floats]:
        return {field: inputs[field] for field in self._scatter_reads}

    def _evaluate(
        self, equation: Equation, inputs: dict[str, Floats], measures: Sequence[Measure], shape: tuple[int, ...]
    ) -> Floats:
        """Apply an equation block by block, along only those axes of ``shape`` on which its inputs vary."""
        for measure in measures:
            if not self.supports(measure):
                raise InputError(self.refusal(measure))
        axes = max(len(shape), 1)
        inputs = {field: np.array(values, ndmin=axes, copy=None) for field, values in inputs.items()}
        varying = np.broadcast_shapes((1,) * axes, *(values.shape for values in inputs.values()))
        result = np.empty((len(measures), *varying))
        if result.size:
            plan, coefficients = self.table.plan(measures, axes)
            if math.prod(varying) * len(plan.rows) <= _MOST_UNBLOCKED:
                result = plan.applied(equation(coefficients, Arrays(inputs)), result)
            else:
                for block in _blocks(varying, _BLOCK_SIZE // len(plan.rows)):
                    x = Arrays({field: _part(values, block) for field, values in inputs.items()})
                    plan.write(equation(coefficients, x), result[:, *block])
        result = result if shape else result[:, 0]
        return result if result.shape[1:] == shape else np.broadcast_to(result, (len(measures), *shape))


def _blocks(shape: tuple[int, ...], limit: int) -> Iterator[tuple[slice, ...]]:
    """Tile a shape, in memory order, with blocks of at most ``limit`` values."""
    if not shape:
        yield ()
        return
    step = max(limit // math.prod(shape[1:]), 1)
    for start in range(0, shape[0], step):
        for rest in _blocks(shape[1:], limit):
            yield (slice(start, start + step), *rest)


def _part(values: Floats, block: tuple[slice, ...]) -> Floats:
    """An input's part of a block, keeping the axes along which it is constant."""
    cuts = zip(block, values.shape, strict=True)
    return values[tuple(cut if length > 1 else slice(None) for cut, length in cuts)]
