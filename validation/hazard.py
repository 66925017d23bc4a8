"""Probabilistic hazard against the PEER verification cases, OpenQuake, worked values and the Ardabil paper."""

import json
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from larzeh.hazard.conditional import period_correlation
from larzeh.hazard.magnitudes import MagnitudeLaw
from larzeh.notices import LarzehWarning
from validation.check import Check, relative

DATA = Path(__file__).resolve().parents[1] / "tests" / "hazard" / "data"

_TRACE = "trace = [[-122.0, 38.2248], [-122.0, 38.0]]\nslip_mm_yr = 2\nscaling = 'PeerMSR'\nbottom_km = 12\n"
_FAULT_1 = f"[[hazard.faults]]\n{_TRACE}dip = 90\nrake = 0\n"
_FAULT_2 = f"[[hazard.faults]]\n{_TRACE}dip = 60\ndip_direction = 'W'\nrake = 90\ntop_km = 1\n"
_SINGLE = "distribution = 'single'\n"
_EXPONENTIAL = "b = 0.9\nmmin = 5.0\nmmax = 6.5\n"
# For each case: the source, the truncation, the rupture step in km, and the relative and absolute tolerances.
PEER_CASES = {
    "1": (f"{_FAULT_1}{_SINGLE}mmax = 6.5", 0, 1.0, 0.001, 0.0),
    "2": (f"{_FAULT_1}{_SINGLE}mmax = 6.0", 0, 0.1, 0.05, 1e-4),
    "4": (f"{_FAULT_2}{_SINGLE}mmax = 6.0", 0, 0.1, 0.05, 1e-4),
    "5": (_FAULT_1 + _EXPONENTIAL, 0, 0.1, 0.05, 1e-4),
    "8a": (f"{_FAULT_1}{_SINGLE}mmax = 6.0", 99, 0.1, 0.02, 0.0),
    "10": (
        "[[hazard.areas]]\npolygon = {polygon}\nannual_rate = 0.0395\ndepth_km = 5\nstrike = 0\ndip = 90\nrake = 0\n"
        f"scaling = 'PointMSR'\n{_EXPONENTIAL}",
        99,
        0.5,
        0.05,
        0.0,
    ),
}
CORRELATIONS = {(0.05, 0.1): 0.942121, (0.05, 0.15): 0.915305, (0.01, 1): 0.519148, (0.1, 1): 0.279054}
CORRELATIONS |= {(0.2, 1): 0.444425, (1, 3): 0.608656}


def run_study(sites: pd.DataFrame, text: str) -> dict[str, pd.DataFrame]:
    """Run the sections in `text` at these sites, as a user would."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore", category=LarzehWarning):
        sites.to_csv(Path(folder) / "sites.csv", index=False)
        study = Path(folder) / "study.toml"
        study.write_text(f"format = 1\ntitle = 'Check'\n[sites]\nfile = 'sites.csv'\n{text}", encoding="utf-8")
        return larzeh.run(study)


def peer_case(case: str) -> Check:
    """The largest difference in annual probability, as a fraction of what the case allows there."""
    source, truncation, step_km, tolerance, slack = PEER_CASES[case]
    expected = pd.read_csv(DATA / f"peer-set1-case{case}.csv")
    sites = expected.drop_duplicates("site")[["site", "lon", "lat"]].rename(columns={"site": "id"}).assign(vs30=760)
    polygon = pd.read_csv(DATA / "peer-set1-area-polygon.csv").to_numpy().tolist()
    text = (
        "[ground_motion]\nmodels = { SadighEtAl1997 = 1 }\nimts = ['PGA']\n"
        f"[hazard]\nlevels = {expected.pga_g.unique().tolist()}\nreturn_periods = []\nmagnitude_step = 0.01\n"
        f"truncation = {truncation}\nrupture_step_km = {step_km}\n{source.format(polygon=polygon)}"
    )
    found = -np.expm1(-run_study(sites, text)["hazard_curves"].annual_rate.to_numpy())
    wanted = expected.annual_poe.to_numpy()
    gaps = np.abs(found - wanted)
    used = float((gaps / (tolerance * wanted + slack + 1e-300)).max())
    return Check(
        f"PEER Set 1 case {case}, {len(wanted)} probabilities, {step_km:g} km step",
        "nshmp-haz",
        f"within {gaps.max():.1e}; {used:.0%} of the tolerance",
        used,
        1.0,
        f"{tolerance:.1%}" + (f" + {slack:g}" if slack else ""),
    )


def openquake_jobs() -> dict[str, dict]:
    """Small models with OpenQuake's curves, as `python -m benchmarks.small_hazard --store` stores them."""
    return json.loads((DATA / "openquake.json").read_text(encoding="utf-8"))


def study_text(job: dict, sources: Path) -> str:
    """The sections of a study for a job of benchmarks/peers/openquake_hazard.py."""
    models = ", ".join(f"{name} = {weight}" for name, weight in job["models"].items())
    keys = ("levels", "return_periods", "truncation", "max_distance_km", "magnitude_step", "rupture_step_km")
    settings = "".join(f"{key} = {job[key]}\n" for key in keys)
    return (
        f"[ground_motion]\nmodels = {{ {models} }}\nimts = {job['imts']}\n[hazard]\nsources = '{sources}'\n{settings}"
    )


def motion_differences(job: dict, curves: pd.DataFrame, their_rates: list) -> np.ndarray:
    """Ours over theirs, less one, at each return period. Both sets of curves are read alike, on the job's levels."""
    ln_levels, targets = np.log(job["levels"]), np.log(job["return_periods"])

    def motions(rates: np.ndarray) -> np.ndarray:
        rows = -np.log(np.maximum(rates, 1e-300)).reshape(-1, len(ln_levels))
        return np.exp([np.interp(targets, row, ln_levels, left=np.nan, right=np.nan) for row in rows])

    return motions(curves.annual_rate.to_numpy()) / motions(np.array(their_rates)) - 1


def against_openquake(name: str, job: dict) -> Check:
    curves = run_study(pd.DataFrame(job["sites"]), study_text(job, DATA / job["sources"]))["hazard_curves"]
    differences = np.abs(motion_differences(job, curves, job["rates"]))
    subject = f"Hazard of {name}, {differences.size} motions, {job['rupture_step_km']:g} km step"
    return relative(subject, "OpenQuake 3.26.2", float(differences.max()), 0.03)


def worked_values() -> Iterator[Check]:
    law = MagnitudeLaw("characteristic", 1.0, 5.0, 7.25, "moment_rate", 1e16)
    total, flat = law.rate_above([5.0, 6.75])
    difference = max(abs((total - flat) / 1.124689e-3 - 1), abs(flat / 2.344286e-4 - 1))
    yield relative("Youngs-Coppersmith rates from a moment rate", "the paper's closed form", difference, 0.001)
    difference = max(abs(period_correlation(*periods) / rho - 1) for periods, rho in CORRELATIONS.items())
    yield relative("Baker-Jayaram correlation, 6 pairs of periods", "OpenQuake and pygmm", difference, 1e-5)


def ardabil() -> Iterator[Check]:
    """The example at its central cell. It is a comparison: the paper's faults, weights and province are not known."""
    with warnings.catch_warnings(action="ignore", category=LarzehWarning):
        tables = larzeh.run(Path(larzeh.__file__).parent / "examples" / "ardabil-spectrum" / "study.toml")
    found = tables["design_earthquakes"].query("imt == 'PGA' and return_period == 475")
    found = found.iloc[len(found) // 2]
    choices = tables["hazard_sensitivity"].query(f"site == '{found.site}' and return_period == 475").set_index("choice")
    paper = "Nouri et al. (2015)"
    measured = f"{found.level:.2f} g against 0.32 g; {choices.PGA['Kijko-Sellevoll']:.2f} g on the catalogue's branch"
    yield Check("Ardabil, PGA on rock at 475 years", paper, measured)
    measured = f"Mw {found.magnitude:.1f} at {found.distance_km:.0f} km against Mw 7 at 45 km"
    yield Check("Ardabil, design earthquake", paper, measured)


def checks(shared: Path | None) -> Iterator[Check]:
    yield from map(peer_case, PEER_CASES)
    yield from (against_openquake(name, job) for name, job in openquake_jobs().items())
    yield from worked_values()
    yield from ardabil()
