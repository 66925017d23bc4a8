import pytest

LOG = """borehole,top_m,bottom_m,soil,spt_n,pi,fines_pct,unit_weight_kn_m3,water_table_m
BH1,0,4,CL,12,14,,18,4
BH1,4,8,SM,12,NP,15,19,
BH1,8,20,CL,33,22,,19,
BH1,20,30,GM,50/10,,14,20.5,
"""


@pytest.fixture
def study(tmp_path):
    """Writes logs.csv and a study whose text goes on from its [boreholes] section."""

    def write(text="", logs=LOG):
        (tmp_path / "logs.csv").write_text(logs, encoding="utf-8")
        path = tmp_path / "study.toml"
        path.write_text(f'format = 1\ntitle = "t"\n[boreholes]\nfile = "logs.csv"\n{text}', encoding="utf-8")
        return path

    return write
