"""From the hazard, the records and the columns to each cell's design spectrum."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats
from larzeh.codes.standard2800 import VS30_LIMITS_M_S
from larzeh.i18n import _, some_names
from larzeh.notices import collect_warnings, warn
from larzeh.records.suite import Suite, Target
from larzeh.soil.design_spectrum import PERIODS_S, DesignSpectrum, design_spectrum, resample, smooth
from larzeh.soil.response import warn_findings
from larzeh.study.stage import Run
from larzeh.study.stages.boreholes import Cell
from larzeh.study.stages.site_spectrum.columns import ColumnResponse, column_responses
from larzeh.study.stages.site_spectrum.job import SpectrumJob
from larzeh.study.stages.site_spectrum.rock import RockHazard, rock_hazards, statistics_pga_g

# How far a cell's design earthquake may stand from the one for which the records are chosen.
_MAGNITUDE_GAP = 0.3
_DISTANCE_RATIO = 2.0
# A spectrum below this share of the others' mean, over the code's plateau, pulls the design down unduly.
_OUTLYING_SHARE = 0.5
# A spectrum this many times another is not a matter of scatter. Longer periods are left to the code's floor.
_LARGE_EXCESS = 1.25
_LARGE_SHORTFALL = 1.5
_COMPARED_S = (0.1, 3.0)


@dataclass(frozen=True, eq=False)
class CellSpectrum:
    """`input_g` and `similar_g` have a row for each record, as scaled for this cell by `factor` and to its soil."""

    cell: Cell
    rock: RockHazard
    factor: float
    input_g: Floats
    response: ColumnResponse
    similar_g: Floats | None
    design: DesignSpectrum

    @property
    def amplification(self) -> Floats:
        """The mean spectrum at the surface over the mean spectrum on the rock outcrop."""
        return np.asarray(self.response.sample_g.mean(axis=0) / self.input_g.mean(axis=0))

    @property
    def surface_pga_g(self) -> float:
        """The design spectrum's PGA, or the ground response's where the other spectra pull the design below it."""
        return float(max(self.design.design_g[0], self.response.sample_g[:, 0].mean()))


@dataclass(frozen=True, eq=False)
class SiteSpectra:
    """Records are chosen and scaled for the `reference` cell's hazard; those on soil, by soil type."""

    periods_s: Floats
    reference: RockHazard
    rock_suite: Suite
    soil_suites: dict[str, Suite]
    cells: list[CellSpectrum]
    synthetic: bool


def compute(job: SpectrumJob, run: Run) -> SiteSpectra:
    cells = job.ground.cells
    corners_s = [corner for soil in job.parts for corner in job.code.corner_periods_s(soil)]
    periods_s = np.union1d(PERIODS_S, np.round(corners_s, 4))
    rocks = rock_hazards(job, run.map)
    reference = sorted(rocks, key=lambda rock: rock.pga_g)[len(rocks) // 2]
    by_code = job.source.scaling.method == "standard2800"
    if by_code:
        warn(
            _(
                "The rock records are scaled to the code's spectrum on soil I, so the ground response does not follow "
                "the site's own hazard."
            )
        )
    with collect_warnings(pass_on=True) as said:
        rock_suite = job.source.suite(reference.earthquake, _target(job, reference, periods_s))
    soil_suites = _soil_suites(job, reference, said)
    factors = [1.0 if by_code else rock.pga_g / reference.pga_g for rock in rocks]
    responses = column_responses(job, rock_suite.motions, factors, periods_s, run.map)
    input_g = rock_suite.spectra(periods_s)
    shapes = {soil: suite.spectra(periods_s) / suite.target.pga_g for soil, suite in soil_suites.items()}
    found = []
    for cell, rock, factor, response in zip(cells, rocks, factors, responses, strict=True):
        soil = cell.velocities.soil_type
        parts_g, similar_g = {}, None
        if "response" in job.parts[soil]:
            parts_g["response"] = response.sample_g.mean(axis=0)
        if "statistics" in job.parts[soil]:
            similar_g = shapes[soil] * statistics_pga_g(job, rock, cell.velocities.vs30_m_s)
            parts_g["statistics"] = similar_g.mean(axis=0)
        if "uniform_hazard" in job.parts[soil]:
            parts_g["uniform_hazard"] = resample(periods_s, rock.periods_s, rock.soil_g)
        design = design_spectrum(
            periods_s, parts_g, job.code, soil, floor=job.floor, smoothing_octaves=job.section.smoothing_octaves
        )
        found.append(CellSpectrum(cell, rock, factor, factor * input_g, response, similar_g, design))
    _warn_about_response(found)
    _warn_about_spectra(found, reference)
    _warn_about_resonance(found)
    if not by_code:
        _warn_about_input(reference, periods_s, input_g.mean(axis=0))
    synthetic = job.ground.section.synthetic or rock_suite.synthetic
    return SiteSpectra(periods_s, reference, rock_suite, soil_suites, found, synthetic)


def _target(job: SpectrumJob, rock: RockHazard, periods_s: Floats) -> Target:
    if job.source.scaling.method == "standard2800":
        return Target(job.code.rock_pga_g, periods_s, job.code.sa_g(periods_s, "I"))
    return Target(rock.pga_g, rock.periods_s, rock.rock_g) if len(rock.periods_s) > 1 else Target(rock.pga_g)


def _soil_suites(job: SpectrumJob, rock: RockHazard, said: list[str]) -> dict[str, Suite]:
    """Records on each soil type. Their warnings name the soil, unless the rock records have `said` the same."""
    vs30_by_soil = {cell.velocities.soil_type: cell.velocities.vs30_m_s for cell in job.ground.cells}
    suites = {}
    for soil in (soil for soil, parts in job.parts.items() if "statistics" in parts):
        target = Target(statistics_pga_g(job, rock, vs30_by_soil[soil]))
        with collect_warnings() as warnings:
            suites[soil] = job.source.suite(rock.earthquake, target, VS30_LIMITS_M_S[soil], "pga")
        for warning in warnings:
            if warning not in said:
                warn(_("Similar records on soil {soil}", soil=soil) + ": " + warning)
    return suites


def _warn_about_response(spectra: list[CellSpectrum]) -> None:
    warn_findings({_("cell {name}", name=each.cell.name): each.response.findings for each in spectra})
    findings = [found for each in spectra for found in each.response.random_findings]
    if doubted := sum(map(bool, findings)):
        warn(
            _(
                "{count} of the {total} random columns did not converge, or were strained past the range of the "
                "method or of a curve. They are in the mean; response_findings.csv lists their layers.",
                count=doubted,
                total=len(findings),
            )
        )


def _largest_ratio(periods_s: Floats, above_g: Floats, below_g: Floats, longest_s: float) -> tuple[float, float]:
    """The largest ratio of two spectra, smoothed over an octave, and its period."""
    compared = (periods_s >= _COMPARED_S[0]) & (periods_s <= min(_COMPARED_S[1], longest_s))
    ratios = smooth(periods_s, above_g / below_g, 1)[compared]
    return float(ratios.max()), float(periods_s[compared][ratios.argmax()])


def _warn_about_resonance(spectra: list[CellSpectrum]) -> None:
    """Only the ground response knows the site's own period; the other two spectra know its class, and dilute it."""
    excess = {
        each.cell.name: _largest_ratio(
            each.design.periods_s, each.response.sample_g.mean(axis=0), each.design.design_g, np.inf
        )
        for each in spectra
    }
    if names := [name for name, (ratio, _period_s) in excess.items() if ratio > _LARGE_EXCESS]:
        ratio, period_s = max(excess.values())
        warn(
            _(
                "The ground response is well above the design spectrum in these cells: {names}. It is up to "
                "{ratio:.1f} times as high, at {period:.2g} s. For a building of such a period, design for the ground "
                "response.",
                names=some_names(names),
                ratio=ratio,
                period=period_s,
            )
        )


def _warn_about_input(rock: RockHazard, periods_s: Floats, input_g: Floats) -> None:
    """Records that have the hazard's PGA may still lack its long periods."""
    if len(rock.periods_s) == 1:
        return
    hazard_g = resample(periods_s, rock.periods_s, rock.rock_g)
    ratio, period_s = _largest_ratio(periods_s, hazard_g, input_g, rock.periods_s[-1])
    if ratio > _LARGE_SHORTFALL:
        warn(
            _(
                "At {period:.2g} s the rock records reach only {share:.0f}% of the uniform hazard spectrum on rock, so "
                "the ground response is too low there. Choose other records, or scale them to the spectrum near that "
                "period.",
                period=period_s,
                share=100 / ratio,
            )
        )


def _warn_about_spectra(spectra: list[CellSpectrum], reference: RockHazard) -> None:
    chosen = reference.earthquake
    if names := [
        each.cell.name
        for each in spectra
        if abs(each.rock.earthquake.magnitude - chosen.magnitude) > _MAGNITUDE_GAP
        or abs(np.log((each.rock.earthquake.distance_km + 5) / (chosen.distance_km + 5))) > np.log(_DISTANCE_RATIO)
    ]:
        warn(
            _(
                "The records suit Mw {magnitude:.1f} at {distance:.0f} km, which is unlike the design earthquake of "
                "these cells: {names}. Give them a study of their own.",
                magnitude=chosen.magnitude,
                distance=chosen.distance_km,
                names=some_names(names),
            )
        )
    if names := [each.cell.name for each in spectra if each.design.lowest_share < _OUTLYING_SHARE]:
        warn(
            _(
                "Over the code's plateau, one spectrum is under half the mean of the others and lowers the design "
                "spectrum, in these cells: {names}. Check it, or leave it out with the key spectra.",
                names=some_names(names),
            )
        )
