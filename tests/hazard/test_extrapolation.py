import warnings

import pytest

import larzeh

STUDY = """
format = 1
title = "Test"
[sites]
file = "sites.csv"
[ground_motion]
models = { AkkarBommer2010 = 0.5, BooreEtAl2014 = 0.5 }
imts = ["PGA", "SA(1.0)"]
[hazard]
return_periods = [2475, 475]
[[hazard.points]]
lon = 51.0
lat = 35.0
depth_km = 10
dip = 90
rake = 0
magnitudes = [6.5]
annual_rates = [0.02]
"""


def run(folder, sites, text=STUDY):
    (folder / "sites.csv").write_text(f"id,lon,lat,vs30\n{sites}", encoding="utf-8")
    (folder / "study.toml").write_text(text, encoding="utf-8")
    with warnings.catch_warnings(record=True, action="always") as found:
        larzeh.run(folder / "study.toml")
    return [str(each.message) for each in found if "beyond the distance range" in str(each.message)]


def test_hazard_from_beyond_a_models_range_is_reported_once(tmp_path):
    text = STUDY.replace("AkkarBommer2010 = 0.5, BooreEtAl2014 = 0.5", "AkkarBommer2010 = 1")
    (said,) = run(tmp_path, "near,51,35.2,760\nfar,51,36.5,760\nunreached,51,39,760\n", text)
    assert "AkkarBommer2010 give 100%" in said
    assert "site far" in said


def test_only_the_model_that_falls_short_is_named(tmp_path):
    (said,) = run(tmp_path, "far,51,36.5,760\n")
    assert "AkkarBommer2010" in said
    assert "BooreEtAl2014" not in said


@pytest.mark.parametrize("extra", ["", STUDY[STUDY.index("[[") :].replace("35.0", "37.0")])
def test_distant_earthquakes_that_hardly_count_are_not_reported(tmp_path, extra):
    assert not run(tmp_path, "near,51,35.2,760\n", STUDY + extra)


@pytest.mark.parametrize(
    ("model", "dip", "rake", "magnitude", "said"),
    [
        ("CampbellBozorgnia2008", 9, 90, 6.5, "dip (degrees) from 15"),
        ("BooreEtAl2014", 60, -90, 7.4, "Mw of normal faults"),
        ("AmbraseysEtAl2005", 50, 20, 6.5, "class 'odd'"),
    ],
)
def test_a_sources_mechanism_is_held_to_the_models_ranges(tmp_path, model, dip, rake, magnitude, said):
    text = STUDY.replace("AkkarBommer2010 = 0.5, BooreEtAl2014 = 0.5", f"{model} = 1")
    (tmp_path / "sites.csv").write_text("id,lon,lat,vs30\na,51,35.2,760\nb,51,35.3,400\n", encoding="utf-8")

    def warned(text):
        (tmp_path / "study.toml").write_text(text.replace("[6.5]", f"[{magnitude}]"), encoding="utf-8")
        return any(said in warning for warning in larzeh.check(tmp_path / "study.toml"))

    assert not warned(text)
    assert warned(text.replace("dip = 90\nrake = 0", f"dip = {dip}\nrake = {rake}"))
