"""The catalogue's statistics against other programs, and against simulated catalogues whose law is known."""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from larzeh.examples import example_folder
from larzeh.hazard.max_magnitude import Sample, estimate_max_magnitude
from larzeh.hazard.recurrence import Part, kijko_sellevoll, weichert
from validation.check import Check, relative

OPENQUAKE = "OpenQuake 3.26.2"
TRUE_RATE, TRUE_B, TRUE_MMAX = 6.0, 0.95, 7.4
COMPLETENESS = [{"year": 1980, "magnitude": 4.5}, {"year": 1950, "magnitude": 5.0}, {"year": 1900, "magnitude": 6.0}]
REAL_FILES = [
    "iscgem_v7_iran.csv",
    "iscgem_v7_supplement_iran.csv",
    "usgs_comcat_iran.csv",
    "noaa_significant_iran.tsv",
]


def worst(ours: list[float], theirs: list[float]) -> float:
    return float(np.abs(np.divide(ours, theirs) - 1).max())


def worked_examples() -> Iterator[Check]:
    years, counts = np.array([[30, 50, 50, 100, 100, 300], [62, 37, 12, 9, 3, 3]], dtype=float)
    law = weichert(np.arange(4, 7.1, 0.5), years, counts)
    ours = [law.b_value, law.b_value_sd, law.annual_rate, law.annual_rate_sd]
    theirs = [0.919786, 0.063663, 3.184014, 0.283654]
    yield relative("Weichert: b, rate and their deviations", OPENQUAKE, worst(ours, theirs), 1e-4)

    historical = [Part(span, mw, np.array([mw])) for mw, span in ((6.6, 120), (7.1, 210), (6.5, 90), (7.3, 180))]
    early = Part(60, 5.5, np.array([5.5, 5.6, 5.8, 6.0, 6.4]))
    late = Part(30, 4.5, np.array([4.5, 4.5, 4.6, 4.6, 4.7, 4.7, 4.8, 4.9, 5.0, 5.1, 5.2, 5.4, 5.6, 6.1]))
    law = kijko_sellevoll([*historical, early, late], 4.5, 7.7)
    difference = worst([law.annual_rate, law.beta], [0.507992, 1.842432])
    yield relative("Kijko-Sellevoll: rate and beta, historical and two complete parts", "ha3py 0.0.4", difference, 1e-5)

    sample = Sample(300, 4.5, 0.9 * math.log(10), 0.1 * math.log(10))
    for estimator, theirs in (("kijko_sellevoll", [7.31103, 0.36979]), ("kijko_sellevoll_bayes", [7.27625, 0.34105])):
        ours = list(estimate_max_magnitude(lambda _trial: sample, 7.0, 0.2, estimator))
        yield relative(f"Mmax and its deviation, `{estimator}`", OPENQUAKE, worst(ours, theirs), 1e-3)


def simulated_catalogue(seed: int, rate: float = TRUE_RATE, decimals: int = 3) -> pd.DataFrame:
    """Synthetic main shocks from 1900 to 2020, `rate` a year from Mw 4.5, of which those in COMPLETENESS survive."""
    random = np.random.default_rng(seed)
    tail = 10 ** (-TRUE_B * (TRUE_MMAX - 4.0))
    count = random.poisson(120 * rate * (1 - tail) / (10 ** (-TRUE_B * 0.5) - tail))
    mw = np.round(4.0 - np.log10(random.uniform(tail, 1, count)) / TRUE_B, decimals)
    year = random.uniform(1900, 2020, count)
    recorded = np.any([(year >= level["year"]) & (mw >= level["magnitude"]) for level in COMPLETENESS], axis=0)
    return pd.DataFrame({"year": year, "lon": 50.0, "lat": 35.0, "Mw": mw})[recorded]


def recovery(repeats: int = 60) -> Iterator[Check]:
    settings = {"completeness": COMPLETENESS, "decluster": "none", "max_magnitude": TRUE_MMAX, "end_year": 2020}
    fits = pd.concat(
        larzeh.read_catalogue(simulated_catalogue(seed, decimals=1), table="recurrence", **settings)
        for seed in range(repeats)
    )
    for method, found in fits.groupby("method"):
        subject = f"`{method}` on {repeats} synthetic catalogues rounded to 0.1"
        bias = worst([found["annual_rate"].mean(), found["b"].mean()], [TRUE_RATE, TRUE_B])
        yield relative(f"{subject}: mean rate and b", "the law simulated", bias, 0.02)
        stated = worst([found[f"{name}_sd"].mean() for name in ("annual_rate", "b")], found[["annual_rate", "b"]].std())
        yield relative(f"{subject}: stated deviations", "the scatter of the estimates", stated, 0.25)


def merging(shared: Path) -> Check:
    files = [shared / "data" / "iran" / "catalogues" / name for name in REAL_FILES]
    merged = larzeh.read_catalogue(files, centre=(48.29, 38.25), radius_km=200)
    # The example's table omits NOAA's second entry, in 1779, for the Tabriz earthquake of 1780.
    ours = merged[(merged["magnitude"] >= 5) & (merged["year"] != 1779)]
    theirs = larzeh.read_catalogue(example_folder("ardabil-spectrum") / "earthquakes.csv")
    records = [Counter(zip(each["date"].str[:10], each["magnitude"], strict=True)) for each in (ours, theirs)]
    differing = ((records[0] - records[1]) + (records[1] - records[0])).total()
    subject = "Four catalogues merged within 200 km of Ardabil, magnitude 5 and above"
    return Check(subject, f"a separate merge, {len(theirs)} events", f"{differing} differ", differing, 0, "none")


def checks(shared: Path | None) -> Iterator[Check]:
    yield from worked_examples()
    yield from recovery()
    if shared is not None:
        yield merging(shared)
