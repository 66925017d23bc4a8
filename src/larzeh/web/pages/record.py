"""An accelerogram's traces and spectra, and its passage through a soil column."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from fastapi import APIRouter, Response

from larzeh.errors import InputError
from larzeh.i18n import _, is_right_to_left
from larzeh.io.boreholes import column_table
from larzeh.io.profiles import read_profile
from larzeh.io.records.plain import PlainFormat
from larzeh.io.writers import write_workbook
from larzeh.quick.boreholes import borehole_profile
from larzeh.quick.record import load_motions, measures_table, spectra_table
from larzeh.quick.respond import Randomisation, analyse, layer_table, outcrop_motion
from larzeh.records.motion import Motion
from larzeh.records.processing import Processing
from larzeh.records.spectra import DEFAULT_PERIODS_S
from larzeh.report.blocks import Block, Heading, Paragraph, Table
from larzeh.report.chapters.record_plots import PLOTTED_PERIODS_S, histories_plot, response_plot, spectra_plot
from larzeh.report.html import render_blocks
from larzeh.soil.response import METHODS, Analysis
from larzeh.web.fields import Field, Group
from larzeh.web.forms import Form, Submitted
from larzeh.web.pages.tool import Answer, tool_page
from larzeh.web.responses import download

router = APIRouter()

_PERIODS_S = np.union1d(DEFAULT_PERIODS_S, PLOTTED_PERIODS_S.round(4)).tolist()  # close enough to show every peak

Findings = tuple[list[Block], dict[str, pd.DataFrame]]  # for the page, and for the workbook


@router.api_route("/record", methods=["GET", "POST"])
def record(form: Submitted) -> Response:
    return tool_page("record.html", form, _groups(), _answer)


def _answer(form: Form) -> Answer:
    records, soil = form.files("records"), form.file("soil")
    if not records:
        raise InputError(_("Choose a file."), key="records")
    stated = PlainFormat(form.text("unit"), form.number("dt_s"), form.whole("skip_lines") or 0, form.text("layout"))
    processing = Processing(form.whole("baseline"), form.number("highpass_hz"), form.number("lowpass_hz"))
    blocks, sheets = _of_records(load_motions(records, stated, processing), rotd=bool(form.text("rotd")))
    if soil is not None:
        motion = outcrop_motion(records[0], stated, processing, form.text("component"), form.number("pga"))
        soil_blocks, soil_sheets = _of_column(form, soil, motion)
        blocks, sheets = blocks + soil_blocks, sheets | soil_sheets
    elif form.text("pga"):
        raise InputError(_("Only the input to a soil column is scaled. Add a column, or clear this."), key="pga")
    if form.action == "workbook":
        return download("record.xlsx", partial(write_workbook, sheets, right_to_left=is_right_to_left()))
    return {"blocks": render_blocks(blocks)}


def _of_records(motions: Sequence[Motion], rotd: bool) -> Findings:
    measures, spectra = measures_table(motions), spectra_table(motions, _PERIODS_S, rotd=rotd)
    titles = {
        "file": _("File"),
        "component": _("Component"),
        "dt_s": _("Time step (s)"),
        "pga_g": "PGA (g)",
        "pgv_cm_s": "PGV (cm/s)",
        "arias_m_s": _("Arias intensity (m/s)"),
        "d5_95_s": _("Duration, 5% to 95% (s)"),
    }
    blocks: list[Block] = [
        _table(measures, titles),
        Heading(_("Traces of the record")),
        histories_plot(motions),
        Heading(_("Response spectra at 5% damping")),
        spectra_plot(spectra),
    ]
    return blocks, {"measures": measures, "spectra": spectra}


def _of_column(form: Form, path: Path, motion: Motion) -> Findings:
    from_logs = form.text("soil_kind") != "profile"
    depth_m = form.number("bedrock_depth_m")
    profile = read_profile(
        borehole_profile(path, form.text("borehole"), bedrock_depth_m=depth_m) if from_logs else path
    )
    analysis = Analysis(form.text("method") or Analysis.method)
    response, spectrum = analyse(profile, motion, analysis, _PERIODS_S, Randomisation())
    title = _("{record}: {method} response", record=motion.label, method=_(METHODS[analysis.method]))
    peaks = _(
        "PGA is {rock:.3f} g on the rock outcrop and {surface:.3f} g at the surface.",
        rock=motion.pga_g,
        surface=response.surface.pga_g,
    )
    layers = column_table(profile)
    titles = {"thickness_m": _("Thickness (m)"), "vs_m_s": "Vs (m/s)", "curve": _("Soil curve")}
    blocks: list[Block] = [
        Heading(_("Response of the soil column")),
        Paragraph(peaks),
        response_plot(title, motion, response),
        _table(layers, titles),
    ]
    return blocks, {"surface_spectrum": spectrum, "with_depth": layer_table(response), "profile": layers}


def _table(frame: pd.DataFrame, titles: dict[str, str]) -> Table:
    return Table("", list(titles.values()), list(frame[list(titles)].itertuples(index=False)))


def _groups() -> list[Group]:
    records = [
        Field("records", _("Accelerogram files"), "files", _("PEER AT2, BHRC V1, ESM, or plain columns.")),
        Field("rotd", _("Add RotD50 and RotD100 of each horizontal pair"), "check"),
    ]
    layouts = {"": "—", "columns": _("A component in each column"), "rows": _("One record, line after line")}
    plain = [
        Field("unit", _("Unit"), options={"": "—", "g": "g", "cm/s2": "cm/s²", "m/s2": "m/s²"}, flag="--unit"),
        Field("dt_s", _("Time step (s)"), flag="--dt"),
        Field("layout", _("Layout"), options=layouts, flag="--layout"),
        Field("skip_lines", _("Lines to skip"), flag="--skip-lines"),
    ]
    processing = [
        Field("highpass_hz", _("High-pass corner (Hz)"), flag="--highpass"),
        Field("lowpass_hz", _("Low-pass corner (Hz)"), flag="--lowpass"),
        Field("baseline", _("Degree of the baseline"), hint=_("A polynomial to remove."), flag="--baseline"),
    ]
    kinds = {"logs": _("Borehole logs with SPT"), "profile": _("Layers with Vs and curves")}
    methods = {name: _(label) for name, label in METHODS.items()}
    soil = [
        Field("soil", _("Borehole or profile"), "file", _("A workbook or a CSV file, with a row for each layer.")),
        Field("soil_kind", _("The file holds"), options=kinds, wide=True),
        Field("borehole", _("Borehole"), "text", _("If the file has several.")),
        Field("bedrock_depth_m", _("Depth of the rock (m)"), hint=_("For logs that end in soil.")),
        Field("method", _("Method of analysis"), options=methods, default=Analysis.method),
        Field("pga", _("Scale to PGA (g)"), flag="--pga"),
        Field("component", _("Component"), "code", _("Blank for the first horizontal."), flag="--component"),
    ]
    return [
        Group(_("The record"), records),
        Group(_("For a file of plain columns"), plain, folded=True),
        Group(_("Filtering"), processing, folded=True),
        Group(_("Soil column (optional)"), soil, _("The first record is taken as the motion of a rock outcrop.")),
    ]
