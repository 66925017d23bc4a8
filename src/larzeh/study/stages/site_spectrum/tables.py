"""The result files of [site_spectrum]."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from larzeh.io.etabs import write_etabs
from larzeh.soil.design_spectrum import percentile_84
from larzeh.study.outputs import FileOutput, LayerOutput, Output, TableOutput, file_stems
from larzeh.study.stages.records import suite_table
from larzeh.study.stages.site_spectrum.columns import worst_findings
from larzeh.study.stages.site_spectrum.job import SpectrumJob
from larzeh.study.stages.site_spectrum.spectra import CellSpectrum, SiteSpectra


def outputs(job: SpectrumJob, result: SiteSpectra) -> Iterator[Output]:
    cells, synthetic = result.cells, result.synthetic
    summary = pd.DataFrame(map(_summary, cells)).astype({"lon": float, "lat": float}).assign(synthetic=synthetic)
    yield TableOutput("design_cells", summary)
    geometry = np.array([each.cell.geometry for each in cells], dtype=object)
    if (placed := np.array([shape is not None for shape in geometry])).any():
        yield LayerOutput("design_cells", summary[placed], geometry[placed])
    yield TableOutput("design_spectra", pd.concat(map(_spectra, cells), ignore_index=True).assign(synthetic=synthetic))
    folder = "etabs-synthetic" if synthetic else "etabs"
    for stem, each in zip(file_stems([each.cell.name for each in cells]), cells, strict=True):
        write = partial(write_etabs, periods_s=result.periods_s, sa_g=each.design.design_g)
        yield FileOutput(f"{folder}/{stem}.txt", write)

    suites = {"rock": result.rock_suite, **result.soil_suites}
    used = [suite_table(suite).assign(ground=ground) for ground, suite in suites.items()]
    yield TableOutput("design_records", pd.concat(used, ignore_index=True))
    labels = [motion.label for _recording, motion in result.rock_suite.members]
    yield TableOutput("response_spectra", pd.concat((_by_record(each, labels) for each in cells), ignore_index=True))
    yield TableOutput("response_depths", pd.concat(map(_by_depth, cells), ignore_index=True))
    yield TableOutput("response_findings", _findings(cells))
    if job.section.randomise is not None:
        yield TableOutput("random_column_spectra", pd.concat(map(_by_column, cells), ignore_index=True))
    if len(result.reference.periods_s) > 1:
        yield TableOutput("design_hazard_spectra", pd.concat(map(_hazard, cells), ignore_index=True))


def _summary(each: CellSpectrum) -> dict[str, object]:
    return {
        "cell": each.cell.name,
        "borehole": each.cell.borehole.name,
        "lon": each.cell.borehole.lon,
        "lat": each.cell.borehole.lat,
        "vs30": each.cell.velocities.vs30_m_s,
        "soil_type": each.cell.velocities.soil_type,
        "site_period_s": each.cell.column.period_s,
        "rock_pga_g": each.rock.pga_g,
        "magnitude": each.rock.earthquake.magnitude,
        "distance_km": each.rock.earthquake.distance_km,
        "record_factor": each.factor,
        "design_pga_g": each.design.design_g[0],
        "design_peak_g": each.design.design_g.max(),
        "plateau_ratio": each.design.plateau_ratio,
        "peak_strain": each.response.peak_strain.max(),
        "converged": each.response.converged,
    }


def _spectra(each: CellSpectrum) -> pd.DataFrame:
    design = each.design
    return pd.DataFrame(
        {
            "cell": each.cell.name,
            "period_s": design.periods_s,
            "design_g": design.design_g,
            "code_g": design.code_g,
            "floor_g": design.floor_g,
            "smoothed_g": design.smoothed_g,
            "mean_g": design.mean_g,
            "response_g": each.response.sample_g.mean(axis=0),
            "response_84_g": percentile_84(each.response.sample_g),
            "statistics_g": design.parts_g.get("statistics", np.nan),
            "statistics_84_g": np.nan if each.similar_g is None else percentile_84(each.similar_g),
            "uniform_hazard_g": design.parts_g.get("uniform_hazard", np.nan),
            "input_g": each.input_g.mean(axis=0),
            "amplification": each.amplification,
        }
    )


def _by_record(each: CellSpectrum, labels: list[str]) -> pd.DataFrame:
    periods_s = each.design.periods_s
    return pd.DataFrame(
        {
            "cell": each.cell.name,
            "record": np.repeat(labels, len(periods_s)),
            "period_s": np.tile(periods_s, len(labels)),
            "input_g": each.input_g.ravel(),
            "surface_g": each.response.surface_g.ravel(),
        }
    )


def _by_column(each: CellSpectrum) -> pd.DataFrame:
    periods_s, count = each.design.periods_s, len(each.response.random_g)
    return pd.DataFrame(
        {
            "cell": each.cell.name,
            "column": np.repeat(np.arange(1, count + 1), len(periods_s)),
            "period_s": np.tile(periods_s, count),
            "surface_g": each.response.random_g.mean(axis=1).ravel(),
        }
    )


def _by_depth(each: CellSpectrum) -> pd.DataFrame:
    response = each.response
    return pd.DataFrame(
        {
            "cell": each.cell.name,
            "top_m": response.top_m,
            "mid_depth_m": response.mid_depth_m,
            "mean_pga_g": response.peak_acceleration_g.mean(axis=0),
            "max_pga_g": response.peak_acceleration_g.max(axis=0),
            "mean_strain": response.peak_strain.mean(axis=0),
            "max_strain": response.peak_strain.max(axis=0),
        }
    )


def _findings(cells: list[CellSpectrum]) -> pd.DataFrame:
    """Column 0 is the logged one; the others are random."""
    rows = [
        (each.cell.name, column, finding.layer, finding.top_m, finding.bottom_m, finding.kind, finding.value)
        for each in cells
        for column, findings in enumerate((worst_findings(each.response.findings), *each.response.random_findings))
        for finding in findings
    ]
    return pd.DataFrame(rows, columns=["cell", "column", "layer", "top_m", "bottom_m", "kind", "value"])


def _hazard(each: CellSpectrum) -> pd.DataFrame:
    rock = each.rock
    by_model = {f"soil_{name}_g": sa_g for name, sa_g in rock.soil_by_model_g.items()}
    return pd.DataFrame(
        {"cell": each.cell.name, "period_s": rock.periods_s, "rock_g": rock.rock_g, "soil_g": rock.soil_g, **by_model}
    )
