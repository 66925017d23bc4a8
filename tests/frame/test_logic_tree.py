import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from larzeh.chunks import split
from larzeh.errors import InputError
from larzeh.logic_tree import branch_set, checked_weights, combine, weighted_quantiles, weighted_variance


@pytest.mark.parametrize("weights", [[0.5, 0.4], [0.6, 0.5], [1.2, -0.2], [float("nan"), 1], []])
def test_weights_must_sum_to_one(weights):
    with pytest.raises(InputError, match="weights"):
        checked_weights(weights)


def test_rounded_thirds_are_thirds():
    assert checked_weights([0.333] * 3) == pytest.approx([1 / 3] * 3)


def test_paths_multiply_their_weights():
    paths = combine(branch_set([("a", 0.3, 1), ("b", 0.7, 2)]), branch_set([("x", 0.4, 3), ("y", 0.6, 4)]))
    assert [path.weight for path in paths] == pytest.approx([0.12, 0.18, 0.28, 0.42])
    assert (paths[1].name, paths[1].value) == ("a / y", (1, 4))


def test_weighted_statistics_are_those_of_repeated_values():
    values, copies = np.random.default_rng(0).normal(size=(5, 7)), np.array([1, 4, 0, 2, 3])
    repeated, quantiles = np.repeat(values, copies, axis=0), [0, 0.16, 0.5, 0.84, 1]
    expected = np.quantile(repeated, quantiles, axis=0, method="inverted_cdf")
    np.testing.assert_array_equal(weighted_quantiles(values, copies / 10, quantiles), expected)
    np.testing.assert_allclose(weighted_variance(values, copies / 10), repeated.var(axis=0))


@given(st.integers(0, 500), st.integers(1, 60))
def test_chunks_cover_every_item_once(count, most):
    pieces = [range(count)[chunk] for chunk in split(count, most)]
    assert [item for piece in pieces for item in piece] == list(range(count))
    assert all(0 < len(piece) <= most for piece in pieces)
