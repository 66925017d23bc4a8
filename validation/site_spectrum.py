"""Velocities, liquefaction and the Ardabil design spectrum against published and worked values."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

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


def ardabil_ratios(records: Path | None, keys: str = "") -> list[float]:
    """Each cell's ratio to the code's plateau in the example, with real `records` and more keys in [site_spectrum]."""
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(shutil.copytree(EXAMPLE, Path(scratch) / "study")) / "study.toml"
        text = study.read_text(encoding="utf-8").replace("\n[site_spectrum]\n", f"\n[site_spectrum]\n{keys}\n")
        if records is not None:
            text = re.sub(r"\n\[records\]\n", lambda found: f"{found[0]}folder = '{records.resolve()}'\n", text)
        study.write_text(text, encoding="utf-8")
        with collect_warnings():
            return larzeh.run(study)["design_cells"]["plateau_ratio"].tolist()


def checks(shared: Path | None) -> Iterator[Check]:
    yield from formula_checks()
    given = "rock = { pga_g = 0.32, magnitude = 7, distance_km = 45 }"
    cases = [("simulated records", None, "")]
    if shared is not None:
        records = shared / "data" / "records"
        cases += [
            ("real records", records, ""),
            ("real records, those on soil at the median PGA", records, 'statistics_level = "median"'),
            ("real records, the paper's rock PGA, no uniform hazard spectrum", records, given),
        ]
    for name, folder, keys in cases:
        ratios = [100 * (ratio - 1) for ratio in ardabil_ratios(folder, keys)]
        measured = f"{sum(ratios) / len(ratios):+.0f}% (cells {min(ratios):+.0f}% to {max(ratios):+.0f}%) against +25%"
        yield Check(f"Ardabil design spectrum over the code's plateau: synthetic logs, {name}", ARDABIL, measured)
