"""The [sites] stage: where shaking is computed, and on what ground."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from larzeh import spill
from larzeh.codes.standard2800 import soil_types
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import LongTable, Output
from larzeh.study.stage import Stage, Study
from larzeh.study.stages.sites.reading import StudySites, read_sites
from larzeh.study.stages.sites.section import SitesSection


def prepare(section: SitesSection, study: Study) -> StudySites:
    return read_sites(section)


def outputs(sites: StudySites, result: None) -> Iterator[Output]:
    yield LongTable("site_conditions", partial(_conditions, sites))


def _conditions(sites: StudySites) -> Iterator[pd.DataFrame]:
    for some in map(sites.take, spill.blocks(len(sites), 6)):
        columns = {"vs30": some.vs30, "soil_type": soil_types(some.vs30), "z2pt5": some.z2pt5}
        yield pd.DataFrame({"site": some.ids, "lon": some.lon, "lat": some.lat} | columns)


def chapter(sites: StudySites, result: None) -> Chapter:
    from larzeh.report.chapters.sites import sites_chapter

    return sites_chapter(sites)


STAGE: Stage[StudySites, None] = Stage(
    name="sites", section=SitesSection, prepare=prepare, outputs=outputs, chapter=chapter
)
