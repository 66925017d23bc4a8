"""How a scenario is marked in any chapter's figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import shapely

from larzeh.report.blocks import Overlay
from larzeh.report.colours import PALETTE

if TYPE_CHECKING:
    from larzeh.study.stages.scenarios.computing import ScenarioJob
    from larzeh.study.stages.scenarios.reading import StudyScenario


def fault_overlays(scenarios: Sequence[StudyScenario]) -> list[Overlay]:
    """The line above each rupture's top edge, with its name."""
    return [Overlay("fault", shapely.LineString(each.surface.top_edge()), each.label) for each in scenarios]


def scenario_colours(job: ScenarioJob) -> list[str]:
    """A colour for each scenario, the same in every figure."""
    return [PALETTE[index % len(PALETTE)] for index in range(len(job.scenarios))]
