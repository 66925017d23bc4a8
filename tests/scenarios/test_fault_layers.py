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
    assert found.scenario.tolist() == ["A (1)", "A (2)", "3"]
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


def test_the_real_layers_are_read(shared):
    folder = shared / "data/iran/faults"
    emme = read_faults(folder / "gem_gaf_2017_emme_iran.geojson")
    assert len(emme) == 275
    assert (emme[0].name, emme[0].dip, emme[0].rake) == ("AF24", 70, 170)
    (north,) = read_faults(folder / "gem_gaf_near_cities.geojson", where={"gaf_row": 2246})
    assert north.slip_mm_yr == pytest.approx(1.2, abs=0.05)
    (block,) = read_faults(folder / "block_model_north_iran.geojson", where={"fid": "caf193"})
    assert (block.dip, block.dip_direction, block.top_km, block.bottom_km) == (65, "N", 0, 15)
