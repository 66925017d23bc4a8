"""Take the web app's screenshots for the README and the manual.

python tools/screenshots.py    needs Chromium on PATH, or named by LARZEH_CHROMIUM
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
MOST_BYTES = 150_000


def save(page: Page, name: str) -> None:
    page.wait_for_selector("body:not(.busy)")
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0); document.fonts.ready")
    page.mouse.move(0, 0)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    path = IMAGES / f"web-{name}.png"
    picture.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(path, optimize=True)
    if path.stat().st_size > MOST_BYTES:
        sys.exit(f"{path.name} is over {MOST_BYTES:,} bytes.")


def choose(page: Page, **answers: str) -> None:
    for name, value in answers.items():
        page.select_option(f"[name={name}]", value)


def study(page: Page) -> None:
    page.goto("/studies?lang=en")
    page.click("[value=tehran-shaking]")
    page.click("[value=run]")
    page.wait_for_selector(".map-legend i", timeout=300_000)
    save(page, "study")


def parcel(page: Page) -> None:
    page.goto("/parcel?lang=fa")
    choose(page, importance="medium", measures="general", trench="none")
    page.fill("[name=storeys]", "۹")
    page.fill("[name=length_m]", "۲۵")
    page.click("details:has([name=zones]) summary")
    page.check("[name=practice]")
    page.click("details:has([name=zones]) summary")
    page.click(".map-canvas")
    page.wait_for_selector(".verdict")
    save(page, "parcel-fa")


def survey(page: Page) -> None:
    page.goto("/survey?lang=en")
    choose(page, slope="0-15", soil="medium", foundation="sound", structure="brick_horizontal_ties", floor="jack_arch")
    choose(page, height="low", openings="sound", projections="none", regularity="regular", facade="cement")
    choose(page, quality="fair", extension="none")
    save(page, "survey-phone")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "larzeh", "serve", "--port", "0", "--no-browser"]
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, encoding="utf-8") as server,
        sync_playwright() as playwright,
    ):
        try:
            address = re.findall(r"http://[\d.:]+", server.stderr.readline())[0]
            chromium = os.environ.get("LARZEH_CHROMIUM") or shutil.which("chromium")
            browser = playwright.chromium.launch(executable_path=chromium)
            for take, width, height, scale in ((study, 1200, 1000, 1), (parcel, 1200, 900, 1), (survey, 390, 800, 1.5)):
                viewport = {"width": width, "height": height}
                take(browser.new_page(base_url=address, viewport=viewport, device_scale_factor=scale))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
