import math

import pandas as pd
import pytest
import shapely

import larzeh
from larzeh.errors import InputError
from larzeh.io.faults import read_faults
from larzeh.notices import collect_warnings

POINTS = [(51.11, 35.75), (51.42, 35.82), (51.74, 35.81)]
LINE = shapely.LineString(POINTS)
WHOLE = {"name": "North", "mw": 7.2, "dip": 75, "dip_dir": "N", "rake": 90, "top (m)": 2000, "width_km": 22}


@pytest.mark.parametrize("shape", [LINE, LINE.reverse(), shapely.MultiLineString([POINTS[1:], POINTS[1::-1]])])
def test_a_layer_gives_the_same_shaking_as_a_typed_fault(study, layer, shape):
    layer("f.geojson", (shape, WHOLE))
    typed = larzeh.run(study({}))["shaking"]
    pd.testing.assert_frame_equal(larzeh.run(study({"file": "f.geojson"}))["shaking"], typed, rtol=1e-9)


def test_the_study_fills_what_a_feature_lacks(study, layer):
    layer("f.geojson", (LINE, {"name": "A", "dip": 30, "bottom_km": 12}), (LINE, {"name": "A"}), (LINE, {}))
    keys = {"file": "f.geojson", "magnitude": 7, "dip": 90, "dip_direction": "N", "rake": 270, "top_km": 2}
    found = larzeh.run(study(keys | {"width_km": 15}))["scenario_ruptures"]
    assert found.scenario.tolist() == ["A (1)", "A (2)", "Fault 3"]
    assert found.width_km.tolist() == pytest.approx([20, 15, 15])
    assert found.rake.tolist() == [-90] * 3


def test_a_value_that_the_layer_overrules_is_pointed_out(study, layer):
    layer("f.geojson", (LINE, WHOLE))
    assert "has its own dip" in " ".join(larzeh.check(study({"file": "f.geojson", "dip": 40})))


def test_every_incomplete_feature_is_named(study, layer):
    layer("f.geojson", (LINE, WHOLE | {"dip_dir": None}), (LINE, WHOLE | {"name": "B", "mw": None}))
    with pytest.raises(InputError, match=r"(?s)f\.geojson, row 1, column dip_direction.*row 2, column magnitude"):
        larzeh.check(study({"file": "f.geojson"}))


def test_the_columns_of_gem_are_understood(layer):
    gem = {"average_dip": "(50,40,60)", "net_slip_rate": "(1.2,1.0,1.4)", "lower_seis_depth": "(,,)"}
    (fault,) = read_faults(layer("f.geojson", (LINE, gem | {"slip_type": "Dextral-Reverse"})))
    assert (fault.dip, fault.slip_mm_yr, fault.rake, fault.bottom_km) == (50, 1.2, 135, None)


@pytest.mark.parametrize("attributes", [{"average_dip": "(120,,)"}, {"average_rake": "up"}, {"slip_type": "Revrse"}])
def test_impossible_attributes_are_refused(layer, attributes):
    with pytest.raises(InputError, match=f"row 1, column {next(iter(attributes))}"):
        read_faults(layer("f.geojson", (LINE, attributes)))


def test_short_gaps_are_bridged_and_long_ones_refused(layer):
    near = shapely.MultiLineString([[(51.74, 35.81), (51.43, 35.82)], POINTS[:2]])
    with collect_warnings() as warnings:
        (fault,) = read_faults(layer("f.geojson", (near, {})))
    assert fault.trace[:, 0].tolist() in ([51.11, 51.42, 51.43, 51.74], [51.74, 51.43, 51.42, 51.11])
    assert "joined" in warnings[0]
    with pytest.raises(InputError, match=r"16\.3 km apart"):
        read_faults(layer("f.geojson", (shapely.MultiLineString([POINTS[:2], [(51.6, 35.82), POINTS[2]]]), {})))


def test_columns_name_the_attributes_to_read(layer):
    own = {"dip": 10, "dip_2017": 75, "label": "North", "floor (m)": 15000, "roof_m": 500, "average_rake": "(150,,)"}
    columns = {"dip": "DIP_2017", "name": "label", "bottom_km": "floor (m)", "top_km": "roof_m", "rake": "average_rake"}
    with collect_warnings() as warnings:
        (fault,) = read_faults(layer("f.geojson", (LINE, own)), where={"label": "North"}, columns=columns)
    assert (fault.name, fault.dip, fault.top_km, fault.bottom_km, fault.rake) == ("North", 75, 0.5, 15, 150)
    assert not warnings


@pytest.mark.parametrize(("columns", "said"), [({"dipp": "dip"}, "'dipp'.*'dip'"), ({"dip": "dips"}, "'dips'.*'dip'")])
def test_a_misspelt_column_is_refused(study, layer, columns, said):
    layer("f.geojson", (LINE, WHOLE))
    with pytest.raises(InputError, match=f"columns.*{said}"):
        larzeh.check(study({"file": "f.geojson", "columns": columns}))


def test_a_relation_gives_the_magnitudes_that_a_layer_lacks(study, layer):
    layer("f.geojson", (LINE, WHOLE), (LINE, WHOLE | {"name": "B", "mw": None}))
    path = study({"file": "f.geojson", "magnitude": "WellsCoppersmith1994"})
    found = larzeh.run(path)["scenario_ruptures"]
    # Table 2A of Wells & Coppersmith (1994), reverse faults.
    assert found.magnitude.tolist() == pytest.approx([7.2, 4.33 + 0.90 * math.log10(found.length_km[1] * 22)])
    assert "whole fault: B (Mw 7.1" in " ".join(larzeh.check(path))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"magnitude": "WellsCopersmith1994"}, "neither a magnitude.*WellsCoppersmith1994"),
        ({"magnitude": True}, "neither a magnitude"),
        ({"magnitude": "۱۲"}, "too large"),
        ({"magnitude": "Nowroozi1985", "magnitude_type": "Ms"}, "magnitude_type.*no effect"),
    ],
)
def test_a_magnitude_that_makes_no_sense_is_refused(study, keys, said):
    with pytest.raises(InputError, match=said) as caught:
        larzeh.check(study(keys))
    assert len(caught.value.problems) == 1


def test_an_unknown_dip_direction_gives_a_scenario_for_each_side(study):
    sides = [{"name": f"North ({side})", "dip_direction": side} for side in "SN"]
    typed = larzeh.run(study(*sides))["shaking"]
    pd.testing.assert_frame_equal(larzeh.run(study({"dip_direction": "either"}))["shaking"], typed)
    vertical = larzeh.run(study({"dip_direction": "either", "dip": 90}))["scenario_ruptures"]
    assert vertical.scenario.tolist() == ["North"]


@pytest.mark.parametrize("key", ["sheet", "layer"])
def test_sheet_and_layer_are_one_key_and_a_crs_may_be_a_number(study, tmp_path, key):
    with pd.ExcelWriter(tmp_path / "sites.xlsx") as book:
        for name in ("first", "second"):
            pd.DataFrame({"id": [name], "x": 500_000, "y": 3_950_000, "vs30": 400}).to_excel(
                book, sheet_name=name, index=False
            )
    found = larzeh.run(study({}, sites=f'file = "sites.xlsx"\n{key} = "second"\ncrs = 32639'))["shaking"]
    assert (found.site[0], found.lon[0]) == ("second", pytest.approx(51))


def test_the_real_layers_are_read(shared):
    folder = shared / "data/iran/faults"
    emme = read_faults(folder / "gem_gaf_2017_emme_iran.geojson")
    assert len(emme) == 275
    assert (emme[0].name, emme[0].dip, emme[0].rake) == ("AF24", 70, 170)
    (north,) = read_faults(folder / "gem_gaf_near_cities.geojson", where={"gaf_row": 2246})
    assert north.slip_mm_yr == pytest.approx(1.2, abs=0.05)
    (block,) = read_faults(folder / "block_model_north_iran.geojson", where={"fid": "caf193"})
    assert (block.dip, block.dip_direction, block.top_km, block.bottom_km) == (65, "N", 0, 15)
