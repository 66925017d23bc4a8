"""Inventories, matrices and OpenQuake files."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import lognorm

import larzeh
from larzeh.io.building_types import TypeNames, read_mapping
from larzeh.io.damage_matrix import read_damage_matrix
from larzeh.io.openquake_fragility import read_fragility_model
from larzeh.notices import collect_warnings

FRAGILITY = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
<fragilityModel id="demo" assetCategory="buildings" lossCategory="structural">
  <limitStates>moderate complete</limitStates>
  <fragilityFunction id="X" format="continuous" shape="logncdf">
    <imls imt="PGA" noDamageLimit="0.02" minIML="0.01" maxIML="1"/>
    <params ls="moderate" mean="0.25" stddev="0.18"/>
    <params ls="complete" mean="0.60" stddev="0.43"/>
  </fragilityFunction>
  <fragilityFunction id="Y" format="discrete">
    <imls imt="SA(0.3)" noDamageLimit="0.05">0.1 0.5 1.5</imls>
    <poes ls="moderate">0.02 0.55 0.97</poes>
    <poes ls="complete">0.00 0.08 0.60</poes>
  </fragilityFunction>
</fragilityModel></nrml>"""
OLD_CONTINUOUS = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.4"><fragilityModel format="continuous">
  <description>demo</description><limitStates>moderate complete</limitStates>
  <ffs noDamageLimit="2" type="lognormal">
    <taxonomy> X </taxonomy><IML IMT="PGA" minIML="1" maxIML="100" imlUnit="%g"/>
    <ffc ls="moderate"><params mean="25" stddev="18"/></ffc>
    <ffc ls="complete"><params mean="60" stddev="43"/></ffc>
  </ffs></fragilityModel></nrml>"""
OLD_DISCRETE = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.4"><fragilityModel format="discrete">
  <description>demo</description><limitStates>moderate complete</limitStates>
  <ffs noDamageLimit="0.05">
    <taxonomy>Y</taxonomy><IML IMT="SA(0.3)" imlUnit="g">0.1 0.5 1.5</IML>
    <ffd ls="moderate"><poEs>0.02 0.55 0.97</poEs></ffd>
    <ffd ls="complete"><poEs>0.00 0.08 0.60</poEs></ffd>
  </ffs></fragilityModel></nrml>"""
HEADER = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><exposureModel id="e" category="buildings">
  <conversions>
    <area type="per_asset" unit="SQM"/>
    <costTypes>
      <costType name="structural" type="per_area" unit="USD"/>
      <costType name="nonstructural" type="per_asset" unit="USD"/>
      <costType name="contents" type="aggregated" unit="USD"/>
    </costTypes>
  </conversions>
  <exposureFields><field oq="number" input="BUILDINGS"/></exposureFields>
  <assets>one.csv
     two.csv</assets>
</exposureModel></nrml>"""
ASSETS = "id,lon,lat,taxonomy,BUILDINGS,area,structural,nonstructural,contents,night\n"
MATRIX = "state,VI,VII,VIII\nnone,10,0,0\nslight,50,10,0\nmoderate,35,65,15\nextensive,5,24,60\ncomplete,0,1,25\n"


def test_municipal_records_in_persian_with_years_in_both_calendars(study):
    inventory = (
        "کد نوسازی;سلول;نوع سازه;تعداد طبقات;سال ساخت;زیربنا (متر مربع)\n"
        "۰۱;۰۰۷;اسكلت فلزي;۵;۱۳۷۰;۶۰۰\n۰۲;b;بتنی;۹;۲۰۱۱;۲۰۰۰\n۰۳;b;خشتی;۱;;۸۰\n۰۴;c;آجری;۳;۱۳۵۰;۲۵۰\n"
    )
    keys = """
    structures = { "اسکلت فلزی" = "S5", "خشتی" = "adobe" }
    types.adobe = { like = "URML-pre", collapse_share = 0.9 }
    """
    with collect_warnings() as warnings:
        rows = larzeh.run(study(inventory, keys))["damage_by_building"]
    assert rows["type"].tolist() == ["S5M-low", "C1H-moderate", "adobe", "URMM-pre"]
    assert rows["floor_area_m2"].tolist() == [600, 2000, 80, 250]
    assert rows["p_collapse"][2] == pytest.approx(0.9 * rows["p_complete"][2])
    (guesses,) = (warning for warning in warnings if "stand-ins" in warning)
    assert "'بتنی' as C1" in guesses and "فلز" not in guesses


def test_footprints_give_floor_area_and_keep_their_shapes(study):
    ring = [[51.4, 35.8], [51.4002, 35.8], [51.4002, 35.8001], [51.4, 35.8001], [51.4, 35.8]]
    properties = {"SAZE": "steel braced frame", "storeys": 4, "year_built": 2005, "area": 9999}
    feature = {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    layer = json.dumps({"type": "FeatureCollection", "features": [feature]})
    row = larzeh.run(study(layer, 'columns.structure = "SAZE"', file="stock.geojson"))["damage_by_building"].iloc[0]
    assert (row["type"], row["cell"], row["count"]) == ("S2M-moderate", "007", 1)
    assert row["floor_area_m2"] == pytest.approx(4 * 18.08 * 11.096, rel=1e-3)


def test_a_buildings_own_soil_overrules_its_cells(study):
    rows = larzeh.run(study("lon,lat,type,vs30\n51.4,35.8,C1M-low,\n51.4,35.8,C1M-low,300\n51.4,35.8,C1M-low,900\n"))
    inherited, same, rock = rows["damage_by_building"]["p_collapse"]
    assert inherited == same > 2 * rock


@pytest.mark.parametrize(
    ("inventory", "words"),
    [
        ("cell,type\nb,URM-LP\nb,URM-XP\n", "row 3, column type: 'URM-XP'.*not known"),
        ("cell,type\nb,C1M\n", "needs a code level"),
        ("cell,type,code_level\nb,URM-LP,low\n", "Make them agree"),
        ("cell,type\nb,URM-LP\nb,\n", "row 3"),
        ("cell,type\n7,URM-LP\n", "No site has this id"),
        ("lon,lat,type\n35.8,51.4,URM-LP\n", "row 2.*from every site"),
        ("cell,lon,lat,type\n007,51.4,35.8,URM-LP\n007,51.4,38.5,URM-LP\n", "row 3.*from the site of its cell"),
        ("cell,structure,storeys,year_built\nb,steel,2,1380/05/02\n", "year alone"),
        ("cell,type,weaker_vs30\n007,URM-LP,900\n", "cannot be stiffer"),
        ("cell,structure,storeys,year_built\nb,ژژژژ,2,1990\n", "Choose from: [^a-z]*خشتی"),
        ("type,floor_area_m2\nURM-LP,5\n", "'lon' and 'lat', or 'cell'"),
        ("cell,structure,storeys,year_built\nb,stele,2,1990\n", "Did you mean 'steel'"),
        ("cell,structure,storeys,year_built\nb,steel,2,\n", "year built"),
        ("cell,structure,year_built\nb,steel,1990\n", "number of storeys"),
        ("cell,structure,storeys,year_built\nb,steel,2,1990\nb,steel,2,0\n", "row 3.*year"),
        ("cell,type,floor_area_m2\nb,URM-LP,5\nb,URM-LP,\n", "row 3.*blank"),
        ("cell,type,floor_area_m2,occupants\nb,URM-LP,5,2\nb,URM-LP,5,\n", "row 3.*blank"),
        ("cell,type,floor_area_m2\nb,URM-LP,-5\n", "at least 0"),
        ("cell,type,floor_area_m2\nb,URM-LP,0\n", "Every row has zero"),
        ("cell,type,area\nb,URM-LP,500\n", "floor_area_m2"),
        ("id,cell,type\n1,b,URM-LP\n1,b,URM-LP\n", "same id"),
        ("id,lon,lat,taxonomy,number,structural\na,51.4,35.8,URML-pre,12,9\n", "openquake_amounts"),
    ],
)
def test_a_building_that_cannot_be_placed_or_typed_is_an_error_not_a_drop(study, inventory, words):
    with pytest.raises(larzeh.InputError, match=words):
        larzeh.check(study(inventory))


def test_openquake_exposure_through_a_mapping_keeps_its_totals(study):
    files = {
        "one_csv": ASSETS + 'a,51.4,35.8,"MUR/HBET:1,3",10,100,2,50,7,40\n',
        "two_csv": ASSETS + "b,51.45,35.75,C1M-low,2,500,3,100,9,30\n",
        "map_csv": 'taxonomy,conversion,weight,like\n"MUR/HBET:1,3",X,0.25,URML-pre\n"MUR/HBET:1,3",URM-LL,0.75,\n',
        "curves_xml": FRAGILITY,
    }
    keys = 'mapping = "map.csv"\nfragility_model = "curves.xml"'
    rows = larzeh.run(study(HEADER, keys, file="exposure.xml", **files))["damage_by_building"]
    assert rows[["id", "type"]].to_numpy().tolist() == [["a", "X"], ["a", "URML-low"], ["b", "C1M-low"]]
    amounts = rows[["count", "floor_area_m2", "value", "contents_value", "occupants_night"]].to_numpy()
    assert amounts.tolist() == [[2.5, 250, 625, 1.75, 10], [7.5, 750, 1875, 5.25, 30], [2, 1000, 3200, 9, 30]]
    assert rows["p_slight"][0] == 0

    files["map_csv"] = files["map_csv"].replace("URML-pre", "")
    with pytest.raises(larzeh.InputError, match="'X' needs a HAZUS type"):
        larzeh.check(study(HEADER, keys, file="exposure.xml", **files))
    files["map_csv"] = files["map_csv"].replace("0.75", "0.5")
    with pytest.raises(larzeh.InputError, match=r"map.csv, row 2.*sum to 0.75"):
        larzeh.check(study(HEADER, keys, file="exposure.xml", **files))


AMOUNTS = ["count", "floor_area_m2", "value", "contents_value", "occupants_night"]


def test_assets_written_inside_the_exposure(study):
    asset = """<asset id="007" taxonomy="C1M-low" number="2" area="500"><location lon="51.45" lat="35.75"/>
      <costs><cost type="structural" value="3"/><cost type="nonstructural" value="100"/>
      <cost type="contents" value="9"/></costs><tags district="north"/>
      <occupancies><occupancy period="night" occupants="30"/></occupancies></asset>"""
    exposure = HEADER.replace("one.csv", asset).replace("two.csv", "")
    row = larzeh.run(study(exposure, file="exposure.xml"))["damage_by_building"].iloc[0]
    assert row[["id", "cell", "district", *AMOUNTS]].tolist() == ["007", "b", "north", 2, 1000, 3200, 9, 30]
    with pytest.raises(larzeh.InputError, match=r"exposure.xml.*column lat"):
        larzeh.check(study(exposure.replace("35.75", "north"), file="exposure.xml"))


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("value-number,value-area,value-structural,value-contents,occupants_night", ""),
        ("number,floor_area_m2,value,contents_value,occupants", ""),
        ("number,A,V,contents,P", 'columns = { floor_area_m2 = "A", value = "V", occupants_night = "P" }'),
    ],
)
def test_no_amount_of_an_openquake_table_is_passed_over(study, header, keys):
    inventory = f"id,lon,lat,taxonomy,{header}\na,51.4,35.8,URM-LP,2,1000,3200,9,30\n"
    rows = larzeh.run(study(inventory, f'openquake_amounts = "aggregated"\n{keys}'))["damage_by_building"]
    assert rows[AMOUNTS].to_numpy().tolist() == [[2, 1000, 3200, 9, 30]]


@pytest.mark.parametrize("name", ['oq="structural"', 'oq="value-structural"', 'oq="value" type="structural"'])
def test_a_cost_renamed_in_the_exposures_header(study, name):
    header = HEADER.replace("</exposureFields>", f'<field {name} input="COST"/></exposureFields>')
    assets = ASSETS.replace(",structural", ",COST") + "b,51.45,35.75,C1M-low,2,500,3,100,9,30\n"
    rows = larzeh.run(study(header.replace("two.csv", ""), file="exposure.xml", one_csv=assets))["damage_by_building"]
    assert rows["value"].tolist() == [3200]


def test_a_serial_number_is_not_a_count_of_buildings(study):
    with collect_warnings() as warnings:
        rows = larzeh.run(study("Number,lon,lat,type\n1,51.4,35.8,URM-LP\n2,51.4,35.8,URM-LP\n"))["damage_by_building"]
    assert rows["count"].tolist() == [1, 1]
    assert any("serial number" in warning for warning in warnings)


def test_a_bare_hazus_type_takes_its_code_level_from_the_year(study):
    inventory = "cell,type,year_built,code_level\nb,C1M,1366,\nb,C1M,2005,\nb,URML,1390,\nb,C1M,1390,high\n"
    rows = larzeh.run(study(inventory + "b,S1-LP,1390,\n"))["damage_by_building"]
    assert rows["type"].tolist() == ["C1M-pre", "C1M-moderate", "URML-low", "C1M-high", "S1-LP"]


def test_gems_exposure_of_iran_reconciles(study, shared):
    path = shared / "data" / "iran" / "exposure" / "Exposure_Res_Iran_Adm1.csv"
    gem = pd.read_csv(path)
    sites = pd.DataFrame({"id": gem["NAME_1"].unique(), "lon": 51.4, "lat": 35.8, "vs30": 400})
    mapping = pd.DataFrame({"taxonomy": gem["TAXONOMY"].unique(), "conversion": "URML-low"})
    files = {"sites_csv": sites.to_csv(index=False), "map_csv": mapping.to_csv(index=False)}
    keys = 'mapping = "map.csv"\ncolumns = { cell = "NAME_1", value = "TOTAL_REPL_COST_USD" }'
    totals = larzeh.run(study(path.read_text(encoding="utf-8"), keys, **files))["damage_by_district"].iloc[0]
    expected = gem[["BUILDINGS", "TOTAL_AREA_SQM", "OCCUPANTS_PER_ASSET_NIGHT", "TOTAL_REPL_COST_USD"]].sum()
    assert totals[["count", "floor_area_m2", "occupants_night", "value"]].tolist() == pytest.approx(expected.tolist())


def test_openquake_fragility_has_arithmetic_moments_and_limits(tmp_path):
    (tmp_path / "f.xml").write_text(FRAGILITY, encoding="utf-8")
    curves = read_fragility_model(tmp_path / "f.xml")
    complete = lognorm(curves["X"].betas[3], scale=curves["X"].medians[3])
    assert (complete.mean(), complete.std()) == pytest.approx((0.60, 0.43))
    assert curves["X"].exceedance(np.array([0.019, 0.5, 3.0]))[3] == pytest.approx([0, *complete.cdf([0.5, 1.0])])
    assert curves["Y"].exceedance(np.array([1.0]))[:, 0] == pytest.approx([0.76, 0.76, 0.34, 0.34])


@pytest.mark.parametrize(("name", "text"), [("X", OLD_CONTINUOUS), ("Y", OLD_DISCRETE)])
def test_nrml_04_gives_the_same_curves_in_the_unit_that_it_states(tmp_path, name, text):
    (tmp_path / "new.xml").write_text(FRAGILITY, encoding="utf-8")
    (tmp_path / "old.xml").write_text(text, encoding="utf-8")
    new, old = (read_fragility_model(tmp_path / file)[name] for file in ("new.xml", "old.xml"))
    shaking = np.geomspace(0.005, 4, 40)
    assert old.measure == new.measure
    assert old.exceedance(shaking) == pytest.approx(new.exceedance(shaking))

    (tmp_path / "old.xml").write_text(text.replace('g"', 'gm"'), encoding="utf-8")
    with pytest.raises(larzeh.InputError, match="not a unit"):
        read_fragility_model(tmp_path / "old.xml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.00 0.08 0.60", "0.00 0.08", "key Y.*as long as"),
        ("0.00 0.08 0.60", "0.00 0.58 0.30", "falls as the shaking grows"),
        ('mean="0.60"', 'mean="x"', "key X"),
        ('mean="0.60"', 'mean="0.1"', "must rise"),
        ("complete", "ds9", "fragility_states"),
        ("fragilityModel", "vulnerabilityModel", "no fragilityFunction"),
    ],
)
def test_bad_fragility_files(tmp_path, old, new, words):
    (tmp_path / "f.xml").write_text(FRAGILITY.replace(old, new), encoding="utf-8")
    with pytest.raises(larzeh.InputError, match=words):
        read_fragility_model(tmp_path / "f.xml")


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        MATRIX.replace("\n", ",remark\n"),
        "سطح خسارت,۸,۷,۶\nکامل,۲۵,۱,۰\nسنگین,۶۰,۲۴,۵\nمتوسط,۱۵,۶۵,۳۵\nخفیف,۰,۱۰,۵۰\nبدون خسارت,۰,۰,۱۰\n",
        "mmi,none_pct,slight_pct,moderate_pct,extensive_pct,complete_pct\n6,10,50,35,5,0\n7,0,10,65,24,1\n8,0,0,15,60 "
        ",25\n",
        "mmi,none,slight,moderate,extensive,complete\nVI,.1,.5,.35,.05,0\nVII,0,.1,.65,.24,.01\nVIII,0,0,.15,.6,.25\n",
    ],
)
def test_a_matrix_in_either_layout(tmp_path, text):
    (tmp_path / "m.csv").write_text(text, encoding="utf-8")
    matrix = read_damage_matrix(tmp_path / "m.csv")
    assert matrix.mmi.tolist() == [6, 7, 8]
    assert matrix.exceedance[[0, 3]].ravel() == pytest.approx([0.9, 1, 1, 0, 0.01, 0.25])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("65", "95", "intensity 7 sum to 130"),
        ("slight,", "none,", "one row for each"),
        ("VIII", "VIIII", "not an intensity"),
    ],
)
def test_bad_matrices(tmp_path, old, new, words):
    (tmp_path / "m.csv").write_text(MATRIX.replace(old, new), encoding="utf-8")
    with pytest.raises(larzeh.InputError, match=words):
        read_damage_matrix(tmp_path / "m.csv")


def test_utm_coordinates_with_a_bare_epsg_number(study):
    row = larzeh.run(study("x,y,type\n536140,3961840,URM-LP\n", "crs = 32639"))["damage_by_building"].iloc[0]
    assert [row["lon"], row["lat"]] == pytest.approx([51.4, 35.8], abs=1e-3)


def test_a_mapped_class_may_be_spelt_with_arabic_letters(tmp_path):
    rows = "taxonomy,conversion,weight\nبتنی,C1L-low,0.75\nبتني,C1L-pre,0.25\n"
    (tmp_path / "map.csv").write_text(rows, encoding="utf-8")
    assert read_mapping(tmp_path / "map.csv", TypeNames())[0] == {"بتنی": (("C1L-low", 0.75), ("C1L-pre", 0.25))}


def test_a_district_is_one_however_it_is_spelt(study):
    rows = "b,URM-LP,ناحیه ۱,100\nb,URM-LP,ناحيه 1,200\nb,URM-LP,ناحیه ۲,50\n"
    districts = larzeh.run(study("cell,type,district,floor_area_m2\n" + rows))["damage_by_district"]
    assert districts.set_index("district")["floor_area_m2"].to_dict() == {"ناحیه ۱": 300, "ناحیه ۲": 50}
