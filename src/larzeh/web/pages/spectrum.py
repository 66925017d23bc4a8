"""The spectrum of Standard 2800 for a city and a soil."""

from functools import partial

from fastapi import APIRouter, Response

from larzeh.codes.cities import design_code, place_names
from larzeh.codes.standard2800 import SOIL_TYPES, zone_acceleration_g
from larzeh.i18n import _, is_right_to_left
from larzeh.io.etabs import write_etabs
from larzeh.io.writers import write_csv
from larzeh.quick.spectrum import chosen_soil, fine_periods_s, spectrum_table
from larzeh.report.blocks import Block, Note, Table
from larzeh.report.chapters.code_spectrum import code_spectrum_plot
from larzeh.report.html import render_blocks
from larzeh.web.fields import Field, Group
from larzeh.web.forms import Form, Submitted
from larzeh.web.pages.tool import Answer, tool_page
from larzeh.web.responses import download

router = APIRouter()


@router.api_route("/spectrum", methods=["GET", "POST"])
def spectrum(form: Submitted) -> Response:
    return tool_page("spectrum.html", form, _groups(), _answer)


def _answer(form: Form) -> Answer:
    code = design_code(
        city=form.text("city"),
        province=form.text("province"),
        zone=form.whole("zone"),
        edition=form.whole("edition"),
        ss_g=form.number("ss_g"),
        s1_g=form.number("s1_g"),
    )
    soil = chosen_soil(code, form.text("soil"), form.number("vs30"))
    table, fine_s = spectrum_table(code, soil), fine_periods_s(code, soil)
    stem = f"standard2800-edition{code.edition}" + (f"-zone{code.zone}" if code.zone else "") + f"-soil{soil}"
    if form.action == "etabs":
        return download(f"{stem}.txt", lambda path: write_etabs(path, fine_s, code.sa_g(fine_s, soil)))
    if form.action == "csv":
        return download(f"{stem}.csv", partial(write_csv, table))
    rows = [(f"{period_s:g}", f"{sa_g:.4f}") for period_s, sa_g in table.itertuples(index=False)]
    blocks: list[Block] = [
        code_spectrum_plot(code, soil, fine_s),
        Note(_("Elastic, at 5% damping, with neither the importance factor nor the behaviour factor.")),
        Note(code.caveats()[0], "warning"),
        Table("", [_("Period (s)"), _("Spectral acceleration (g)")], rows),
    ]
    return {"blocks": render_blocks(blocks)}


def _groups() -> list[Group]:
    cities, provinces = (
        [name for name in names if not (is_right_to_left() and name.isascii())] for names in place_names()
    )
    zones = {
        str(zone): _("Zone {zone}: A = {acceleration:g} g", zone=zone, acceleration=zone_acceleration_g(zone))
        for zone in (1, 2, 3, 4)
    }
    soils = {soil: _("Type {soil}", soil=soil) for soil in SOIL_TYPES} | {"V": _("Type V (5th edition)")}
    editions = {"4": _("4th edition"), "3": _("3rd edition"), "5": _("5th edition")}
    place = [
        Field("city", _("City"), "text", _("In Persian; the main cities in English too."), suggestions=cities),
        Field("province", _("Province"), "text", _("Only where several share the name."), suggestions=provinces),
        Field("zone", _("Or the seismic zone"), options={"": "—"} | zones),
        Field("edition", _("Edition"), options=editions),
    ]
    ground = [Field("soil", _("Soil type"), options={"": "—"} | soils), Field("vs30", _("Or Vs30 (m/s)"))]
    mapped = [Field("ss_g", "Ss (g)"), Field("s1_g", "S1 (g)")]
    note = _("The 5th edition takes these from its maps, in place of a city or zone.")
    return [
        Group(_("The place"), place),
        Group(_("The soil"), ground),
        Group(_("Values for the 5th edition"), mapped, note, folded=True),
    ]
