import pandas as pd
import pytest

import larzeh
from validation.damage import DATA, PROBABILITIES

HEADER = "building_type,code_level,sa03_g,sa10_g,mw"


def test_the_check_rows_as_they_are(cli):
    expected = pd.read_csv(DATA / "performance_points.csv")
    found = pd.DataFrame(cli("damage", DATA / "performance_points.csv", "--csv").rows)
    assert found["building_type"].tolist() == expected["building_type"].tolist()
    assert found["sd_cm"].astype(float).to_numpy() == pytest.approx(2.54 * expected["sd_in"].to_numpy(), rel=1e-4)
    assert found[PROBABILITIES].astype(float).to_numpy() == pytest.approx(expected[PROBABILITIES].to_numpy(), abs=1e-4)
    assert list(found)[-7:] == ["sd_cm", *PROBABILITIES]


def test_damping_and_collapse_share_are_inputs_and_the_damping_used_is_shown():
    row = {"building_type": "URML", "code_level": "pre", "sa03_g": 0.1, "sa10_g": 0.1, "mw": 7}
    default, own = larzeh.building_damage([row, row | {"damping_pct": 5, "collapse_share": 0.8}]).to_dict("records")
    assert (default["damping_pct"], own["damping_pct"]) == (10, 5)
    assert own["sd_cm"] == pytest.approx(0.24 * 2.54 * 0.1 / 0.2, rel=3e-3)
    assert own["p_collapse"] == pytest.approx(0.8 * own["p_complete"])


def test_no_shaking_does_no_damage():
    row = larzeh.building_damage([{"type": "W1-high", "sa03_g": 0, "sa10_g": 0, "mw": 6}]).iloc[0]
    assert (row["sd_cm"], row["p_none"], row["p_collapse"]) == (0, 1, 0)


@pytest.mark.parametrize(
    ("row", "options", "words"),
    [
        ("URMX,pre,1,0.5,7", [], "row 2, column building_type"),
        ("URML,,1,0.5,7", [], "code level"),
        ("URML,medum,1,0.5,7", [], "column code_level"),
        ("URML,pre,980,0.5,7", [], "at most 15 g"),
        ("URML,pre,1,-1,7", [], "at least 0"),
        ("URML,pre,1,0.5,", [], "blank"),
        ("URML,pre,1,0.5,7", ["--method", "madr"], "Did you mean 'madrs'"),
        ("URML,pre,1,0.5,7", ["--method", "coefficient"], "vs30"),
    ],
)
def test_bad_rows_exit_2(cli, tmp_path, row, options, words):
    (tmp_path / "rows.csv").write_text(f"{HEADER}\n{row}\n", encoding="utf-8")
    outcome = cli("damage", tmp_path / "rows.csv", *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_masonry_above_low_code_warns_that_nothing_changes(cli, tmp_path):
    (tmp_path / "rows.csv").write_text(f"{HEADER}\nURML,low,1,0.5,7\nURML,high,1,0.5,7\n", encoding="utf-8")
    outcome = cli("damage", tmp_path / "rows.csv", "--csv")
    assert outcome.rows[0]["p_collapse"] == outcome.rows[1]["p_collapse"]
    assert "URML-high" in outcome.err
