"""Draws the README's map from the tehran-shaking example: python tools/readme_map.py"""

import io
from dataclasses import replace
from pathlib import Path

from PIL import Image

from larzeh.chunks import in_turn
from larzeh.examples import example_folder
from larzeh.report.blocks import Map
from larzeh.study.runner import check_study
from larzeh.study.stage import Run
from larzeh.study.stages.scenarios import STAGE

study = check_study(example_folder("tehran-shaking"))
job = study.inputs(STAGE)
envelope = next(
    block for block in STAGE.chapter(job, STAGE.compute(job, Run(study, in_turn))).blocks if isinstance(block, Map)
)
titled = replace(
    envelope.fields[0], label="Tehran: median PGA (g) in the worst of three earthquakes, on synthetic soil"
)
picture = Image.open(io.BytesIO(replace(envelope, fields=[titled]).png())).convert("RGB")
picture.quantize(128).save(
    Path(__file__).resolve().parents[1] / "docs" / "images" / "tehran-shaking.png", optimize=True
)
