"""A city's hazard beside OpenQuake: 13 faults, 1,000 sites, 3 models and 10 measures.

OpenQuake takes about ten minutes over all the sites. `--peer-sites N` gives it N of them, to check the answers only.
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from benchmarks.harness import DATA, afresh, best_seconds, peak_memory_mb, report, run_peer
from validation.hazard import motion_differences, study_text

TARGET_RATIO, TARGET_MB = 30, 500
# At a 4 km step OpenQuake rounds each rupture to its mesh, which moves its answers by several per cent.
AGREEMENT = 0.06
SOURCES = DATA / "city-sources.xml"
JOB = {
    "models": {"CampbellBozorgnia2008": 0.4, "AkkarBommer2010": 0.3, "KaleEtAl2015Iran": 0.3},
    "imts": ["PGA", *(f"SA({period})" for period in (0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0))],
    "levels": np.geomspace(0.005, 3, 20).tolist(),
    "return_periods": [475, 2475],
    "truncation": 3,
    "max_distance_km": 300,
    "magnitude_step": 0.1,
    "rupture_step_km": 4,
}


def write_study(folder: Path, name: str, sites: pd.DataFrame) -> Path:
    sites.assign(id=range(len(sites))).to_csv(folder / f"{name}.csv", index=False)
    text = f"format = 1\ntitle = 'City'\n[sites]\nfile = '{name}.csv'\n{study_text(JOB, SOURCES)}"
    (folder / f"{name}.toml").write_text(text, encoding="utf-8")
    return folder / f"{name}.toml"


def run(study: Path, workers: int = 1) -> None:
    """From the study file to the result tables."""
    larzeh.run(study, workers=workers)


def peak_of_run_mb(study: Path) -> float:
    run(study)
    return peak_memory_mb()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-sites", type=int, help="how many sites OpenQuake computes; 0 leaves it out")
    sites = pd.read_csv(DATA / "city-sites.csv")
    count = parser.parse_args().peer_sites
    compared = np.linspace(0, len(sites) - 1, len(sites) if count is None else count).round().astype(int)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        study = write_study(folder, "city", sites)
        curves = larzeh.run(study)["hazard_curves"]
        peer_seconds = None
        if len(compared):
            columns = sites.iloc[compared].to_dict("list")
            peer = run_peer("openquake", "openquake_hazard.py", JOB | {"sources": str(SOURCES), "sites": columns})
            ours = curves[curves.site.astype(int).isin(compared)]
            differences = np.abs(motion_differences(JOB, ours, peer["rates"]))
            largest = np.nanmax(differences)
            measured = f"{np.nanmedian(differences):.1%} typical, {largest:.1%} at most, at {len(compared):,} sites"
            report("City hazard: difference from OpenQuake", measured, f"{AGREEMENT:.0%}", largest <= AGREEMENT)
            if largest > AGREEMENT:
                raise SystemExit("The answers differ, so the times are not compared.")
            peer_seconds = peer["seconds"] if len(compared) == len(sites) else None

        seconds = best_seconds(partial(run, study), 3)
        if peer_seconds is None:
            report("City hazard, one core", f"{seconds:.2f} s")
        else:
            ratio = peer_seconds / seconds
            measured = f"{seconds:.2f} s against OpenQuake's {peer_seconds:.0f} s: {ratio:.0f}x"
            report("City hazard, one core", measured, f"{TARGET_RATIO}x (aim: 100x)", ratio >= TARGET_RATIO)
        megabytes = afresh(peak_of_run_mb, study)
        report("City hazard: peak memory", f"{megabytes:.0f} MB", f"{TARGET_MB} MB", megabytes < TARGET_MB)

        random = np.random.default_rng(1)
        varied = sites.assign(vs30=random.uniform(200, 900, len(sites)), z2pt5=random.uniform(0.3, 5, len(sites)))
        seconds = best_seconds(partial(run, write_study(folder, "varied", varied)), 3)
        report("City hazard, each site on its own ground", f"{seconds:.2f} s")


if __name__ == "__main__":
    main()
