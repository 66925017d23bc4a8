import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import truncnorm

from larzeh.errors import InputError
from larzeh.geo.distances import distances
from larzeh.geo.sites import Sites
from larzeh.gmm import MODELS
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.measures import PGA, PGV, sa
from larzeh.hazard import summation
from larzeh.hazard.conditional import conditional_spectrum
from larzeh.hazard.curves import compute_hazard
from larzeh.hazard.disaggregation import BinWidths, design_earthquake, disaggregate, matched
from larzeh.hazard.source_tree import MmaxChoice, RecurrenceChoice, SourceTree
from larzeh.io.nrml import read_nrml
from larzeh.logic_tree import Branch
from larzeh.notices import collect_warnings
from tests.hazard.models import DATA, fault, model_of

# On the trace, on the hanging wall, on the footwall, off an end, far away, and where 300 km cuts the sources.
SITES = Sites.at(
    [51.3, 51.35, 51.4, 51.8, 52.6, 54.7], [35.8, 35.9, 35.65, 35.9, 36.4, 35.8], [200, 800, 360, 500, 300, 760], 4.0
)
SITE = SITES.take(slice(2, 3))
ONE_RUPTURE = fault(shape="single", mmax=7.0, rate=0.01, floating=False)
THREE = ("CampbellBozorgnia2008", "CampbellBozorgnia2003", "AmbraseysEtAl2005")


def prediction(model, measures):
    found = distances(ONE_RUPTURE.surfaces[0], SITE.lon, SITE.lat)
    conditions = Conditions(magnitude=7.0, rake=90, vs30=360, rjb_km=found.rjb_km[0])
    predicted = model.ground_motion.models[0].predict(conditions, measures)
    return predicted.ln_median, predicted.sigma


@pytest.mark.parametrize("truncation", [0.5, 2, 3, 99])
def test_one_rupture_gives_the_truncated_normal(truncation):
    model = model_of(ONE_RUPTURE, truncation=truncation)
    ln_median, sigma = prediction(model, [PGA, PGV])
    hazard = compute_hazard(model, SITE, [PGA, PGV], return_periods=[475])
    normal = truncnorm(-truncation, truncation, ln_median[:, None], sigma[:, None])
    assert hazard.rates[0] == pytest.approx(0.01 * normal.sf(np.log(hazard.levels)), rel=1e-7, abs=1e-16)
    assert hazard.motion[0] == pytest.approx(np.exp(normal.isf(100 / 475)), rel=5e-4)


@pytest.mark.parametrize(
    ("sources", "models", "settings"),
    [
        ([fault(dip=30)], tuple(MODELS), {"rupture_step_km": 4, "magnitude_step": 0.4}),
        ([fault(dip=90, rake=0, top_km=2, shape="characteristic")], THREE, {"magnitude_step": 0.3}),
        ([fault(shape="single", mmax=6.6, rate=0.01)], THREE, {"rupture_step_km": 0.5}),
        ([fault()], THREE, {"rupture_step_km": 3, "magnitude_step": 0.4, "truncation": 1.5}),
        ([fault()], THREE, {"rupture_step_km": 4, "magnitude_step": 0.4, "truncation": 99}),
        (read_nrml(DATA / "area.xml"), THREE, {"rupture_step_km": 1.5, "magnitude_step": 0.7}),
    ],
    ids=["every model", "characteristic", "one magnitude", "short tails", "whole tails", "area"],
)
def test_the_fast_sum_is_within_half_a_per_cent_of_the_plain_one(sources, models, settings):
    fast, plain = (
        compute_hazard(
            model_of(*sources, models=models, exact=exact, **settings),
            SITES,
            [sa(0.2), sa(1)],
            return_periods=[200, 475, 2475, 10_000],
        )
        for exact in (False, True)
    )
    assert plain.exact and not fast.exact
    assert fast.model_motion == pytest.approx(plain.model_motion, rel=0.005)
    common = plain.rates > 1e-4
    assert fast.rates[common] == pytest.approx(plain.rates[common], rel=0.03)
    assert (np.diff(fast.rates) <= 1e-15).all()


def test_the_fast_sum_evaluates_far_fewer_ruptures():
    model = model_of(fault(), rupture_step_km=1)
    evaluated = sum(len(rows.site) for _index, rows in summation.rows_by_model(model, SITES, 1.0, 1))
    assert evaluated < model.rupture_count * len(SITES) / 50


def test_a_sites_hazard_depends_neither_on_the_others_nor_on_the_batches(monkeypatch):
    model = model_of(fault(), *read_nrml(DATA / "area.xml"), models=THREE, exact=False)
    together = compute_hazard(model, SITES, [PGA]).rates
    monkeypatch.setattr(summation, "_PREDICTIONS_AT_ONCE", 500)
    alone = compute_hazard(pickle.loads(pickle.dumps(model)), SITE, [PGA]).rates
    assert alone[0] == pytest.approx(together[2], rel=1e-9)


def test_each_branch_is_the_hazard_of_its_own_model_and_the_mean_is_theirs():
    recurrence = (Branch("once", 0.7, RecurrenceChoice()), Branch("twice", 0.3, RecurrenceChoice(rate_factor=2)))
    mmax = (Branch("low", 0.4, MmaxChoice(shift=-0.27)), Branch("given", 0.6, MmaxChoice()))
    model = model_of(tree=SourceTree((fault(),), recurrence, mmax), models=THREE[:2], exact=False)
    asked = {"return_periods": [475], "quantiles": [0.01, 0.99], "detailed": [1, 2]}
    hazard = compute_hazard(model, SITES, [PGA], **asked)
    names, weights = zip(*((branch.name, branch.weight) for branch in model.branches), strict=True)
    alone = compute_hazard(model_of(fault(mmax=6.93, rate=0.1), models=THREE[1:2], exact=False), SITE, [PGA])
    assert hazard.branch_rates[1, names.index(f"twice / low / {THREE[1]}")] == pytest.approx(alone.rates[0], rel=1e-6)
    assert np.average(hazard.branch_rates, axis=1, weights=weights) == pytest.approx(hazard.rates[1:3])
    assert hazard.quantile_motion[2].ravel().tolist() == [hazard.branch_motion[1].min(), hazard.branch_motion[1].max()]
    certain = model_of(
        tree=SourceTree((fault(),), recurrence, (replace(mmax[0], weight=1),)), models=THREE[:2], exact=False
    )
    assert hazard.choice_motion[1, 2] == pytest.approx(
        compute_hazard(certain, SITE, [PGA], return_periods=[475]).motion[0]
    )


def test_a_return_period_beyond_the_levels_extends_the_curve():
    model = model_of(fault())
    short, full = (
        compute_hazard(model, SITE, [PGA], return_periods=[2475], levels=levels) for levels in ([0.01, 0.02], None)
    )
    assert short.motion == full.motion > 0.3


def test_a_return_period_that_no_earthquake_is_frequent_enough_for_gives_zero_and_says_so():
    with collect_warnings() as found:
        hazard = compute_hazard(model_of(ONE_RUPTURE), SITE, [PGA], return_periods=[50])
    assert hazard.motion == 0
    assert "50 years" in found[0]


def test_sites_out_of_reach_get_zero_and_a_warning():
    with collect_warnings() as found:
        hazard = compute_hazard(model_of(fault()), Sites.at(35.7, 51.4, 760), [PGA], return_periods=[475])
    assert not hazard.rates.any()
    assert len(found) == 1 and "swapped" in found[0]


@pytest.mark.parametrize("site", range(5))
def test_disaggregation_sums_to_the_target_rate(site):
    model = model_of(*read_nrml(DATA / "nrml-example.xml"), models=THREE, exact=False, rupture_step_km=4)
    place, years = SITES.take(slice(site, site + 1)), (475, 10_000)
    levels = compute_hazard(model, place, [sa(1)], return_periods=years).motion[0, 0]
    found = disaggregate(model, place, [(sa(1), level) for level in levels], BinWidths(0.1, 1.0, 0.1))
    for parts, return_period in zip(found, years, strict=True):
        assert parts.annual_rate == pytest.approx(1 / return_period, rel=0.01)
        assert (parts.bins[:, 3].sum(), parts.sources[:, 0].sum()) == pytest.approx((parts.annual_rate,) * 2)
        means = np.average(parts.bins[:, :3], axis=0, weights=parts.bins[:, 3])
        assert (np.abs(means - [parts.magnitude, parts.distance_km, parts.epsilon]) <= [0.0501, 0.5, 0.05]).all()


def test_the_design_earthquake_of_two_ruptures_is_their_mean_by_rate_of_exceedance():
    far = fault(
        "far", [[51.0, 35.2], [51.7, 35.2]], dip=90, rake=0, shape="single", mmax=7.8, rate=0.02, floating=False
    )
    rates = [compute_hazard(model_of(each), SITE, [PGA], levels=[0.2]).rates.item() for each in (ONE_RUPTURE, far)]
    rrup_km = [distances(each.surfaces[0], SITE.lon, SITE.lat).rrup_km[0] for each in (ONE_RUPTURE, far)]
    found = design_earthquake(model_of(ONE_RUPTURE, far), SITE, PGA, 0.2)
    assert found.sources == pytest.approx(np.column_stack([rates, [7.0, 7.8], rrup_km]))
    assert found.magnitude == pytest.approx(np.average([7.0, 7.8], weights=rates))
    assert found.distance_km == pytest.approx(np.average(rrup_km, weights=rates))
    assert rates[0] > rates[1]
    assert (found.modal_magnitude, found.modal_distance_km, found.rake) == (7.25, 15, 90)
    with pytest.raises(InputError, match="no design earthquake"):
        design_earthquake(model_of(ONE_RUPTURE), SITE, PGA, 50.0)


def test_the_conditional_spectrum_of_one_rupture_is_the_textbook_one():
    model, measures, rho = model_of(ONE_RUPTURE), [sa(0.2), sa(1), sa(3)], np.array([0.444425, 1, 0.608656])
    ln_median, sigma = prediction(model, measures)
    median, spread = conditional_spectrum(model, SITE, sa(1), np.exp(ln_median[1] + 1.5 * sigma[1]), measures)
    assert median == pytest.approx(np.exp(ln_median + rho * 1.5 * sigma), rel=1e-5)
    assert spread == pytest.approx(sigma * np.sqrt(1 - rho**2), abs=1e-5)


def test_a_site_that_only_the_limit_of_distance_reaches_has_the_plain_sums_rates():
    (area,) = read_nrml(DATA / "area.xml")[:1]
    east, north = area.vertices[area.vertices[:, 0].argmax()]
    sites = Sites.at(east + np.array([0.35, 0.45, 0.5]), np.full(3, north), np.full(3, 760.0), 2.0)
    settings = {"max_distance_km": 40, "rupture_step_km": 1.5, "magnitude_step": 0.7}
    fast, plain = (compute_hazard(model_of(area, exact=exact, **settings), sites, [PGA]) for exact in (False, True))
    assert plain.total_rate[0] > 0
    assert fast.total_rate == pytest.approx(plain.total_rate, rel=1e-6)


def test_the_end_of_a_truncated_curve_is_disaggregated_at_its_own_rate():
    model = model_of(fault(), exact=False, truncation=1.5, rupture_step_km=4, magnitude_step=0.4)
    level, widths = compute_hazard(model, SITE, [PGA], return_periods=[1e6]).motion[0, 0, 0], BinWidths()
    (first,) = disaggregate(model, SITE, [(PGA, level)], widths)
    found = matched(model, SITE, PGA, level, 1e-6, widths, first)
    assert first is None or first.annual_rate != pytest.approx(1e-6, rel=0.01)
    assert found.bins[:, 3].sum() == pytest.approx(1e-6, rel=0.01)
    plain = model_of(fault(), exact=True, truncation=1.5, rupture_step_km=4, magnitude_step=0.4)
    assert compute_hazard(plain, SITE, [PGA], levels=[found.level]).rates.item() == pytest.approx(1e-6, rel=0.03)
