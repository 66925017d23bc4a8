"""How a scenario is marked in any chapter's figures."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import shapely

from larzeh.report.blocks import Overlay
from larzeh.report.colours import PALETTE

if TYPE_CHECKING:
    from larzeh.study.stages.scenarios.computing import Shaking
    from larzeh.study.stages.scenarios.reading import StudyScenario

_MOST_SCENARIOS_DRAWN = 6


def fault_overlays(scenarios: Sequence[StudyScenario]) -> list[Overlay]:
    """The line above each rupture's top edge, with its name."""
    return [Overlay("fault", shapely.LineString(each.surface.top_edge()), each.label) for each in scenarios]


def leading_scenarios(shaking: Shaking) -> list[int]:
    """The few strongest, in the study's order: a figure of a whole layer of faults would be unreadable."""
    return sorted(_strongest_first(shaking)[:_MOST_SCENARIOS_DRAWN])


def scenario_colours(shaking: Shaking) -> dict[int, str]:
    """A colour for each scenario, the same in every figure. Only the weakest of many share one."""
    return dict(zip(_strongest_first(shaking), cycle(PALETTE)))


def _strongest_first(shaking: Shaking) -> list[int]:
    """By how near each scenario comes to the envelope, at any site and in any measure."""
    return [int(index) for index in np.lexsort((-shaking.greatest[:, 0], -shaking.nearness))]
