"""Small synthetic models for the tests."""

from pathlib import Path

from larzeh.geo.projection import SPHERE
from larzeh.geo.surface import fault_surface
from larzeh.gmm.model_set import ModelSet
from larzeh.hazard.magnitudes import MagnitudeLaw
from larzeh.hazard.model import HazardModel, Settings
from larzeh.hazard.source_tree import SourceTree
from larzeh.hazard.sources import FaultSource

DATA = Path(__file__).parent / "data"
BENT = [[51.0, 35.7], [51.3, 35.8], [51.5, 35.78], [51.7, 35.85]]


def fault(name="F", trace=BENT, dip=40, top_km=0, rake=90, shape="exponential", mmax=7.2, rate=0.05, **more):
    surface = fault_surface(trace, dip=dip, dip_direction="N", top_km=top_km, bottom_km=16, earth=SPHERE)
    law = MagnitudeLaw(shape, 0.9, 5.0, mmax, "annual_rate", rate)
    return FaultSource(name=name, surfaces=(surface,), rake=rake, mmax=mmax, distribution=law, **more)


def model_of(*sources, models=("AkkarBommer2010",), tree=None, **settings):
    ground_motion = ModelSet.of(dict.fromkeys(models, 1 / len(models)))
    return HazardModel.of(tree or SourceTree(sources), ground_motion, Settings(**settings))
