"""The report's chapter on a vulnerability survey."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely

from larzeh.damage.eras import ERAS
from larzeh.i18n import N_, _, listed
from larzeh.report.blocks import (
    Block,
    Chapter,
    Heading,
    Map,
    MapField,
    Note,
    Overlay,
    Paragraph,
    Plot,
    Table,
    Tone,
    Toned,
)
from larzeh.report.colours import NO_VALUE
from larzeh.report.layout import share_text
from larzeh.survey.advice import REPAIR_LABELS
from larzeh.survey.questions import FIELDS, INTENSITIES, PUBLISHED_COEFFICIENTS, UNKNOWN
from larzeh.survey.scoring import GRADE_LABELS, GRADE_LIMITS, GRADES, grade_index, ratio_text
from larzeh.survey.summaries import ALL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from larzeh.study.stages.survey import Survey, SurveyResult

MOST_CHARTS = 24  # Tehran's 22 districts, the whole sample and the important buildings
GROUP_LABELS = {
    "steel_braced": N_("Braced steel"),
    "steel_unbraced": N_("Unbraced steel"),
    "half_frame": N_("Half frame"),
    "concrete_frame": N_("Concrete frame"),
    "masonry_both_ties": N_("Masonry, both ties"),
    "masonry_horizontal_ties": N_("Masonry, horizontal ties"),
    "masonry_untied": N_("Untied masonry"),
    UNKNOWN: N_("Unknown structure"),
    ALL: N_("All groups"),
}
GRADE_TONES: dict[str, Tone] = {
    "low": "good",
    "moderate": "note",
    "heavy": "warning",
    "collapse": "bad",
    UNKNOWN: "note",
}
_GRADE_COLOURS = dict(zip([*GRADES, UNKNOWN], ["#4d9f6c", "#f2d15c", "#ec8b3a", "#b02418", NO_VALUE], strict=True))
_INTENSITY_COLOURS = ("#9ecae1", "#4292c6", "#08306b")
_OPEN_MEANS = N_(
    "A form with unknown answers enters a mean at the middle of its range, and the interval is widened to cover the "
    "whole range."
)
_ERA_LABELS = (N_("Up to 1366 (1987)"), N_("1367 to 1378 (1999)"), N_("After 1378"))


def survey_chapter(survey: "Survey", result: "SurveyResult") -> Chapter:
    blocks = [
        *_mean_blocks(result.means),
        *_grade_blocks(survey, result),
        *_city_blocks(result),
        *_priority_blocks(result),
    ]
    if survey.synthetic:
        blocks.insert(0, Note(_("The forms are synthetic. These figures describe no real building."), "warning"))
    inputs = list(_input_blocks(survey))
    return Chapter(
        _("Vulnerability survey"), list(_findings(survey, result)), blocks, inputs, list(_assumptions(survey))
    )


def _findings(survey: "Survey", result: "SurveyResult") -> Iterator[str]:
    buildings = result.buildings
    if survey.synthetic:
        yield _("The forms are synthetic. These figures describe no real building.")
    seven, eight, nine = ((buildings[f"grade_{intensity}"] == "collapse").sum() for intensity in INTENSITIES)
    yield _(
        "Of {count:,} surveyed buildings, collapse is likely in {seven:,} at MSK 7, {eight:,} at MSK 8 and "
        "{nine:,} at MSK 9.",
        count=len(buildings),
        seven=seven,
        eight=eight,
        nine=nine,
    )
    groups = result.means.query("scope == 'all' and msk == 8 and group not in ('all', 'unknown')")
    if len(groups) > 1:
        best, worst = (groups.sort_values("mean_lr").iloc[end] for end in (0, -1))
        yield _(
            "At MSK 8 the mean damage ratio is highest in the group '{worst}' ({high:.2f}) and "
            "lowest in '{best}' ({low:.2f}).",
            worst=_(GROUP_LABELS[worst["group"]]),
            high=worst["mean_lr"],
            best=_(GROUP_LABELS[best["group"]]),
            low=best["mean_lr"],
        )
    if important := int(buildings["important"].sum()):
        at_risk = int((buildings["important"] & (buildings["lr_8_min"] >= GRADE_LIMITS[1])).sum())
        yield _(
            "{count} of {total} important buildings reach heavy damage or worse at MSK 8.",
            count=at_risk,
            total=important,
        )
    if "scenario_msk" in buildings:
        felt = buildings.dropna(subset="scenario_msk")
        yield _(
            "The scenario gives intensities of {least:.1f} to {most:.1f}, and likely collapse in "
            "{share} of the {count:,} buildings that it covers.",
            least=felt["scenario_msk"].min(),
            most=felt["scenario_msk"].max(),
            share=share_text((felt["scenario_grade"] == "collapse").mean()),
            count=len(felt),
        )
        if beyond := int((felt["scenario_msk_range"] == "above").sum()):
            yield _(
                "Buildings shaken beyond MSK 9, where the method ends: {count:,}. Their damage is understated.",
                count=beyond,
            )
    if open_forms := int((buildings["unknown"] != "").sum()):
        yield _(
            "Forms with unknown answers: {count:,}. The counts above take the best of those answers; with the worst, "
            "collapse is likely in {most:,} buildings at MSK 8.",
            count=open_forms,
            most=int((buildings["lr_8_max"] >= GRADE_LIMITS[-1]).sum()),
        )


def _scope_label(scope: str, district: str) -> str:
    if scope == "district":
        return _("District {name}", name=district) if district else _("Other buildings")
    return _("The whole sample") if scope == ALL else _("Important buildings")


def _mean_blocks(means: pd.DataFrame) -> Iterator[Block]:
    yield Heading(_("Mean damage ratio by structural group"))
    yield Paragraph(
        _(
            "The damage ratio runs from 0 to 1. Below 0.25 a building needs minor repair; from 0.25 much repair; "
            "from 0.50 rebuilding; and from 0.75 collapse is likely. Whiskers are 95% confidence intervals of the "
            "mean, and the number of forms stands under each group. A district's chart leaves out its important "
            "buildings."
        )
    )
    if (means["mean_lr_min"] < means["mean_lr_max"]).any():
        yield Paragraph(_(_OPEN_MEANS))
    if (means["forms"] == 1).any():
        yield Paragraph(
            _("A group with one form has no confidence interval. Its whisker is only the range of its unknown answers.")
        )
    charts = list(means[means["group"] != ALL].groupby(["scope", "district"], sort=False))
    if len(charts) > MOST_CHARTS:
        yield Note(_("There are too many districts to chart. survey_means.csv has them all."))
        charts = [chart for chart in charts if chart[0][0] != "district"]
    for (scope, district), rows in charts:
        caption = _("Mean damage ratio: {scope}.", scope=_scope_label(scope, district))
        yield Plot(caption, partial(_draw_means, rows), height_in=2.7)


def _draw_means(rows: pd.DataFrame, figure: "Figure") -> None:
    axes = figure.subplots()
    for step, (intensity, colour) in enumerate(zip(INTENSITIES, _INTENSITY_COLOURS, strict=True)):
        bars = rows[rows["msk"] == intensity]
        mean = bars["mean_lr"].to_numpy()
        # A single form has no interval, but may have a range.
        ends = [bars["ci_lower"].fillna(bars["mean_lr_min"]), bars["ci_upper"].fillna(bars["mean_lr_max"])]
        whiskers = np.abs(np.array(ends) - mean)
        places = np.arange(len(bars)) + 0.26 * (step - 1)
        style = {"ecolor": "#d55e00", "elinewidth": 1, "capsize": 2}
        axes.bar(places, mean, 0.25, yerr=whiskers, color=colour, error_kw=style, label=f"MSK {intensity}")
    for limit in GRADE_LIMITS:
        axes.axhline(limit, color="#555555", linewidth=0.7, linestyle="--", zorder=0.8)
    names = [_(GROUP_LABELS[group]).replace(", ", ",\n").replace("، ", "،\n") for group in bars["group"]]
    axes.set_xticks(range(len(bars)), [f"{name}\n({count})" for name, count in zip(names, bars["forms"], strict=True)])
    margin = 0.6 + max(0, 4 - len(bars)) / 2
    axes.set(
        xlim=(-margin, len(bars) - 1 + margin), ylim=(0, 1.02), yticks=[0, *GRADE_LIMITS, 1], ylabel=_("Damage ratio")
    )
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)


def _grade_blocks(survey: "Survey", result: "SurveyResult") -> Iterator[Block]:
    yield Heading(_("Grades and years of construction"))
    whole = result.means.query("scope == 'all' and group == 'all'")
    grades = [grade for grade in GRADE_LABELS if grade != UNKNOWN or whole["count_unknown"].any()]
    rows = [[f"MSK {row['msk']}", *(row[f"count_{grade}"] for grade in grades)] for row in whole.to_dict("records")]
    yield Table(_("Buildings in each grade"), [_("Intensity"), *(_(GRADE_LABELS[grade]) for grade in grades)], rows)
    if len(result.eras):
        rows = [
            [_(GROUP_LABELS[row["group"]]), row["dated"], *(share_text(row[f"share_{era}"]) for era in ERAS)]
            for row in result.eras.query("scope == 'all'").to_dict("records")
        ]
        header = [_("Structural group"), _("Forms"), *(_(label) for label in _ERA_LABELS)]
        yield Table(_("Shares built before Standard 2800, under its first edition, and after its second"), header, rows)
    placed = result.buildings.dropna(subset="lon")
    if len(placed):
        labels = {grade: _(label) for grade, label in GRADE_LABELS.items()}
        colours = {labels[grade]: colour for grade, colour in _GRADE_COLOURS.items()}
        columns = {f"grade_{intensity}": _("Grade at MSK {intensity}", intensity=intensity) for intensity in (8, 7, 9)}
        if "scenario_grade" in placed:
            columns = {"scenario_grade": _("Grade in the scenario")} | columns
        fields = [MapField(label, placed[name].map(labels).to_numpy(), colours) for name, label in columns.items()]
        if "scenario_msk" in placed:
            fields.append(MapField(_("Scenario intensity (MSK)"), placed["scenario_msk"].to_numpy()))
        points = shapely.points(placed[["lon", "lat"]].to_numpy())
        outlines = [] if survey.outline is None else [Overlay("outline", survey.outline)]
        yield Map(_("The surveyed buildings."), points, fields, outlines, ids=placed["id"].to_numpy(), zoomable=True)


def _city_blocks(result: "SurveyResult") -> Iterator[Block]:
    if result.city is None:
        return

    def with_interval(row: dict[str, Any]) -> str:
        if np.isnan(row["ci_lower"]):
            return ratio_text(row["mean_lr_min"], row["mean_lr_max"])
        return "{mean_lr:.2f} ({ci_lower:.2f}–{ci_upper:.2f})".format(**row)

    rows = []
    for group, part in result.city.groupby("group", sort=False):
        records = part.to_dict("records")
        shares = dict.fromkeys(share_text(records[1][name]) for name in ("collapse_share_min", "collapse_share_max"))
        rows.append(
            [_(GROUP_LABELS[group]), round(records[0]["buildings"]), *map(with_interval, records), "–".join(shares)]
        )
    header = [
        _("Structural group"),
        _("Buildings"),
        *(f"MSK {each}" for each in INTENSITIES),
        _("Collapse likely at MSK 8"),
    ]
    yield Heading(_("Estimates for the whole city"))
    yield Table(_("Weighted mean damage ratio, with its 95% confidence interval"), header, rows)


def _priority_blocks(result: "SurveyResult") -> Iterator[Block]:
    in_scenario = "scenario_lr" in result.priority
    yield Heading(_("What to look at first"))
    if in_scenario:
        yield Paragraph(_("Buildings are ranked by their grade in the scenario, or at MSK 8 where it does not reach."))
    else:
        yield Paragraph(_("Buildings are ranked by their grade at MSK 8."))
    yield Paragraph(
        _(
            "Within a grade, important buildings come first, then the higher ratio. An unknown answer ranks as its "
            "worst. survey_priority.xlsx has the whole list, and survey_terms.csv what each answer adds."
        )
    )
    columns = {"scenario_lr": _("Ratio in the scenario")} if in_scenario else {}
    columns["lr_8"] = _("Ratio at MSK 8")
    rows = [
        [
            row["rank"],
            row["id"],
            row["important"],
            _(GROUP_LABELS[row["group"]]),
            *(_ratio_cell(row[f"{name}_min"], row[f"{name}_max"]) for name in columns),
            FIELDS[row["main_cause"]].label if row["main_cause"] in FIELDS else None,
            _(REPAIR_LABELS[row["best_repair"]]),
            ratio_text(row["repaired_lr_8"], row["repaired_lr_8"]),
        ]
        for row in result.priority.head(20).to_dict("records")
    ]
    header = [_("Rank"), FIELDS["id"].label, FIELDS["important"].label, _("Structural group"), *columns.values()]
    yield Table(
        _("The head of the priority list"),
        [*header, _("Main cause"), _("Best single repair"), _("Repaired, at MSK 8")],
        rows,
    )


def _ratio_cell(least: float, greatest: float) -> Toned | None:
    """Coloured by the worst grade that the ratio may have."""
    if np.isnan(greatest):
        return None
    return Toned(ratio_text(least, greatest), GRADE_TONES[GRADES[int(grade_index(np.array(greatest)))]])


def _input_blocks(survey: "Survey") -> Iterator[Block]:
    rows = [(FIELDS[part].label, f"{share:g}") for part, share in survey.method.shares.items()]
    yield Table(_("Shares of a building's cost"), [_("Part"), _("Share")], rows)
    own = [" ".join(key) for key, row in survey.method.coefficients.items() if row != PUBLISHED_COEFFICIENTS[key]]
    if own:
        yield Paragraph(_("These coefficients are the user's own, not the published ones: {rows}.", rows=listed(own)))


def _assumptions(survey: "Survey") -> Iterator[str]:
    yield _(
        "The method is Arya's, as completed by Zahrai and Ershad (2005). It ranks buildings from a look at them, and "
        "does not replace the analysis of any one building."
    )
    yield _(
        "Three published values look wrong and are kept as printed: liquefiable ground is no worse at MSK 8 than at 7; "
        "well-tied block masonry has 0 at MSK 7; and poorly tied brick is worse at MSK 7 than horizontal ties alone."
    )
    if survey.vs30 is not None:
        yield _(
            "The scenario's intensity comes from its PGA by {relation}, with MSK taken as equal to Modified Mercalli. "
            "The ratio is linear between whole intensities. Soft ground counts both in the shaking and in the method's "
            "own factor, which errs on the safe side.",
            relation=_(survey.conversion.citation),
        )
