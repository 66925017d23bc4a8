"""[records]: the accelerograms that later stages draw on, or a scaled suite of them for a target of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from larzeh.codes.standard2800 import VS30_LIMITS_M_S, DesignCode, parse_soil_type
from larzeh.errors import InputError, located
from larzeh.i18n import _
from larzeh.io.records.library import read_library
from larzeh.io.records.target import read_target_spectrum
from larzeh.io.records.writer import write_motion
from larzeh.io.sections import Section
from larzeh.notices import warn
from larzeh.records.measures import measure
from larzeh.records.motion import short_labels
from larzeh.records.processing import Processing
from larzeh.records.simulation import REGIONS, STEP_S
from larzeh.records.source import RecordSource, Vs30Range
from larzeh.records.spectra import DEFAULT_PERIODS_S
from larzeh.records.suite import DesignEarthquake, Scaling, Suite, Target
from larzeh.report.blocks import Chapter
from larzeh.study.code import CodeSection
from larzeh.study.outputs import FileOutput, Output, TableOutput, file_stems
from larzeh.study.stage import Run, Stage, Study

_CODE_PERIODS_S = np.append(0, np.geomspace(0.002, 20, 2000))


class SimulationSection(Section):
    """A region's crust, with any of its values replaced."""

    region: Literal["generic", "alborz"] = "generic"
    stress_bar: float | None = Field(default=None, ge=1, le=2000)
    q0: float | None = Field(default=None, ge=10, le=5000)
    q_exponent: float | None = Field(default=None, ge=0, le=2)
    near_spreading: float | None = Field(default=None, ge=0, le=2)
    hinge_km: float | None = Field(default=None, ge=1, le=1000)
    far_spreading: float | None = Field(default=None, ge=-1, le=2)
    kappa_s: float | None = Field(default=None, ge=0, le=0.2)
    depth_km: float | None = Field(default=None, ge=1, le=100)


class TargetSection(Section):
    """The design earthquake and ground, and one of `pga_g`, `spectrum` and `code` to scale to."""

    magnitude: float = Field(ge=4, le=9)
    distance_km: float = Field(ge=0, le=500)
    soil: str | int | None = None
    pga_g: float | None = Field(default=None, gt=0, le=3)
    spectrum: Path | None = None
    code: CodeSection | None = None


class RecordsSection(Section):
    folder: Path | None = None
    index: Path | None = None
    distance: Literal["distance_km", "rrup_km", "rjb_km", "repi_km"] | None = None
    pairs: int = Field(default=RecordSource.pairs, ge=1, le=500)
    rock_vs30: float = Field(default=RecordSource.rock_vs30, ge=100, le=4000)
    most_per_event: int = Field(default=RecordSource.most_per_event, ge=1)
    scaling: Literal["pga", "spectrum", "standard2800"] = "pga"
    period_s: float | None = Field(default=None, ge=0.02, le=10)
    srss_ratio: float = Field(default=Scaling.srss_ratio, ge=0.5, le=3)
    max_factor: float = Field(default=Scaling.max_factor, ge=1)
    baseline: int | None = None
    highpass_hz: float | None = None
    lowpass_hz: float | None = None
    simulation: SimulationSection | None = None
    target: TargetSection | None = None


@dataclass(frozen=True, eq=False)
class RecordInputs(RecordSource):
    """The source, with what [records.target] asks of it."""

    request: tuple[DesignEarthquake, Target, Vs30Range | None] | None = None
    soil: str | None = None
    code: DesignCode | None = None


def prepare(section: RecordsSection, study: Study) -> RecordInputs:
    folder = section.folder or (section.index.parent if section.index else None)
    if folder and section.simulation:
        raise InputError(
            _("Records are either read from a folder or simulated. Remove one of the two."), key="simulation"
        )
    if section.target is None and not study.has("site_spectrum"):
        raise InputError(_("Nothing uses these records. Add a [records.target] or a [site_spectrum] section."))
    simulation = section.simulation or SimulationSection()
    if simulation.region == "alborz" and simulation.kappa_s is None:
        warn(
            _(
                "No kappa is at hand for the Alborz, so a generic {kappa:g} s stands in. Set kappa_s.",
                kappa=REGIONS["alborz"].kappa_s,
            )
        )
    source = RecordInputs(
        library=read_library(folder, section.index, section.distance) if folder else (),
        pairs=section.pairs,
        rock_vs30=section.rock_vs30,
        most_per_event=section.most_per_event,
        scaling=Scaling(section.scaling, section.period_s, section.srss_ratio, section.max_factor),
        processing=Processing(section.baseline, section.highpass_hz, section.lowpass_hz),
        crust=replace(REGIONS[simulation.region], **simulation.model_dump(exclude={"region"}, exclude_none=True)),
        seed=study.seed,
    )
    for step_s in {motion.dt_s for recording in source.library for motion in recording.motions} or {STEP_S}:
        source.processing.check_step(step_s)
    if section.target is None:
        return source
    with located(key="target"):
        soil = None if section.target.soil is None else parse_soil_type(section.target.soil)
        code = section.target.code.resolve() if section.target.code else None
        target = _target(section.target, code, soil, source.scaling)
    if source.scaling.method != "pga":
        target.spectrum_at(source.scaling.band_s)
    vs30_range = VS30_LIMITS_M_S.get(soil or "") if source.indexed or source.synthetic else None
    source.candidates(vs30_range, source.scaling)
    earthquake = DesignEarthquake(section.target.magnitude, section.target.distance_km)
    return replace(source, request=(earthquake, target, vs30_range), soil=soil, code=code)


def _target(section: TargetSection, code: DesignCode | None, soil: str | None, scaling: Scaling) -> Target:
    if sum(given is not None for given in (section.pga_g, section.spectrum, section.code)) != 1:
        raise InputError(_("Give one of pga_g, spectrum and code to scale to."))
    if section.pga_g is not None:
        return Target(section.pga_g)
    if section.spectrum is not None:
        periods_s, sa_g = read_target_spectrum(section.spectrum)
        if scaling.method == "pga" and periods_s[0] > 0.01:
            raise InputError(
                _("The spectrum gives no PGA. Add period 0 to it, or scale to the spectrum."), key="spectrum"
            )
        return Target(float(sa_g[0]), periods_s, sa_g)
    if soil is None or code is None:
        raise InputError(_("The code's spectrum depends on the soil. Give its type, I to IV."), key="soil")
    if scaling.method == "standard2800" and code.edition != 4:
        warn(_("Records are scaled by the 4th edition's rule. Check its ratio and periods against your edition."))
    sa_g = code.sa_g(_CODE_PERIODS_S, soil)
    return Target(float(sa_g[0]), _CODE_PERIODS_S, sa_g)


def compute(inputs: RecordInputs, run: Run) -> Suite | None:
    return inputs.suite(*inputs.request) if inputs.request else None


def outputs(inputs: RecordInputs, suite: Suite | None) -> Iterator[Output]:
    if suite is None:
        return
    table = suite_table(suite)
    yield TableOutput("suite", table)
    spectra = table[["file", "component", "synthetic"]].loc[table.index.repeat(len(DEFAULT_PERIODS_S))]
    periods_s, psa_g = np.tile(DEFAULT_PERIODS_S, len(table)), suite.spectra(DEFAULT_PERIODS_S).ravel()
    yield TableOutput("suite_spectra", spectra.assign(period_s=periods_s, psa_g=psa_g).reset_index(drop=True))
    motions = suite.motions
    for stem, motion in zip(file_stems(short_labels(motions)), motions, strict=True):
        yield FileOutput(f"suite/{stem}.txt", partial(write_motion, motion))


def suite_table(suite: Suite) -> pd.DataFrame:
    """A row for each motion. `pga_g` is as recorded."""
    return pd.DataFrame(
        {
            "recording": recording.name,
            "file": motion.name,
            "component": motion.component,
            "magnitude": recording.magnitude,
            "distance_km": recording.distance_km,
            "vs30": recording.vs30,
            "pga_g": motion.pga_g,
            "d5_95_s": measure(motion).d5_95_s,
            "factor": factor,
            "scaled_pga_g": factor * motion.pga_g,
            "synthetic": motion.synthetic,
        }
        for (recording, motion), factor in zip(suite.members, suite.factors, strict=True)
    )


def chapter(inputs: RecordInputs, suite: Suite | None) -> Chapter:
    from larzeh.report.chapters.records import assumptions_chapter, records_chapter

    if suite is None or inputs.request is None:
        return assumptions_chapter(inputs)
    return records_chapter(inputs, suite, inputs.request[0], inputs.soil, inputs.code)


STAGE: Stage[RecordInputs, Suite | None] = Stage(
    name="records", section=RecordsSection, prepare=prepare, compute=compute, outputs=outputs, chapter=chapter
)
