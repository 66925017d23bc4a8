"""Accelerogram readers, spectra and simulation against other programs and PEER's published values."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from larzeh.io.records.plain import PlainFormat
from larzeh.io.records.reader import read_motions
from larzeh.records.motion import GRAVITY_M_S2
from larzeh.records.simulation import Crust, fourier_amplitude_cm_s
from larzeh.records.spectra import response_spectrum, rotd
from larzeh.records.suite import DesignEarthquake
from validation.check import Check, relative

DATA = Path(__file__).resolve().parents[1] / "tests" / "records" / "data"
UNITS_PER_G = {"g": 1, "g/10": 10, "cm/s2": 100 * GRAVITY_M_S2}


def checks(shared: Path | None) -> Iterator[Check]:
    yield simulated_amplitudes()
    if shared is not None:
        yield peaks(shared)
        yield from spectra(shared)
        yield published_rotd50(shared)


def worst(ours, theirs) -> float:
    """The largest relative difference."""
    return float(np.abs(np.asarray(ours) / np.asarray(theirs) - 1).max())


def simulated_amplitudes() -> Check:
    rows = pd.read_csv(DATA / "pyrvt_fourier.csv")
    ours = [
        fourier_amplitude_cm_s(np.array([row.frequency_hz]), DesignEarthquake(row.magnitude, row.distance_km), Crust())[
            0
        ]
        for row in rows.itertuples()
    ]
    difference = worst(ours, rows.amplitude_g_s * UNITS_PER_G["cm/s2"])
    return relative(f"Point-source Fourier amplitude, {len(rows)} values", "pyRVT 0.8.1", difference, 0.001)


def peaks(shared: Path) -> Check:
    folder = shared / "data" / "records"
    index = pd.read_csv(folder / "index.csv").query("units in @UNITS_PER_G")
    files = [read_motions(folder / row.file, PlainFormat(row.units, row.dt_s)) for row in index.itertuples()]
    ours = [[max(motion.pga_g for motion in motions), motions[0].dt_s] for motions in files]
    theirs = np.column_stack([index.peak / index.units.map(UNITS_PER_G), index.dt_s])
    subject = f"Peak and time step of {len(index)} PEER, BHRC, ESM and plain files"
    return relative(subject, "a separate reading of each file", worst(ours, theirs), 0.001)


def spectra(shared: Path) -> Iterator[Check]:
    table = pd.read_csv(shared / "reference" / "site" / "checks" / "record_spectra.csv")
    sampled, exact = [], []
    for name, rows in table.groupby("record"):
        (motion,) = read_motions(shared / "data" / "records" / name)
        periods = rows.period_s.to_numpy()
        sampled.append(worst(response_spectrum(motion, periods, at_samples=True), rows.nj_psa_g))
        exact.append(worst(response_spectrum(motion, periods), rows.nj_fine_psa_g))
    yield relative("Spectra of 4 records, 0.01-10 s", "eqsig 1.2.17 at a 1 ms step", max(exact), 0.01)
    yield relative("The same, read at the samples only", "eqsig 1.2.17 at the record's step", max(sampled), 0.001)


def published_rotd50(shared: Path) -> Check:
    table = pd.read_csv(shared / "reference" / "site" / "checks" / "published_rotd50.csv")
    differences = []
    for names, rows in table.groupby(["file_1", "file_2"]):
        first, second = (read_motions(shared / "data" / "records" / name)[0] for name in names)
        differences.append(worst(rotd(first, second, rows.period_s.to_numpy())[0], rows.rotd50_g))
    subject = f"RotD50 of {len(differences)} pairs, {len(table)} values"
    return relative(subject, "PEER NGA-West2 flatfile", max(differences), 0.03)
