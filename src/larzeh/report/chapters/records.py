"""The records' chapter, and the blocks with which any chapter presents a suite or a column's findings."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from larzeh.codes.standard2800 import DesignCode
from larzeh.i18n import N_, _
from larzeh.records.measures import measure
from larzeh.records.processing import FILTER_ORDER
from larzeh.records.source import RecordSource
from larzeh.records.suite import DesignEarthquake, Suite
from larzeh.report.blocks import Block, Chapter, Note, Paragraph, Table, Toned
from larzeh.report.chapters.record_plots import suite_spectra_plot, traces_plot
from larzeh.soil.response import Finding

_FINDINGS = {
    "not_converged": N_("Did not converge: still changing by {value:.2g}%"),
    "beyond_method": N_("Strain of {value:.2g}%: too much for the method"),
    "beyond_curve": N_("Strain of {value:.2g}%: past the end of the curve"),
    "too_thick": N_("Too thick: resolves up to {value:.2g} Hz"),
}


def assumptions_chapter(source: RecordSource) -> Chapter:
    """For a study whose records are presented by the later chapters that use them."""
    return Chapter(_("Records"), assumptions=source_assumptions(source))


def records_chapter(
    source: RecordSource, suite: Suite, earthquake: DesignEarthquake, soil: str | None, code: DesignCode | None
) -> Chapter:
    purpose = _(
        "The design earthquake is Mw {magnitude:.1f} at {distance:.0f} km, and the ground is {ground}.",
        magnitude=earthquake.magnitude,
        distance=earthquake.distance_km,
        ground=_("of type {soil}", soil=soil) if soil else _("rock"),
    )
    if code is not None:
        purpose += " " + _("The target is the spectrum of {code}.", code=code.label(soil))
    finding = _(
        "{count} components of {recordings} recordings were scaled by factors of {least:.2f} to {most:.2f}.",
        count=suite.factors.size,
        recordings=len(suite.recordings),
        least=suite.factors.min(),
        most=suite.factors.max(),
    )
    findings = [purpose, finding, *[_synthetic_note()] * suite.synthetic]
    assumptions = source_assumptions(source) + (code.caveats() if code else [])
    return Chapter(_("Records"), findings, suite_blocks(suite), assumptions=assumptions)


def suite_blocks(suite: Suite) -> list[Block]:
    """How the suite was scaled, its table, its traces and its spectra. The figures have two panels in all."""
    notes: list[Block] = [Note(_synthetic_note(), "warning")] if suite.synthetic else []
    return [
        *notes,
        Paragraph(_scaling_rule(suite)),
        factor_table(suite),
        traces_plot(suite.motions),
        suite_spectra_plot(suite),
    ]


def factor_table(suite: Suite, caption: str = "") -> Table:
    rows: list[list[Any]] = []
    for (recording, motion), factor in zip(suite.members, suite.factors.tolist(), strict=True):
        large = max(factor, 1 / factor) > suite.scaling.max_factor
        vs30 = None if recording.vs30 is None else round(recording.vs30)
        rows.append(
            [
                *(recording.name, motion.component, recording.magnitude, recording.distance_km, vs30),
                *(
                    motion.pga_g,
                    measure(motion).d5_95_s,
                    Toned(f"{factor:.2f}", "warning") if large else f"{factor:.2f}",
                ),
            ]
        )
    header = [_("Recording"), _("Component"), "Mw", _("Distance (km)"), _("Vs30 (m/s)")]
    header += [_("Unscaled PGA (g)"), _("Duration, 5-95% (s)"), _("Scale factor")]
    caption = caption or _("The records and their scale factors")
    return Table(_("{caption} (synthetic)", caption=caption) if suite.synthetic else caption, header, rows)


def findings_table(findings_by_profile: Mapping[str, Iterable[Finding]]) -> Table:
    """A row for each profile, layer and kind of finding, with its worst value and the number of runs that had it."""
    rows = []
    for name, findings in findings_by_profile.items():
        alike: dict[tuple[int, str], list[Finding]] = {}
        for finding in findings:
            alike.setdefault((finding.layer, finding.kind), []).append(finding)
        for (layer, kind), found in sorted(alike.items()):
            values = [finding.value for finding in found]
            text = _(_FINDINGS[kind], value=min(values) if kind == "too_thick" else 100 * max(values))
            rows.append([name, layer, f"{found[0].top_m:.4g}-{found[0].bottom_m:.4g}", text, len(found)])
    header = [_("Profile"), _("Layer"), _("Depth (m)"), _("Finding"), _("Runs")]
    return Table(_("Layers where the response is in doubt"), header, rows)


def source_assumptions(source: RecordSource) -> list[str]:
    if source.synthetic:
        sentences = [
            _(
                "Synthetic records are stochastic point-source simulations (Boore 2003) with seed {seed}: stress "
                "{stress_bar:g} bar, Q = {q0:g} times frequency to the power {q_exponent:g}, spreading exponent "
                "{near_spreading:g} to {hinge_km:g} km and {far_spreading:g} beyond, kappa {kappa_s:g} s and depth "
                "{depth_km:g} km. The rock amplification is that of western North America "
                "(Campbell 2003), not of Iran.",
                seed=source.seed,
                **asdict(source.crust),
            )
        ]
    elif source.indexed:
        sentences = [
            _(
                "Records are chosen from {count} recordings by magnitude, distance and scale factor, and by "
                "spectral shape where they are scaled to a spectrum. Rock is Vs30 of {vs30:g} m/s or more. "
                "An earthquake gives at most {most} recordings while others remain.",
                count=len(source.library),
                vs30=source.rock_vs30,
                most=source.most_per_event,
            )
        ]
    else:
        sentences = [
            _("The record folder has no index, so all its horizontal records are used, and taken to be rock motions.")
        ]
    steps = source.processing
    if steps.baseline is not None:
        sentences.append(_("A polynomial of degree {degree} is removed from each record.", degree=steps.baseline))
    for corner_hz, message in (
        (
            steps.highpass_hz,
            N_("Records are high-pass filtered at {corner:g} Hz (zero-phase Butterworth, order {order})."),
        ),
        (
            steps.lowpass_hz,
            N_("Records are low-pass filtered at {corner:g} Hz (zero-phase Butterworth, order {order})."),
        ),
    ):
        if corner_hz:
            sentences.append(_(message, corner=corner_hz, order=FILTER_ORDER))
    return sentences


def _synthetic_note() -> str:
    return _("The records are synthetic: stochastic simulations, not recordings. Use real ones for design.")


def _scaling_rule(suite: Suite) -> str:
    scaling = suite.scaling
    low, high = scaling.band_s[[0, -1]]
    if scaling.method == "pga":
        return _("Each component is scaled to a PGA of {pga:.3g} g.", pga=suite.target.pga_g)
    if scaling.method == "spectrum":
        return _(
            "Each recording has one factor, which fits the geometric mean of its components' spectra to the target "
            "from {low:.3g} to {high:.3g} s, by least squares in the logs.",
            low=low,
            high=high,
        )
    return _(
        "As Standard 2800 asks, each pair is first divided by its larger PGA. One factor then lifts the mean of the "
        "pairs' SRSS spectra to at least {ratio:.3g} times the target from {low:.3g} to {high:.3g} s. The rule is "
        "taken from a secondary source, and the importance factor is not applied: check both against the code.",
        ratio=scaling.srss_ratio,
        low=low,
        high=high,
    )
