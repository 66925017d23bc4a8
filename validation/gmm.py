"""The ground-motion models against rows computed by other programs."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from validation.check import Check, relative

CHECK_FILES = sorted((Path(__file__).resolve().parents[1] / "tests" / "gmm" / "data").glob("*.csv"))
RESULTS = ["median", "sigma_ln", "tau", "phi"]
TOLERANCE = 1e-4
PEERS = {"AmbraseysEtAl1996": "rshalib", "AmbraseysEtAl2005": "OpenQuake 3.26.2 and HAZ 45.3"}


def largest_difference(path: Path) -> float:
    """Over the median and the three sigmas. It is NaN if only one side has a value."""
    expected = pd.read_csv(path)
    found = larzeh.ground_motion(path.stem.partition("-")[0], expected.drop(columns=RESULTS))
    ours, theirs = found[RESULTS].to_numpy(), expected[RESULTS].to_numpy()
    return float(np.abs(ours / theirs - 1)[~(np.isnan(ours) & np.isnan(theirs))].max())


def checks(shared: Path | None) -> Iterator[Check]:
    for path in CHECK_FILES:
        subject = f"{path.stem.replace('-', ' with its ')}: median and sigmas, {len(pd.read_csv(path))} rows"
        yield relative(subject, PEERS.get(path.stem, "OpenQuake 3.26.2"), largest_difference(path), TOLERANCE)
