"""Three faults, 100,000 sites and 24 measures of Campbell & Bozorgnia (2008), beside OpenQuake, on one core each.

Both programs are timed from the sites' coordinates to the medians and sigmas, distances included.
"""

import numpy as np
from pyproj import Geod

from benchmarks.harness import best_seconds, report, run_peer
from larzeh.geo.sites import Sites
from larzeh.geo.surface import fault_surface
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.scenario import Scenario

TARGET_RATIO = 10
# lon, lat, azimuth, length in km, dip, rake, Mw. Each plane dips to the right of its azimuth.
PLANES = [
    (51.75, 35.82, 270, 58, 45, 90, 7.2),
    (52.30, 35.75, 283, 68, 75, 0, 7.2),
    (51.55, 35.58, 263, 26, 60, 90, 6.7),
]
BOTTOM_KM = 15
COMPARED_EVERY = 97
# OpenQuake's earth is a sphere, on which distances here differ from the ellipsoid's by up to 0.25%.
AGREEMENT = 0.01


def grid(columns: int = 400, rows: int = 250) -> Sites:
    lon, lat = np.meshgrid(np.linspace(51.1, 51.7, columns), np.linspace(35.55, 35.85, rows))
    return Sites.at(lon, lat, np.interp(lat, [35.55, 35.85], [250, 850]), 2.0)


def scenarios() -> list[Scenario]:
    found = []
    for lon, lat, azimuth, length_km, dip, rake, magnitude in PLANES:
        trace = [(lon, lat), Geod(ellps="WGS84").fwd(lon, lat, azimuth, length_km * 1000)[:2]]
        surface = fault_surface(trace, dip=dip, dip_direction=(azimuth + 90) % 360, top_km=0, bottom_km=BOTTOM_KM)
        found.append(Scenario("", magnitude, rake, surface))
    return found


def main() -> None:
    sites, earthquakes = grid(), scenarios()
    model_set = ModelSet.of({"CampbellBozorgnia2008": 1.0})
    measures = model_set.models[0].table.measures

    def job(sites: Sites = sites) -> list:
        return [model_set.predict(each.conditions(sites, model_set), measures) for each in earthquakes]

    peer = run_peer(
        "openquake",
        "openquake_scenario.py",
        {
            "sites": {name: getattr(sites, name).tolist() for name in ("lon", "lat", "vs30", "z2pt5")},
            "measures": [str(measure) for measure in measures],
            "ruptures": [
                {
                    "top_edge": each.surface.top_edge().tolist(),
                    "dip": each.surface.dip,
                    "bottom_km": BOTTOM_KM,
                    "rake": each.rake,
                    "magnitude": each.magnitude,
                }
                for each in earthquakes
            ],
            "compared_every": COMPARED_EVERY,
        },
    )
    ours = job(sites.take(slice(None, None, COMPARED_EVERY)))
    median = np.abs(np.expm1(np.array([each.ln_median for each in ours]) - peer["ln_median"])).max()
    sigma = np.abs(np.array([each.sigma for each in ours]) / peer["sigma"] - 1).max()
    agree = max(median, sigma) <= AGREEMENT
    report(
        "Scenario: difference from OpenQuake", f"medians {median:.2%}, sigmas {sigma:.2%}", f"{AGREEMENT:.0%}", agree
    )
    if not agree:
        raise SystemExit("The answers differ, so the times are not compared.")

    seconds = best_seconds(job)
    ratio = peer["seconds"] / seconds
    report(
        f"Scenario: {len(sites):,} sites, {len(measures)} measures, {len(earthquakes)} faults",
        f"{seconds:.3f} s against OpenQuake's {peer['seconds']:.2f} s: {ratio:.1f}x",
        f"{TARGET_RATIO}x",
        ratio >= TARGET_RATIO,
    )


if __name__ == "__main__":
    main()
