import itertools
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import larzeh
from larzeh.notices import collect_warnings
from larzeh.survey.questions import KEYS, PUBLISHED_COEFFICIENTS
from validation.survey import WORKED_FORM

RATIOS = ["lr_7", "lr_8", "lr_9"]


def scored(options=None, **changes):
    return larzeh.score_survey([WORKED_FORM | changes], **(options or {})).iloc[0]


def exact_ratio(form, column):
    """The paper's equation 2 in exact fractions."""
    value = {question: Fraction(str(PUBLISHED_COEFFICIENTS[question, form[question]][column])) for question in KEYS}
    structure = Fraction(63 if form["facade"] == "none" else 60, 100)
    floor = Fraction(33 if form["projections"] == "excessive" else 37, 100)
    ratio = structure * value.pop("structure") + floor * value.pop("floor")
    ratio += Fraction(4, 100) * value.pop("projections") + Fraction(3, 100) * value.pop("facade")
    for factor in value.values():
        ratio *= factor
    return min(1, ratio / 4)


def random_forms(count, seed=0):
    generator = np.random.default_rng(seed)
    return pd.DataFrame({question: generator.choice(keys, count) for question, keys in KEYS.items()})


def test_the_worked_example():
    row = scored()
    assert list(row[RATIOS]) == pytest.approx([0.47355, 1, 1], abs=1e-12)
    assert list(row[["grade_7", "grade_8", "grade_9"]]) == ["moderate", "collapse", "collapse"]


def test_the_coefficients_are_the_published_ones(shared):
    table = pd.read_csv(shared / "methods" / "tables" / "arya.csv")
    assert {(row.question, row.answer): (row.msk7, row.msk8, row.msk9) for row in table.itertuples()} == (
        PUBLISHED_COEFFICIENTS
    )
    form = WORKED_FORM | {"height": "low", "storeys": ""}
    in_persian = [form | {"id": row.Index, row.question: row.persian} for row in table.itertuples()]
    read = larzeh.score_survey(in_persian, explain=True).set_index(["id", "question"])["answer"]
    assert [read[str(row.Index), row.question] for row in table.itertuples()] == table["answer"].tolist()


def test_random_forms_match_exact_arithmetic_and_never_fall_with_intensity():
    forms = random_forms(2000)
    scores = larzeh.score_survey(forms)
    for column, intensity in enumerate((7, 8, 9)):
        exact = [exact_ratio(form, column) for form in forms.to_dict("records")]
        np.testing.assert_allclose(scores[f"lr_{intensity}"], [float(ratio) for ratio in exact], atol=1e-12)
        grades = [("low", "moderate", "heavy", "collapse", "collapse")[int(ratio * 4)] for ratio in exact]
        assert scores[f"grade_{intensity}"].tolist() == grades
    assert scores[RATIOS].stack().between(0, 1).all()
    assert (np.diff(scores[RATIOS], axis=1) >= 0).all()


@pytest.mark.parametrize(
    ("structure", "floor", "intensity", "limit", "grade"),
    [
        ("steel_unbraced", "jack_arch", 7, 0.25, "moderate"),
        ("brick_tied_poor", "joist_block", 8, 0.5, "heavy"),
        ("brick_untied", "jack_arch_poor", 8, 0.75, "collapse"),
    ],
)
@pytest.mark.parametrize("shares", [{}, {"structure": 0.7, "floor": 0.1, "projections": 0.1, "facade": 0.1}])
def test_a_ratio_on_a_limit_takes_the_worse_grade(structure, floor, intensity, limit, grade, shares):
    plain = {"storeys": 1, "soil": "hard", "foundation": "sound", "facade": "none"}
    row = scored({"shares": shares}, structure=structure, floor=floor, **plain)
    assert (row[f"lr_{intensity}"], row[f"grade_{intensity}"]) == (limit, grade)


@pytest.mark.parametrize(
    ("structure", "storeys", "height"),
    [("brick_tied", 1, "low"), ("half_frame", 2, "high"), ("steel_braced", 3, "low"), ("concrete_frame", 4, "high")],
)
def test_storeys_stand_for_height(structure, storeys, height):
    assert scored(structure=structure, storeys=storeys).equals(scored(structure=structure, storeys="", height=height))


@pytest.mark.parametrize(
    ("question", "typed", "key"),
    [
        ("slope", "15", "0-15"),
        ("slope", "۱۵/۵", "16-30"),
        ("slope", "30", "16-30"),
        ("slope", "30.5°", "over_30"),
        ("soil", "iv", "liquefiable"),
        ("structure", "آجري با كلاف افقي و قائم اجراي ضعيف", "brick_tied_poor"),
        ("structure", " Steel-Braced", "steel_braced"),
        ("floor", "طاق ضربی با تکیه گاه مناسب", "jack_arch"),
    ],
)
def test_loose_spellings(question, typed, key):
    explained = larzeh.score_survey([WORKED_FORM | {question: typed}], explain=True)
    assert explained.set_index("question")["answer"][question] == key


def test_the_range_is_that_of_all_the_forms_that_the_unknown_answers_allow():
    generator = np.random.default_rng(1)
    for form in random_forms(25, seed=2).drop(columns="height").to_dict("records"):
        form["storeys"] = int(generator.integers(1, 6))
        others = sorted(set(KEYS) - {"structure", "height"})
        hidden = ["structure"] * int(generator.integers(2)) + list(generator.choice(others, 2, replace=False))
        completions = [
            form | dict(zip(hidden, keys, strict=True)) for keys in itertools.product(*(KEYS[name] for name in hidden))
        ]
        scores = larzeh.score_survey([form | dict.fromkeys(hidden, "unknown"), *completions])
        for name in RATIOS:
            assert scores[f"{name}_min"][0] == pytest.approx(scores[name][1:].min())
            assert scores[f"{name}_max"][0] == pytest.approx(scores[name][1:].max())


@pytest.mark.parametrize("typed", ["unknown", "نامعلوم", ""])
def test_an_unknown_answer_gives_no_single_ratio(typed):
    with collect_warnings() as warnings:
        row = scored(quality=typed)
    assert np.isnan(row["lr_7"])
    assert (row["lr_7_min"], row["lr_7_max"]) == pytest.approx((0.6 * 0.47355, 0.47355))
    assert (row["grade_7"], row["grade_8"], row["unknown"]) == ("moderate", "unknown", "quality")
    assert "worked" in warnings[0]


def test_unknown_storeys_leave_the_height_open():
    row = scored(storeys="unknown")
    assert (row["lr_7_min"], row["lr_7_max"]) == pytest.approx((0.47355 / 1.1, 0.47355))


@pytest.mark.parametrize(
    ("changes", "flag", "ratio"),
    [
        ({"structure": "concrete_frame", "openings": "excessive"}, "openings_on_frame", 1.05 * 1.1 * 1.34 / 4),
        ({"storeys": 3}, "tall_masonry", 0.47355),
        ({"height": "low"}, "height_against_storeys", 0.47355),
    ],
)
def test_a_contradiction_is_warned_of_and_scored(changes, flag, ratio):
    with collect_warnings() as warnings:
        row = scored(**changes)
    assert (row["flags"], len(warnings)) == (flag, 1)
    assert row["lr_7"] == pytest.approx(ratio)


def test_the_explanation_multiplies_out_to_the_ratio():
    forms = random_forms(200)
    terms = larzeh.score_survey(forms, explain=True)
    factors, summed = (terms[terms["role"] == role].groupby("id", sort=False)["msk_8"] for role in ("factor", "term"))
    np.testing.assert_allclose(np.minimum(1, factors.prod() * summed.sum()), larzeh.score_survey(forms)["lr_8"])


def test_the_best_repair():
    ties = scored(floor="jack_arch")
    assert (ties["best_repair"], ties["main_cause"]) == ("ties", "structure")
    assert ties["repaired_lr_7"] == pytest.approx(1.05 * 1.1 * (0.6 * 1 + 0.37 * 1) / 4)
    assert scored(structure="brick_tied")["best_repair"] == "floor"
    sound = {"structure": "steel_braced", "floor": "concrete_slab"}
    assert scored(**sound, projections="excessive")["best_repair"] == "parapets"
    assert scored(**sound)["best_repair"] == "none"


def test_own_shares_and_coefficients(tmp_path, cli):
    pd.DataFrame([WORKED_FORM]).to_csv(tmp_path / "forms.csv", index=False)
    (tmp_path / "own.csv").write_text("question,answer,msk7,msk8,msk9\nfoundation,none,1.2,1.3,1.4\n", encoding="utf-8")
    options = ["--share", "structure=0.5", "--share", "floor=۰/۴", "--coefficients", tmp_path / "own.csv", "--csv"]
    row = cli("survey", tmp_path / "forms.csv", *options).rows[0]
    assert float(row["lr_7"]) == pytest.approx(1.2 * 1.1 * (0.5 * 1.5 + 0.44 * 2) / 4)
    refused = cli("survey", tmp_path / "forms.csv", "--share", "structure=0.7")
    assert refused.code == 2
    assert "1.1" in refused.err


def test_every_wrong_answer_is_named_with_its_nearest(tmp_path, cli):
    forms = [WORKED_FORM | {"structure": "brick_untide"}, WORKED_FORM | {"id": "b", "slope": "120", "storeys": "0"}]
    pd.DataFrame(forms).to_csv(tmp_path / "forms.csv", index=False)
    refused = cli("survey", tmp_path / "forms.csv")
    assert refused.code == 2
    for part in ("forms.csv", "row 2", "brick_untide", "'brick_untied'", "row 3", "'120'", "storeys"):
        assert part in refused.err


@pytest.mark.parametrize(
    ("header", "typed", "key"),
    [
        ("slope (%)", "20", "0-15"),  # 11.3 degrees
        ("شیب زمین (درصد)", "۲۷", "16-30"),  # 15.1 degrees
        ("slope", "٪۵۸", "over_30"),  # 30.1 degrees
        ("slope (deg)", "57%", "16-30"),
        ("slope (deg)", "16 - 30", "16-30"),
        ("slope", "20 degrees", "16-30"),
        ("slope", "30+", "over_30"),
        ("slope (%)", "-", "unknown"),
    ],
)
def test_a_slope_is_read_in_its_unit(header, typed, key):
    form = {name: value for name, value in WORKED_FORM.items() if name != "slope"} | {header: typed}
    assert larzeh.score_survey([form], explain=True).set_index("question")["answer"]["slope"] == key


@pytest.mark.parametrize(("header", "typed"), [("slope (rad)", "0.6"), ("slope (%)", "16-30")])
def test_a_slope_in_a_doubtful_unit_is_refused(header, typed):
    form = {name: value for name, value in WORKED_FORM.items() if name != "slope"} | {header: typed}
    with pytest.raises(larzeh.InputError, match="Under the unit"):
        larzeh.score_survey([form])


@pytest.mark.parametrize(
    ("changes", "cause"), [({}, "none"), ({"storeys": 6}, "height"), ({"facade": "mud"}, "facade")]
)
def test_the_main_cause_of_a_building_with_one_flaw(changes, cause):
    sound = {"structure": "steel_braced", "floor": "concrete_slab", "soil": "hard", "foundation": "sound"}
    assert scored(**sound | {"quality": "good", "facade": "none"} | changes)["main_cause"] == cause


def test_the_screen_never_rounds_a_ratio_up_to_a_limit(tmp_path, cli):
    form = WORKED_FORM | {"structure": "steel_unbraced", "floor": "jack_arch", "foundation": "sound"}
    pd.DataFrame([form]).to_csv(tmp_path / "forms.csv", index=False)
    # (0.629 + 0.37) / 4 = 0.24975
    shown = cli("survey", tmp_path / "forms.csv", "--share", "structure=0.629", "--share", "facade=0", "--lang", "fa")
    assert "0.249" in shown.out
    assert "خسارت کم" in shown.out
