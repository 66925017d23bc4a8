"""Mean hazard curves by OpenQuake's hazardlib, along the engine's own route, which sums rates."""

import json
import sys
import time

import numpy as np
from openquake.baselib.general import DictArray
from openquake.hazardlib import nrml, valid
from openquake.hazardlib.calc.filters import IntegrationDistance
from openquake.hazardlib.contexts import ContextMaker, RmapMaker
from openquake.hazardlib.geo import Point
from openquake.hazardlib.site import Site, SiteCollection
from openquake.hazardlib.sourceconverter import SourceConverter


def main() -> None:
    job = json.load(sys.stdin)
    step_km, columns = job["rupture_step_km"], job["sites"]
    places = zip(columns["lon"], columns["lat"], columns["vs30"], columns["z2pt5"], strict=True)
    sites = SiteCollection([Site(Point(lon, lat), vs30, z1pt0=-999, z2pt5=z2pt5) for lon, lat, vs30, z2pt5 in places])
    converter = SourceConverter(
        investigation_time=1.0,
        rupture_mesh_spacing=step_km,
        width_of_mfd_bin=job["magnitude_step"],
        area_source_discretization=step_km,
    )
    (group,) = nrml.to_python(job["sources"], converter).src_groups
    for number, source in enumerate(group):
        source.id, source.grp_id, source.trt_smr = number, 0, 0
    models = [valid.gsim(name) for name in job["models"]]
    settings = {
        "imtls": DictArray(dict.fromkeys(job["imts"], job["levels"])),
        "truncation_level": job["truncation"],
        "maximum_distance": IntegrationDistance.new(str(job["max_distance_km"])),
        "investigation_time": 1.0,
        # Otherwise distant ruptures of areas and points are replaced by their average.
        "pointsource_distance": {"default": 1000},
    }

    def curves(where: SiteCollection) -> np.ndarray:
        maker = ContextMaker(group.trt, models, settings)
        return RmapMaker(maker, where, group).make()["rmap"].array

    start = time.perf_counter(), time.process_time()
    rates = curves(sites)
    seconds, cpu_seconds = time.perf_counter() - start[0], time.process_time() - start[1]
    weights = [job["models"][name] for name in job["models"]]
    mean = rates.astype(float) @ weights
    ruptures = sum(source.count_ruptures() for source in group)
    print(json.dumps({"rates": mean.tolist(), "seconds": seconds, "cpu_seconds": cpu_seconds, "ruptures": ruptures}))


if __name__ == "__main__":
    main()
