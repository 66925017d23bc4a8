"""A borehole's log as the soil profile of a response analysis."""

import pandas as pd

from larzeh.errors import InputError, suggest
from larzeh.i18n import _, some_names
from larzeh.io.borehole_columns import DEEPEST_M
from larzeh.io.boreholes import column_table, read_boreholes
from larzeh.io.tables import Source
from larzeh.soil.column import ColumnSettings, soil_column, warn_about_columns, warn_about_weights
from larzeh.soil.correlations import DEFAULT_CORRELATIONS, correlations
from larzeh.soil.velocity import velocity_profiles
from larzeh.text import fold


def borehole_profile(
    logs: Source, borehole: str | None = None, *, bedrock_depth_m: float | None = None
) -> pd.DataFrame:
    """Return one borehole of a sheet of logs as the profile that `site_response` reads.

    Velocities, curves and rock are the defaults of a study's [boreholes]. The name may be left out where the sheet
    has only one borehole.
    """
    if bedrock_depth_m is not None and not 0 < bedrock_depth_m <= DEEPEST_M:
        message = _("The depth of the rock must be above 0 and at most {most:g} m.", most=DEEPEST_M)
        raise InputError(message, key="bedrock_depth_m")
    settings = ColumnSettings(bedrock_depth_m=bedrock_depth_m)
    found = read_boreholes(logs, find_curve=settings.find_curve)
    names = [each.name for each in found]
    if borehole is None and len(found) > 1:
        raise InputError(
            _("The sheet has several boreholes: {names}. Name one.", names=some_names(names)), key="borehole"
        )
    chosen = [each for each in found if borehole is None or fold(each.name) == fold(borehole)]
    if not chosen:
        hint = suggest(borehole or "", names)
        raise InputError(_("There is no borehole '{name}'. {hint}", name=borehole, hint=hint), key="borehole")
    profiles = velocity_profiles(chosen, correlations(DEFAULT_CORRELATIONS))
    warn_about_columns(profiles, settings)
    warn_about_weights(chosen, settings.assumptions)
    return column_table(soil_column(profiles[0], settings))
