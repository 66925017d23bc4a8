"""The Vs30 of Tehran's 41 soil types, from Saffari & Pouladvand (2017)."""

from pathlib import Path

import numpy as np

from larzeh.arrays import Floats

TEHRAN_SOIL_TYPES = 41


def tehran_vs30_m_s(soil_types: Floats) -> Floats:
    """The Vs30 of each type from 1 to 41. NaN stays NaN.

    >>> tehran_vs30_m_s(np.array([19.0, 40.0])).tolist()
    [631.19, 1000.0]
    """
    table = np.loadtxt(Path(__file__).with_suffix(".csv"), delimiter=",", skiprows=1, encoding="utf-8")
    return np.asarray(np.append(np.nan, table[:, 1])[np.nan_to_num(soil_types).astype(int)])
