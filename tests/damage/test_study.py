"""The damage stage end to end, against `building_damage` on the study's own shaking and against sums by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import larzeh
from larzeh.damage import assessment
from larzeh.damage.hazus import hazus_building
from larzeh.damage.outcome_table import tabulated_outcome
from larzeh.damage.response import outcome_of
from larzeh.damage.tree import weaker_class_vs30
from larzeh.io.columns import Id, Number
from larzeh.io.layers import read_points
from larzeh.notices import collect_warnings
from tests.damage.conftest import SCENARIO, SITES, TOWN

STATES = ["p_none", "p_slight", "p_moderate", "p_extensive", "p_complete"]
TREE = """
[damage.tree]
rupture_positions = [0, 0.5, 1]
rupture_length_km = 30
sigmas = [-1, 0, 1]
sigma_weights = [0.2, 0.5, 0.3]
weaker_soil_weight = 0.3
capacity_factors = [0.8, 1, 1.2]
"""
RETROFITS = """
[[damage.retrofits]]
type = "URML-pre"
code_level = "low"
cost_per_m2 = 1
[[damage.retrofits]]
name = "Rebuild"
type = "URM-LP"
new_type = "RM1L-high"
cost_per_m2 = 3
"""


def one_by_one(tables, method="capacity_spectrum"):
    rows = tables["damage_by_building"]
    shaking = tables["shaking"].query("scenario == 'Near'").set_index("site").loc[rows["cell"]].reset_index()
    vs30 = rows["cell"].map({"007": 300, "b": 800, "c": 450})
    cases = {"type": rows["type"], "sa03_g": shaking["SA(0.3)"], "sa10_g": shaking["SA(1.0)"], "mw": 7, "vs30": vs30}
    return larzeh.building_damage(pd.DataFrame(cases), method)


@pytest.mark.parametrize("method", ["capacity_spectrum", "madrs", "coefficient"])
def test_each_building_gets_the_damage_of_its_own_shaking_in_the_files_order(study, method):
    tables = larzeh.run(study(damage=f'method = "{method}"'))
    rows, columns = tables["damage_by_building"], [*STATES, "p_collapse"]
    assert rows["id"].tolist() == ["k1", "k2", "k3", "k4", "k5"]
    assert rows[columns].to_numpy() == pytest.approx(one_by_one(tables, method)[columns].to_numpy(), abs=3e-6)


def test_consequences_of_a_masonry_house_by_hand(study):
    row = larzeh.run(study(damage="displaced_share = 0.5"))["damage_by_building"].iloc[2]
    slight, moderate, extensive, complete = row[STATES[1:]]
    assert row["p_collapse"] == pytest.approx(0.15 * complete)
    killed = 1e-5 * moderate + 2e-5 * extensive + (0.85 * 2e-4 + 0.15 * 0.1) * complete
    assert [row["deaths_day"], row["deaths_night"]] == pytest.approx([4 * killed, 12 * killed])
    injured = 5e-4 * slight + 0.00751 * moderate + 0.02202 * extensive + (0.85 * 0.1202 + 0.15 * 0.65) * complete
    assert row["injured_night"] == pytest.approx(12 * injured)
    assert row["displaced"] == pytest.approx(12 * (complete + 0.5 * extensive))
    brick = 341.8 * np.array([0.05, 0.25, 0.55, 1]) + 102.5 * np.array([0.02, 0.12, 0.45, 1])
    assert row["debris_brick_t"] == pytest.approx(0.3 * brick @ [slight, moderate, extensive, complete])
    assert row["value_written_off"] == pytest.approx(3000 * complete)


def test_only_homes_displace_people(study):
    inventory = "cell,type,occupants,occupancy\n007,URM-LP,10,house\n007,URM-LP,10,تجاری\n"
    rows = larzeh.run(study(inventory))["damage_by_building"]
    assert rows["displaced"].tolist() == pytest.approx([10 * rows["p_complete"][0], 0])


@pytest.mark.parametrize("seed", [0, 1])
def test_every_grouping_adds_up_to_the_whole_in_any_chunks(study, monkeypatch, seed):
    random = np.random.default_rng(seed)
    stock = pd.DataFrame(
        {
            "lon": 51.4 + random.uniform(0, 0.1, 60),
            "lat": 35.7 + random.uniform(0, 0.1, 60),
            "district": random.choice(["x", "y", "z"], 60),
            "type": random.choice(["URM-LP", "C1-HL", "S2-MM"], 60),
            "occupancy": random.choice(["RES1", "COM4"], 60),
            "floor_area_m2": random.integers(50, 900, 60),
        }
    )
    keys = "within_km = 20\nvalue_per_m2 = 7\nm2_per_person = { night = 25 }"
    path = study(stock.to_csv(index=False), keys, "budget = 3000" + TREE + RETROFITS)
    whole = larzeh.run(path)
    monkeypatch.setattr(assessment, "_EVALUATIONS_PER_CHUNK", 54 * 7)
    tables = larzeh.run(path)
    for name, frame in tables.items():
        pd.testing.assert_frame_equal(frame, whole[name], rtol=1e-9, obj=name)

    summary = tables["damage_summary"].set_index("quantity")["mean"]
    for grouping in ("building", "cell", "cell_type", "type", "district"):
        frame = tables[f"damage_by_{grouping}"]
        assert frame["floor_area_m2"].sum() == stock["floor_area_m2"].sum()
        assert frame[summary.index[1:]].sum().to_numpy() == pytest.approx(summary.iloc[1:].to_numpy())
        assert np.average(frame["p_collapse"], weights=frame["floor_area_m2"]) == pytest.approx(summary["p_collapse"])
        assert frame[STATES].sum(axis=1).to_numpy() == pytest.approx(1)
        assert (frame["repair_cost"] <= frame["value"]).all()


def test_a_branch_is_the_study_with_that_branchs_inputs(study):
    branches = larzeh.run(study(damage=TREE))["damage_by_branch"].set_index(["position", "sigma", "soil", "capacity"])
    assert len(branches) == 54
    branch = branches.loc["0", "1", "weaker", "x1"]
    assert branch["weight"] == pytest.approx(0.3 * 0.3 / 9)

    western = "n_sigma = 1" + SCENARIO.replace("[51.9, 35.85]", "[51.33212, 35.85065]")
    softer = SITES.replace(",300", ",150").replace(",800", ",560").replace(",450", ",270")
    alone = larzeh.run(study(scenarios=western, sites_csv=softer))["damage_by_branch"].iloc[0]
    assert branch[["p_collapse", "deaths_night"]].tolist() == pytest.approx(
        alone[["p_collapse", "deaths_night"]].tolist(), rel=3e-3
    )


def test_the_weaker_soil_is_the_next_nehrp_class():
    assert weaker_class_vs30(np.array([120, 170, 180, 359, 360, 760, 2000.0])).tolist() == [
        120,
        170,
        150,
        150,
        270,
        560,
        1130,
    ]


def test_the_spreads_over_cells_and_over_branches_are_kept_apart(study):
    tables = larzeh.run(study())
    masonry = tables["damage_by_type"].set_index("type").loc["URM-LP"]
    collapse, area = (
        tables["damage_by_building"].query("type == 'URM-LP'")[["p_collapse", "floor_area_m2"]].T.to_numpy()
    )
    mean = np.average(collapse, weights=area)
    assert masonry["branch_variance"] == pytest.approx(0, abs=1e-20)
    assert masonry["cell_variance"] == pytest.approx(np.average((collapse - mean) ** 2, weights=area))
    assert [masonry["p_collapse"], masonry["cell_max"]] == pytest.approx([mean, collapse.max()])
    assert masonry["all_cells_mean"] == pytest.approx(collapse.sum() / 4)
    assert masonry["rank"] == 1
    assert tables["damage_by_cell"].set_index("rank")["cell"][1] == "007"


def test_own_curves_shares_and_rates_replace_hazuss_and_the_narrowest_entry_wins(study):
    keys = """
    types.URM = { collapse_share = 0.9, casualty_rates = { collapse = [0.2, 0.2, 0.1, 0.5] } }
    types.URM-LP.collapse_share = 0.6
    types.URM-LP.fragility = { measure = "PGA", medians = [0.1, 0.2, 0.3, 0.4], betas = [0.5, 0.5, 0.5, 0.5] }
    types.C1M.fragility = "hazus_pga"
    """
    tables = larzeh.run(study(buildings=keys))
    concrete, masonry = tables["damage_by_building"].iloc[1], tables["damage_by_building"].iloc[2]
    complete = norm.cdf(np.log(masonry["pga_g"] / 0.4) / 0.5)
    assert masonry["p_collapse"] == pytest.approx(0.6 * complete)
    assert masonry["deaths_night"] == pytest.approx(12 * 0.6 * 0.5 * complete, rel=1e-3)
    assert masonry["repair_cost"] > masonry["value_written_off"]
    assert concrete["p_complete"] == pytest.approx(norm.cdf(np.log(concrete["pga_g"] / 0.54) / 0.64))
    assert tables["inventory_by_type"]["curves"].tolist() == ["own", "hazus_pga", "hazus"]


def test_own_capacity_curves_are_the_capacity_branches(study):
    curves = [
        f"{{ yield_cm = {k}, yield_g = {0.2 * k}, ultimate_cm = {9 * k}, ultimate_g = {0.4 * k} }}" for k in (1, 2)
    ]
    inventory = "cell,type\n007,URM-LP\n"
    listed = larzeh.run(study(inventory, f"types.URML.capacity = [{', '.join(curves)}]"))["damage_by_branch"]
    scaled = larzeh.run(study(inventory, f"types.URML.capacity = {curves[0]}", "tree.capacity_factors = [1, 2]"))
    assert listed["p_collapse"].tolist() == pytest.approx(scaled["damage_by_branch"]["p_collapse"].tolist())
    assert listed["p_collapse"][0] > listed["p_collapse"][1]


def test_a_retrofit_gains_what_a_study_of_the_retrofitted_town_shows(study):
    tables = larzeh.run(study(damage="budget = 1000" + RETROFITS))
    rebuilt = larzeh.run(study(TOWN.replace("URM-LP", "RM1L-high")))["damage_by_building"]
    saved = (
        tables["damage_by_building"][["collapsed_area_m2", "deaths_night"]]
        - rebuilt[["collapsed_area_m2", "deaths_night"]]
    ).iloc[[0, 2, 4]]
    gain = tables["retrofit_gains"].set_index("retrofit").loc["Rebuild"]
    before = tables["damage_by_type"].set_index("type").loc["URM-LP", "collapsed_area_m2"]
    assert gain["reduction_pct"] == pytest.approx(100 * saved["collapsed_area_m2"].sum() / before)
    assert [gain["lives_saved_night"], gain["cost"]] == pytest.approx([saved["deaths_night"].sum(), 1800])
    assert tables["retrofit_curve"].iloc[-1, 1:].tolist() == pytest.approx([1800, saved["deaths_night"].sum()])
    plan = tables["retrofit_plan"].set_index("id")
    assert plan["retrofit"].to_dict() == {"k3": "Rebuild", "k1": "URM-LP → URML-low"}
    assert plan.loc["k3", "lives_saved"] == pytest.approx(saved["deaths_night"][2])


def test_each_scenario_has_its_own_rows_and_layers(study, tmp_path):
    two = SCENARIO + SCENARIO.replace("Near", "Far").replace("35.85", "36.2")
    path = study("id,lon,lat,type\n=x,51.401,35.801,URM-LP\n", scenarios=two)
    rows = larzeh.run(path, tmp_path / "out", report=False)["damage_by_building"].set_index("scenario")
    assert rows.loc["Near", "p_collapse"] > 3 * rows.loc["Far", "p_collapse"]
    layer = read_points(tmp_path / "out" / "damage_buildings.gpkg", [Id("id"), Number("p_collapse")], sheet="Far")
    assert (layer["id"][0], layer["lon"][0], layer["p_collapse"][0]) == (
        "=x",
        51.401,
        rows.loc["Far", "p_collapse"],
    )
    cells = read_points(tmp_path / "out" / "damage_cells.gpkg", [Number("p_collapse_URM-LP")], sheet="Near")
    assert cells["p_collapse_URM-LP"].tolist() == pytest.approx([rows.loc["Near", "p_collapse"]])


@pytest.mark.parametrize(
    ("buildings", "damage", "words"),
    [
        ("", "tree.sigmas = [-1, 0, 1]", "counted twice"),
        ("", "", "unverified"),
        ("", 'retrofits = [{ type = "URM-LP", code_level = "high" }]', "no masonry or masonry infill above low code"),
        ("", 'retrofits = [{ type = "S2-MM", code_level = "pre" }]', "does not lower"),
        (
            'types.URM-LP.fragility = "hazus_pga"',
            'retrofits = [{ type = "URM-LP", code_level = "low" }]',
            "different sources",
        ),
        ("types.URM-LP.collapse_share = 0.6", 'retrofits = [{ type = "URM-LP", code_level = "low" }]', "overstate"),
        (
            'types.URM.fragility = { measure = "PGA", medians = [1, 2, 3, 4], betas = [1, 1, 1, 1] }',
            "",
            "has 4 g against 0.37 g",
        ),
        (
            "types.URM.capacity = { yield_cm = 0.006, yield_g = 0.2, ultimate_cm = 0.06, ultimate_g = 0.4 }",
            "",
            "has 0.035 s against 0.35 s",
        ),
        ("types.W1.collapse_share = 0.5", "", "No building or retrofit has"),
        ("", "tree = { rupture_positions = [0, 1], rupture_length_km = 200 }", "positions are all the same"),
    ],
)
def test_doubtful_choices_get_a_warning(study, buildings, damage, words):
    with collect_warnings() as warnings:
        larzeh.run(study(buildings=buildings, damage=damage))
    assert any(words in warning for warning in warnings)


def test_a_plain_study_gets_no_warning(study):
    assert larzeh.check(study(damage="displaced_share = 0.9")) == []


@pytest.mark.parametrize(
    ("buildings", "damage", "words"),
    [
        ("", "tree = { sigmas = [-1, 1], sigma_weights = [0.5, 0.6] }", r"damage.tree.sigma_weights.*sum to 1.1"),
        ("", "tree = { sigmas = [-1, 1], sigma_weights = [1] }", "1 weights for 2 branches"),
        ("", 'scenarios = ["Neer"]', "Did you mean 'Near'"),
        ("", "budget = 5", "needs retrofits"),
        ("", 'budget = 5\nretrofits = [{ type = "URM-LP", code_level = "low" }]', r"retrofits\[1\].cost_per_m2"),
        ("", 'retrofits = [{ type = "URM-MP", code_level = "low" }]', "No building has the type"),
        ("types.adobe.collapse_share = 0.9", "", "add 'like'"),
        ("types.URM.collapse_share = 15", "", "at most 1"),
        ("types.URM.casualty_rates.collapse = [0.5, 0.5, 0.5, 0.5]", "", "more than all the occupants"),
        ('types.URM.fragility = { measure = "PGA", medians = [4, 3, 2, 1], betas = [1, 1, 1, 1] }', "", "must rise"),
        ('types.URM.fragility = { measure = "SA(20)", medians = [1, 2, 3, 4], betas = [1, 1, 1, 1] }', "", "20"),
        ("types.URM-LP.damping_pct = 5\ntypes.URML-pre.damping_pct = 7", "", "same type"),
        ('structures = { "خشتی" = "S9" }', "", "neither a kind of structure"),
    ],
)
def test_bad_keys_are_refused_before_computing(study, buildings, damage, words):
    with pytest.raises(larzeh.InputError, match=words):
        larzeh.check(study(buildings=buildings, damage=damage))


def test_the_outcome_table_is_within_a_millionth_of_the_curves():
    demand = np.append(0, np.geomspace(1e-6, 1e6, 999)).reshape(4, -1)
    occupancy = np.arange(250) % 3
    for names in (("URML", "pre"), ("S1H", "high"), ("C1M", "low")):
        building = hazus_building(*names)
        arguments = (building, building.oscillator("capacity_spectrum"), demand, occupancy)
        assert tabulated_outcome(*arguments) == pytest.approx(outcome_of(*arguments).swapaxes(0, 1), abs=1.5e-6)
