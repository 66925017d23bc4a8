import json
import re
import warnings

import docx

from larzeh.examples import EXAMPLES


def test_the_demo_in_persian_opens_offline_and_has_no_english_sentence(tmp_path, cli, page):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph .* missing")
        assert cli("demo", "--out", tmp_path, "--lang", "fa").code == 0
    for name in EXAMPLES:
        page.goto((tmp_path / "index.html").as_uri())
        page.click(f'a[href="{name}/report.html"]')
        page.wait_for_selector(".map-legend span")
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert re.findall(r"(?:\b[a-z]+ ){4,}", page.inner_text("body")) == []
        assert len(docx.Document(tmp_path / name / "report.docx").inline_shapes) == page.locator("figure").count()
        record = json.loads((tmp_path / name / "run.json").read_bytes())
        assert page.locator("#warnings li").count() == len(record["warnings"])
