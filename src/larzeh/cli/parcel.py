"""`larzeh parcel`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from larzeh.cli.output import CsvOption, OutOption, SheetOption
from larzeh.errors import InputError, Problem

_BUILDING = "The building (with ROWS: defaults for blank cells)"
_FAULT = "The fault (with ROWS or a map: defaults for blank cells)"
_MAP = "The map"


def _option(panel: str, text: str) -> Any:
    return typer.Option(help=text, rich_help_panel=panel, metavar="VALUE", show_default=False)


def _layer(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel=_MAP, metavar="LAYER", show_default=False)


def command(
    context: typer.Context,
    rows: Annotated[Path | None, typer.Argument(help="A table or GIS layer. Without it, use the options.")] = None,
    importance: Annotated[str | None, _option(_BUILDING, "low, medium, high or very_high.")] = None,
    storeys: Annotated[str | None, _option(_BUILDING, "All storeys, basements included.")] = None,
    length_m: Annotated[str | None, _option(_BUILDING, "The longer side at foundation level.")] = None,
    measures: Annotated[str | None, _option(_BUILDING, "general or special.")] = None,
    trench: Annotated[str | None, _option(_BUILDING, "none, clear or fault_found.")] = None,
    setback_m: Annotated[str | None, _option(_BUILDING, "Distance from the fault that the trench found.")] = None,
    gap_m: Annotated[str | None, _option(_BUILDING, "Gap to the soil and to neighbours.")] = None,
    foundation: Annotated[str | None, _option(_BUILDING, "mat, piled_mat, strip or isolated.")] = None,
    fill_m: Annotated[str | None, _option(_BUILDING, "Thickness of the granular fill.")] = None,
    membranes: Annotated[str | None, _option(_BUILDING, "Clause 10's geomembranes: true or false.")] = None,
    planning_storeys: Annotated[str | None, _option(_BUILDING, "The town-planning limit on all storeys.")] = None,
    max_displacement_m: Annotated[str | None, _option(_FAULT, "D, if known.")] = None,
    design_displacement_m: Annotated[str | None, _option(_FAULT, "d, if known.")] = None,
    mechanism: Annotated[str | None, _option(_FAULT, "strike_slip, reverse, normal or any.")] = None,
    fault_length_km: Annotated[str | None, _option(_FAULT, "The length that can rupture.")] = None,
    fault_width_km: Annotated[str | None, _option(_FAULT, "Down dip.")] = None,
    slip_mm_yr: Annotated[str | None, _option(_FAULT, "The slip rate.")] = None,
    b: Annotated[str | None, _option(_FAULT, "The region's Gutenberg-Richter b.")] = None,
    mmax: Annotated[str | None, _option(_FAULT, "The fault's greatest magnitude.")] = None,
    dip: Annotated[str | None, _option(_FAULT, "In degrees.")] = None,
    rake: Annotated[str | None, _option(_FAULT, "In degrees; 90 is reverse.")] = None,
    cover_factor: Annotated[str | None, _option(_FAULT, "For soil cover, from your own study; 1 if not given.")] = None,
    return_period: Annotated[str | None, _option(_FAULT, "In years; 475 if not given.")] = None,
    recurrence_law: Annotated[str | None, _option(_FAULT, "bounded (the default) or plain.")] = None,
    mmin: Annotated[str | None, _option(_FAULT, "4 if not given.")] = None,
    shear_modulus_pa: Annotated[str | None, _option(_FAULT, "3e10 if not given.")] = None,
    zones: Annotated[Path | None, _layer("The official zone polygons.")] = None,
    traces: Annotated[Path | None, _layer("Fault traces.")] = None,
    footprints: Annotated[Path | None, _layer("Buildings' footprints, with the parcels' ids.")] = None,
    half_width_m: Annotated[str | None, _option(_MAP, "With traces alone: the zone's width on each side.")] = None,
    lon: Annotated[str | None, _option(_MAP, "One parcel's longitude.")] = None,
    lat: Annotated[str | None, _option(_MAP, "One parcel's latitude.")] = None,
    crs: Annotated[str | None, _option(_MAP, "The system of ROWS, such as EPSG:32639.")] = None,
    zones_crs: Annotated[str | None, _option(_MAP, "The system of zones and traces that state none.")] = None,
    parcel_id: Annotated[str | None, typer.Option("--id", help="The one parcel of ROWS to check, or a name.")] = None,
    probabilistic: Annotated[bool, typer.Option("--probabilistic", help="Add clause 4-2's cross-check.")] = False,
    report: Annotated[Path | None, typer.Option(help="Save the printable sheets as .html or .docx.")] = None,
    sheet: SheetOption = None,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """What may be built on a parcel in a fault zone; or, given only a fault, its displacements."""
    from larzeh.cli.parcel_output import Presentation, present_displacement, present_parcels
    from larzeh.codes.fault_zone.parcels import BUILDING_FIELDS
    from larzeh.i18n import _
    from larzeh.io import parcels as reading
    from larzeh.io.fault_zones import read_zone_map
    from larzeh.io.numbers import parse_number
    from larzeh.io.parcel_columns import FAULT_NAMES, read_defaults

    building, fault = (
        {name: context.params[name] for name in names if context.params[name] is not None}
        for names in (BUILDING_FIELDS, FAULT_NAMES)
    )
    presentation = Presentation(csv, out, report, probabilistic)
    for name in ("lon", "lat") if rows else ("footprints", "crs", "sheet"):
        if context.params[name] is not None:
            message = (
                _("This is for one parcel, not a file. Remove it.") if rows else _("This needs a file of parcels.")
            )
            raise InputError(message, key=_as_option(name))
    try:
        defaults = read_defaults(building | fault)
        width_m = None if half_width_m is None else parse_number(half_width_m, key="half_width_m")
        zone_map = read_zone_map(zones, traces, half_width_m=width_m, crs=zones_crs, defaults=defaults)
        if rows is not None:
            parcels = reading.read_parcels(
                rows, zone_map, footprints=footprints, crs=crs, sheet=sheet, defaults=defaults
            )
            parcels = parcels if parcel_id is None else reading.find_parcel(parcels, parcel_id)
        elif fault and not (building or zone_map or lon or lat):
            present_displacement(reading.read_typed_displacement(fault), presentation)
            return
        else:
            fields = {"id": parcel_id, "lon": lon, "lat": lat} | building | ({} if zone_map else fault)
            parcels = reading.read_typed_parcel(fields, zone_map)
    except InputError as error:
        raise InputError(map(_naming_option, error.problems), omitted=error.omitted) from None
    present_parcels(parcels, zone_map, presentation)


def _as_option(name: str) -> str:
    return "--" + name.replace("_", "-")


def _naming_option(problem: Problem) -> Problem:
    """A fault that lies in no file lies in an option."""
    name = problem.column or problem.key
    return problem if problem.file or not name else Problem(problem.message, key=_as_option(name))
