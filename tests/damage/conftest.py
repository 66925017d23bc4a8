from pathlib import Path

import pytest

BASE = """
format = 1
title = "A town"
[sites]
file = "sites.csv"
[ground_motion]
models = { CampbellBozorgnia2008 = 1.0 }
imts = ["PGA", "SA(0.3)", "SA(1.0)"]
"""
SCENARIO = """
[[scenarios]]
name = "Near"
magnitude = 7.0
trace = [[51.0, 35.85], [51.9, 35.85]]
dip = 75
dip_direction = "N"
rake = 90
top_km = 2
width_km = 20
"""
SITES = "id,lon,lat,vs30\n007,51.40,35.80,300\nb,51.45,35.75,800\nc,51.50,35.70,450\nempty,51.3,35.7,400\n"
TOWN = """id,cell,district,type,floor_area_m2,occupants_day,occupants_night,value
k1,c,south,URM-LP,100,2,5,1000
k2,007,north,C1M-low,900,10,30,20000
k3,007,north,URM-LP,300,4,12,3000
k4,b,north,S2-MM,1500,20,40,50000
k5,b,north,URM-LP,200,1,9,2000
"""


@pytest.fixture
def study(tmp_path):
    """Writes a small study. The arguments are the inventory and the keys of [buildings] and [damage]."""

    def write(inventory=TOWN, buildings="", damage="", *, file="stock.csv", scenarios=SCENARIO, **others) -> Path:
        files = {"sites.csv": SITES, file: inventory} | {name.replace("_", "."): text for name, text in others.items()}
        files["study.toml"] = f'{BASE}{scenarios}\n[buildings]\nfile = "{file}"\n{buildings}\n[damage]\n{damage}\n'
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / "study.toml"

    return write
