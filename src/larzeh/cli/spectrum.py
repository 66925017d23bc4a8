"""`larzeh spectrum`"""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.console import say
from larzeh.cli.number_option import number_option
from larzeh.cli.output import CsvOption, OutOption, save, save_plot, show
from larzeh.errors import InputError
from larzeh.i18n import _


def command(
    city: Annotated[str | None, typer.Option(help="In Persian; the main cities in English too.")] = None,
    province: Annotated[str | None, typer.Option(help="For a name that several provinces have.")] = None,
    zone: Annotated[float | None, number_option(help="1 (very high hazard) to 4 (low), in place of a city.")] = None,
    soil: Annotated[str | None, typer.Option(help="I, II, III or IV; also V in the 5th edition.")] = None,
    vs30: Annotated[float | None, number_option("--vs30", help="In m/s, in place of the soil type.")] = None,
    edition: Annotated[float | None, number_option(help="3, 4 or 5. It is 4 unless Ss and S1 are given.")] = None,
    ss: Annotated[float | None, number_option("--ss", help="Ss in g, from the 5th edition's map.")] = None,
    s1: Annotated[float | None, number_option("--s1", help="S1 in g, from the 5th edition's map.")] = None,
    periods: Annotated[str | None, typer.Option(help="In seconds, such as 0.2,1.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Save a plot as .png.")] = None,
    etabs: Annotated[Path | None, typer.Option(help="Save the text that ETABS and SAP2000 import.")] = None,
    csv: CsvOption = False,
    out: OutOption = None,
) -> None:
    """The design spectrum of Standard 2800 for a city or zone."""
    from larzeh.codes.cities import design_code, find_city
    from larzeh.io.etabs import write_etabs
    from larzeh.io.numbers import parse_numbers
    from larzeh.quick.spectrum import chosen_soil, fine_periods_s, spectrum_table

    code = design_code(
        city=city,
        province=province,
        zone=_whole(zone, "--zone"),
        edition=_whole(edition, "--edition"),
        ss_g=ss,
        s1_g=s1,
    )
    soil_type = chosen_soil(code, soil, vs30)
    table = spectrum_table(code, soil_type, None if periods is None else parse_numbers(periods, key="--periods"))
    fine_s = fine_periods_s(code, soil_type)
    if plot is not None:
        from larzeh.report.chapters.code_spectrum import code_spectrum_plot

        save_plot(plot, code_spectrum_plot(code, soil_type, fine_s))
    if etabs is not None:
        save(etabs, lambda path: write_etabs(path, fine_s, code.sa_g(fine_s, soil_type)))
    show(table, csv, out, code.label(soil_type))
    if not csv:
        if city is not None:
            # Many small places share a name, and the one meant may not be the one listed.
            place = find_city(city, province)
            say(_("The code's table lists {city} in the province of {province}.", city=city, province=place.province))
        say(code.caveats()[0])


def _whole(number: float | None, option: str) -> int | None:
    if number is not None and not number.is_integer():
        raise InputError(_("'{value}' is not a whole number. Give a whole number.", value=number), key=option)
    return None if number is None else int(number)
