"""Choosing the records most like a design earthquake."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from larzeh.i18n import _, listed
from larzeh.notices import warn
from larzeh.records.motion import Recording
from larzeh.records.suite import DesignEarthquake, Scaling, Target, log_shortfall

# Each of these is one unit of misfit. They are larzeh's own choice, not a published rule.
MAGNITUDE_UNIT = 0.5
DISTANCE_UNIT = np.log(2)
FACTOR_UNIT = np.log(3)
SHAPE_UNIT = 0.25

_FAR_OFF_UNITS = 2
# Shaking hardly changes over the last kilometres to a rupture, though the log of distance does.
_NEAR_KM = 5.0


def select(
    candidates: Sequence[Recording],
    earthquake: DesignEarthquake,
    target: Target,
    scaling: Scaling,
    count: int,
    most_per_event: int,
) -> list[Recording]:
    """The `count` recordings of least misfit, best first.

    Misfit is the root sum of squares of the differences in magnitude and log distance, the log of the scale factor
    and, when scaling to a spectrum, the scatter of the log spectrum about the target. Single components, records
    filtered within the periods of scaling, and an event's recordings past `most_per_event` are taken last.
    """

    def misfit(recording: Recording) -> float:
        if scaling.method == "pga":
            shortfall = np.log([target.pga_g / motion.pga_g for motion in recording.motions]).mean(keepdims=True)
        else:
            shortfall = log_shortfall(recording, target, scaling)
        terms = [*_differences(recording, earthquake), shortfall.mean() / FACTOR_UNIT, shortfall.std() / SHAPE_UNIT]
        return float(np.linalg.norm(terms))

    ranked = sorted(candidates, key=lambda recording: (misfit(recording), recording.name))
    taken: Counter[str] = Counter()
    drawbacks = []
    for recording in ranked:
        single, filtered = len(recording.motions) < 2, scaling.is_filtered_in_band(recording)
        event = recording.event or recording.name
        taken[event] += not (single or filtered)
        drawbacks.append((single, filtered, taken[event] > most_per_event))
    order = sorted(range(len(ranked)), key=drawbacks.__getitem__)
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
