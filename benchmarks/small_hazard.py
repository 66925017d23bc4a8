"""Small fault, area and point models at a 1 km step, beside OpenQuake. `--store` keeps its curves for the tests."""

import json
import sys

import numpy as np

from benchmarks.harness import report, run_peer
from validation.hazard import DATA, against_openquake

MODELS = {
    "a bent thrust": "bent-thrust.xml",
    "a buried normal fault": "buried-fault.xml",
    "faults that break whole": "whole-faults.xml",
    "an area": "area.xml",
    "a point": "point.xml",
}
JOB = {
    "sites": {
        "id": [1, 2, 3, 4, 5, 6],
        "lon": [51.40, 51.45, 51.45, 51.10, 51.90, 51.00],
        "lat": [35.70, 35.81, 35.90, 35.65, 35.85, 36.40],
        "vs30": [300, 800, 450, 250, 600, 400],
        "z2pt5": [4, 0.5, 2, 2, 2, 2],
    },
    "models": {"CampbellBozorgnia2008": 0.4, "AkkarBommer2010": 0.3, "KaleEtAl2015Iran": 0.3},
    "imts": ["PGA", "SA(1.0)"],
    "levels": np.geomspace(0.001, 5, 24).round(5).tolist(),
    "return_periods": [475, 2475],
    "truncation": 3,
    "max_distance_km": 300,
    "magnitude_step": 0.1,
    "rupture_step_km": 1,
}


def main(store: bool = False) -> None:
    jobs = {}
    for name, file in MODELS.items():
        rates = run_peer("openquake", "openquake_hazard.py", JOB | {"sources": str(DATA / file)})["rates"]
        jobs[name] = JOB | {"sources": file, "rates": [[float(f"{rate:.5g}") for rate in row] for row in rates]}
        check = against_openquake(name, jobs[name])
        report(f"{check.subject}: difference from OpenQuake", check.measured, check.limit_text, check.passed)
    if store:
        lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(job)}" for name, job in jobs.items())
        (DATA / "openquake.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    main(store="--store" in sys.argv)
