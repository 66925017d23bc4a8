"""The scenario job through OpenQuake's hazard library. Building the sites and ruptures is not timed."""

import json
import sys
import time

import numpy as np
from openquake.hazardlib.contexts import simple_cmaker
from openquake.hazardlib.geo import PlanarSurface, Point
from openquake.hazardlib.gsim.campbell_bozorgnia_2008 import CampbellBozorgnia2008
from openquake.hazardlib.site import SiteCollection
from openquake.hazardlib.source.rupture import BaseRupture


def rupture(given):
    first, last = (Point(lon, lat, 0.0) for lon, lat in given["top_edge"])
    depth_km = given["bottom_km"]
    shift_km = depth_km / np.tan(np.radians(given["dip"]))
    below = [
        last.point_at(shift_km, depth_km, last.azimuth(first) - 90),
        first.point_at(shift_km, depth_km, first.azimuth(last) + 90),
    ]
    surface = PlanarSurface.from_corner_points(first, last, *below)
    found = BaseRupture(given["magnitude"], given["rake"], "*", surface.get_middle_point(), surface)
    found.rup_id = 0
    return found


def main():
    job = json.load(sys.stdin)
    given = {name: np.array(values) for name, values in job["sites"].items()}
    model = CampbellBozorgnia2008()
    sites = SiteCollection.from_points(given["lon"], given["lat"], req_site_params=model.REQUIRES_SITES_PARAMETERS)
    sites.array["vs30"], sites.array["z2pt5"] = given["vs30"], given["z2pt5"]
    ruptures = [rupture(each) for each in job["ruptures"]]
    maker = simple_cmaker([model], job["measures"], mags=sorted({f"{each.mag:.2f}" for each in ruptures}))

    timings = []
    for _ in range(4):
        start = time.perf_counter()
        found = [maker.get_mean_stds(list(maker.get_ctxs([each], sites))) for each in ruptures]
        timings.append(time.perf_counter() - start)

    order = [list(maker.imtls).index(name) for name in job["measures"]]
    sample = np.array([each[:2, 0, :, :: job["compared_every"]] for each in found])[:, :, order]
    print(json.dumps({"seconds": min(timings[1:]), "ln_median": sample[:, 0].tolist(), "sigma": sample[:, 1].tolist()}))


main()
