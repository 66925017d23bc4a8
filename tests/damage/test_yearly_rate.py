from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import larzeh
from larzeh.damage.fragility import Lognormal
from larzeh.damage.hazus import hazus_building
from larzeh.damage.yearly_rate import RateModel, collapse_rates, integration_levels
from larzeh.gmm.measures import PGA
from larzeh.logic_tree import Branch
from larzeh.notices import collect_warnings
from larzeh.study.stages.damage import results
from tests.damage.conftest import SITES

HAZARD = """
[hazard]
levels = [0.3]
[[hazard.faults]]
name = "F"
trace = [[51.0, 35.85], [51.4, 35.85]]
dip = 90
rake = 0
top_km = 0
bottom_km = 15
magnitudes = [7.0]
annual_rates = [0.002]
"""


def rate_of(building, curves):
    model = RateModel((building,), building.measures, "capacity_spectrum", (Branch("", 1.0, 1.0),), 7.0)
    return collapse_rates(model, curves[None], np.array([400.0]), np.array([0]), np.array([0]))[0]


@pytest.mark.parametrize(("slope", "beta"), [(2.0, 0.6), (3.0, 0.3), (3.5, 0.6)])
def test_a_power_law_hazard_gives_cornells_closed_form(slope, beta):
    building = replace(hazus_building("URML", "pre"), fragility=Lognormal(PGA, (0.1, 0.2, 0.3, 0.5), (beta,) * 4))
    exact = 0.15 * 1e-4 * 0.5**-slope * np.exp((slope * beta) ** 2 / 2)
    assert rate_of(building, 1e-4 * integration_levels([PGA]) ** -slope) == pytest.approx(exact, rel=5e-3)


def test_a_capacity_spectrum_type_matches_the_mean_over_sampled_spectra():
    building = hazus_building("C1M", "low")
    levels, medians = integration_levels(building.measures), np.array([[0.6], [0.35]])
    curves = 0.01 * norm.sf(np.log(levels / medians) / 0.6)
    sa03, sa10 = medians * np.exp(0.6 * norm.ppf((np.arange(2000) + 0.5) / 2000))
    rows = [
        {"type": "C1M-low", "sa03_g": short, "sa10_g": long, "mw": 7} for short, long in zip(sa03, sa10, strict=True)
    ]
    assert rate_of(building, curves) == pytest.approx(
        0.01 * larzeh.building_damage(rows)["p_collapse"].mean(), rel=5e-3
    )


def test_a_study_with_hazard_and_no_scenario_gives_rates_that_follow_its_hazard_curve(study):
    step = (
        'types.URM-LP.fragility = { measure = "PGA", medians = [0.3, 0.3, 0.3, 0.3], betas = [0.03, 0.03, 0.03, 0.03] }'
    )
    with collect_warnings() as warnings:
        tables = larzeh.run(study(buildings=step, scenarios=HAZARD))
    row = tables["collapse_rate_by_building"].set_index("id").loc["k3"]
    exceeded = tables["hazard_curves"].query("site == '007' and imt == 'PGA'")["annual_rate"].item()
    assert row["annual_collapse_rate"] == pytest.approx(0.15 * exceeded, rel=0.01)
    assert row["p_collapse_50yr"] == pytest.approx(1 - np.exp(-50 * row["annual_collapse_rate"]))
    assert any("scatter twice" in warning for warning in warnings)


def test_the_rate_is_on_a_buildings_own_soil_unless_there_are_too_many(study, monkeypatch):
    def rates(**files):
        tables = larzeh.run(study(scenarios=HAZARD, **files))
        return tables["collapse_rate_by_building"]["annual_collapse_rate"].tolist()

    inventory = "cell,type,vs30\nb,C1M-low,200\n007,URM-LP,\nb,C1M-low,\n"
    soft, _other, rock = rates(inventory=inventory)
    assert soft > 3 * rock
    assert rates(inventory="cell,type\nb,C1M-low\n", sites_csv=SITES.replace(",800", ",200")) == pytest.approx([soft])

    monkeypatch.setattr(results, "_MOST_OWN_SOILS", 0)
    with collect_warnings() as warnings:
        assert rates(inventory=inventory)[::2] == pytest.approx([rock, rock])
    assert any("each cell's soil" in warning for warning in warnings)
