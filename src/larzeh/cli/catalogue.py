"""`larzeh catalogue`"""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.output import CsvOption, OutOption, SheetOption, show
from larzeh.errors import InputError
from larzeh.i18n import _


def command(
    files: Annotated[list[Path], typer.Argument(help="ComCat, ISC-GEM, NOAA, IRSC or your own sheet; the best first.")],
    centre: Annotated[str | None, typer.Option(help="Of the circle to keep, as LON,LAT.")] = None,
    radius_km: Annotated[str | None, typer.Option(help="Of the circle to keep.")] = None,
    polygon: Annotated[Path | None, typer.Option(help="A GIS layer with the region to keep.")] = None,
    max_depth_km: Annotated[str | None, typer.Option(help="Leave out deeper events.")] = None,
    to_mw: Annotated[bool, typer.Option("--to-mw", help="Add the column mw. Every other step does so too.")] = False,
    convert: Annotated[list[str] | None, typer.Option(help="Your relation to Mw, as TYPE:SLOPE:INTERCEPT.")] = None,
    decluster: Annotated[str | None, typer.Option(help="gardner_knopoff, uhrhammer or none.")] = None,
    keep_foreshocks: Annotated[bool, typer.Option("--keep-foreshocks", help="Windows reach forward only.")] = False,
    table: Annotated[str, typer.Option(help="events, completeness or recurrence.")] = "events",
    min_magnitude: Annotated[str | None, typer.Option(help="The least Mw to fit.")] = None,
    completeness: Annotated[str | None, typer.Option(help="In place of Stepp's, such as 1973:4.8,1900:6.")] = None,
    historical: Annotated[str | None, typer.Option(help="The historical part, as YEAR:MAGNITUDE.")] = None,
    max_magnitude: Annotated[str | None, typer.Option(help="Mmax, or the name of its estimator.")] = None,
    magnitude_type: Annotated[str | None, typer.Option(help="The scale of magnitudes that state none.")] = None,
    calendar: Annotated[str | None, typer.Option(help="gregorian or jalali, where the dates leave doubt.")] = None,
    sheet: SheetOption = None,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """List, merge, cut and decluster earthquake catalogues, and fit their recurrence."""
    from larzeh.io.numbers import parse_numbers
    from larzeh.quick.catalogue import read_catalogue

    since = ("year", "magnitude")
    frame = read_catalogue(
        files,
        centre=centre and parse_numbers(centre, key="--centre"),
        radius_km=radius_km,
        polygon=polygon,
        max_depth_km=max_depth_km,
        to_mw=to_mw,
        conversions=convert and [_fields(text, ("type", "slope", "intercept"), "--convert") for text in convert],
        decluster=decluster,
        foreshocks=False if keep_foreshocks else None,
        table=table,
        min_magnitude=min_magnitude,
        completeness=completeness and [_fields(text, since, "--completeness") for text in completeness.split(",")],
        historical=historical and _fields(historical, since, "--historical"),
        max_magnitude=max_magnitude,
        magnitude_type=magnitude_type,
        calendar=calendar,
        sheet=sheet,
    )
    show(frame, csv, out)


def _fields(text: str, names: tuple[str, ...], option: str) -> dict[str, str]:
    values = text.split(":")
    if len(values) != len(names):
        raise InputError(_("Write '{value}' in the form {form}.", value=text, form=":".join(names).upper()), key=option)
    return dict(zip(names, values, strict=True))
