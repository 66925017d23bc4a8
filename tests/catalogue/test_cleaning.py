import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.errors import InputError
from larzeh.hazard.declustering import window
from larzeh.notices import collect_warnings
from validation.catalogue import REAL_FILES, merging


def events(*rows):
    """Rows of date, latitude, magnitude and type, on one meridian."""
    return pd.DataFrame(rows, columns=["date", "lat", "magnitude", "magnitude_type"]).assign(lon=50.0)


def test_conversion_follows_scordilis_and_leaves_unknown_types_blank():
    kinds = [(6.0, "mww"), (5.0, "MS"), (7.0, "ms_20"), (5.0, "mb"), (6.5, "mb"), (4.0, "MN"), (7.7, ""), (None, "")]
    table = events(*((f"{2000 + year}-01-01", 35, *kind) for year, kind in enumerate(kinds)))
    with collect_warnings() as found:
        mw = larzeh.read_catalogue(table, to_mw=True)["mw"]
    assert mw.tolist() == pytest.approx([6, 5.42, 7.01, 5.28, 6.555, np.nan, np.nan, np.nan], nan_ok=True)
    assert "1 of the 8" in found[0]
    assert "MN (1), unknown (1). The largest is 7.7 (unknown, " in found[1]
    assert "outside the range of their relation: mb (1)" in found[2]


def test_own_relations_replace_the_published_ones():
    table = events(("2000", 35, 4.0, "mb"), ("2001", 35, 4.0, "MN"), ("2002", 35, 6.0, "mn"))
    relations = [
        {"type": "mb", "slope": 1, "intercept": 0.1},
        {"type": "MN", "slope": 0.5, "intercept": 2, "range": [3, 5]},
        {"type": "MN", "slope": 1, "intercept": -0.5, "range": [5, 7]},
    ]
    assert larzeh.read_catalogue(table, conversions=relations)["mw"].tolist() == pytest.approx([4.1, 4.0, 5.5])
    with pytest.raises(InputError, match="overlap"):
        larzeh.read_catalogue(table, conversions=[*relations, relations[0]])


def test_merging_keeps_one_record_of_each_earthquake():
    best = events(
        ("2000-01-01 10:00:00", 35, 6.0, "Mw"), ("1950-05-05 12:00:00", 35, None, ""), ("1800", 35, 7.0, "Mw")
    )
    other = events(
        ("2000-01-01 10:00:40", 35.0, 5.0, "Mw"),  # an aftershock, closer in place than the main shock's record
        ("2000-01-01 10:00:03", 35.2, 6.1, "Mw"),
        ("2000-01-01 10:00:01", 38.0, 5.9, "Mw"),  # far away
        ("1950-05-05", 35.1, 7.0, "Ms"),  # known only to the day
        ("1800-06-01", 35.0, 5.5, "Mw"),  # the same year, but another size
    )
    merged = larzeh.read_catalogue([best, other])
    assert merged[["lat", "mw"]].values.tolist() == [[35, 7], [35, 5.5], [35, 7.01], [35, 6], [38, 5.9], [35, 5]]
    assert len(larzeh.read_catalogue([other, other])) == len(other)


def test_real_catalogues_merge_to_the_known_list(shared):
    assert merging(shared).passed
    merged = larzeh.read_catalogue([shared / "data" / "iran" / "catalogues" / name for name in REAL_FILES])
    silakhor = merged[merged["date"].str.startswith("1909-01-23")]
    assert silakhor["mw"].tolist() == [7.3]


def test_cutting_by_circle_polygon_and_depth(tmp_path):
    table = events(("2000", 35.0, 5, "Mw"), ("2001", 35.89, 5, "Mw"), ("2002", 35.91, 5, "Mw")).assign(
        depth=[80, None, 9]
    )

    def years(**cut):
        return larzeh.read_catalogue(table, **cut)["year"].tolist()

    ring = [[49, 35.5], [51, 35.5], [51, 36], [49, 36], [49, 35.5]]
    (tmp_path / "region.geojson").write_text(f'{{"type": "Polygon", "coordinates": [{ring}]}}', encoding="utf-8")
    assert years(centre=(50, 35), radius_km=100) == [2000, 2001]
    assert years(polygon=ring) == years(polygon=tmp_path / "region.geojson") == years(max_depth_km=40) == [2001, 2002]
    for cut, message in (
        ({"centre": (35, 50), "radius_km": 100}, "longitude comes first"),
        ({"radius_km": 100}, "centre"),
        ({"polygon": [[49, 35], [51, 36], [51, 35], [49, 36]]}, "cross itself"),
        ({"radius": 100}, "radius_km"),
    ):
        with pytest.raises(InputError, match=message):
            years(**cut)


def test_the_windows_at_two_magnitudes():
    mw = np.array([5.0, 7.0])
    assert np.ravel(window(mw, "gardner_knopoff")) == pytest.approx([40.0, 70.7, 143.7, 918.1], rel=1e-3)
    assert np.ravel(window(mw, "uhrhammer")) == pytest.approx([20.0, 99.9, 27.25, 322.1], rel=1e-3)


def test_declustering():
    table = events(
        ("1999-12-20", 35.0, 5.0, "Mw"),
        ("2000-01-01", 35.0, 7.0, "Mw"),
        ("2000-02-01", 35.6, 6.0, "Mw"),  # 67 km away
        ("2000-02-02", 35.7, 4.0, "Mw"),  # 78 km away, and near only an aftershock
        ("2002-01-01", 35.0, 4.5, "Mw"),  # 731 days later
        ("2003-01-01", 35.0, 4.6, "Mw"),
    )

    def kept(**options):
        return larzeh.read_catalogue(table, **options)["mw"].tolist()

    assert kept(decluster="gardner_knopoff") == [7, 4, 4.6]
    assert kept(decluster="gardner_knopoff", foreshocks=False) == [5, 7, 4, 4.6]
    assert kept(decluster="uhrhammer") == [7, 4.5, 4.6]
    assert kept(decluster="gardner_knopoff", centre=(50, 35.65), radius_km=20) == [4]
