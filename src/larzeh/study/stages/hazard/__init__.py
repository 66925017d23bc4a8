"""[hazard]: probabilistic hazard curves, maps, spectra and design earthquakes."""

from larzeh.report.blocks import Chapter
from larzeh.study.stage import Stage
from larzeh.study.stages.hazard.job import HazardJob, prepare
from larzeh.study.stages.hazard.results import HazardResult, compute
from larzeh.study.stages.hazard.section import HazardSection
from larzeh.study.stages.hazard.tables import outputs

__all__ = ["STAGE", "HazardJob", "HazardResult"]


def _chapter(job: HazardJob, result: HazardResult) -> Chapter:
    from larzeh.report.chapters.hazard import chapter

    return chapter(job, result)


STAGE: Stage[HazardJob, HazardResult] = Stage(
    name="hazard", section=HazardSection, prepare=prepare, compute=compute, outputs=outputs, chapter=_chapter
)
