"""Scenario shaking beside Saffari & Pouladvand (2017), through the whole study path."""

import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from pyproj import Geod

import larzeh
from larzeh.examples import example_folder
from larzeh.geo.distances import distances
from larzeh.geo.surface import fault_surface
from larzeh.notices import collect_warnings
from validation.check import Check, relative

PAPER = "Saffari & Pouladvand (2017)"
PEAK_MOTIONS = Path(__file__).parents[1] / "tests" / "scenarios" / "data" / "tehran_peak_motions.csv"
LENGTHS_KM = {"Mosha": 75, "North Tehran": 58, "Ray": 29}
GAL_PER_G = 981
MIDDLE = (51.4, 35.7)
GEOD = Geod(ellps="WGS84")


def _from_middle(azimuth: float, km: float) -> list[float]:
    return list(GEOD.fwd(*MIDDLE, azimuth, km * 1000)[:2])


def paper_cases(site_term: str) -> pd.DataFrame:
    """The paper's 27 rows with larzeh's measures beside them, and `peak_sa_g`, the top of each spectrum.

    Each fault runs east and west through one point and dips north, so its hanging wall is to the north.
    """
    paper = pd.read_csv(PEAK_MOTIONS, encoding="utf-8")
    places = [_from_middle(180 if row.side == "footwall" else 0, row.distance_km) for row in paper.itertuples()]
    sites = pd.DataFrame(places, columns=["lon", "lat"]).assign(id=paper.index, vs30=paper.vs30, z2pt5=2.0)
    spectrum = [f"SA({period})" for period in (0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0)]
    study = f"""
        format = 1
        title = "The paper's tables"
        sites.file = "sites.csv"
        [ground_motion]
        models = {{ CampbellBozorgnia2008 = 1 }}
        imts = {json.dumps(["PGA", "PGV", "PGD", *spectrum])}
        site_term = "{site_term}"
    """
    for fault in paper.drop_duplicates("fault").itertuples():
        study += f"""
            [[scenarios]]
            name = "{fault.fault}"
            magnitude = {fault.mw}
            trace = {[_from_middle(azimuth, LENGTHS_KM[fault.fault] / 2) for azimuth in (270, 90)]}
            dip = 75
            dip_direction = "N"
            rake = 90
            top_km = {fault.ztor_km}
            width_km = {fault.width_km}
        """
    with TemporaryDirectory() as folder, collect_warnings():
        sites.to_csv(Path(folder, "sites.csv"), index=False)
        Path(folder, "study.toml").write_text(study, encoding="utf-8")
        shaking = larzeh.run(Path(folder, "study.toml"))["shaking"]
    shaking["peak_sa_g"] = shaking[spectrum].max(axis=1)
    return paper.assign(site=paper.index.astype(str), scenario=paper.fault).merge(shaking, on=["site", "scenario"])


def peak_motion_checks() -> Iterator[Check]:
    linear, published = paper_cases("linear"), paper_cases("published")
    ours = linear[["PGA", "PGV", "PGD"]].to_numpy() * [GAL_PER_G, 1, 1]
    misfit = np.abs(ours / linear[["pga_gal", "pgv_cm_s", "pgd_cm"]].to_numpy() - 1)
    subject = f"Tehran's {misfit.size} values of PGA, PGV and PGD, linear site term"
    beyond = int((misfit > 0.045).sum())
    yield Check(subject, PAPER, f"{misfit.size - beyond} within 4.5%", beyond, 3, "78 within 4.5%")
    yield relative(subject, PAPER, misfit.max(), 0.07)

    soft = published.query("fault == 'Mosha' and soil == 'III' and distance_km == 0").iloc[0]
    measured = f"{soft.PGA * GAL_PER_G:.0f} gal against {soft.pga_gal}"
    yield Check("PGA on soil III above the Mosha fault, published site term", PAPER, measured)
    for name, cases in (("linear", linear), ("published", published)):
        peaks = ", ".join(f"{g:.2f}" for g in cases.query("fault == 'North Tehran' and distance_km == 0").peak_sa_g)
        subject = f"Peak Sa on soils I, II and III above the North Tehran fault, {name} site term"
        yield Check(subject, PAPER, f"{peaks} g against 'over 1.6, 2.1 and 2.6 g'")


def distance_check() -> Check:
    """Rjb to a bent vertical fault, against the least geodesic to points 25 m apart along it."""
    trace = [(51.11, 35.75), (51.42, 35.82), (51.74, 35.70)]
    legs = [
        GEOD.inv_intermediate(*a, *b, del_s=25, initial_idx=0, terminus_idx=0, return_back_azimuth=True)
        for a, b in pairwise(trace)
    ]
    along = np.concatenate([np.column_stack([leg.lons, leg.lats]) for leg in legs])
    sites = np.array([_from_middle(azimuth, km) for azimuth in range(0, 360, 45) for km in (50, 150, 300)])
    true_km = [GEOD.inv(*np.broadcast_to(site, along.shape).T, *along.T)[2].min() / 1000 for site in sites]
    found = distances(fault_surface(trace, dip=90, dip_direction=None, top_km=0, width_km=15), *sites.T)
    misfit = np.abs(found.rjb_km / true_km - 1).max()
    return relative("Distance to a bent fault, out to 300 km", "WGS84 geodesics (PROJ)", misfit, 1e-4)


def map_comparisons() -> Iterator[Check]:
    """The example beside the paper's description of its maps. The example's soil and Ray trace are illustrative."""
    with collect_warnings():
        shaking = larzeh.run(example_folder("tehran-shaking") / "study.toml")["shaking"]
    described = {"North Tehran": "about 0.2 to over 0.8 g", "Mosha": "0.1 to 0.4 g", "Ray": "0.5 to 1 g in the south"}
    for name, words in described.items():
        pga = shaking.PGA[shaking.scenario == name]
        subject = f"PGA over Tehran from the {name} fault, published site term, illustrative soil"
        yield Check(subject, PAPER, f"{pga.min():.2f} to {pga.max():.2f} g against {words}")


def checks(shared: Path | None) -> Iterator[Check]:
    yield from peak_motion_checks()
    yield distance_check()
    yield from map_comparisons()
