"""Each cell's hazard: its PGA and design earthquake on rock, and the uniform hazard spectrum on its soil."""

from dataclasses import dataclass, field, replace

import numpy as np

from larzeh.arrays import Floats
from larzeh.chunks import Mapper
from larzeh.geo.sites import Sites
from larzeh.gmm import get_model
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import PGA, sa
from larzeh.hazard.curves import compute_hazard
from larzeh.hazard.disaggregation import Disaggregation, design_earthquake
from larzeh.hazard.model import HazardModel
from larzeh.i18n import _
from larzeh.records.suite import DesignEarthquake
from larzeh.study.stages.site_spectrum.job import RockSection, SpectrumJob

# The Ardabil study's model for the PGA of the records on soil.
STATISTICS_MODEL = "AmbraseysEtAl1996"
# An Iranian model with a nonlinear site term, to carry a given rock spectrum onto soil.
SITE_FACTOR_MODEL = "KaleEtAl2015Iran"

_HAZARD_PERIODS_S = (
    0.02,
    0.05,
    0.075,
    0.1,
    0.15,
    0.2,
    0.25,
    0.3,
    0.4,
    0.5,
    0.6,
    0.7,
    0.85,
    1,
    1.5,
    2,
    3,
    4,
    5,
    7.5,
    10,
)


@dataclass(frozen=True, eq=False)
class RockHazard:
    """Spectra are at `periods_s`, which start at 0 and go no further where only the PGA is known."""

    earthquake: DesignEarthquake
    rjb_km: float
    periods_s: Floats
    rock_g: Floats
    soil_g: Floats
    soil_by_model_g: dict[str, Floats] = field(default_factory=dict)

    @property
    def pga_g(self) -> float:
        return float(self.rock_g[0])


def rock_hazards(job: SpectrumJob, mapper: Mapper) -> list[RockHazard]:
    vs30 = np.array([cell.velocities.vs30_m_s for cell in job.ground.cells])
    if job.section.rock is not None:
        if any("uniform_hazard" in parts for parts in job.parts.values()):
            get_model(SITE_FACTOR_MODEL).warn_outside_range(Conditions(vs30=vs30))
        return [_given(job.section.rock, job.ground.section.rock_vs_m_s, each) for each in vs30]
    assert job.hazard is not None
    assert job.places is not None
    return _computed(job.hazard, job.places, vs30, job.section.return_period, mapper)


def statistics_pga_g(job: SpectrumJob, rock: RockHazard, vs30: float) -> float:
    """The PGA to which records on soil are scaled.

    It is the model's median for the design earthquake on the soil, as in the Ardabil study. At the level "hazard" it
    is raised by as much as the hazard's PGA stands above the model's median on rock.
    """
    grounds = [job.ground.section.rock_vs_m_s, vs30]
    conditions = Conditions(magnitude=rock.earthquake.magnitude, rjb_km=rock.rjb_km, vs30=grounds)
    on_rock_g, on_soil_g = np.exp(get_model(STATISTICS_MODEL).ln_median(conditions, [PGA])[0])
    return float(on_soil_g * (rock.pga_g / on_rock_g if job.section.statistics_level == "hazard" else 1))


def _given(rock: RockSection, rock_vs30: float, vs30: float) -> RockHazard:
    model = get_model(SITE_FACTOR_MODEL)
    measures = [PGA, *(sa(float(np.clip(period, *model.period_range_s))) for period in rock.periods_s)]
    conditions = Conditions(magnitude=rock.magnitude, rake=0.0, rjb_km=rock.distance_km, vs30=[rock_vs30, vs30])
    on_rock, on_soil = model.ln_median(conditions, measures).T
    rock_g = np.array([rock.pga_g, *rock.sa_g])
    return RockHazard(
        earthquake=DesignEarthquake(rock.magnitude, rock.distance_km),
        rjb_km=rock.distance_km,
        periods_s=np.array([0.0, *rock.periods_s]),
        rock_g=rock_g,
        soil_g=rock_g * np.exp(on_soil - on_rock),
    )


def _computed(model: HazardModel, places: Sites, vs30: Floats, years: float, mapper: Mapper) -> list[RockHazard]:
    shortest_s, longest_s = model.ground_motion.period_range_s
    offered = sorted({shortest_s, longest_s, *_HAZARD_PERIODS_S})
    periods_s = [period for period in offered if period > 0 and shortest_s <= period <= longest_s]
    measures = [PGA, *map(sa, periods_s)]
    model.ground_motion.warn_outside_range(Conditions(vs30=vs30))
    count = len(places)
    # One pass over the ruptures serves both grounds: first the cells on rock, then on their soil.
    both = replace(places.take(np.tile(np.arange(count), 2)), vs30=np.concatenate([places.vs30, vs30]))
    hazard = compute_hazard(model, both, measures, return_periods=(years,), mapper=mapper)
    levels = [(places.take(slice(index, index + 1)), float(hazard.motion[index, 0, 0])) for index in range(count)]
    found = []
    for index, source in enumerate(mapper(_design_earthquake, model, levels, _("Design earthquakes"))):
        rock_g, soil_g = hazard.motion[[index, count + index], :, 0]
        by_model = zip(model.ground_motion.models, hazard.model_motion[count + index, :, :, 0], strict=True)
        found.append(
            RockHazard(
                earthquake=DesignEarthquake(source.magnitude, source.distance_km),
                rjb_km=source.rjb_km,
                periods_s=np.array([0.0, *periods_s]),
                rock_g=rock_g,
                soil_g=soil_g,
                soil_by_model_g={each.name: sa_g for each, sa_g in by_model},
            )
        )
    return found


def _design_earthquake(model: HazardModel, chunk: tuple[Sites, float]) -> Disaggregation:
    place, pga_g = chunk
    return design_earthquake(model, place, PGA, pga_g)
