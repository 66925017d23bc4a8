import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from larzeh.errors import InputError
from larzeh.gmm import MODELS, get_model, model
from larzeh.gmm.conditions import Conditions
from larzeh.gmm.magnitudes import ms_from_mw, mw_from_ms
from larzeh.gmm.measures import PGA, PGV, parse_measure, sa
from larzeh.gmm.model_set import ModelSet
from larzeh.notices import collect_warnings
from validation.gmm import CHECK_FILES, TOLERANCE, largest_difference

NEAR = Conditions(magnitude=6.8, rake=90, dip=50, ztor_km=2, rrup_km=8, rjb_km=3, vs30=270)
SOME = [sa(1.0), PGA, sa(0.123), sa(0.1)]
every_model = pytest.mark.parametrize("name", MODELS)


def range_warnings(name, **fields):
    with collect_warnings() as found:
        get_model(name).warn_outside_range(Conditions(**fields))
    return found


@pytest.mark.parametrize("path", CHECK_FILES, ids=lambda path: path.stem)
def test_the_rows_of_other_programs(path):
    assert largest_difference(path) <= TOLERANCE


def test_every_model_has_check_rows():
    assert set(MODELS) <= {path.stem for path in CHECK_FILES}


@every_model
@pytest.mark.parametrize("site_term", ["published", "linear"])
def test_arrays_on_separate_axes_and_in_blocks_agree_with_single_values(name, site_term, monkeypatch):
    monkeypatch.setattr(model, "_BLOCK_SIZE", 20)
    monkeypatch.setattr(model, "_MOST_UNBLOCKED", 0)
    chosen = pickle.loads(pickle.dumps(get_model(name, site_term)))
    magnitude, rjb, vs30 = np.array([5.2, 7.3]), np.array([0.0, 4, 30, 120]), np.array([170, 500, 1200])
    grid = replace(
        NEAR, magnitude=magnitude[:, None, None], rjb_km=rjb[:, None], rrup_km=rjb[:, None] + 3, vs30=vs30, z2pt5_km=4
    )
    together = chosen.predict(grid, SOME)
    assert together.ln_median.shape == together.sigma.shape == (4, 2, 4, 3)
    for index in list(np.ndindex(4, 2, 4, 3))[::5]:
        row, i, j, k = index
        point = replace(grid, magnitude=magnitude[i], rjb_km=rjb[j], rrup_km=rjb[j] + 3, vs30=vs30[k])
        alone = chosen.predict(point, [SOME[row]])
        assert together.ln_median[index] == pytest.approx(alone.ln_median[0], abs=1e-12)
        assert together.sigma[index] == pytest.approx(alone.sigma[0], abs=1e-12)


@every_model
def test_a_model_reads_exactly_what_it_declares(name):
    chosen = get_model(name)
    before = replace(NEAR, vs30=400, z2pt5_km=2, z1pt0_km=0.3)
    changes = {"magnitude": 6, "rake": 0, "dip": 89, "ztor_km": 0.2, "rrup_km": 20, "rjb_km": 1, "vs30": 900}
    changes |= {"z2pt5_km": 6, "z1pt0_km": 0.05}
    usual = chosen.ln_median(before, SOME)
    felt = {key for key in changes if (chosen.ln_median(replace(before, **{key: changes[key]}), SOME) != usual).any()}
    assert felt == chosen.reads


@every_model
def test_extreme_and_empty_inputs_give_finite_results(name):
    chosen = get_model(name)
    extreme = replace(NEAR, magnitude=[[3], [9]], rrup_km=[0, 1000], rjb_km=[0, 1000], ztor_km=0, vs30=[[60], [3000]])
    found = chosen.predict(extreme, chosen.table.measures)
    assert np.isfinite(found.ln_median).all()
    assert (found.sigma > 0.3).all()
    assert chosen.predict(replace(NEAR, rrup_km=[], rjb_km=[]), SOME).sigma.shape == (4, 0)


@every_model
def test_between_periods_the_logs_are_linear_in_log_period(name):
    chosen = get_model(name)
    short, long = chosen.table.periods_s[-2:]
    found = chosen.predict(NEAR, [sa(short), sa(short**0.75 * long**0.25), sa(long)])
    for values in (found.ln_median, found.sigma):
        assert values[1] == pytest.approx(0.75 * values[0] + 0.25 * values[2])


@every_model
def test_periods_are_never_extrapolated(name):
    shortest, longest = get_model(name).period_range_s
    for period in (0.99 * shortest, 1.01 * longest):
        with pytest.raises(InputError, match=f"{name} does not give"):
            get_model(name).predict(NEAR, [sa(period)])


@every_model
def test_a_rake_beyond_180_is_the_same_fault(name):
    chosen = get_model(name)
    assert chosen.ln_median(replace(NEAR, rake=270), SOME) == pytest.approx(
        chosen.ln_median(replace(NEAR, rake=-90), SOME)
    )


def test_a_missing_vs30_is_not_taken_for_rock():
    with pytest.raises(InputError, match="vs30"):
        get_model("AkkarBommer2010").predict(replace(NEAR, vs30=[400, math.nan]), [PGA])


def test_the_two_site_terms_above_the_mosha_fault():
    """Saffari & Pouladvand (2017) print 1282 gal on soil III."""
    mosha = Conditions(magnitude=7.4, rake=90, dip=75, ztor_km=1, rrup_km=1, rjb_km=0, vs30=275)
    gal = [
        981 * np.exp(get_model("CampbellBozorgnia2008", term).ln_median(mosha, [PGA])[0])
        for term in ("linear", "published")
    ]
    assert gal == pytest.approx([1282, 612], abs=1)


@pytest.mark.parametrize("name", [name for name, kind in MODELS.items() if kind.nonlinear_site])
def test_a_linear_site_amplifies_weak_and_strong_motion_alike(name):
    pairs = replace(NEAR, magnitude=[[4.5], [7.5]], vs30=[200, 1100])
    linear, published = (get_model(name, term).ln_median(pairs, [PGA])[0] for term in ("linear", "published"))
    assert linear[0, 0] - linear[0, 1] == pytest.approx(linear[1, 0] - linear[1, 1])
    assert linear[:, 1] == pytest.approx(published[:, 1])
    assert published[1, 0] < linear[1, 0] - 0.3


@pytest.mark.parametrize(
    ("rake", "dip", "by_axes", "by_rake"),
    [(0, 90, 0, 0), (-90, 50, 1, 1), (90, 75, 2, 2), (90, 88, 3, 2), (180, 50, 3, 0)],
)
def test_the_mechanisms_of_ambraseys_2005(rake, dip, by_axes, by_rake):
    fault = replace(NEAR, rake=rake, dip=dip)
    for odd, kind in ((True, by_axes), (False, by_rake)):
        chosen = get_model("AmbraseysEtAl2005", odd_mechanism=odd)
        assert chosen.ln_median(fault, [PGA]) == chosen.ln_median(replace(fault, mechanism=kind), [PGA])
    assert len(range_warnings("AmbraseysEtAl2005", rake=rake, dip=dip)) == (by_axes == 3)


def test_ms_and_mw_convert_both_ways():
    assert mw_from_ms([5.0, 7.0]) == pytest.approx([5.42, 7.01])
    ms = np.linspace(3, 8.2, 53)
    assert ms_from_mw(mw_from_ms(ms)) == pytest.approx(ms)


def test_each_input_outside_its_range_is_warned_of_once():
    assert not range_warnings("AkkarEtAl2014Rjb", magnitude=[4, 8], rjb_km=[0, 50, 200], vs30=150)
    found = range_warnings("AkkarEtAl2014Rjb", magnitude=[8.2, 8.3], rjb_km=[0, 50, 250], vs30=100)
    assert [word in text for word, text in zip(("8.2 … 8.3", "Rjb", "Vs30"), found, strict=True)] == [True] * 3


def test_ranges_follow_the_style_of_faulting_and_the_magnitude_scale():
    assert not range_warnings("BooreEtAl2014", magnitude=[7.5, 6], rake=[0, -90])
    assert "normal faults" in range_warnings("BooreEtAl2014", magnitude=[7.5, 6], rake=-90)[0]
    assert "Ms from 4 " in range_warnings("AmbraseysEtAl1996", magnitude=4.5)[0]
    assert "unverified" in range_warnings("KaleEtAl2015Iran", rjb_km=300)[0]


def test_a_set_weighs_the_logs_and_adds_sigmas():
    weights = {"CampbellBozorgnia2008": 0.6, "SadighEtAl1997": 0.4}
    sites = replace(NEAR, vs30=[300, 800])
    first, second = (get_model(name).predict(sites, SOME) for name in weights)
    for n in (0, -1.5):
        expected = 0.6 * (first.ln_median + n * first.sigma) + 0.4 * (second.ln_median + n * second.sigma)
        assert ModelSet.of(weights, n_sigma=n).ln_motion(sites, SOME) == pytest.approx(expected)
    assert ModelSet.of(weights).period_range_s == (0.07, 4)
    assert not ModelSet.of(weights).supports(PGV)


@pytest.mark.parametrize(
    ("typed", "name"), [("pga", "PGA"), ("SA(1)", "SA(1.0)"), ("Sa (0.20 s)", "SA(0.2)"), ("SA(۰/۰۷۵)", "SA(0.075)")]
)
def test_measures_have_one_spelling(typed, name):
    assert str(parse_measure(typed)) == name


@pytest.mark.parametrize("typed", ["", "SA", "SA(-1)", "SA(nan)", "MMI"])
def test_other_words_are_not_measures(typed):
    with pytest.raises(InputError):
        parse_measure(typed)


def test_changing_a_result_leaves_the_models_coefficients_alone():
    akkar = get_model("AkkarEtAl2014Rjb")
    conditions = Conditions(magnitude=[7.0], rake=0, rjb_km=10, vs30=400)
    phi, _tau = akkar.within_between(conditions, [PGA])
    published = phi.item()
    phi[...] = 0
    assert akkar.within_between(conditions, [PGA])[0].item() == published > 0
