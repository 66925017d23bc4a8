"""Where a study's records come from: the user's own library, or simulation."""

from dataclasses import dataclass, field, replace

import numpy as np

from larzeh.errors import InputError
from larzeh.i18n import _, listed
from larzeh.notices import warn
from larzeh.records.motion import Recording
from larzeh.records.processing import Processing
from larzeh.records.selection import select
from larzeh.records.simulation import GENERIC_ROCK_VS30, Crust, simulate
from larzeh.records.suite import DesignEarthquake, Scaling, Suite, Target, scale

Vs30Range = tuple[float, float]

# A soil class with an open end is simulated as if it ended here.
_SIMULATED_VS30 = (125.0, 1500.0)


@dataclass(frozen=True, eq=False)
class RecordSource:
    """With no `library`, records are simulated. A library with no Vs30 is the user's own choice of rock records."""

    library: tuple[Recording, ...] = ()
    pairs: int = 7
    rock_vs30: float = 600.0
    most_per_event: int = 3
    scaling: Scaling = field(default_factory=Scaling)
    processing: Processing = field(default_factory=Processing)
    crust: Crust = field(default_factory=Crust)
    seed: int = 0

    @property
    def synthetic(self) -> bool:
        return not self.library

    @property
    def indexed(self) -> bool:
        return any(recording.vs30 is not None for recording in self.library)

    def has(self, vs30_range: Vs30Range | None = None) -> bool:
        """Whether a suite can be had for this ground; None is rock."""
        return self.synthetic or bool(self._on_ground(vs30_range))

    def suite(
        self,
        earthquake: DesignEarthquake,
        target: Target,
        vs30_range: Vs30Range | None = None,
        scaling: str | None = None,
    ) -> Suite:
        """Records on rock, or on ground within `vs30_range`, chosen for the earthquake and scaled to the target.

        `scaling` names a method to use in place of the source's own.
        """
        rule = self.scaling if scaling is None else replace(self.scaling, method=scaling)
        if self.synthetic:
            warn(_("The records are synthetic: stochastic simulations, not recordings. Use real ones for design."))
            vs30 = np.sqrt(np.clip(vs30_range, *_SIMULATED_VS30).prod()) if vs30_range else GENERIC_ROCK_VS30
            chosen = simulate(earthquake, self.crust, self.pairs, self.seed, float(vs30))
        else:
            chosen = self._choose(earthquake, target, vs30_range, rule)
        processed = [replace(each, motions=tuple(map(self.processing.apply, each.motions))) for each in chosen]
        if raw := [each.name for each in processed if any(motion.uncorrected for motion in each.motions)]:
            warn(_("These records are uncorrected: {names}. Set highpass_hz to filter them.", names=listed(raw)))
        return scale(processed, target, rule)

    def candidates(self, vs30_range: Vs30Range | None, rule: Scaling) -> list[Recording]:
        """The library's recordings that could be chosen. A library that has none is refused."""
        found = [
            each for each in self._on_ground(vs30_range) if rule.method != "standard2800" or len(each.motions) == 2
        ]
        if self.library and not found:
            message = _(
                "The folder has no suitable record with {ground}. Add some to it and to its index.",
                ground=self._ground(vs30_range),
            )
            raise InputError(message)
        rule.check_pairs(min(self.pairs, len(found)) if self.indexed else len(found) or self.pairs)
        return found

    def _on_ground(self, vs30_range: Vs30Range | None) -> list[Recording]:
        if not self.indexed:
            return [] if vs30_range else list(self.library)
        low, high = vs30_range or (self.rock_vs30, np.inf)
        return [each for each in self.library if low <= (each.vs30 or 0) <= high]

    def _ground(self, vs30_range: Vs30Range | None) -> str:
        low, high = vs30_range or (self.rock_vs30, np.inf)
        if high == np.inf:
            return _("Vs30 of {low:g} m/s or more", low=low)
        return _("Vs30 of {low:g} to {high:g} m/s", low=low, high=high)

    def _choose(
        self, earthquake: DesignEarthquake, target: Target, vs30_range: Vs30Range | None, rule: Scaling
    ) -> list[Recording]:
        candidates = self.candidates(vs30_range, rule)
        if len(candidates) < self.pairs:
            warn(
                _(
                    "The folder has only {count} of the {wanted} recordings wanted with {ground}. "
                    "Add more: the mean of a few records is not a dependable design value.",
                    count=len(candidates),
                    wanted=self.pairs,
                    ground=self._ground(vs30_range),
                )
            )
        if not self.indexed:
            return candidates
        return select(candidates, earthquake, target, rule, self.pairs, self.most_per_event)
