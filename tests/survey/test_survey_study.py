import numpy as np
import pandas as pd
import pytest
from scipy import stats

import larzeh
from larzeh.examples import example_folder
from larzeh.notices import collect_warnings
from validation.survey import WORKED_FORM

QUALITY = {"good": 0.6, "fair": 0.8, "poor": 1.0}
NORTH, SOUTH = ["good", "fair", "fair", "poor"], ["poor", "poor", "fair"]


def study(tmp_path, forms, extra=""):
    rows = [WORKED_FORM | {"id": str(number)} | form for number, form in enumerate(forms)]
    pd.DataFrame(rows).to_csv(tmp_path / "forms.csv", index=False)
    (tmp_path / "study.toml").write_text(f'[survey]\nfile = "forms.csv"\n{extra}', encoding="utf-8")
    return tmp_path / "study.toml"


def two_districts(tmp_path, strata):
    (tmp_path / "strata.csv").write_text(f"district,buildings\n{strata}", encoding="utf-8")
    forms = [{"district": "۱", "quality": each} for each in NORTH] + [
        {"district": "2", "quality": each} for each in SOUTH
    ]
    return study(tmp_path, forms, 'strata = "strata.csv"')


def test_means_and_the_stratified_estimate_match_the_textbook(tmp_path):
    tables = larzeh.run(two_districts(tmp_path, "1,1000\n2,3000\n"))
    north, south = (0.47355 * np.array([QUALITY[each] for each in district]) for district in (NORTH, SOUTH))
    row = tables["survey_means"].query("district == '۱' and group == 'masonry_untied' and msk == 7").iloc[0]
    assert (row.forms, row.count_moderate, row.mean_lr) == (4, 4, pytest.approx(north.mean()))
    assert (row.ci_lower, row.ci_upper) == pytest.approx(stats.t.interval(0.95, 3, north.mean(), stats.sem(north)))
    city = tables["survey_city"].query("group == 'all' and msk == 7").iloc[0]
    mean, error = 0.25 * north.mean() + 0.75 * south.mean(), np.hypot(0.25 * stats.sem(north), 0.75 * stats.sem(south))
    assert (city.buildings, city.mean_lr) == pytest.approx((4000, mean))
    assert (city.ci_lower, city.ci_upper) == pytest.approx(stats.t.interval(0.95, 5, mean, error))


def test_districts_are_in_order_whatever_their_digits(tmp_path):
    means = larzeh.run(study(tmp_path, [{"district": name} for name in ("10", "2", "۱")]))["survey_means"]
    assert means.query("scope == 'district'")["district"].unique().tolist() == ["۱", "2", "10"]


def test_strata_must_cover_the_forms_and_empty_ones_are_named(tmp_path):
    with pytest.raises(larzeh.InputError, match="no stratum: 2"):
        larzeh.check(two_districts(tmp_path, "1,1000\n"))
    assert "50.0%" in larzeh.check(two_districts(tmp_path, "1,1000\n2,1000\n3,2000\n"))[0]


def test_a_district_exported_as_a_decimal_finds_its_stratum(tmp_path):
    city = larzeh.run(two_districts(tmp_path, "1.0,1000\n2.0,3000\n"))["survey_city"]
    assert city.query("group == 'all' and msk == 7").iloc[0].buildings == pytest.approx(4000)


@pytest.mark.parametrize(("second", "doubted"), [("26.000", True), ("800", True), ("26.5", False)])
def test_points_that_may_part_thousands_get_a_warning(tmp_path, second, doubted):
    found = larzeh.check(two_districts(tmp_path, f"1,21.000\n2,{second}\n"))
    assert any("'21.000' in the column 'buildings' was read as 21." in each for each in found) is doubted


def test_important_buildings_stand_apart_and_head_their_grade(tmp_path):
    forms = [
        {"district": "1", "important": "no", "year_built": 1366},
        {"district": "1", "important": "no", "year_built": 1379, "structure": "steel_braced", "floor": "concrete_slab"},
        {"district": "1", "important": "بله", "year_built": 1378, "quality": "fair"},
    ]
    tables = larzeh.run(study(tmp_path, forms), tmp_path / "out", report=False)
    counts = tables["survey_means"].query("group == 'all' and msk == 7").set_index("scope")["forms"]
    assert counts.to_dict() == {"all": 3, "district": 2, "important": 1}
    eras = tables["survey_eras"].query("scope == 'all' and group == 'masonry_untied'").iloc[0]
    assert (eras.share_pre, eras.share_low, eras.share_moderate) == (0.5, 0.5, 0)
    assert pd.read_excel(tmp_path / "out" / "survey_priority.xlsx", engine="calamine")["id"].tolist() == [2, 0, 1]


def test_the_ratio_at_the_scenario_intensity_is_flagged_outside_the_method(tmp_path):
    scenario = """intensity_conversion = "gutenberg_richter"
        [sites]
        file = "sites.csv"
        [ground_motion]
        models = { CampbellBozorgnia2008 = 1 }
        imts = ["PGA"]
        [[scenarios]]
        name = "A"
        magnitude = 7
        trace = [[49.7, 36.0], [50.3, 36.0]]
        dip = 90
        rake = 0
        top_km = 0
        width_km = 15
    """
    places = [{"lon": 50.0, "lat": lat, "quality": "good"} for lat in (36.0, 36.2, 37.0)]
    pd.DataFrame(places).assign(id=range(3), vs30=500).to_csv(tmp_path / "sites.csv", index=False)
    with collect_warnings() as warnings:
        tables = larzeh.run(study(tmp_path, [*places, {"lon": 50.0, "lat": 36.5}], scenario))
    scores, pga_g = tables["survey_scores"], tables["shaking"].query("scenario == 'A'")["PGA"].to_numpy()
    intensity = 3 * np.log10(pga_g * 980.665) + 1.5
    np.testing.assert_allclose(scores["scenario_msk"][:3], intensity, atol=1e-3)
    expected = np.interp(intensity, [7, 8, 9], scores.loc[0, ["lr_7", "lr_8", "lr_9"]].astype(float))
    np.testing.assert_allclose(scores["scenario_lr"][:3], expected, atol=1e-3)
    assert scores["scenario_msk_range"].tolist() == ["above", "within", "below", ""]
    assert (np.isnan(scores["scenario_lr"][3]), scores["scenario_grade"][3]) == (True, "unknown")
    assert [sum(part in warning for warning in warnings) for part in ("above MSK 9", "below MSK 7", "no scenario")] == [
        1
    ] * 3


def test_the_example_has_the_papers_shares_by_era():
    eras = larzeh.run(example_folder("qazvin-survey"))["survey_eras"].query("scope == 'all' and group == 'all'")
    assert eras[["share_pre", "share_low", "share_moderate"]].iloc[0].tolist() == pytest.approx(
        [0.433, 0.247, 0.32], abs=1 / 400
    )


def test_a_mean_holds_every_form_when_answers_are_unknown(tmp_path):
    """Only the first form's ratio is settled, by the cap at 1; it must not stand for both."""
    common = {"foundation": "unknown", "weight": 10}
    light = {"storeys": 1, "soil": "hard", "quality": "good", "floor": "concrete_slab"}
    tables = larzeh.run(study(tmp_path, [common | {"soil": "soft"}, common | light] * 50))
    least = 0.6 * 0.6 * 3 / 4
    for name in ("survey_means", "survey_city"):
        row = tables[name].query("group == 'all' and msk == 8").iloc[0]
        bounds = ((1 + least) / 2, (1 + 1.1 * least) / 2)
        assert (row.mean_lr_min, row.mean_lr_max, row.mean_lr) == pytest.approx((*bounds, np.mean(bounds)))
        lower = stats.t.interval(0.95, 99, bounds[0], stats.sem([1, least] * 50))[0]
        upper = stats.t.interval(0.95, 99, bounds[1], stats.sem([1, 1.1 * least] * 50))[1]
        assert (row.ci_lower, row.ci_upper) == pytest.approx((lower, upper))


def test_years_may_mix_the_calendars_but_must_be_whole(tmp_path):
    forms = [{"year_built": year} for year in (1350, 1987, "۱۳۷۰", 1390, 2005)]
    eras = larzeh.run(study(tmp_path, forms))["survey_eras"].iloc[0]
    assert (eras.share_pre, eras.share_low, eras.share_moderate) == (0.4, 0.2, 0.4)
    with pytest.raises(larzeh.InputError, match="'75'"):
        larzeh.check(study(tmp_path, [*forms, {"year_built": 75}]))


@pytest.mark.parametrize(
    ("place", "extra"),
    [
        ({"x": 500_000, "y": 3_983_948.453}, 'crs = "EPSG:32639"'),
        ({"location": "36.0, 51.0"}, ""),
        ({"location": "36.0,51.0"}, ""),
    ],
)
def test_other_ways_to_give_a_place(tmp_path, place, extra):
    row = larzeh.run(study(tmp_path, [place], extra))["survey_scores"].iloc[0]
    assert (row.lon, row.lat) == pytest.approx((51, 36), abs=1e-6)
