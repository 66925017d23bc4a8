"""The one logic tree: weighted alternatives, their combinations, and statistics over them."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from larzeh.arrays import Floats
from larzeh.errors import InputError
from larzeh.i18n import _

Value = TypeVar("Value", covariant=True)

# Admits thirds typed as 0.333, and nothing that could be a forgotten branch.
WEIGHT_TOLERANCE = 1.5e-3


@dataclass(frozen=True)
class Branch(Generic[Value]):
    name: str
    weight: float
    value: Value


def checked_weights(weights: Iterable[float], key: str | None = None) -> Floats:
    """Refuse weights that are negative or do not sum to one; return them with their rounding removed."""
    array = np.array(list(weights), dtype=float)
    shown = ", ".join(f"{weight:g}" for weight in array)
    if not (array >= 0).all():
        raise InputError(_("The weights {weights} must each lie between 0 and 1.", weights=shown), key=key)
    total = float(array.sum())
    if not abs(total - 1) <= WEIGHT_TOLERANCE:
        message = _("The weights {weights} sum to {total:g}. Make them sum to 1.", weights=shown, total=total)
        raise InputError(message, key=key)
    return np.asarray(array / total)


def branch_set(alternatives: Iterable[tuple[str, float, Value]], key: str | None = None) -> tuple[Branch[Value], ...]:
    """Branches from (name, weight, value), with the weights checked."""
    given = list(alternatives)
    weights = checked_weights([alternative[1] for alternative in given], key)
    return tuple(Branch(item[0], float(weight), item[2]) for item, weight in zip(given, weights, strict=True))


def combine(*levels: Sequence[Branch[Any]]) -> tuple[Branch[tuple[Any, ...]], ...]:
    """Every path through the levels. The last level varies fastest, as in a C-ordered array."""
    return tuple(
        Branch(
            " / ".join(branch.name for branch in path if branch.name),
            math.prod(branch.weight for branch in path),
            tuple(branch.value for branch in path),
        )
        for path in itertools.product(*levels)
    )


def weighted_mean(values: ArrayLike, weights: ArrayLike, axis: int = 0) -> Floats:
    return np.asarray(np.average(np.asarray(values), axis=axis, weights=np.asarray(weights)), dtype=float)


def weighted_variance(values: ArrayLike, weights: ArrayLike, axis: int = 0) -> Floats:
    mean = np.expand_dims(weighted_mean(values, weights, axis), axis)
    return weighted_mean((np.asarray(values) - mean) ** 2, weights, axis)


def weighted_quantiles(values: ArrayLike, weights: ArrayLike, quantiles: Sequence[float], axis: int = 0) -> Floats:
    """The smallest value whose cumulative weight reaches each quantile; the quantiles are the first axis.

    This is the inverse of the tree's own distribution, so a quantile is always some branch's value.
    """
    branches_first = np.moveaxis(np.asarray(values, dtype=float), axis, 0)
    shares = np.asarray(weights, dtype=float)
    branches_first, shares = branches_first[shares > 0], shares[shares > 0]
    order = np.argsort(branches_first, axis=0)
    ordered = np.take_along_axis(branches_first, order, axis=0)
    cumulative = np.cumsum(shares[order], axis=0) / shares.sum()
    ranks = np.stack([(cumulative < quantile - 1e-12).sum(axis=0) for quantile in quantiles])
    return np.take_along_axis(ordered, np.minimum(ranks, len(shares) - 1), axis=0)
