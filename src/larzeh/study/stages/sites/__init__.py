"""The [sites] stage: where shaking is computed, and on what ground."""

from collections.abc import Iterator

import pandas as pd

from larzeh.codes.standard2800 import soil_types
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import Output, TableOutput
from larzeh.study.stage import Stage, Study
from larzeh.study.stages.sites.reading import StudySites, read_sites
from larzeh.study.stages.sites.section import SitesSection


def prepare(section: SitesSection, study: Study) -> StudySites:
    return read_sites(section)


def outputs(sites: StudySites, result: None) -> Iterator[Output]:
    columns = {"vs30": sites.vs30, "soil_type": soil_types(sites.vs30), "z2pt5": sites.z2pt5}
    yield TableOutput(
        "site_conditions", pd.DataFrame({"site": sites.ids, "lon": sites.lon, "lat": sites.lat} | columns)
    )


def chapter(sites: StudySites, result: None) -> Chapter:
    from larzeh.report.chapters.sites import sites_chapter

    return sites_chapter(sites)


STAGE: Stage[StudySites, None] = Stage(
    name="sites", section=SitesSection, prepare=prepare, outputs=outputs, chapter=chapter
)
