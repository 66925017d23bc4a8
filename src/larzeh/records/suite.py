"""A suite of records scaled to a target, by PGA, by spectrum or by the rule of Standard 2800."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.errors import InputError, suggest
from larzeh.i18n import _, listed
from larzeh.notices import warn
from larzeh.records.measures import measure
from larzeh.records.motion import Motion, Recording
from larzeh.records.spectra import response_spectrum

SCALINGS = ("pga", "spectrum", "standard2800")
# Standard 2800: the periods, as multiples of the structure's, over which records must suit the spectrum.
PERIOD_BAND = (0.2, 1.5)
SRSS_RATIO = 1.17  # 0.9 of 1.3 times the spectrum

_BAND_WITHOUT_STRUCTURE_S = (0.1, 2.0)
_PERIODS_IN_BAND = 100
_FEWEST_CODE_PAIRS = 3


@dataclass(frozen=True)
class DesignEarthquake:
    magnitude: float
    distance_km: float


@dataclass(frozen=True, eq=False)
class Target:
    """What records are scaled to: a PGA, and for the other scalings a 5 % spectrum at rising periods."""

    pga_g: float
    periods_s: Floats | None = None
    sa_g: Floats | None = None

    def spectrum_at(self, periods_s: Floats) -> Floats:
        """Linear in the logs of period and Sa between the target's own periods, and never beyond them."""
        if self.periods_s is None or self.sa_g is None:
            raise InputError(_("This scaling needs a target spectrum. Give one, or scale to the PGA."), key="scaling")
        known, values = np.asarray(self.periods_s, dtype=float), np.asarray(self.sa_g, dtype=float)
        if periods_s.min() < known[0] * (1 - 1e-9) or periods_s.max() > known[-1] * (1 + 1e-9):
            raise InputError(
                _(
                    "Scaling needs the target spectrum from {low:.3g} to {high:.3g} s, but it runs from {first:g} to "
                    "{last:g} s. Extend the target, or change period_s.",
                    low=periods_s.min(),
                    high=periods_s.max(),
                    first=known[0],
                    last=known[-1],
                ),
                key="scaling",
            )
        # Period 0 has no log. It stands for an oscillator stiff enough to follow the ground.
        stiff_s = min(0.01, known[known > 0][0] / 2)
        sa_g: Floats = np.exp(np.interp(np.log(periods_s), np.log(np.maximum(known, stiff_s)), np.log(values)))
        return sa_g


@dataclass(frozen=True)
class Scaling:
    """`period_s` is the structure's. Factors above `max_factor`, or below its inverse, get a warning."""

    method: str = "pga"
    period_s: float | None = None
    srss_ratio: float = SRSS_RATIO
    max_factor: float = 3.0

    def __post_init__(self) -> None:
        if self.method not in SCALINGS:
            message = _("'{value}' is not one of the choices.", value=self.method)
            raise InputError(f"{message} {suggest(self.method, SCALINGS)}", key="scaling")
        if self.method == "standard2800" and self.period_s is None:
            raise InputError(
                _("Standard 2800 scales records around the structure's period. Give period_s."), key="period_s"
            )

    @property
    def band_s(self) -> Floats:
        """The periods at which records are compared with the target spectrum."""
        low, high = _BAND_WITHOUT_STRUCTURE_S if self.period_s is None else np.multiply(PERIOD_BAND, self.period_s)
        return np.geomspace(low, high, _PERIODS_IN_BAND)

    def check_pairs(self, pairs: int) -> None:
        if self.method == "standard2800" and pairs < _FEWEST_CODE_PAIRS:
            message = _(
                "Standard 2800 needs three or more pairs of horizontal components. Add some, or scale otherwise."
            )
            raise InputError(message, key="scaling")

    def is_filtered_in_band(self, recording: Recording) -> bool:
        return self.method != "pga" and (recording.lowest_usable_hz or 0) * self.band_s[-1] > 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Suite:
    """`recordings` are as recorded; `factors` has one value for each of their motions, in order."""

    recordings: tuple[Recording, ...]
    factors: Floats
    scaling: Scaling
    target: Target

    @property
    def members(self) -> list[tuple[Recording, Motion]]:
        """Each unscaled motion with its recording."""
        return [(recording, motion) for recording in self.recordings for motion in recording.motions]

    @property
    def motions(self) -> tuple[Motion, ...]:
        return tuple(motion.scaled(factor) for (_of, motion), factor in zip(self.members, self.factors, strict=True))

    @property
    def synthetic(self) -> bool:
        return any(recording.synthetic for recording in self.recordings)

    def spectra(self, periods_s: Floats | Sequence[float]) -> Floats:
        """5 % PSA in g of the scaled motions, a row for each."""
        return np.array([response_spectrum(motion, periods_s) for motion in self.motions])


def scale(recordings: Sequence[Recording], target: Target, scaling: Scaling) -> Suite:
    """Find the factors, and warn of what a reviewer would question."""
    if scaling.method == "pga":
        factors = [target.pga_g / motion.pga_g for recording in recordings for motion in recording.motions]
    else:
        by_recording = (
            [np.exp(log_shortfall(recording, target, scaling).mean()) for recording in recordings]
            if scaling.method == "spectrum"
            else _standard2800_factors(recordings, target, scaling)
        )
        factors = [factor for each, factor in zip(recordings, by_recording, strict=True) for _motion in each.motions]
    suite = Suite(tuple(recordings), np.array(factors), scaling, target)
    _warn_of_factors(suite)
    _warn_of_filters(recordings, scaling)
    return suite


def log_shortfall(recording: Recording, target: Target, scaling: Scaling) -> Floats:
    """ln(target / geometric mean of the components' spectra) over the band. Its mean is the log of the best factor."""
    band = scaling.band_s
    spectra = np.log([response_spectrum(motion, band) for motion in recording.motions])
    shortfall: Floats = np.log(target.spectrum_at(band)) - spectra.mean(axis=0)
    return shortfall


def _standard2800_factors(recordings: Sequence[Recording], target: Target, scaling: Scaling) -> Floats:
    """Each pair is brought to a larger PGA of 1 g; one factor then lifts the mean SRSS to the required spectrum."""
    scaling.check_pairs(len(recordings))
    band = scaling.band_s
    larger_pga_g = np.array([max(motion.pga_g for motion in recording.motions) for recording in recordings])
    srss = np.array([np.hypot(*(response_spectrum(motion, band) for motion in each.motions)) for each in recordings])
    mean_srss = (srss / larger_pga_g[:, None]).mean(axis=0)
    least_s = max(10.0, 3 * (scaling.period_s or 0))
    if short := [each.name for each in recordings if max(measure(one).d5_95_s for one in each.motions) < least_s]:
        warn(
            _(
                "Standard 2800 asks for {seconds:g} s of strong motion. These records have less, between 5% and 95% "
                "of their Arias intensity: {names}.",
                seconds=least_s,
                names=listed(short),
            )
        )
    factors: Floats = np.max(scaling.srss_ratio * target.spectrum_at(band) / mean_srss) / larger_pga_g
    return factors


def _warn_of_factors(suite: Suite) -> None:
    stretch = np.maximum(suite.factors, 1 / suite.factors)
    if count := np.count_nonzero(stretch > suite.scaling.max_factor):
        worst = int(np.argmax(stretch))
        warn(
            _(
                "{count} of {total} records are scaled up or down more than {limit:g} times; the factor of {name} is "
                "{factor:.3g}. Scaling does not change duration or frequency content, so look for closer records.",
                count=count,
                total=stretch.size,
                limit=suite.scaling.max_factor,
                name=suite.members[worst][1].label,
                factor=suite.factors[worst],
            )
        )


def _warn_of_filters(recordings: Sequence[Recording], scaling: Scaling) -> None:
    if names := [each.name for each in recordings if scaling.is_filtered_in_band(each)]:
        warn(
            _(
                "Scaling uses periods up to {period:.3g} s, which filtering has taken out of these records: {names}.",
                period=scaling.band_s[-1],
                names=listed(names),
            )
        )
