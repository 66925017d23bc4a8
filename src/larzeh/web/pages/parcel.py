"""The verdict for one parcel, from a typed-in fault or from a click on a map of zones."""

from typing import Any

import shapely
from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from larzeh.codes.fault_zone.cautions import cautions
from larzeh.codes.fault_zone.parcels import BUILDING_FIELDS
from larzeh.codes.fault_zone.rules import hazard_class
from larzeh.codes.fault_zone.terms import TERMS, term
from larzeh.codes.fault_zone.zones import ZoneMap
from larzeh.errors import InputError
from larzeh.examples import copy_example
from larzeh.i18n import N_, _
from larzeh.io.fault_zones import read_zone_map
from larzeh.io.numbers import parse_number, read_degrees
from larzeh.io.parcel_columns import FAULT_NAMES, read_defaults
from larzeh.quick.parcel import check_parcel
from larzeh.report.blocks import Block, Map, MapField, Note, Overlay
from larzeh.report.chapters.parcel_sheet import detail_blocks, sheet_report, verdict_blocks
from larzeh.report.chapters.site_plan import CLASS_COLOURS
from larzeh.report.html import render_blocks, render_html
from larzeh.report.word import write_word
from larzeh.report.zoomable_maps import map_data
from larzeh.web.fields import Field, Group
from larzeh.web.forms import Form, Submitted
from larzeh.web.pages.tool import Answer, tool_page
from larzeh.web.responses import REPORT_HEADERS, download

router = APIRouter()

_PRACTICE = N_("These zones are illustrative. They are not Tehran's official zones and must not be used for a permit.")
_PRINT = "<script>addEventListener('load', () => document.fonts.ready.then(() => print()))</script></body>"


@router.api_route("/parcel", methods=["GET", "POST"])
def parcel(form: Submitted) -> Response:
    return tool_page("parcel.html", form, _groups(), _answer)


def _answer(form: Form) -> Answer:
    fault = {name: form.text(name) for name in FAULT_NAMES}
    zone_map = _zone_map(form, fault)
    result: dict[str, Any] = {"map": zone_map and map_data(_zones_as_map(zone_map))}
    caveat = _(_PRACTICE) if form.text("practice") else ""
    result["caveat"] = caveat
    if form.action == "map":
        return result
    # A fault in the building's fields must not take the map away.
    with form.attempt():
        if zone_map:
            result["place"] = _place(form)
        # With a map, the typed fault has gone to the zones that describe none.
        fields = {name: form.text(name) for name in ("id", "lon", "lat", *BUILDING_FIELDS)}
        assessment = check_parcel(fields if zone_map else fields | fault, zone_map)
        if form.action in ("print", "word"):
            report = sheet_report([assessment], zone_map, about=caveat)
            if form.action == "word":
                return download("parcel.docx", lambda path: write_word(report, path))
            return HTMLResponse(render_html(report).replace("</body>", _PRINT), headers=REPORT_HEADERS)
        verdict, *summary = verdict_blocks(assessment)
        notes: list[Block] = [Note(text, "warning") for text in cautions(assessment).values()]
        result["verdict"] = render_blocks([verdict])
        result["blocks"] = render_blocks([*notes, *summary, *detail_blocks(assessment)])
    return result


def _place(form: Form) -> list[float]:
    """Latitude and longitude, for the map's pin."""
    place = []
    for name in ("lat", "lon"):
        text = form.text(name)
        if text is None:
            raise InputError(_("Click the parcel on the map, or type its longitude and latitude."), key=name)
        degrees = read_degrees(text)
        place.append(parse_number(text, key=name) if degrees is None else degrees)
    return place


def _zone_map(form: Form, fault: dict[str, str | None]) -> ZoneMap | None:
    zones, traces = form.file("zones"), form.file("traces")
    if form.text("practice"):
        if zones or traces:
            raise InputError(_("Use either the practice zones or your own files, not both."), key="practice")
        folder = copy_example("tehran-parcels", form.folder / "practice").parent
        zones, traces = folder / "illustrative-zones.geojson", folder / "illustrative-traces.geojson"
    defaults = read_defaults(fault) if zones or traces else None
    return read_zone_map(
        zones, traces, half_width_m=form.number("half_width_m"), crs=form.text("crs"), defaults=defaults
    )


def _zones_as_map(zone_map: ZoneMap) -> Map:
    found = [zone.displacement for zone in zone_map.zones]
    classes = [term("class", hazard_class(each.max_m, each.design_m)) for each in found]
    colours = {term("class", key): colour for key, colour in CLASS_COLOURS.items() if key != "outside"}
    traces = [Overlay("fault", shapely.GeometryCollection(list(zone_map.traces)))] if len(zone_map.traces) else []
    return Map("", zone_map.outlines, [MapField(_("Hazard class"), classes, colours)], traces)


def _choice(name: str, label: str, kind: str = "", wide: bool = False) -> Field:
    """Nothing is chosen beforehand: an answer that the officer did not give must not reach a verdict."""
    options = {key: term(kind or name, key) for key in TERMS[kind or name]}
    return Field(name, label, options={"": "—"} | options, wide=wide)


def _groups() -> list[Group]:
    formats = _("GeoJSON, GeoPackage, KML, or a shapefile, zipped or with all its parts.")
    place = [
        Field("zones", _("Official zones"), "files", formats),
        Field("traces", _("Fault traces"), "files"),
        Field("practice", _("Practise on illustrative zones in north Tehran"), "check"),
        Field("half_width_m", _("Half-width (m)"), hint=_("For traces with no official zones.")),
        Field("crs", _("Coordinate system"), "code", _("If the file states none: EPSG:32639")),
        Field("lon", _("Longitude")),
        Field("lat", _("Latitude")),
    ]
    given = [
        Field("max_displacement_m", _("Maximum displacement D (m)")),
        Field("design_displacement_m", _("Design displacement d (m)")),
    ]
    described = [
        _choice("mechanism", _("Mechanism")),
        Field("fault_length_km", _("Length of the fault (km)")),
        Field("fault_width_km", _("Width down dip (km)")),
        Field("slip_mm_yr", _("Slip rate (mm/yr)")),
        Field("b", _("Gutenberg-Richter b")),
        Field("mmax", _("Greatest magnitude, Mmax")),
    ]
    assumed = [
        Field("dip", _("Dip (degrees)")),
        Field("rake", _("Rake (degrees)"), hint=_("90 is reverse, 0 is strike-slip.")),
        Field("cover_factor", _("Soil cover factor"), hint=_("From your own study; 1 if blank.")),
        Field("return_period", _("Return period (years)"), hint=_("475 if blank.")),
        _choice("recurrence_law", _("Recurrence law"), "law"),
        Field("mmin", _("Least magnitude, Mmin")),
        Field("shear_modulus_pa", _("Shear modulus (Pa)")),
    ]
    building = [
        Field("id", _("Parcel number"), "text"),
        _choice("importance", _("Importance of the building")),
        Field("storeys", _("All storeys"), hint=_("Count the basements too.")),
        Field("length_m", _("Longer side (m)")),
        _choice("measures", _("Measures of the guideline")),
        _choice("trench", _("Trench")),
        Field("setback_m", _("Setback from the fault (m)"), hint=_("If the trench found one.")),
    ]
    details = [
        Field("gap_m", _("Gap to soil and neighbours (m)")),
        _choice("foundation", _("Type of foundation")),
        Field("fill_m", _("Granular fill (m)")),
        Field("membranes", _("Geomembranes"), options={"": "—", "true": _("yes"), "false": _("no")}),
        Field("planning_storeys", _("Storeys that town planning allows")),
    ]
    return [
        Group(_("The fault"), given, _("Give its displacements, describe it, or load a map of zones.")),
        Group(_("Describe the fault"), described, folded=True),
        Group(_("Load zones and click the map"), place, folded=True),
        Group(_("More about the fault"), assumed, folded=True),
        Group(_("The building"), building),
        Group(_("Details of the design"), details, _("What is left blank is for the engineer to confirm."), True),
    ]
