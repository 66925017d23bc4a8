import numpy as np
import pandas as pd
import pytest
from scipy import stats

import larzeh
from larzeh import gmm
from larzeh.notices import collect_warnings
from validation.observations import LEAVE_OUT, compare

PLACES = pd.DataFrame({"event": list("AABB"), "rjb": [5, 30, 40, 90], "rrup": [5, 30, 40, 90]})
PLACES = PLACES.assign(mw=6.8, rake=0, dip=90, ztor=0, vs30=500)
OFFSETS = np.array([0.1, 0.3, 0.5, 0.9])


def run(tmp_path, table, keys=""):
    table.to_csv(tmp_path / "stations.csv", index=False)
    (tmp_path / "study.toml").write_text(f'[observations]\nfile = "stations.csv"\n{keys}', encoding="utf-8")
    return larzeh.run(tmp_path)


def test_known_offsets_from_a_model_come_back_as_its_bias_and_scatter(tmp_path):
    predicted = larzeh.ground_motion("KaleEtAl2015Iran", PLACES, imts=["SA(1.0)"])
    in_gal = 980.665 * predicted["median"] * np.exp(OFFSETS)
    tables = run(tmp_path, PLACES.assign(**{"h1 (gal)": in_gal * 1.25, "h2 (gal)": in_gal * 0.8}), 'imt = "SA(1.0)"')
    row = tables["residuals_by_model"].set_index("model").loc["KaleEtAl2015Iran"]
    assert (row.bias, row.scatter) == pytest.approx((0.45, OFFSETS.std(ddof=1)))
    assert (row.between_events, row.within_events) == pytest.approx((0.5 / np.sqrt(2), np.sqrt(0.05)))
    assert row.llh == pytest.approx(-np.log2(stats.norm.pdf(OFFSETS, scale=predicted["sigma_ln"])).mean())
    bands = tables["residuals_by_distance"].query("model == 'KaleEtAl2015Iran'")
    assert bands["bias"].tolist() == pytest.approx([0.1, 0.4, 0.9])
    larger = tables["residuals"].query("model == 'AmbraseysEtAl2005'")["recorded"]
    assert larger.tolist() == pytest.approx(list(1.25 * in_gal / 980.665))


def test_records_are_left_out_by_distance_and_note_and_stand_ins_are_warned_of(tmp_path):
    table = PLACES.drop(columns="dip").assign(recorded=0.1, note=["", "Dam site", "", ""])
    with collect_warnings() as warnings:
        tables = run(tmp_path, table, 'max_distance_km = 50\nleave_out = ["dam"]')
    assert set(tables["residuals"]["rjb_km"]) == {5, 40}
    assert ["vertical" in warnings[0], "AmbraseysEtAl1996" in warnings[1]] == [True, True]
    with pytest.raises(larzeh.InputError, match="h1 and h2"):
        run(tmp_path, PLACES.assign(h1=0.1))


def test_the_default_weights_follow_from_the_iranian_records(shared):
    ranked = compare(shared, 100, LEAVE_OUT)["residuals_by_model"].set_index("model")
    chosen = ranked[(ranked["bias"].abs() < 0.1) & ~ranked.index.str.startswith("Ambraseys")]["weight"]
    assert (chosen / chosen.sum()).round(2).to_dict() == gmm.DEFAULT_WEIGHTS
