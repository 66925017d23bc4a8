"""Small inputs, and ways to read the app's pages without a browser."""

import html
import io
import re
import time
from zipfile import ZipFile

from larzeh.i18n import plain

STUDY = """\
format = 1
title = "<b>Town</b>"   # kept

[sites]
file = "sites.csv"

[ground_motion]
models = { CampbellBozorgnia2008 = 1.0 }

[[scenarios]]
name = "North"
magnitude = 7.2         # from the catalogue
trace = [[51.2, 35.8], [51.6, 35.8]]
dip = 75
dip_direction = "N"
rake = 90
top_km = 2
width_km = 22
"""
SITES = "id,lon,lat,vs30\n<i>007</i>,51.4,35.7,400\nb,51.3,35.65,700\nc,51.5,35.75,300\n"

PARCEL_STUDY = 'title = "Parcels"\n[parcels]\nfile = "rows.csv"\n'
PARCELS = (
    "id,importance,storeys,length_m,measures,trench,max_displacement_m,design_displacement_m\n"
    "1,medium,9,25,general,none,1.5,0.7\n"
)
QUICK_STUDY = {"study.toml": PARCEL_STUDY, "rows.csv": PARCELS}


def zipped(files):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def upload(client, files, to="/studies", field="files", **data):
    return client.post(to, data=data, files=[(field, (name, content)) for name, content in files.items()])


def new_study(client, files):
    return upload(client, files).headers["location"]


def start(client, study):
    return client.post(study, data={"action": "run"}).headers["location"]


def problems(response):
    assert response.status_code == 200
    box = re.search(r'problems".*?</ul>', response.text, re.DOTALL)
    return plain(html.unescape(re.sub("<[^>]*>", "", box[0]))) if box else ""


def status(client, run):
    return re.search(r'data-status="(\w+)', client.get(run).text)[1]


def wait_for(client, run, *, leaving=("queued", "running")):
    deadline = time.monotonic() + 120
    while (now := status(client, run)) in leaving and time.monotonic() < deadline:
        time.sleep(0.1)
    return now
