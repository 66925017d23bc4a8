"""Nothing that was released may go, and nothing becomes public by accident.

After adding something on purpose, run `python -m tools.public_surface`.
"""

import pytest

import larzeh
from larzeh.examples import EXAMPLES
from tools import public_surface as surface


@pytest.mark.parametrize(
    ("prefix", "offered"),
    [
        ("python ", surface.functions),
        ("command ", surface.commands),
        ("route ", surface.routes),
        ("key ", surface.study_keys),
        ("columns quick ", surface.quick_columns),
    ],
)
def test_what_is_offered_is_what_was_promised(prefix, offered):
    assert set(offered()) == surface.promised(prefix)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_format_1_study_still_runs_and_gives_its_columns(name):
    study = surface.FOLDER / "format-1" / name / "study.toml"
    assert set(surface.result_columns(study)) == surface.promised(f"columns {name} ")


def test_a_workbook_filled_in_format_1_still_gives_the_worked_example():
    scores = larzeh.score_survey(surface.FOLDER / "format-1" / "quick" / "filled-form.xlsx")
    assert scores.loc[0, ["id", "lr_7"]].tolist() == ["007", 0.47355]
