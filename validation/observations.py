"""Every ground-motion model against the BHRC's records of five Iranian earthquakes, as GEM compiled them."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from larzeh.geo.projection import distance_km
from larzeh.io.xml import read_xml
from validation.check import Check

# Dams amplify; the weaker records at one place are aftershocks or other floors; one value is implausible.
LEAVE_OUT = ["dam site", "weaker", "outlier"]


def dip_and_top(rupture: Path) -> tuple[float, float]:
    """From a point of the rupture's top edge and the one below it."""
    root = read_xml(rupture)
    if (plane := root.find(".//{*}planarSurface")) is not None:
        corners = [plane.find(f"{{*}}{name}") for name in ("topLeft", "bottomLeft")]
        top, bottom = ([float(corner.get(key)) for key in ("lon", "lat", "depth")] for corner in corners)
    else:
        edges = [root.findtext(f".//{{*}}{name}//{{*}}posList") for name in ("faultTopEdge", "faultBottomEdge")]
        top, bottom = ([float(number) for number in edge.split()[:3]] for edge in edges)
    return float(np.degrees(np.arctan2(bottom[2] - top[2], distance_km(*top[:2], *bottom[:2])))), top[2]


def compare(
    shared: Path, max_distance_km: float, leave_out: list[str], out: Path | None = None
) -> dict[str, pd.DataFrame]:
    folder = shared / "data" / "iran" / "observed"
    records = pd.read_csv(folder / "pga_records.csv")
    for (event, model), rows in records.groupby(["event", "rupture_model"]):
        records.loc[rows.index, ["dip", "ztor_km"]] = dip_and_top(
            folder / event / f"earthquake_rupture_model_{model}.xml"
        )
    with tempfile.TemporaryDirectory() as scratch:
        records.to_csv(Path(scratch) / "records.csv", index=False)
        study = f'[observations]\nfile = "records.csv"\nmax_distance_km = {max_distance_km}\nleave_out = {leave_out}'
        (Path(scratch) / "study.toml").write_text(study, encoding="utf-8")
        return larzeh.run(scratch, out)


def checks(shared: Path | None) -> Iterator[Check]:
    if shared is None:
        return
    near = compare(shared, 100, LEAVE_OUT)["residuals_by_model"]
    everything = compare(shared, 1000, [])["residuals_by_model"].set_index("model")
    bands = compare(shared, 1000, LEAVE_OUT)["residuals_by_distance"]
    for row in near.itertuples():
        whole = everything.loc[row.model]
        by_band = ", ".join(
            f"{band.bias:+.2f} ± {band.scatter:.2f} to {band.to_km:g} km"
            for band in bands[(bands["model"] == row.model) & (bands["to_km"] <= 400)].itertuples()
        )
        yield Check(
            f"{row.model}: ln(recorded / median) of PGA",
            f"{row.records} sound records within 100 km",
            f"bias {row.bias:+.2f}, scatter {row.scatter:.2f}, LLH {row.llh:.2f}. By band: {by_band}. "
            f"All {whole.records:.0f} records: {whole.bias:+.2f} ± {whole.scatter:.2f}",
        )
