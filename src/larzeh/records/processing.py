"""Baseline correction and filtering."""

from dataclasses import dataclass, replace

import numpy as np

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.records.motion import Motion

HIGHEST_BASELINE_DEGREE = 6
LOWEST_CORNER_HZ = 0.005
FILTER_ORDER = 4


@dataclass(frozen=True)
class Processing:
    """What to do to a record, in this order. `baseline` is the degree of a polynomial to remove; None skips a step."""

    baseline: int | None = None
    highpass_hz: float | None = None
    lowpass_hz: float | None = None

    def __post_init__(self) -> None:
        if self.baseline is not None and not 0 <= self.baseline <= HIGHEST_BASELINE_DEGREE:
            raise InputError(
                _(
                    "The baseline's degree is {value}. Give 0 (the mean), 1 (a line), or up to {most}.",
                    value=self.baseline,
                    most=HIGHEST_BASELINE_DEGREE,
                ),
                key="baseline",
            )
        for key, corner in (("highpass_hz", self.highpass_hz), ("lowpass_hz", self.lowpass_hz)):
            if corner is not None and not corner >= LOWEST_CORNER_HZ:
                raise InputError(
                    _("The corner is {value:g} Hz. Give {least:g} Hz or more.", value=corner, least=LOWEST_CORNER_HZ),
                    key=key,
                )
        if self.highpass_hz and self.lowpass_hz and self.highpass_hz >= self.lowpass_hz:
            raise InputError(
                _(
                    "The high-pass corner, {low:g} Hz, is not below the low-pass corner, {high:g} Hz, "
                    "so nothing would pass. Swap them.",
                    low=self.highpass_hz,
                    high=self.lowpass_hz,
                ),
                key="highpass_hz",
            )

    def check_step(self, dt_s: float) -> None:
        """Refuse a corner that a record with this step cannot hold."""
        if (corner_hz := self.lowpass_hz or self.highpass_hz or 0) >= 0.5 / dt_s:
            raise InputError(
                _(
                    "A record with a step of {step:g} s holds frequencies below {nyquist:g} Hz, but the corner "
                    "is {value:g} Hz. Give a lower corner.",
                    step=dt_s,
                    nyquist=0.5 / dt_s,
                    value=corner_hz,
                )
            )

    def apply(self, motion: Motion) -> Motion:
        self.check_step(motion.dt_s)
        if self.baseline is not None:
            motion = _remove_baseline(motion, self.baseline)
        if self.highpass_hz or self.lowpass_hz:
            motion = _band_pass(motion, self.highpass_hz, self.lowpass_hz)
        return motion


def _remove_baseline(motion: Motion, degree: int) -> Motion:
    """Subtract the least-squares polynomial from the acceleration."""
    times = motion.times_s
    trend = np.polynomial.Legendre.fit(times, motion.acceleration_g, degree)
    return replace(motion, acceleration_g=motion.acceleration_g - trend(times))


def _band_pass(motion: Motion, highpass_hz: float | None, lowpass_hz: float | None) -> Motion:
    """A zero-phase Butterworth filter, of gain 1 / sqrt(1 + (f / corner)^8) for a low pass, so 0.707 at a corner.

    The filter spreads the motion both ways in time. The record gets zeros at both ends to hold that, and keeps
    them: without them its velocity and displacement would drift again.
    """
    corners = [corner for corner in (highpass_hz, lowpass_hz) if corner]
    # The filter's slowest pole decays as exp(-2.4 corner t): by 15,000 times in a pad of this length.
    padded = np.pad(motion.acceleration_g, int(np.ceil(FILTER_ORDER / min(corners) / motion.dt_s)))
    frequency = np.fft.rfftfreq(padded.size, motion.dt_s)
    gain = np.ones(frequency.size)
    if highpass_hz:
        power = (frequency / highpass_hz) ** (2 * FILTER_ORDER)
        gain *= np.sqrt(power / (1 + power))
    if lowpass_hz:
        gain /= np.sqrt(1 + (frequency / lowpass_hz) ** (2 * FILTER_ORDER))
    filtered = np.fft.irfft(np.fft.rfft(padded) * gain, padded.size)
    return replace(motion, acceleration_g=filtered, uncorrected=motion.uncorrected and not highpass_hz)
