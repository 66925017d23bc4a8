import numpy as np
import pandas as pd
import pytest

from larzeh.io import writers
from larzeh.io.float_text import float_rows

RANDOM = np.random.default_rng(0)
TENS = np.array([float(f"1e{power}") for power in range(-323, 309)])
THIRTEEN_DIGITS = zip(RANDOM.integers(10**11, 10**12, 20_000), RANDOM.integers(-40, 20, 20_000), strict=True)
CASES = {
    "every size": RANDOM.uniform(-10, 10, 50_000) * 10.0 ** RANDOM.integers(-320, 307, 50_000),
    "beside powers of ten": np.outer(TENS, [1, 1 - 1e-16, 1 - 1e-13, 1 - 4.9e-13, 1 - 5.1e-13, 1 - 1e-12, 1 + 1e-15]),
    "ties": [float(f"{digits}5e{power}") for digits, power in THIRTEEN_DIGITS],
    "ends": [5e-324, 1.7976931348623157e308, np.inf, -np.inf, 0.0, 1200.5, 1e-5, 123456789012.0],
}


@pytest.mark.parametrize("case", CASES)
def test_floats_are_written_exactly_as_python_writes_them(case):
    values = np.ravel(CASES[case])
    assert float_rows(values[:, None]) == [f"{value:.12g}" for value in values.tolist()]


@pytest.mark.parametrize("columns", [["a", "b", "name", "c", "d", "n"], ["a"]])
def test_a_large_table_is_written_as_a_small_one_is(columns, monkeypatch, tmp_path):
    values = np.array([0.0, -0.0, np.nan, np.inf, -1.25, 0.9999999999996, 1.0000000000005])
    frame = pd.DataFrame({"a": values, "b": values[::-1], "name": "=x", "c": 1e-7, "d": np.nan, "n": 7})[columns]
    writers.write_csv(frame, tmp_path / "small.csv")
    monkeypatch.setattr(writers, "_COMPILED_CELLS", 0)
    writers.write_csv_pieces([frame[:3], frame[3:]], tmp_path / "large.csv")
    assert (tmp_path / "large.csv").read_bytes() == (tmp_path / "small.csv").read_bytes()
