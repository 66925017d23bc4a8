"""Choosing the records most like a design earthquake."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from larzeh.i18n import _, listed
from larzeh.notices import warn
from larzeh.records.motion import Recording
from larzeh.records.suite import DesignEarthquake

# Each of these is one unit of misfit. They are larzeh's own choice, not a published rule.
MAGNITUDE_UNIT = 0.5
DISTANCE_UNIT = np.log(2)
SHAPE_UNIT = 0.25

_FAR_OFF_UNITS = 2
# Shaking hardly changes over the last kilometres to a rupture, though the log of distance does.
_NEAR_KM = 5.0


def select(
    candidates: Sequence[Recording],
    earthquake: DesignEarthquake,
    count: int,
    most_per_event: int,
    shape_misfit: Callable[[Recording], float] | None = None,
) -> list[Recording]:
    """The `count` recordings of least misfit, best first: pairs before single components, and from several events.

    Misfit is the root sum of squares of the differences in magnitude, in log distance and, if `shape_misfit` is
    given, in the log of spectral shape. An event gives more than `most_per_event` only if the others run out.
    """

    def misfit(recording: Recording) -> float:
        shape = shape_misfit(recording) / SHAPE_UNIT if shape_misfit else 0.0
        return float(np.linalg.norm([*_differences(recording, earthquake), shape]))

    ranked = sorted(candidates, key=lambda recording: (-len(recording.motions), misfit(recording), recording.name))
    taken: Counter[str] = Counter()
    surplus = []
    for recording in ranked:
        taken[recording.event or recording.name] += 1
        surplus.append(taken[recording.event or recording.name] > most_per_event)
    order = sorted(range(len(ranked)), key=lambda index: (-len(ranked[index].motions), surplus[index]))
    chosen = [ranked[index] for index in sorted(order[:count])]

    if far := [each.name for each in chosen if max(map(abs, _differences(each, earthquake))) > _FAR_OFF_UNITS]:
        warn(
            _(
                "These records are over one magnitude unit, or four times in distance, from the design earthquake "
                "(Mw {magnitude:.1f} at {distance:.0f} km): {names}. Add closer ones to the folder.",
                magnitude=earthquake.magnitude,
                distance=earthquake.distance_km,
                names=listed(far),
            )
        )
    return chosen


def _differences(recording: Recording, earthquake: DesignEarthquake) -> tuple[float, float]:
    if recording.magnitude is None or recording.distance_km is None:
        return 0.0, 0.0
    ratio = np.hypot(recording.distance_km, _NEAR_KM) / np.hypot(earthquake.distance_km, _NEAR_KM)
    return (recording.magnitude - earthquake.magnitude) / MAGNITUDE_UNIT, float(np.log(ratio) / DISTANCE_UNIT)
