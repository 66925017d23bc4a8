"""The [damage] stage: damage and its consequences by scenario, the yearly collapse rate, and retrofits."""

from larzeh.report.blocks import Chapter
from larzeh.study.stage import Stage
from larzeh.study.stages.damage.files import outputs
from larzeh.study.stages.damage.job import DamageJob, prepare
from larzeh.study.stages.damage.results import DamageResult, compute
from larzeh.study.stages.damage.section import DamageSection


def chapter(job: DamageJob, result: DamageResult) -> Chapter:
    from larzeh.report.chapters.damage import damage_chapter

    return damage_chapter(job, result)


STAGE: Stage[DamageJob, DamageResult] = Stage(
    name="damage", section=DamageSection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
