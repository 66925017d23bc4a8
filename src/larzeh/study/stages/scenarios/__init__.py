"""The [[scenarios]] stage: the shaking of given earthquakes, and their envelope."""

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.report.blocks import Chapter
from larzeh.study.stage import Run, Stage, Study
from larzeh.study.stages import ground_motion, sites
from larzeh.study.stages.scenarios.cautions import warn_of_doubts
from larzeh.study.stages.scenarios.computing import ScenarioJob, Shaking, compute_shaking
from larzeh.study.stages.scenarios.reading import read_scenarios
from larzeh.study.stages.scenarios.results import outputs
from larzeh.study.stages.scenarios.section import ScenarioSection

# At this size the result files take about 8 GB.
MOST_VALUES = 200_000_000
_OTHER_COLUMNS = 8


def prepare(sections: list[ScenarioSection], study: Study) -> ScenarioJob:
    scenarios = read_scenarios(sections)
    motion = study.inputs(ground_motion.STAGE)
    job = ScenarioJob(scenarios, study.inputs(sites.STAGE), motion.model_set, motion.measures)
    values = len(job.sites) * (len(scenarios) + 1) * (len(job.measures) + _OTHER_COLUMNS)
    if values > MOST_VALUES:
        raise InputError(
            _(
                "{sites:,} sites, {scenarios:,} scenarios and {measures} measures make tables of {values:,} values; "
                "the limit is {limit:,}. Give fewer of one of them, or split the study.",
                sites=len(job.sites),
                scenarios=len(scenarios),
                measures=len(job.measures),
                values=values,
                limit=MOST_VALUES,
            )
        )
    warn_of_doubts(scenarios, job.sites, job.model_set)
    return job


def compute(job: ScenarioJob, run: Run) -> Shaking:
    return compute_shaking(job, run.map)


def chapter(job: ScenarioJob, shaking: Shaking) -> Chapter:
    from larzeh.report.chapters.scenarios import scenarios_chapter

    return scenarios_chapter(job, shaking)


STAGE: Stage[ScenarioJob, Shaking] = Stage(
    name="scenarios", section=list[ScenarioSection], prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
