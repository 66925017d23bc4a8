"""Velocities, liquefaction and the Ardabil design spectrum against published and worked values."""

import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from pandas import DataFrame

import larzeh
from larzeh.notices import collect_warnings
from larzeh.soil.borehole import Borehole, LogLayer
from larzeh.soil.correlations import TEHRAN_CORRELATIONS, correlations
from larzeh.soil.liquefaction import triggering
from larzeh.soil.velocity import velocity_profiles
from validation.check import Check, relative

EXAMPLE = Path(larzeh.__file__).parent / "examples" / "ardabil-spectrum"
ARDABIL = "Nouri et al. (2015)"


def formula_checks() -> Iterator[Check]:
    # Tehran's soil types 1, 6, 19 and 15 are each of one soil throughout.
    printed = {("clay", 15): 194.94, ("clay", 35): 361.85, ("clay", 75): 631.19, ("gravel", 75): 280.51}
    logs = [Borehole(soil, (LogLayer(0, 30, soil, blows),)) for soil, blows in printed]
    with collect_warnings():
        profiles = velocity_profiles(logs, correlations(TEHRAN_CORRELATIONS))
    miss = max(abs(profile.vs30_m_s / vs30 - 1) for profile, vs30 in zip(profiles, printed.values(), strict=True))
    yield relative("Vs30 from SPT, 4 of Tehran's soil types", "Saffari & Pouladvand (2017)", miss, 1e-4)

    found = triggering(
        depth_m=6, total_stress_kpa=110, effective_stress_kpa=70, n60=12, fines_pct=15, magnitude=7, pga_g=0.32
    )
    worked = {
        "overburden_factor": 1.187,
        "clean_sand_blows": 17.50,
        "stress_reduction": 0.931,
        "stress_ratio": 0.304,
        "resistance_ratio": 0.179,
        "magnitude_factor": 1.070,
        "confinement_factor": 1.045,
        "safety_factor": 0.657,
    }
    miss = max(abs(getattr(found, term) / value - 1) for term, value in worked.items())
    # Half a unit in the last of three figures is 0.28 % of the smallest term.
    yield relative("Liquefaction, 8 terms of one case", "Boulanger & Idriss (2014), worked separately", miss, 0.003)


def ardabil_cells(records: Path | None, edits: Mapping[str, str]) -> DataFrame:
    """The example's cells, with a folder of real `records`, after each pattern of its study file is replaced."""
    if records is not None:
        edits = {**edits, r"^\[records\]$": f"[records]\nfolder = '{records.resolve().as_posix()}'"}
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(shutil.copytree(EXAMPLE, Path(scratch) / "study")) / "study.toml"
        text = study.read_text(encoding="utf-8")
        for pattern, replacement in edits.items():
            text, count = re.subn(pattern, replacement, text, flags=re.MULTILINE)
            if not count:
                raise ValueError(f"The example no longer holds {pattern}.")
        study.write_text(text, encoding="utf-8")
        with collect_warnings():
            return larzeh.run(study)["design_cells"]


def checks(shared: Path | None) -> Iterator[Check]:
    yield from formula_checks()
    cases: list[tuple[str, Path | None, dict[str, str]]] = [("simulated records", None, {})]
    if shared is not None:
        records, heading = shared / "data" / "records", r"^\[site_spectrum\]$"
        median = {heading: '[site_spectrum]\nstatistics_level = "median"'}
        catalogue = {
            r'^\[\[hazard.recurrence\]\]\nname = "Slip rates"\nweight = 0.5$': "",
            "^weight = 0.5$": "weight = 1",
        }
        given = {heading: "[site_spectrum]\nrock = { pga_g = 0.32, magnitude = 7, distance_km = 45 }"}
        cases += [
            ("real records", records, {}),
            ("real records, those on soil at the median PGA", records, median),
            ("real records, the catalogue's recurrence alone", records, catalogue),
            ("real records, the paper's rock PGA, no uniform hazard spectrum", records, given),
        ]
    for name, folder, edits in cases:
        cells = ardabil_cells(folder, edits)
        excess = 100 * (cells["plateau_ratio"] - 1)
        measured = (
            f"{excess.mean():+.0f}% (cells {excess.min():+.0f}% to {excess.max():+.0f}%) from "
            f"{cells['rock_pga_g'].median():.2f} g on rock, against +25% from 0.32 g"
        )
        yield Check(f"Ardabil design spectrum over the code's plateau: synthetic logs, {name}", ARDABIL, measured)
