"""The Bam earthquake of 2003 through the damage chain, beside the damage that was reported there.

The buildings are those that Hisada et al. (2004) graded at eight places in the city. Grade 5 is taken as collapse, and
grades 4 and 5 as complete damage. The earthquake struck at 05:26, so everyone is taken to be indoors.
"""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from larzeh.io.xml import read_xml
from larzeh.notices import collect_warnings
from validation.check import Check
from validation.damage import EXAMPLE

# HAZUS has no adobe or confined masonry, so low-rise URM stands in. The code levels were fixed before any result.
STAND_INS = {
    "Adobe": ("adobe", "URML-pre"),
    "Simple masonry": ("simple masonry", "URML-pre"),
    "Masonry with steel frame": ("masonry with a frame", "URML-low"),
    "Masonry with RC frame": ("masonry with a frame", "URML-low"),
    "Steel moment frame": ("steel and concrete frames", "S1L-low"),
    "RC moment frame": ("steel and concrete frames", "C1L-low"),
}
GRADES = ["DS1_SLIGHT", "DS2_MODERATE", "DS3_EXTENSIVE", "DS4_COMPLETE", "DS5_COLLAPSED"]
SURVEY = "Hisada et al. (2004)"

STUDY = """
format = 1
title = "Bam 2003"
sites = {{ file = "places.csv", vs30 = {vs30} }}
ground_motion = {{ models = {{ CampbellBozorgnia2008 = 0.5, KaleEtAl2015Iran = 0.5 }}, imts = ["PGA", "SA(0.3)"] }}
scenarios = [{{ name = "Bam", magnitude = 6.6, rake = 167, dip = 90, top_km = 0, width_km = 10, trace = {trace} }}]
[buildings]
file = "surveyed.csv"
{types}
[damage]
"""


def checks(shared: Path | None) -> Iterator[Check]:
    if shared is None:
        return
    with collect_warnings():
        found = list(_comparisons(shared / "data" / "iran" / "observed"))
    yield from found


def surveyed_buildings(event: Path) -> pd.DataFrame:
    rows = pd.read_csv(event / "Impact_Buildings_ID_1.csv")
    rows = rows[rows["NAME_1"].str.startswith("Station")]
    grades = rows[GRADES].fillna(0)
    group, hazus_type = zip(*(STAND_INS[name.strip()] for name in rows["TAXONOMY"]), strict=True)
    columns = {
        "cell": rows["NAME_1"],
        "lon": rows["LONGITUDE"],
        "lat": rows["LATITUDE"],
        "district": group,
        "type": hazus_type,
        "count": grades.sum(axis=1) + rows["D0_NO_DAMAGE"],
        "seen_complete": grades[GRADES[-2:]].sum(axis=1),
        "seen_collapse": grades[GRADES[-1]],
    }
    return pd.DataFrame(columns).query("count > 0").reset_index(drop=True)


def share_killed(event: Path) -> float:
    people = pd.read_csv(event / "Impact_Human_ID_1.csv").query("REFERENCE == 'Kuwata_et_al_2005'")
    return float(people["FATALITIES"].sum() / people[["FATALITIES", "SURVIVED"]].to_numpy().sum())


def run_chain(event: Path, surveyed: pd.DataFrame, vs30: float, types: str = "") -> dict[str, pd.DataFrame]:
    """From the USGS rupture to casualties, with one occupant a building."""
    edge = read_xml(event / "earthquake_rupture_model_USGS.xml").findtext(".//{*}faultTopEdge//{*}posList")
    trace = np.array(edge.split(), dtype=float).reshape(-1, 3)[:, :2].tolist()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        places = surveyed.drop_duplicates("cell").rename(columns={"cell": "id"})
        places[["id", "lon", "lat"]].to_csv(folder / "places.csv", index=False)
        buildings = surveyed[["cell", "district", "type", "count"]].assign(occupants_night=surveyed["count"])
        buildings.to_csv(folder / "surveyed.csv", index=False)
        (folder / "study.toml").write_text(STUDY.format(vs30=vs30, trace=trace, types=types), encoding="utf-8")
        return larzeh.run(folder / "study.toml")


def _recorded(event: Path) -> dict[str, float]:
    """The geometric mean of the Bam station's horizontals. Its file has the second one under the label V."""
    station = pd.read_csv(event / "Stations_BHRC.csv").set_index("STATION_NAME").loc["Bam1"]
    measures = ("PGA", "SA(0.3)", "SA(1.0)")
    return {name: float(np.sqrt(station[f"{name}_VALUE_1"] * station[f"{name}_VALUE_V"])) for name in measures}


def _comparisons(observed: Path) -> Iterator[Check]:
    event = observed / "2003_bam"
    surveyed, recorded = surveyed_buildings(event), _recorded(event)
    vs30 = pd.read_csv(observed / "pga_records.csv").set_index("station").loc["Bam1", "vs30_proxy"]
    tables = run_chain(event, surveyed, vs30)
    shaking = tables["shaking"].query("scenario == 'Bam'")
    yield Check(
        "Bam 2003 shaking at the surveyed places",
        f"the Bam record: PGA {recorded['PGA']:.2f} g, SA(0.3) {recorded['SA(0.3)']:.2f} g",
        f"PGA {shaking['PGA'].mean():.2f} g, SA(0.3) {shaking['SA(0.3)'].mean():.2f} g",
    )

    def percent(rows: pd.DataFrame, probability: pd.Series) -> float:
        return float(100 * np.average(probability.loc[rows.index], weights=rows["count"]))

    def seen(rows: pd.DataFrame) -> str:
        collapse, complete = (
            100 * rows[f"seen_{state}"].sum() / rows["count"].sum() for state in ("collapse", "complete")
        )
        return f"{SURVEY}: {collapse:.0f}% collapsed, {complete:.0f}% completely damaged"

    def computed(rows: pd.DataFrame, damage: pd.DataFrame) -> str:
        collapse, complete = percent(rows, damage["p_collapse"]), percent(rows, damage["p_complete"])
        factor = 100 * rows["seen_collapse"].sum() / rows["count"].sum() / collapse
        return f"{collapse:.1f}% and {complete:.0f}%; collapse is {factor:.0f} times too low"

    for name, rows in [("all types", surveyed), *surveyed.groupby("district")]:
        subject = f"Bam 2003, {name}, {rows['count'].sum():.0f} buildings, default HAZUS chain"
        yield Check(subject, seen(rows), computed(rows, tables["damage_by_building"]))
    shaken = surveyed[["type"]].assign(sa03_g=recorded["SA(0.3)"], sa10_g=recorded["SA(1.0)"], mw=6.6)
    yield Check(
        "Bam 2003, all types, under the recorded spectrum",
        seen(surveyed),
        computed(surveyed, larzeh.building_damage(shaken)),
    )
    matrix = f"types.URML-pre.matrix = {json.dumps(str(EXAMPLE / 'matrix-urm-lp.csv'), ensure_ascii=False)}"
    local, untied = run_chain(event, surveyed, vs30, matrix), surveyed.query("type == 'URML-pre'")
    subject = "Bam 2003, adobe and simple masonry, with the Tehran matrix"
    yield Check(subject, seen(untied), computed(untied, local["damage_by_building"]))

    died = 100 * share_killed(event)
    dying = 100 * tables["damage_by_building"]["deaths_night"].sum() / surveyed["count"].sum()
    yield Check(
        "Bam 2003 deaths, as a share of the people in the surveyed mix of buildings",
        f"Kuwata et al. (2005), the whole city: {died:.0f}% of those counted as dead or surviving",
        f"{dying:.2f}%, which is {died / dying:.0f} times too low",
    )
