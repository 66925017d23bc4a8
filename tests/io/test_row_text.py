import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from larzeh.io import writers
from larzeh.io.row_text import row_text

RANDOM = np.random.default_rng(0)
TENS = np.array([float(f"1e{power}") for power in range(-323, 309)])
THIRTEEN_DIGITS = zip(RANDOM.integers(10**11, 10**12, 20_000), RANDOM.integers(-40, 20, 20_000), strict=True)
CASES = {
    "every size": RANDOM.uniform(-10, 10, 50_000) * 10.0 ** RANDOM.integers(-320, 307, 50_000),
    "beside powers of ten": np.outer(TENS, [1, 1 - 1e-16, 1 - 1e-13, 1 - 4.9e-13, 1 - 5.1e-13, 1 - 1e-12, 1 + 1e-15]),
    "ties": [float(f"{digits}5e{power}") for digits, power in THIRTEEN_DIGITS],
    "ends": [5e-324, 1.7976931348623157e308, -5e-324, 0.0, 1200.5, 1e-5, 123456789012.0],
}


@pytest.mark.parametrize("case", CASES)
def test_floats_are_written_exactly_as_python_writes_them(case):
    values = np.ravel(CASES[case])
    assert str(row_text([values]), "ascii").splitlines() == [f"{value:.12g}" for value in values.tolist()]


def assert_written_alike(frame, folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writers, "_COMPILED_CELLS", 0)
        writers.write_csv_pieces([frame[:3], frame[3:3], frame[3:]], folder / "large.csv")
    assert (folder / "large.csv").read_bytes() == writers.csv_text(frame).encode("utf-8-sig")


NUMBERS = np.array([0.0, -0.0, np.nan, 7, -1.25, 0.9999999999996, 1.0000000000005])
COLUMNS = {
    "doubles": NUMBERS,
    "infinite": np.where(NUMBERS == 7, -np.inf, NUMBERS),
    "singles": NUMBERS.astype(np.float32),
    "blank": np.nan,
    "wholes": [0, -1, 10**12 - 1, 1 - 10**12, 10**11, 120, 5],
    "long wholes": [0, 10**12, -(2**63), 2**63 - 1, 1, 2, 3],
    "small wholes": np.arange(7, dtype=np.uint8),
    "wholes with gaps": pd.array([1, None, 3, 4, 5, 6, 7], dtype="Int64"),
    "truths": NUMBERS > 0,
    "dates": np.arange(7).astype("datetime64[D]"),
    "texts": ["=x", "", "تهران", 'a "b", c', "two\nlines", None, "#1"],
    "nulls": ["a\0b", "\0", "", "c", "d", "e", "f"],
    "mixed": [1, 1.0, True, "1", None, 2.5, "-"],
}


@pytest.mark.parametrize("name", COLUMNS)
def test_a_large_table_is_written_as_a_small_one_is(name, tmp_path):
    frame = pd.DataFrame({"a": NUMBERS[::-1], name: COLUMNS[name], "id": list("abcdefg")})
    for columns in (["a", name, "id"], [name, "id"], ["a", name], [name]):
        assert_written_alike(frame[columns], tmp_path)


@given(st.lists(st.tuples(st.text(), st.floats(), st.text(), st.integers(-(2**41), 2**41)), min_size=1, max_size=8))
def test_any_rows_are_written_alike(tmp_path_factory, rows):
    assert_written_alike(pd.DataFrame(rows), tmp_path_factory.mktemp("rows"))
