"""100,000 seeded random forms, from a CSV file to the table of scores."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import larzeh
from benchmarks.harness import best_seconds, report
from larzeh.notices import collect_warnings
from larzeh.survey.questions import KEYS

FORMS = 100_000


def main() -> None:
    generator = np.random.default_rng(0)
    answers = {question: generator.choice([*keys * 10, "unknown"], FORMS) for question, keys in KEYS.items()}
    with tempfile.TemporaryDirectory() as folder, collect_warnings():
        path = Path(folder) / "forms.csv"
        pd.DataFrame({"id": range(FORMS), **answers}).to_csv(path, index=False)
        seconds = best_seconds(lambda: larzeh.score_survey(path), repeats=2)
    report("Survey: 100,000 forms read and scored, with advice", f"{seconds:.1f} s", "a few seconds", seconds < 6)


if __name__ == "__main__":
    main()
