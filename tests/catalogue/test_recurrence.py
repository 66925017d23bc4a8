import math

import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.hazard.catalogue_parts import historical_parts
from larzeh.hazard.completeness import CompleteSince
from larzeh.hazard.max_magnitude import Sample, estimate_max_magnitude
from larzeh.hazard.recurrence import Part, kijko_sellevoll
from larzeh.notices import collect_warnings
from validation.catalogue import (
    COMPLETENESS,
    TRUE_B,
    TRUE_MMAX,
    TRUE_RATE,
    recovery,
    simulated_catalogue,
    worked_examples,
)

BETA = 0.9 * math.log(10)


def fitted(events, **options):
    return larzeh.read_catalogue(events, **{"table": "recurrence", "decluster": "none"} | options)


@pytest.mark.parametrize("checks", [worked_examples, recovery])
def test_outside_checks(checks):
    assert [check for check in checks() if not check.passed] == []


def test_historical_extremes_alone_recover_the_law():
    random = np.random.default_rng(5)
    tail = math.exp(-BETA * 3)
    largest = [4.5 - math.log(random.uniform(tail, 1, random.poisson(40)).min()) / BETA for _ in range(3000)]
    law = kijko_sellevoll([Part(20, mw, np.array([mw])) for mw in largest], 4.5, 7.5)
    assert abs(law.beta - BETA) < 3 * law.beta_sd < 0.15
    assert abs(law.annual_rate - 2) < 3 * law.annual_rate_sd < 0.5


def test_historical_intervals_fill_their_part():
    parts = historical_parts(
        np.array([1700, 1200, 1500, 1950.0]), np.array([7, 6.5, 5, 7.0]), CompleteSince(6, 1000), 1900
    )
    assert [(part.years, part.threshold) for part in parts] == [(200, 6.5), (700, 7)]


def test_mmax_has_no_solution_above_the_expected_maximum_of_an_unbounded_law():
    limit = 4.5 + sum(1 / k for k in range(1, 301)) / BETA

    def solve(observed, estimator="kijko_sellevoll"):
        return estimate_max_magnitude(lambda _trial: Sample(300, 4.5, BETA), observed, 0.2, estimator)

    assert solve(limit - 0.05)[0] > limit + 1
    assert solve(limit + 0.001) is None
    mmax = solve(7.0, "tate_pisarenko")[0]
    assert mmax == pytest.approx(7 + (1 - math.exp(-BETA * (mmax - 4.5))) / (300 * BETA * math.exp(-BETA * 2.5)))


def test_with_no_settings_the_completeness_and_the_law_are_found():
    events = simulated_catalogue(1, rate=10 * TRUE_RATE)
    levels = fitted(events, table="completeness", min_magnitude=4.5)
    assert levels["magnitude"].tolist() == [4.5, 5, 6]
    assert levels["from_year"].tolist() == pytest.approx([1980, 1950, 1900], abs=3)
    for law in fitted(events).itertuples():
        assert law.b == pytest.approx(TRUE_B, abs=0.06)
        assert law.max_magnitude == pytest.approx(TRUE_MMAX, abs=0.15)
        assert 10 ** (law.a - law.b * 4.5) == pytest.approx(10 * TRUE_RATE, rel=0.12)


def test_an_excess_of_small_events_is_stepped_over_or_warned_of():
    random = np.random.default_rng(2)
    excess = pd.DataFrame({"year": random.uniform(1980, 2020, 900), "Mw": random.uniform(4.5, 4.9, 900).round(3)})
    events = pd.concat([simulated_catalogue(3), excess.assign(lon=50.0, lat=35.0)])
    assert fitted(events, max_magnitude=TRUE_MMAX)["b"][0] == pytest.approx(TRUE_B, abs=0.15)
    with collect_warnings() as found:
        fitted(events, max_magnitude=TRUE_MMAX, min_magnitude=4.5)
    assert any("understates large earthquakes" in text for text in found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_magnitude": 6}, "below the largest"),
        ({"max_magnitude": "kijko"}, "not allowed"),
        ({"max_magnitude": 75}, "not a possible magnitude"),
        ({"completeness": [{"year": 2030, "magnitude": 5}]}, "not before the catalogue's end"),
        ({"completeness": [{"year": 2019, "magnitude": 6}]}, "are left to fit"),
        ({"historical": {"year": 1000, "magnitude": 6}}, "No main shock"),
        ({"table": "events", "min_magnitude": 5}, "no effect"),
    ],
)
def test_impossible_settings(options, message):
    with pytest.raises(InputError, match=message):
        fitted(simulated_catalogue(0), **options)


@pytest.mark.parametrize(("historical", "warned"), [(None, True), ({"year": 1700, "magnitude": 7}, False)])
def test_an_early_earthquake_that_the_rates_leave_out_is_pointed_out(historical, warned):
    events = pd.concat([simulated_catalogue(0), pd.DataFrame([{"year": 1721, "lon": 50, "lat": 35, "Mw": 7.9}])])
    with collect_warnings() as warnings:
        fitted(events, max_magnitude=8, historical=historical)
    assert any("Mw 7.9, lies outside the complete parts" in each for each in warnings) == warned


def test_an_outsized_earthquake_is_reported_and_not_iterated_on(cli, tmp_path):
    events = pd.concat([simulated_catalogue(0), pd.DataFrame([{"year": 1950.5, "lon": 50, "lat": 35, "Mw": 8.8}])])
    events.to_csv(tmp_path / "events.csv", index=False)
    arguments = ["catalogue", tmp_path / "events.csv", "--table", "recurrence", "--decluster", "none", "--csv"]
    arguments += ["--completeness", "1980:4.5,1950:5,1900:6"]
    refused = cli(*arguments)
    assert (refused.code, "no finite" in refused.err) == (2, True)
    assert [row["max_magnitude"] for row in cli(*arguments, "--max-magnitude", "۹").rows] == ["9", "9"]


def test_years_that_the_files_do_not_cover_are_warned_of():
    with collect_warnings() as found:
        fitted(
            simulated_catalogue(0),
            completeness=[*COMPLETENESS, {"year": 1380, "magnitude": 7}],
            end_year=2030,
            max_magnitude=8,
        )
    assert "If it is Jalali, write 2001" in found[0]
    assert "claimed from 1380" in found[1]
    assert "end in 2030" in found[2]


def test_a_study_writes_its_tables_and_chapter(cli, tmp_path):
    events = simulated_catalogue(0)
    events.to_csv(tmp_path / "events.csv", index=False)
    keys = "files=['events.csv', {file='events.csv'}]\ndecluster='none'\nfit='weichert'\nmax_magnitude=7.5"
    (tmp_path / "study.toml").write_text(
        f"[catalogue]\n{keys}\ncompleteness=[{{year=1980,magnitude=4.5}}]\nend_year=2020", "utf-8"
    )
    assert cli("run", tmp_path / "study.toml", "--out", tmp_path / "out").code == 0
    tables = {
        name: pd.read_csv(tmp_path / "out" / f"catalogue_{name}.csv") for name in ("events", "recurrence", "rates")
    }
    counted = (events["year"] >= 1980).sum() / 40
    assert tables["events"]["main_shock"].sum() == len(events)
    assert tables["recurrence"]["annual_rate"].tolist() == pytest.approx([counted])
    assert tables["rates"].loc[0, ["observed", "weichert"]].tolist() == pytest.approx([counted] * 2)
    assert "Repeated in a better catalogue" in (tmp_path / "out" / "report.html").read_text("utf-8")


def recorded_since_1970():
    """A synthetic catalogue of Mw 4.5 and above, and one medieval event."""
    random = np.random.default_rng(2)
    years, mw = random.uniform(1970, 2020, 200), np.minimum(4.5 + random.exponential(1 / BETA, 200), 7)
    return pd.DataFrame({"year": [850, *years], "lon": 51, "lat": 35, "Mw": [7, *mw]})


@pytest.mark.parametrize(
    ("levels", "fault"), [({1349: 4.5}, "If it is Jalali, write 1970"), ({1900: 4.5, 1970: 6}, "cannot be complete")]
)
def test_completeness_that_cannot_be_meant_is_refused(levels, fault):
    completeness = [{"year": year, "magnitude": magnitude} for year, magnitude in levels.items()]
    with pytest.raises(InputError, match=fault):
        fitted(recorded_since_1970(), completeness=completeness, max_magnitude=7.5)


@pytest.mark.parametrize(("year", "is_doubted"), [(1970, False), (1950, True)])
def test_completeness_that_the_events_contradict_is_warned_of(year, is_doubted):
    with collect_warnings() as found:
        fitted(recorded_since_1970(), completeness=[{"year": year, "magnitude": 4.5}], max_magnitude=7.5)
    assert any("does not look complete" in warning for warning in found) == is_doubted
