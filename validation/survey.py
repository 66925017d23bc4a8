"""The Arya method against its worked example, and the Qazvin example beside the paper's findings."""

from collections.abc import Iterator
from pathlib import Path

import larzeh
from larzeh.examples import example_folder
from validation.check import Check, relative

WORKED_FORM = {
    "id": "worked",
    "storeys": 2,
    "structure": "brick_untied",
    "floor": "jack_arch_poor",
    "slope": "0-15",
    "soil": "medium",
    "foundation": "none",
    "openings": "sound",
    "projections": "none",
    "regularity": "regular",
    "facade": "cement",
    "quality": "poor",
    "extension": "none",
}
PAPER = "Zahrai & Ershad (2005)"


def checks(shared: Path | None) -> Iterator[Check]:
    ratio = larzeh.score_survey([WORKED_FORM])["lr_7"][0]
    by_hand = 1.05 * 1.1 * (0.6 * 1.5 + 0.37 * 2) / 4
    yield relative("Damage ratio of a two-storey untied house", f"{PAPER}, equation 2", abs(ratio / by_hand - 1), 1e-9)

    means = larzeh.run(example_folder("qazvin-survey"))["survey_means"].query("scope == 'all' and group != 'all'")
    order = means.query("msk == 8").sort_values("mean_lr")["group"].tolist()
    measured = f"best {order[0]}, worst {order[-1]}; the paper: braced steel and half frames"
    yield Check("Order of the groups at MSK 8, synthetic forms", PAPER, measured)
    braced = means.query("msk == 9 and group == 'steel_braced'")["mean_lr"].item()
    yield Check("Braced steel at MSK 9, synthetic forms", PAPER, f"{braced:.2f}; the paper: moderate, 0.25 to 0.50")
