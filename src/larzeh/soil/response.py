"""One-dimensional site response by any method, with sublayers chosen and doubts reported by layer."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from larzeh.arrays import Floats, Integers
from larzeh.errors import InputError, suggest
from larzeh.i18n import N_, _, listed
from larzeh.notices import warn
from larzeh.records.motion import Motion
from larzeh.records.spectra import response_spectrum
from larzeh.soil.iwan import IwanSolution, solve_iwan
from larzeh.soil.profile import Profile
from larzeh.soil.shear_waves import TOLERANCE, WaveSolution, solve_equivalent_linear, solve_linear

METHODS = {"linear": N_("linear"), "eql": N_("equivalent-linear"), "iwan": N_("nonlinear (Iwan)")}
UNLOADING_RULES = ("masing", "mrdf")
MOST_SUBLAYERS = 2000
MOST_VISCOUS_DAMPING = 0.2
# A linear analysis is doubted where the soil's own curve has lost more than a tenth of its modulus.
LINEAR_G_GMAX = 0.9

# A sublayer is at most a quarter of a wavelength at this frequency and small strain. Yielding soil is several times
# slower, which the time-domain mesh has to allow for; the frequency-domain solution is exact within a sublayer.
_MESH_FREQUENCY_HZ = {"linear": 50.0, "eql": 50.0, "iwan": 100.0}
_LEAST_FREQUENCY_HZ = 25.0
_MOST_PLACES_NAMED = 6
# By spelling alone, the method nearest to "nonlinear" or "equivalent-linear" would be "linear".
_METHOD_BY_START = {"non": "iwan", "equiv": "eql"}

_WARNINGS = {
    "not_converged": N_(
        "The equivalent-linear iteration did not converge: modulus or damping was still changing by up to "
        "{value:.2g}% in {places}. Allow more iterations, or use the nonlinear method."
    ),
    "beyond_method": N_(
        "Peak strain reaches {value:.2g}%, too much for this method, in {places}. Use the nonlinear method."
    ),
    "too_thick": N_(
        "The layers were kept whole, but are too thick to resolve shaking above {value:.2g} Hz in {places}. "
        "Let them be subdivided."
    ),
    "beyond_curve": N_(
        "Peak strain reaches {value:.2g}%, past the end of the soil's curve, in {places}. The result there rests on "
        "how the curve is extended. Check the soil's strength, and give a curve that reaches that strain."
    ),
}


@dataclass(frozen=True)
class Analysis:
    """How to run a column.

    `viscous_damping` (the ratio at 5 Hz) and `unloading` belong to "iwan". `strain_ratio`, `max_iterations` and
    `strain_limit` belong to "eql"; the limit only sets where a warning starts, and its default is customary.
    """

    method: str = "iwan"
    keep_layers: bool = False
    viscous_damping: float = 0.01
    unloading: str = "masing"
    strain_ratio: float = 0.65
    max_iterations: int = 200
    strain_limit: float = 0.004

    def __post_init__(self) -> None:
        for key, choices in (("method", METHODS), ("unloading", UNLOADING_RULES)):
            if (choice := getattr(self, key)) not in choices:
                message = _("'{value}' is not one of the choices.", value=choice)
                meant = next((name for start, name in _METHOD_BY_START.items() if choice.startswith(start)), choice)
                raise InputError(f"{message} {suggest(meant, choices)}", key=key)
        for key, least, most in (
            ("viscous_damping", 0, MOST_VISCOUS_DAMPING),
            ("strain_ratio", 0.1, 1),
            ("strain_limit", 1e-5, 0.1),
        ):
            if not least <= (value := getattr(self, key)) <= most:
                message = N_("{value:g} is out of range. Give a fraction from {least:g} to {most:g}, not a percentage.")
                raise InputError(_(message, value=value, least=least, most=most), key=key)
        if self.max_iterations < 1:
            raise InputError(_("Allow one iteration or more."), key="max_iterations")


@dataclass(frozen=True)
class Finding:
    """A reason to doubt the result in one of the caller's layers, counted from 1.

    `value` is the last relative change for "not_converged", the peak strain for "beyond_method" and
    "beyond_curve", and the highest frequency in Hz that the layer resolves for "too_thick".
    """

    kind: str
    layer: int
    top_m: float
    bottom_m: float
    value: float


@dataclass(frozen=True, eq=False)
class Response:
    """Arrays run over the sublayers of `profile`: strain at their middles, acceleration at their tops."""

    surface: Motion
    profile: Profile
    source_layer: Integers
    peak_strain: Floats
    peak_acceleration_g: Floats
    g_gmax: Floats
    damping: Floats
    findings: tuple[Finding, ...]

    @property
    def converged(self) -> bool:
        return all(finding.kind != "not_converged" for finding in self.findings)

    def spectrum(self, periods_s: Floats | Sequence[float], damping: float = 0.05) -> Floats:
        """Surface PSA in g, with the peaks that fall between samples."""
        return response_spectrum(self.surface, periods_s, damping)


def respond(profile: Profile, motion: Motion, analysis: Analysis | None = None) -> Response:
    """Send `motion`, as it would be on an outcrop of the bedrock, up through the profile."""
    analysis = analysis or Analysis()
    pieces = sublayer_counts(profile, analysis)
    mesh = profile.subdivided(pieces)
    solution: IwanSolution | WaveSolution
    if analysis.method == "iwan":
        solution = solve_iwan(mesh, motion, analysis.viscous_damping, analysis.unloading == "mrdf")
    elif analysis.method == "eql":
        solution = solve_equivalent_linear(mesh, motion, analysis.strain_ratio, analysis.max_iterations)
    else:
        solution = solve_linear(mesh, motion)
    dt_s = solution.dt_s if isinstance(solution, IwanSolution) else motion.dt_s
    return Response(
        surface=replace(motion, acceleration_g=solution.surface_g, dt_s=dt_s),
        profile=mesh,
        source_layer=np.repeat(np.arange(pieces.size), pieces),
        peak_strain=solution.peak_strain,
        peak_acceleration_g=solution.peak_acceleration_g,
        g_gmax=solution.g_gmax,
        damping=solution.damping,
        findings=_findings(profile, pieces, solution, analysis),
    )


def sublayer_counts(profile: Profile, analysis: Analysis) -> Integers:
    """Into how many sublayers the analysis cuts each layer."""
    quarter_waves = 4 * _MESH_FREQUENCY_HZ[analysis.method] * profile.thickness_m / profile.vs_m_s
    pieces = np.ones(quarter_waves.size) if analysis.keep_layers else np.ceil(quarter_waves * (1 - 1e-9))
    if pieces.sum() > MOST_SUBLAYERS:
        raise InputError(
            _(
                "The profile would need {count:.0f} sublayers, and the limit is {most}. "
                "Check that thickness is in m and Vs in m/s, or end the profile at a shallower rock.",
                count=pieces.sum(),
                most=MOST_SUBLAYERS,
            )
        )
    return pieces.astype(np.int64)


def _findings(
    profile: Profile, pieces: Integers, solution: IwanSolution | WaveSolution, analysis: Analysis
) -> tuple[Finding, ...]:
    starts = np.cumsum(pieces) - pieces
    strain = np.maximum.reduceat(solution.peak_strain, starts)
    curves = [layer.curve for layer in profile.layers]
    last_strain = np.array([curve.strain[-1] for curve in curves])
    if isinstance(solution, IwanSolution):
        doubts = {"beyond_curve": (strain > last_strain, strain)}
    elif analysis.method == "eql":
        change = np.maximum.reduceat(solution.change, starts)
        doubts = {
            "not_converged": (change > TOLERANCE, change),
            "beyond_method": (strain > analysis.strain_limit, strain),
            "beyond_curve": (analysis.strain_ratio * strain > last_strain, strain),
        }
    else:
        g_gmax = [curve.g_gmax_at(analysis.strain_ratio * peak) for curve, peak in zip(curves, strain, strict=True)]
        doubts = {"beyond_method": (np.array(g_gmax) < LINEAR_G_GMAX, strain)}
    if analysis.method != "linear":
        frequency_hz = profile.vs_m_s * pieces / (4 * profile.thickness_m)
        doubts["too_thick"] = (frequency_hz < _LEAST_FREQUENCY_HZ * (1 - 1e-9), frequency_hz)
    top_m, bottom_m = profile.top_m, np.cumsum(profile.thickness_m)
    return tuple(
        Finding(kind, int(index) + 1, float(top_m[index]), float(bottom_m[index]), float(values[index]))
        for kind, (doubted, values) in doubts.items()
        for index in np.flatnonzero(doubted)
    )


def warn_findings(findings_by_profile: Mapping[str, Iterable[Finding]]) -> None:
    """One warning for each kind of finding, which names the profiles (unless their name is blank) and layers."""
    listed_findings = {name: list(findings) for name, findings in findings_by_profile.items()}
    for kind, message in _WARNINGS.items():
        found = {name: [each for each in findings if each.kind == kind] for name, findings in listed_findings.items()}
        places = [
            f"{name}: {_layers(findings)}" if name else _layers(findings)
            for name, findings in found.items()
            if findings
        ]
        if len(places) > _MOST_PLACES_NAMED:
            places[_MOST_PLACES_NAMED:] = [_("{count} more profiles", count=len(places) - _MOST_PLACES_NAMED)]
        if places:
            values = [finding.value for findings in found.values() for finding in findings]
            warn(_(message, value=min(values) if kind == "too_thick" else 100 * max(values), places=listed(places)))


def _layers(findings: list[Finding]) -> str:
    """Runs of neighbouring layers, as in "layers 3-5 (4.5-9 m)"."""
    runs: list[tuple[Finding, Finding]] = []
    for finding in sorted(findings, key=lambda finding: finding.layer):
        if runs and finding.layer <= runs[-1][1].layer + 1:
            runs[-1] = (runs[-1][0], finding)
        else:
            runs.append((finding, finding))
    return listed(_run_of_layers(first, last) for first, last in runs)


def _run_of_layers(first: Finding, last: Finding) -> str:
    numbers, depths = f"{first.layer}-{last.layer}", f"{first.top_m:.4g}-{last.bottom_m:.4g}"
    if first.layer == last.layer:
        return _("layer {number} ({depths} m)", number=first.layer, depths=depths)
    return _("layers {numbers} ({depths} m)", numbers=numbers, depths=depths)
