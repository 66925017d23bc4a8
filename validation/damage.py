"""Performance points, losses and local fragility against outside figures, and District 1 beside its paper."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from larzeh.damage.hazus import hazus_building, occupancies
from larzeh.damage.matrix_fit import fit_matrix
from larzeh.damage.performance import performance_point_cm
from larzeh.damage.response import COMPLETE, REPAIR, outcome_of
from larzeh.io.damage_matrix import read_damage_matrix
from larzeh.notices import collect_warnings
from validation.check import Check, relative

DATA = Path(__file__).resolve().parents[1] / "tests" / "damage" / "data"
EXAMPLE = Path(larzeh.__file__).parent / "examples" / "tehran-collapse"
PAPER = "Ghanbari & Omidvar (2014)"
PROBABILITIES = ["p_none", "p_slight", "p_moderate", "p_extensive", "p_complete", "p_collapse"]


def checks(shared: Path | None) -> Iterator[Check]:
    with collect_warnings():
        found = [*performance_points(), porter_losses(), *matrix_fit(), *district_1()]
    yield from found


def performance_points() -> Iterator[Check]:
    rows = pd.read_csv(DATA / "performance_points.csv")
    ours = larzeh.building_damage(rows[["building_type", "code_level", "sa03_g", "sa10_g", "mw"]])
    subject = f"HAZUS performance point, {len(rows)} cases of all 36 types"
    for column, against in (("sd_in", "a bracketing solver"), ("cook_sd_in", "Cook's Hazus routines in Octave")):
        yield relative(subject, against, float(np.abs(ours["sd_cm"] / (2.54 * rows[column]) - 1).max()), 0.005)
    worst = float((ours[PROBABILITIES] - rows[PROBABILITIES]).abs().to_numpy().max())
    yield Check(
        "Damage-state probabilities of those cases", "the same solver", f"within {worst:.1g}", worst, 0.003, "0.003"
    )


def porter_misfits() -> np.ndarray:
    misfits = []
    for row in pd.read_csv(DATA / "porter_loss.csv").itertuples():
        building = hazus_building(row.building_type, row.code_level)
        oscillator = building.oscillator("capacity_spectrum")
        shaking = np.array([row.sa03_g]), np.array([row.sa10_g])
        displacement = performance_point_cm(oscillator, *shaking, 7.0, "capacity_spectrum", np.nan)
        loss = outcome_of(building, oscillator, displacement, np.array([occupancies().index("RES3")]))[REPAIR, 0]
        misfits.append(abs(loss / row.published_loss_ratio - 1))
    return np.array(misfits)


def porter_losses() -> Check:
    misfits = 100 * porter_misfits()
    return Check(
        f"Repair-cost ratio of apartments, {len(misfits)} cases",
        "Porter's HAZUS-MH loss table, which also set the default damping and uses older pre-code capacities",
        "median {:.1f}%, 90th percentile {:.1f}%, worst {:.0f}%".format(*np.percentile(misfits, [50, 90, 100])),
    )


def matrix_fit() -> Iterator[Check]:
    fragility = fit_matrix(read_damage_matrix(EXAMPLE / "matrix-urm-lp.csv"), "paper", "URM-LP").fragility
    median, beta = fragility.medians[-1], fragility.betas[-1]
    yield Check(
        "Complete-damage curve fitted to the URM-LP matrix",
        "a separate least-squares fit: 0.455 g, beta 0.302",
        f"{median:.4f} g, beta {beta:.4f}",
        max(abs(median - 0.455), abs(beta - 0.302)),
        0.0005,
        "0.0005",
    )
    mean, most = 0.15 * fragility.exceedance(np.array([0.7885, 0.9714]))[COMPLETE]
    yield Check(
        "URM-LP collapse at the paper's mean and greatest PGA", f"{PAPER}: at most 0.145", f"{mean:.3f} and {most:.3f}"
    )


def district_1() -> Iterator[Check]:
    tables = larzeh.run(EXAMPLE / "study.toml")
    paper = pd.read_csv(DATA / "district1_paper.csv", index_col="type")
    types = tables["damage_by_type"].set_index("type").loc[paper.index]
    for subject, pga in (
        ("the whole fault", tables["shaking"]["PGA"]),
        ("54 branches", tables["damage_by_cell"]["pga_g"]),
    ):
        measured = f"{pga.mean():.2f} g ({pga.min():.2f} to {pga.max():.2f})"
        yield Check(f"District 1 PGA, {subject}, synthetic soil", f"{PAPER}: 0.79 g (0.64 to 0.97)", measured)

    def worst(values: pd.Series) -> str:
        return ", ".join(f"{name} {value:.3f}" for name, value in values.nlargest(4).items())

    subject = "District 1 worst types, mean of all cells, synthetic stock"
    yield Check(subject, f"{PAPER}: {worst(paper['collapse_mean'])}", worst(types["all_cells_mean"]))
    correlation = types["cell_max"].corr(paper["collapse_max"], method="spearman")
    yield Check("District 1 ranking of 22 types by their worst cell", PAPER, f"rank correlation {correlation:.2f}")
    gains = zip(tables["retrofit_gains"].itertuples(), _gains_without_matrix(), (48.71, 7.76), strict=True)
    for gain, plain, printed in gains:
        measured = f"{gain.reduction_pct:.1f}% ({plain:.1f}% with HAZUS curves alone)"
        yield Check(f"District 1 risk removed, {gain.type} to low code", f"{PAPER}: {printed}%", measured)


def _gains_without_matrix() -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(shutil.copytree(EXAMPLE, Path(folder) / "example")) / "study.toml"
        lines = study.read_text(encoding="utf-8").splitlines()
        study.write_text(
            "\n".join(line for line in lines if not line.startswith(("matrix", "conversion"))), encoding="utf-8"
        )
        return larzeh.run(study)["retrofit_gains"]["reduction_pct"].tolist()
