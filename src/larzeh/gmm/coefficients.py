"""A model's coefficient table, and interpolation between its periods."""

import csv
import math
from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import resources

import numpy as np

from larzeh.arrays import Floats
from larzeh.gmm.measures import PGA, Measure, parse_measure, sa


class Arrays:
    """Arrays read as attributes, so that a model's code looks like its paper's equations."""

    def __init__(self, arrays: Mapping[str, Floats]) -> None:
        self.__dict__.update(arrays)

    def __getattr__(self, name: str) -> Floats:
        raise AttributeError(name)


@dataclass(frozen=True)
class Interpolation:
    """The table rows to evaluate for some measures, and how each measure blends two of them."""

    rows: tuple[Measure, ...]
    blends: tuple[tuple[int, int, float], ...]
    """Per measure: the shorter row, the longer row and the longer one's weight."""

    def write(self, values: Floats, out: Floats) -> None:
        """Fill ``out``, a row per measure, from ``values``, a row per entry of ``rows``."""
        values = np.broadcast_to(values, (len(self.rows), *out.shape[1:]))
        if self._is_identity:
            out[...] = values
            return
        for index, (shorter, longer, weight) in enumerate(self.blends):
            out[index] = values[shorter]
            if weight:
                out[index] += weight * (values[longer] - values[shorter])

    def applied(self, values: Floats, out: Floats) -> Floats:
        """``out`` as `write` fills it, or ``values`` itself where that would only be copied."""
        # With one value for each measure, an equation may have returned the table's own coefficients.
        if self._is_identity and values.shape == out.shape and out.size > len(out) and values.flags.c_contiguous:
            return values
        self.write(values, out)
        return out

    @cached_property
    def _is_identity(self) -> bool:
        return all(blend == (row, row, 0.0) for row, blend in enumerate(self.blends))


@dataclass(frozen=True, eq=False)
class CoefficientTable:
    """One row of coefficients per measure, held by column."""

    measures: tuple[Measure, ...]
    columns: Mapping[str, Floats]

    @cached_property
    def periods_s(self) -> list[float]:
        """The tabulated periods, shortest first."""
        return sorted(measure.period_s for measure in self.measures if measure.kind == "SA")

    def covers(self, measure: Measure) -> bool:
        """Whether the measure is tabulated, or lies between two tabulated periods."""
        periods = self.periods_s
        if measure.kind == "SA" and periods:
            return periods[0] <= measure.period_s <= periods[-1]
        return measure in self.measures

    def select(self, rows: Sequence[Measure], dimensions: int) -> Arrays:
        """The coefficients of tabulated measures, on an axis before ``dimensions`` others.

        With them come ``period_s``, and ``is_acceleration``: 1 for PGA and SA, 0 for the others.
        """
        indices = [self.measures.index(row) for row in rows]
        chosen = {name: values[indices] for name, values in self.columns.items()}
        chosen["period_s"] = np.array([row.period_s for row in rows])
        chosen["is_acceleration"] = np.array([float(row.unit == "g") for row in rows])
        shape = (len(indices),) + (1,) * dimensions
        return Arrays({name: values.reshape(shape) for name, values in chosen.items()})

    @cached_property
    def pga(self) -> Arrays:
        """The PGA row, from which nonlinear site terms take the strength of shaking."""
        return self.select([PGA], 0)

    def plan(self, measures: Sequence[Measure], dimensions: int) -> tuple[Interpolation, Arrays]:
        """The interpolation to these measures and the coefficients that it needs. A hazard run asks again and again."""
        key = (tuple(measures), dimensions)
        if key not in self._plans:
            interpolation = self.interpolation(measures)
            self._plans[key] = interpolation, self.select(interpolation.rows, dimensions)
        return self._plans[key]

    @cached_property
    def _plans(self) -> dict[tuple[tuple[Measure, ...], int], tuple[Interpolation, Arrays]]:
        return {}

    def interpolation(self, measures: Sequence[Measure]) -> Interpolation:
        """Plan linear interpolation against ln T, for measures that the table covers."""
        periods = self.periods_s
        rows: dict[Measure, int] = {}
        blends = []
        for measure in measures:
            shorter, longer, weight = measure, measure, 0.0
            if measure not in self.measures:
                above = bisect(periods, measure.period_s)
                low, high = periods[above - 1], periods[above]
                shorter, longer = sa(low), sa(high)
                weight = math.log(measure.period_s / low) / math.log(high / low)
            blends.append((rows.setdefault(shorter, len(rows)), rows.setdefault(longer, len(rows)), weight))
        return Interpolation(tuple(rows), tuple(blends))


@cache
def published_table(file_name: str) -> CoefficientTable:
    """Load a table that ships beside the models, in its paper's own log base and units."""
    text = resources.files("larzeh.gmm").joinpath(file_name).read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    names = [name for name in rows[0] if name not in ("imt", "period")]
    return CoefficientTable(
        tuple(parse_measure(row["imt"]) for row in rows),
        {name: np.array([float(row[name]) for row in rows]) for name in names},
    )
