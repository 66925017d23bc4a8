import io

import docx
import numpy as np
import pytest
import shapely
from matplotlib.image import imread

from larzeh.i18n import language
from larzeh.report import still_maps
from larzeh.report.blocks import MOST_SHAPES, Bullets, Chapter, Map, MapField, Note, Overlay, Plot, Report, Table
from larzeh.report.colours import classify
from larzeh.report.html import render_html
from larzeh.report.layout import number_text
from larzeh.report.word import write_word
from larzeh.report.zoomable_maps import MOST_FEATURES, map_data

MARKUP = '</script><img src=x onerror="window.ran=1"> $\\frac$ & {{7*7}} گسل'


def marked_up_report():
    square = np.array([shapely.box(51.3, 35.6, 51.5, 35.8)])
    fields = [MapField("PGA", np.array([0.4321])), MapField(MARKUP, np.array([MARKUP]))]
    fault = Overlay("fault", shapely.LineString([(51.3, 35.79), (51.5, 35.79)]), MARKUP)
    blocks = [
        Map(MARKUP, square, fields, [fault], [MARKUP], zoomable=True),
        Bullets([MARKUP]),
        Note(MARKUP),
        Table(MARKUP, [MARKUP, "b"], [[MARKUP + "\x01", -0.5]]),
        Plot(MARKUP, lambda figure: figure.subplots().set(title=MARKUP, xscale="log")),
    ]
    return Report(MARKUP, [Chapter(MARKUP, [MARKUP], blocks)], [MARKUP], {MARKUP: "0"}, MARKUP)


@pytest.mark.parametrize("code", ["en", "fa"])
def test_users_text_stays_text_on_the_page_and_in_a_map_popup(tmp_path, page, code):
    with language(code):
        (tmp_path / "report.html").write_text(render_html(marked_up_report()), encoding="utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    assert page.get_attribute("html", "dir") == {"en": "ltr", "fa": "rtl"}[code]
    assert page.inner_text("h1") == MARKUP
    page.click(".map-canvas")
    assert page.inner_text(".map-popup strong") == MARKUP
    assert page.locator(".map-popup td").all_inner_texts() == ["0.4321", MARKUP]
    page.select_option(".map-chooser select", index=1)
    assert page.inner_text(".map-legend bdi") == MARKUP
    assert page.evaluate("window.ran") is None
    page.emulate_media(media="print")
    assert (page.is_visible(".map-canvas"), page.is_visible("figure.live img[alt]")) == (False, True)


def test_the_word_file_holds_the_text_and_runs_right_to_left(tmp_path):
    with language("fa"):
        write_word(marked_up_report(), tmp_path / "report.docx")
    document = docx.Document(tmp_path / "report.docx")
    assert document.paragraphs[0].text.replace("\u200e", "") == MARKUP
    assert document.paragraphs[0]._p.xpath("w:pPr/w:bidi")
    assert document.tables[0]._tbl.xpath("w:tblPr/w:bidiVisual")
    assert document.tables[0].cell(1, 1).text == "\u200e-0.500\u200e"
    assert len(document.inline_shapes) == 2


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.31951, "0.320"), (0.99996, "1.00"), (1234.5, "1234"), (12345.6, "12,346"), (-2.1e-6, "-2.10e-06"), (0, "0")],
)
def test_numbers_keep_three_digits(value, text):
    assert number_text(value) == text


def test_every_value_lies_in_its_class_even_beyond_the_limits():
    values = np.array([0.05, 0.3, 0.7, 1.9, np.nan])
    classes = classify(MapField("", values, limits=(0, 1)))
    edges, index = np.array(classes.edges), classes.index[:4]
    assert ((edges[index] <= values[:4]) & (values[:4] <= edges[index + 1])).all()
    assert classes.index[4] == -1


def test_a_thinned_map_keeps_the_worst_and_says_so():
    generator = np.random.default_rng(0)
    values = generator.random(3 * MOST_FEATURES)
    values[1234] = 50
    data = map_data(Map("", shapely.points(generator.random((len(values), 2))), [MapField("", values)], zoomable=True))
    assert len(data["shapes"]) <= MOST_FEATURES
    assert 50 in data["fields"][0]["values"]
    assert "60,000" in data["note"]


def test_thinning_keeps_the_first_of_the_highest_class_in_every_square(monkeypatch):
    monkeypatch.setattr(still_maps, "_PLACES_AT_ONCE", 3)
    places = np.array([[0, 0], [1, 1], [2, 2], [9, 0], [8, 1], [0, 9], [np.nan, np.nan], [9, 9]])
    ranks = np.array([0, 3, 3, -1, 0, -1, 5, 2])
    assert still_maps.highest_in_each_square(places, ranks, 2).tolist() == [1, 4, 5, 7]


def test_a_map_of_very_many_places_needs_no_shapes_and_shows_its_one_worst():
    places = np.random.default_rng(0).uniform([51, 35], [52, 36], (MOST_SHAPES + 1, 2))
    names = np.full(len(places), "calm", dtype=object)
    names[777], places[777] = "worst", [51.5, 35.5]
    field = MapField("", names, {"calm": "#ffffff", "worst": "#ff00ff"})
    block = Map("", places, [field], zoomable=True)
    data = map_data(block)
    assert data["shapes"][data["fields"][0]["classes"].index(1)]["coordinates"] == [51.5, 35.5]
    pixels = imread(io.BytesIO(block.png()))
    rows, columns = pixels.shape[:2]
    middle = pixels[rows // 3 : 2 * rows // 3, columns // 3 : 2 * columns // 3]
    assert (middle[..., 0] - middle[..., 1]).max() > 0.5
