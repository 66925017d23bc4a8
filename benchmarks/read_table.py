"""Reading a million-row CSV, and how the time grows with the rows. The table is synthetic.

python -m benchmarks.read_table
"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import peak_memory_mb, report
from larzeh.io.columns import Choice, Id, Integer, Number
from larzeh.io.layers import read_points
from larzeh.io.writers import csv_text, write_csv

ROWS = 1_000_000
TYPES = {"steel": ("فولادی",), "concrete": ("بتنی",), "masonry": ("بنایی",)}
COLUMNS = (
    Id("id"),
    Number("vs30", unit="m/s", minimum=50, maximum=4000),
    Integer("storeys", minimum=1),
    Choice("structure", TYPES),
)
PERSIAN = str.maketrans("0123456789.,", "۰۱۲۳۴۵۶۷۸۹/;")


def buildings(count: int) -> pd.DataFrame:
    random = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "id": [f"{number:07d}" for number in range(count)],
            "lon": random.uniform(51.1, 51.6, count).round(6),
            "lat": random.uniform(35.5, 35.8, count).round(6),
            "vs30": random.uniform(180, 1200, count).round(1),
            "storeys": random.integers(1, 20, count),
            "structure": random.choice(list(TYPES), count),
        }
    )


def seconds_to_read(path: Path, frame: pd.DataFrame) -> float:
    start = time.process_time()
    table = read_points(path, COLUMNS)
    seconds = time.process_time() - start
    for name in ("lon", "lat", "vs30", "storeys", "structure"):
        assert np.array_equal(table[name], frame[name]), name
    return seconds


def main() -> None:
    frame = buildings(ROWS)
    with TemporaryDirectory() as folder:
        path, short_path = Path(folder) / "buildings.csv", Path(folder) / "tenth.csv"
        write_csv(frame[: ROWS // 10], short_path)
        seconds_to_read(short_path, frame[: ROWS // 10])  # the first read also imports
        start = time.process_time()
        write_csv(frame, path)
        report("Write a CSV of a million rows, 6 columns", f"{time.process_time() - start:.1f} s")
        # The sizes take turns and run equally long, so that a busy spell of the machine weighs on both alike.
        tenth = whole = 0.0
        for _repeat in range(3):
            tenth += sum(seconds_to_read(short_path, frame[: ROWS // 10]) for _tenth in range(10)) / 30
            whole += seconds_to_read(path, frame) / 3
        report("Read and check it", f"{whole:.1f} s, {peak_memory_mb():.0f} MB", "10 s", whole <= 10)
        report("Ten times the rows", f"{whole / tenth:.1f} times as long", "11 times", whole / tenth <= 11)
        header, _newline, body = csv_text(frame).partition("\n")
        path.write_text(f"{header.replace(',', ';')}\n{body.translate(PERSIAN)}", encoding="utf-16")
        persian = seconds_to_read(path, frame)
        report("The same in Persian digits and UTF-16", f"{persian:.1f} s", "10 s", persian <= 10)
        path.write_text(f"{header}\n{body}".replace(",", ";").replace(".", ","), encoding="utf-8")
        commas = seconds_to_read(path, frame)
        report("The same with decimal commas", f"{commas:.1f} s", "10 s", commas <= 10)


if __name__ == "__main__":
    main()
