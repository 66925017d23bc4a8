"""Reports of studies unlike the example's: few columns, nothing damaged, nothing affordable."""

import larzeh
from tests.damage.conftest import SCENARIO


def test_an_inventory_of_bare_types_far_from_the_fault(study, tmp_path):
    inventory = "id,lon,lat,type,count\n<b>1,51.401,35.8,W1-high,2\n2,51.451,35.75,C1M-low,0\n"
    damage = 'retrofits = [{ type = "C1M-low", code_level = "high" }]'
    larzeh.run(study(inventory, damage=damage, scenarios=SCENARIO.replace("35.85", "37.4")), tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "of the buildings collapse" in page
    assert "casualties are not computed" in page
    assert "caps collapse at 15%" in page
    assert "<b>1" not in page


def test_a_budget_that_buys_nothing_and_the_source_of_each_curve(study, tmp_path):
    damage = 'budget = 1\nretrofits = [{ type = "URM-LP", code_level = "low", cost_per_m2 = 50 }]'
    tables = larzeh.run(study(buildings='types.C1.fragility = "hazus_pga"', damage=damage), tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert tables["retrofit_plan"].empty
    assert "No retrofit that saves lives fits the budget" in page
    assert "HAZUS, in PGA" in page
    assert "the difference between the sources" not in page
