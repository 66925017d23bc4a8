"""The report's chapter on damage, collapse and their consequences."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from larzeh.damage.consequences import ranking_consequence
from larzeh.damage.fragility import STATE_COLUMNS
from larzeh.i18n import N_, _
from larzeh.report.blocks import Block, Chapter, Heading, Map, MapField, Note, Overlay, Paragraph, Plot, Table
from larzeh.report.chapters.buildings import STATE_COLOURS, STATE_LABELS
from larzeh.report.chapters.damage_assumptions import damage_assumptions
from larzeh.report.chapters.retrofit import retrofit_blocks, retrofit_findings, rough
from larzeh.report.chapters.scenario_marks import fault_overlays
from larzeh.report.chapters.sites import map_shapes, outline_overlays
from larzeh.report.colours import PALETTE
from larzeh.report.layout import number_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from larzeh.study.stages.damage.job import DamageJob
    from larzeh.study.stages.damage.results import DamageResult, ScenarioDamage

_QUANTITIES = {
    "p_collapse": N_("Collapse probability (%)"),
    "collapsed_buildings": N_("Collapsed buildings"),
    "collapsed_area_m2": N_("Collapsed floor area (m²)"),
    "deaths_day": N_("Deaths by day"),
    "deaths_night": N_("Deaths by night"),
    "injured_day": N_("Injured by day"),
    "injured_night": N_("Injured by night"),
    "hospitalised_day": N_("Of the injured, in need of hospital by day"),
    "hospitalised_night": N_("Of the injured, in need of hospital by night"),
    "displaced": N_("People displaced"),
    "repair_cost": N_("Repair cost"),
    "value_written_off": N_("Value of the completely damaged buildings"),
    "contents_loss": N_("Loss of contents"),
    "debris_brick_t": N_("Debris of brick and wood (tonnes)"),
    "debris_concrete_t": N_("Debris of concrete and steel (tonnes)"),
}
_LEVELS = {
    "position": N_("Rupture position"),
    "model": N_("Ground-motion model"),
    "sigma": N_("Standard deviations"),
    "soil": N_("Soil"),
    "capacity": N_("Capacity curve"),
}
_BRANCHES = {"dominant": N_("dominant"), "weaker": N_("weaker"), "whole": N_("whole fault")}
_MOST_TYPES_DRAWN = 30
_MOST_BUILDINGS_DRAWN = 100_000
_CRITICAL_ROWS = 10


def damage_chapter(job: DamageJob, result: DamageResult) -> Chapter:
    caveat = _(
        "HAZUS caps collapse at 15% however strong the shaking, and its casualty rates are American. Both may be far "
        "too low for Iranian masonry and adobe: for Bam in 2003, the defaults give a tenth of the collapses that were "
        "seen and under a fiftieth of the deaths. Both are inputs: collapse_share and casualty_rates."
    )
    findings: list[str] = []
    blocks: list[Block] = [Note(caveat, "warning")]
    inputs: list[Block] = []
    if result.scenarios:
        index = max(range(len(result.scenarios)), key=lambda i: result.scenarios[i].total("p_collapse")["mean"])
        worst, label = result.scenarios[index], job.scenarios[index].label
        overlays = [*outline_overlays(job.sites), *fault_overlays([job.scenarios[index]])]
        findings += [*_findings(job, worst, label), *retrofit_findings(job, worst)]
        blocks += [*_comparison(job, result, label), _summary(job, worst, label)]
        blocks += [
            *_places(job, worst, overlays),
            *_buildings(job, worst, overlays),
            *_types(worst),
            *_tree_blocks(worst),
        ]
        blocks += retrofit_blocks(job, worst, overlays)
        inputs.append(_tree_table(job, index))
    if result.rates:
        findings.append(_rate_finding(job, result))
        blocks += _rate_blocks(job, result)
    return Chapter(_("Damage and collapse"), [*findings, caveat], blocks, inputs, damage_assumptions(job))


def _heading(job: DamageJob, quantity: str) -> str:
    currency = (
        job.buildings.section.currency if quantity in ("repair_cost", "value_written_off", "contents_loss") else ""
    )
    return _(_QUANTITIES[quantity]) + (f" ({currency})" if currency else "")


def _shown(quantity: str, values: pd.Series) -> pd.Series:
    return 100 * values if quantity == "p_collapse" else values


def _findings(job: DamageJob, scenario: ScenarioDamage, label: str) -> list[str]:
    tables, inventory = scenario.tables, job.buildings.inventory
    by_type, collapse = tables["damage_by_type"], 100 * scenario.total("p_collapse")
    weight = by_type[inventory.weight_name]
    message = (
        N_("In the scenario {name}, {collapse}% of the floor area collapses and {complete}% is completely damaged.")
        if inventory.weight_name == "floor_area_m2"
        else N_("In the scenario {name}, {collapse}% of the buildings collapse and {complete}% are completely damaged.")
    )
    complete = 100 * (by_type["p_complete"] * weight).sum() / weight.sum()
    first = _(message, name=label, collapse=number_text(collapse["mean"], 2), complete=number_text(complete, 2))
    if len(tables["damage_by_branch"]) > 1:
        low, high = (number_text(collapse[column], 2) for column in ("branch_p16", "branch_p84"))
        first += " " + _(
            "The 16th and 84th percentiles of collapse over the logic tree are {low}% and {high}%.", low=low, high=high
        )
    findings = [first]
    tolls = {
        "night": N_("If it strikes at night, about {deaths} people die and {injured} are injured."),
        "day": N_("If it strikes by day, about {deaths} people die and {injured} are injured."),
    }
    sentences = [
        _(text, **{kind: rough(scenario.total(f"{kind}_{time}")["mean"]) for kind in ("deaths", "injured")})
        for time, text in tolls.items()
        if f"deaths_{time}" in by_type
    ]
    findings += [" ".join(sentences)] if sentences else []
    critical, largest = (
        by_type.loc[by_type["rank"].idxmin()],
        by_type.loc[(by_type["p_collapse"] * weight).fillna(0).idxmax()],
    )
    cell = tables["damage_by_cell"].nsmallest(1, "rank")["cell"].item()
    message = N_(
        "The type most likely to collapse is {type} ({probability}%). The largest part of what collapses is "
        "{largest}. The most critical cell is {cell}."
    )
    probability = number_text(100 * critical["p_collapse"], 2)
    return [
        *findings,
        _(message, type=critical["type"], probability=probability, largest=largest["type"], cell=cell),
    ]


def _comparison(job: DamageJob, result: DamageResult, worst: str) -> list[Block]:
    if len(result.scenarios) == 1:
        return []
    known = set(result.scenarios[0].tables["damage_summary"]["quantity"])
    quantities = [name for name in ("p_collapse", "deaths_day", "deaths_night", "repair_cost") if name in known]
    rows = [
        (scenario.label, *(rough(_shown(name, damage.total(name))["mean"], 3) for name in quantities))
        for scenario, damage in zip(job.scenarios, result.scenarios, strict=True)
    ]
    table = Table(_("The scenarios compared"), [_("Scenario"), *(_heading(job, name) for name in quantities)], rows)
    return [
        table,
        Paragraph(_("The rest of this chapter is for the worst, {name}. The result files hold all.", name=worst)),
    ]


def _summary(job: DamageJob, scenario: ScenarioDamage, label: str) -> Table:
    columns = {"mean": _("Mean")}
    if len(scenario.tables["damage_by_branch"]) > 1:
        columns |= {
            "branch_p16": _("16th percentile"),
            "branch_p84": _("84th percentile"),
            "branch_max": _("Worst branch"),
        }
    rows = [
        (_heading(job, name), *(rough(value, 3) for value in _shown(name, scenario.total(name))[list(columns)]))
        for name in scenario.tables["damage_summary"]["quantity"]
    ]
    return Table(
        _("Consequences of the scenario {name} over the logic tree", name=label),
        [_("Quantity"), *columns.values()],
        rows,
    )


def _places(job: DamageJob, scenario: ScenarioDamage, overlays: list[Overlay]) -> list[Block]:
    cells, shapes = scenario.tables["damage_by_cell"], map_shapes(job.sites, job.held_cells)
    ranking = ranking_consequence(cells.columns)
    shown = [name for name in dict.fromkeys(["p_collapse", ranking, "displaced", "repair_cost"]) if name in cells]
    fields = [MapField(_heading(job, name), _shown(name, cells[name]).to_numpy()) for name in shown]
    shaking = MapField(_("PGA (g)"), cells["pga_g"].to_numpy())
    wide = 100 * scenario.collapse_by_cell_and_type()
    limits = (0.0, float(np.nanmax(wide.to_numpy())))
    by_type = [
        MapField(_("Collapse of {name} (%)", name=name), wide[name].to_numpy(), limits=limits)
        for name in scenario.tables["damage_by_type"].nsmallest(_MOST_TYPES_DRAWN, "rank")["type"]
    ]
    blocks: list[Block] = [
        Heading(_("Where buildings fall")),
        Map(
            _("Collapse by cell"),
            shapes,
            [*fields, shaking, *by_type],
            overlays,
            cells["cell"].to_numpy(),
            zoomable=True,
        ),
        Map(
            _("Shaking, its toll, and the types most likely to collapse"),
            shapes,
            [shaking, fields[1], *by_type[:2]],
            overlays,
        ),
    ]
    listings = [(_("The most critical cells"), "cell", _("Cell"), cells.nsmallest(_CRITICAL_ROWS, "rank"))]
    if len(districts := scenario.tables["damage_by_district"]) > 1:
        listings.append((_("Damage by district"), "district", _("District"), districts.sort_values("rank")))
    for caption, key, heading, frame in listings:
        rows = zip(frame[key], frame["pga_g"], *(_shown(name, frame[name]) for name in shown), strict=True)
        blocks.append(Table(caption, [heading, _("PGA (g)"), *(_heading(job, name) for name in shown)], list(rows)))
    return blocks


def _buildings(job: DamageJob, scenario: ScenarioDamage, overlays: list[Overlay]) -> list[Block]:
    if not job.buildings.file.has_positions:
        return []
    columns = scenario.by_building
    ranking = ranking_consequence(columns)
    worst = scenario.worst_buildings(job, ranking, _CRITICAL_ROWS)
    header = [_("Id"), _("Cell"), _("Building type"), _heading(job, "p_collapse"), _heading(job, ranking)]
    rows = list(zip(worst["id"], worst["cell"], worst["type"], 100 * worst["p_collapse"], worst[ranking], strict=True))
    blocks: list[Block] = [Table(_("The most critical buildings"), header, rows)]
    if len(job.buildings.inventory) <= _MOST_BUILDINGS_DRAWN:
        field = MapField(_heading(job, "p_collapse"), 100 * columns["p_collapse"])
        blocks.append(Map(_("Collapse by building"), job.building_shapes(), [field], overlays))
    return blocks


def _types(scenario: ScenarioDamage) -> list[Block]:
    types = scenario.tables["damage_by_type"].sort_values("rank")
    drawn = types.head(_MOST_TYPES_DRAWN)
    columns = {
        "p_collapse": _("Mean"),
        "cell_p16": _("Cells: 16th"),
        "cell_p84": _("Cells: 84th"),
        "cell_max": _("Worst cell"),
        "branch_p16": _("Branches: 16th"),
        "branch_p84": _("Branches: 84th"),
        "all_cells_mean": _("Mean of all cells"),
    }
    rows = [(name, *(_percent(value) for value in values)) for name, *values in types[["type", *columns]].to_numpy()]
    text = _(
        "The mean and the percentiles over cells are taken over the cells that hold the type, weighted by how much of "
        "it they hold. The last column counts a cell without the type as zero, as Ghanbari and Omidvar (2014) do. The "
        "spread over cells shows where a type is worse; the spread over branches shows how well that is known."
    )
    return [
        Heading(_("Which types fall")),
        Plot(_("Damage states and collapse by type"), partial(_draw_types, drawn), 1.5 + 0.2 * len(drawn)),
        Paragraph(text),
        Table(_("Collapse probability by type (%)"), [_("Building type"), *columns.values()], rows),
    ]


def _percent(share: float) -> str:
    """To two decimals, without showing a small risk as none."""
    return f"{100 * share:.2f}" if share >= 1e-4 else number_text(100 * share, 1)


def _draw_types(types: pd.DataFrame, figure: Figure) -> None:
    states, collapse = figure.subplots(1, 2, sharey=True)
    rows, start = np.arange(len(types)), np.zeros(len(types))
    for column, label, colour in reversed(list(zip(STATE_COLUMNS, STATE_LABELS, STATE_COLOURS, strict=True))):
        states.barh(rows, 100 * types[column], left=start, color=colour, label=_(label), height=0.75)
        start = start + 100 * types[column].to_numpy()
    states.set(xlim=(0, 100), ylim=(len(types) - 0.4, -0.6), xlabel=_("Share of the type (%)"))
    states.set_yticks(rows, [name[:32] for name in types["type"]])
    spreads = (("branch", _("Branches, 16th to 84th"), -0.16), ("cell", _("Cells, 16th to 84th"), 0.16))
    for (over, label, shift), colour in zip(spreads, PALETTE[5::-3], strict=True):
        ends = (100 * types[f"{over}_{percentile}"] for percentile in ("p16", "p84"))
        collapse.hlines(rows + shift, *ends, color=colour, linewidth=2.5, label=label)
    collapse.plot(100 * types["p_collapse"], rows, "o", color="black", markersize=3.5, label=_("Mean"))
    collapse.set(xlabel=_(_QUANTITIES["p_collapse"]), xlim=(0, None))
    figure.legend(loc="outside upper center", ncols=4, frameon=False)


def _tree_blocks(scenario: ScenarioDamage) -> list[Block]:
    branches = scenario.tables["damage_by_branch"]
    weighted = branches.assign(collapse=100 * branches["weight"] * branches["p_collapse"])
    means = {}
    for level in _LEVELS:
        sums = weighted[weighted["weight"] > 0].groupby(level, sort=False)[["collapse", "weight"]].sum()
        if len(sums) > 1:
            means[level] = (sums["collapse"] / sums["weight"]).sort_values()
    if not means:
        return []
    caption = _("The mean collapse probability when one level of the tree is held at each of its branches")
    draw = partial(_draw_levels, means, weighted["collapse"].sum())
    return [Heading(_("What the answer depends on")), Plot(caption, draw, 0.9 + 0.5 * len(means))]


def _branch_label(name: str) -> str:
    return _(_BRANCHES[name]) if name in _BRANCHES else name


def _draw_levels(means: dict[str, pd.Series], overall: float, figure: Figure) -> None:
    axes = figure.subplots()
    levels = sorted(means, key=lambda level: np.ptp(means[level].to_numpy()))
    for row, level in enumerate(levels):
        values = means[level]
        axes.plot(values, [row] * len(values), "o-", color=PALETTE[0], linewidth=3, markeredgecolor="white")
        for end, shift, side in ((0, -7, "right"), (-1, 7, "left")):
            place = (values.iloc[end], row)
            axes.annotate(
                _branch_label(values.index[end]), place, (shift, 0), textcoords="offset points", ha=side, va="center"
            )
    axes.axvline(overall, color="black", linewidth=0.8, linestyle="--")
    axes.set_yticks(range(len(levels)), [_(_LEVELS[level]) for level in levels])
    axes.set(xlabel=_(_QUANTITIES["p_collapse"]), ylim=(-0.6, len(levels) - 0.4))
    axes.margins(x=0.4 if "model" in means else 0.15)
    # The margin is room for the labels, and may reach below zero.
    low, high = axes.get_xlim()
    axes.set_xticks([tick for tick in axes.get_xticks() if max(low, 0) <= tick <= high])


def _tree_table(job: DamageJob, index: int) -> Table:
    rows = [
        (_(title) if place == 0 else "", _branch_label(branch.name), branch.weight)
        for title, level in zip(_LEVELS.values(), job.models[index].tree.levels, strict=True)
        for place, branch in enumerate(level)
    ]
    caption = _("The logic tree of damage: {count} branches", count=len(job.models[index].tree.weights))
    return Table(caption, [_("Level of the tree"), _("Branch"), _("Weight")], rows)


def _rate_finding(job: DamageJob, result: DamageResult) -> str:
    types = result.rates["collapse_rate_by_type"].dropna()
    weight, worst = types[job.buildings.inventory.weight_name], types.loc[types["p_collapse_50yr"].idxmax()]
    return _(
        "From all earthquakes, the probability of collapse in 50 years is {mean}% on average, and {most}% for {type}.",
        mean=number_text(100 * np.average(types["p_collapse_50yr"], weights=weight), 2),
        most=number_text(100 * worst["p_collapse_50yr"], 2),
        type=worst["type"],
    )


def _rate_blocks(job: DamageJob, result: DamageResult) -> list[Block]:
    types = result.rates["collapse_rate_by_type"].sort_values("annual_collapse_rate", ascending=False)
    cells, label = result.rates["collapse_rate_by_cell"], _("Collapse in 50 years (%)")
    rates = (f"{rate:.2e}" for rate in types["annual_collapse_rate"])
    rows = list(zip(types["type"], rates, 100 * types["p_collapse_50yr"], strict=True))
    field = MapField(label, 100 * cells["p_collapse_50yr"].to_numpy())
    return [
        Heading(_("Yearly collapse rate")),
        Map(
            _("The probability of collapse from all earthquakes"),
            map_shapes(job.sites, job.held_cells),
            [field],
            outline_overlays(job.sites),
        ),
        Table(_("Yearly collapse rate by type"), [_("Building type"), _("Collapses a year"), label], rows),
    ]
