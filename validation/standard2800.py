"""Standard 2800's spectra against other programs and published values."""

import csv
from collections.abc import Iterator
from pathlib import Path

from larzeh.codes.standard2800 import DesignCode
from validation.check import Check, relative

DATA = Path(__file__).parents[1] / "tests" / "spectrum" / "data"
ZONES = {0.35: 1, 0.30: 2, 0.25: 3, 0.20: 4}


def _rows(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _miss(code: DesignCode, soil: str, period_s: float, expected_g: float) -> float:
    return abs(float(code.sa_g(period_s, soil)) / expected_g - 1)


def checks(shared: Path | None) -> Iterator[Check]:
    misses = [
        _miss(DesignCode(4, ZONES[float(row["A"])]), row["soil"], float(row["T_s"]), float(row["A"]) * float(row["B"]))
        for row in _rows("checks_B_ed4.csv")
    ]
    yield relative(f"Standard 2800, 4th edition, {len(misses)} values", "civilTools", max(misses), 1e-4)

    misses = [
        _miss(
            DesignCode(5, ss_g=float(row["Ss_g"]), s1_g=float(row["S1_g"])),
            row["soil"],
            float(row["T_s"]),
            float(row["Sa_g"]),
        )
        for row in _rows("checks_Sa_ed5.csv")
    ]
    yield relative(f"Standard 2800, 5th edition, {len(misses)} values", "scale_fema_p695", max(misses), 1e-4)

    # B on soil III in zone 1. The spreadsheet prints five figures, and only four of the last.
    for edition, name, values, limit in (
        (4, "4th", ((1.1752, 1.8031), (2.0, 1.2279)), 1e-4),
        (3, "3rd", ((1.1216, 2.0083), (3.0, 1.042)), 5e-4),
    ):
        miss = max(_miss(DesignCode(edition, 1), "III", period_s, 0.35 * b) for period_s, b in values)
        yield relative(f"Standard 2800, {name} edition, soil III, 2 values", "hoseinzadeh.net spreadsheet", miss, limit)

    plateaus = {"I": 0.875, "II": 0.875, "III": 0.9625}
    miss = max(_miss(DesignCode(4, 1), soil, 0.3, plateau_g) for soil, plateau_g in plateaus.items())
    yield relative("Standard 2800 plateaus in Tehran, soils I to III", "Saffari & Pouladvand (2017)", miss, 1e-4)
