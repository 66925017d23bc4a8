"""One record through one soil profile."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from larzeh.arrays import Floats
from larzeh.chunks import Mapper, in_turn
from larzeh.errors import InputError, suggest
from larzeh.i18n import _, listed
from larzeh.io.files import FilePath
from larzeh.io.profiles import read_curves, read_profile
from larzeh.io.records.plain import PlainFormat
from larzeh.io.records.reader import MOST_PGA_G
from larzeh.io.tables import Source
from larzeh.notices import warn
from larzeh.quick.record import load_motions
from larzeh.records.motion import Motion, Recording
from larzeh.records.processing import Processing
from larzeh.records.spectra import DEFAULT_PERIODS_S, checked_periods, response_spectrum
from larzeh.records.suite import Scaling, Target, scale
from larzeh.soil.profile import Profile
from larzeh.soil.randomise import toro_profiles
from larzeh.soil.response import Analysis, Finding, Response, respond, warn_findings
from larzeh.soil.velocity import vs30_m_s
from larzeh.text import plain_digits

MOST_RANDOM_PROFILES = 10_000

_NOTABLE_DAMPING = 0.02
_NOTABLE_MISSED_PEAK = 0.02
_METHOD_OF_SETTING = {"viscous_damping": "iwan", "unloading": "iwan", "strain_ratio": "eql", "strain_limit": "eql"}


@dataclass(frozen=True)
class Randomisation:
    """How many of Toro's random profiles to run beside the given one."""

    count: int = 0
    seed: int = 0
    sigma_ln: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.count <= MOST_RANDOM_PROFILES or self.seed < 0:
            message = _("Ask for up to {most:,} random profiles, with a seed of 0 or more.", most=MOST_RANDOM_PROFILES)
            raise InputError(message, key="randomise")
        if self.sigma_ln is not None and not 0 <= self.sigma_ln <= 1:
            raise InputError(_("The scatter of ln Vs is {value:g}. Give 0 to 1.", value=self.sigma_ln), key="sigma_ln")


def site_response(
    profile: Source,
    record: FilePath,
    *,
    method: str = Analysis.method,
    pga_g: float | None = None,
    periods: Sequence[float] | None = None,
    by_layer: bool = False,
    keep_layers: bool = False,
    viscous_damping: float = Analysis.viscous_damping,
    unloading: str = Analysis.unloading,
    strain_ratio: float = Analysis.strain_ratio,
    max_iterations: int = Analysis.max_iterations,
    strain_limit: float = Analysis.strain_limit,
    randomise: int = 0,
    seed: int = 0,
    sigma_ln: float | None = None,
    curves: Source | None = None,
    sheet: str | None = None,
    component: str | None = None,
    unit: str | None = None,
    dt_s: float | None = None,
    skip_lines: int = 0,
    layout: str | None = None,
    baseline: int | None = None,
    highpass_hz: float | None = None,
    lowpass_hz: float | None = None,
) -> pd.DataFrame:
    """Return the 5 % spectrum at the surface, `period_s` and `psa_g`, beside the input's.

    The record is the motion of a rock outcrop, scaled to `pga_g` if that is given. `method` is "linear", "eql" or
    "iwan". With `by_layer`, return strain and acceleration in each sublayer instead. `randomise` adds the median
    and the 16th and 84th percentiles of that many random profiles. `curves` is a table of the user's own.
    """
    analysis = Analysis(method, keep_layers, viscous_damping, unloading, strain_ratio, max_iterations, strain_limit)
    randomisation = Randomisation(randomise, seed, sigma_ln)
    column = read_profile(profile, None if curves is None else read_curves(curves), sheet)
    stated, processing = PlainFormat(unit, dt_s, skip_lines, layout), Processing(baseline, highpass_hz, lowpass_hz)
    motion = outcrop_motion(record, stated, processing, component, pga_g)
    response, spectrum = analyse(column, motion, analysis, periods, randomisation)
    return layer_table(response) if by_layer else spectrum


def _component_key(name: str) -> str:
    return plain_digits(name).strip().lower()


def outcrop_motion(
    record: FilePath, stated: PlainFormat, processing: Processing, component: str | None, pga_g: float | None
) -> Motion:
    """The named component of the file, or else its first horizontal one, scaled."""
    motions = load_motions([record], stated, processing)
    if component is None:
        motion = next((each for each in motions if not each.vertical), motions[0])
        if len(motions) > 1:
            warn(_("Component {name} of the record is used. Choose another with --component.", name=motion.component))
    elif named := [each for each in motions if _component_key(each.component) == _component_key(component)]:
        motion = named[0]
    else:
        message = _("The record has no component '{name}'.", name=component)
        raise InputError(f"{message} {suggest(component, [each.component for each in motions])}", file=record)
    if motion.vertical:
        warn(_("{name} is a vertical component, but the analysis is of horizontal shaking.", name=motion.label))
    if pga_g is None:
        return motion
    if not 0 < pga_g <= MOST_PGA_G:
        raise InputError(_("A PGA of {value:g} is not possible. Give it in g, such as 0.32.", value=pga_g), key="pga")
    return scale([Recording(motion.name, (motion,))], Target(pga_g), Scaling()).motions[0]


def analyse(
    profile: Profile,
    motion: Motion,
    analysis: Analysis,
    periods: Sequence[float] | None,
    randomisation: Randomisation,
    mapper: Mapper = in_turn,
) -> tuple[Response, pd.DataFrame]:
    """The response of the profile as given, and the table of spectra."""
    periods_s = checked_periods(DEFAULT_PERIODS_S if periods is None else periods)
    response = respond(profile, motion, analysis)
    warn_findings({"": response.findings})
    if unused := [
        name
        for name, method in _METHOD_OF_SETTING.items()
        if method != analysis.method and getattr(analysis, name) != getattr(Analysis, name)
    ]:
        warn(_("The method {method} does not use {names}.", method=analysis.method, names=listed(unused)))
    most_damping = max(layer.curve.damping[0] for layer in profile.layers)
    if analysis.method == "iwan" and most_damping > analysis.viscous_damping + _NOTABLE_DAMPING:
        warn(
            _(
                "A layer has {value:.2g}% damping at small strain, which the nonlinear method does not read. "
                "Set --viscous-damping to stand for it.",
                value=100 * most_damping,
            )
        )
    table = _spectrum_table(response, motion, periods_s)
    if randomisation.count:
        if randomisation.sigma_ln is None:
            warn(_("The random profiles scatter like a whole site class, too widely for measured Vs. Set --sigma-ln."))
        vs30 = vs30_m_s(
            np.append(profile.top_m, profile.depth_m + np.array([0, 30])),
            np.append(profile.vs_m_s, profile.bedrock.vs_m_s),
        )
        variants = toro_profiles(profile, randomisation.count, randomisation.seed, vs30, randomisation.sigma_ln)
        spectra, findings = zip(*mapper(_spectrum_of, (motion, analysis, periods_s), variants), strict=True)
        warn_findings({_("random profiles"): [finding for found in findings for finding in found]})
        table[["median_psa_g", "p16_psa_g", "p84_psa_g"]] = np.percentile(spectra, [50, 16, 84], axis=0).T
    return response, table


def _spectrum_table(response: Response, motion: Motion, periods_s: Floats) -> pd.DataFrame:
    """`psa_g` is read at the samples, so that it can be held against other programs; `peak_psa_g` between them too."""
    sampled_g = response_spectrum(response.surface, periods_s, at_samples=True)
    peak_g, input_g = response.spectrum(periods_s), response_spectrum(motion, periods_s)
    excess = peak_g / sampled_g - 1
    if excess.max() > _NOTABLE_MISSED_PEAK:
        warn(
            _(
                "With a step of {step:g} s, peaks between samples are up to {excess:.0f}% above psa_g (at {period:g} "
                "s), which is read at the samples as in other programs. Design with peak_psa_g.",
                step=response.surface.dt_s,
                excess=100 * excess.max(),
                period=periods_s[excess.argmax()],
            )
        )
    return pd.DataFrame(
        {
            "period_s": periods_s,
            "psa_g": sampled_g,
            "peak_psa_g": peak_g,
            "input_psa_g": input_g,
            "amplification": peak_g / input_g,
        }
    )


def _spectrum_of(shared: tuple[Motion, Analysis, Floats], profile: Profile) -> tuple[Floats, tuple[Finding, ...]]:
    motion, analysis, periods_s = shared
    response = respond(profile, motion, analysis)
    return response.spectrum(periods_s), response.findings


def layer_table(response: Response) -> pd.DataFrame:
    """A row for each sublayer. `findings` are those of the layer that it was cut from."""
    mesh = response.profile
    return pd.DataFrame(
        {
            "layer": response.source_layer + 1,
            "top_m": mesh.top_m,
            "mid_depth_m": mesh.mid_depth_m,
            "vs_m_s": mesh.vs_m_s,
            "curve": [layer.curve.name for layer in mesh.layers],
            "pga_g": response.peak_acceleration_g,
            "peak_strain": response.peak_strain,
            "g_gmax": response.g_gmax,
            "damping": response.damping,
            "findings": [
                " ".join(finding.kind for finding in response.findings if finding.layer == index + 1)
                for index in response.source_layer
            ],
        }
    )
