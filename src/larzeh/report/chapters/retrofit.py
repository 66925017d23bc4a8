"""The part of the damage chapter that compares retrofits and spends a budget."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from larzeh.damage.retrofit_plan import Plan
from larzeh.i18n import _
from larzeh.report.blocks import Block, Heading, Map, MapField, Note, Overlay, Paragraph, Plot, Table
from larzeh.report.chapters.buildings import curve_source
from larzeh.report.chapters.sites import map_shapes
from larzeh.report.colours import PALETTE
from larzeh.report.layout import number_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from larzeh.study.stages.damage.job import DamageJob
    from larzeh.study.stages.damage.results import ScenarioDamage

_PLAN_ROWS_SHOWN = 15


def rough(estimate: float, digits: int = 2) -> str:
    """Rounded even left of the point, since no toll is known to the person."""
    return number_text(float(f"{estimate:.{digits}g}"), digits)


def _money(job: DamageJob, amount: float) -> str:
    return f"{amount:,.0f} {job.buildings.section.currency}".strip()


def _cost_heading(job: DamageJob) -> str:
    currency = job.buildings.section.currency
    return _("Cost") + (f" ({currency})" if currency else "")


def _lives_heading(job: DamageJob) -> str:
    return _("Lives saved by night") if job.section.budget_time == "night" else _("Lives saved by day")


def retrofit_findings(job: DamageJob, scenario: ScenarioDamage) -> list[str]:
    if "retrofit_gains" not in scenario.tables:
        return []
    gains = scenario.tables["retrofit_gains"].fillna(0)
    best = gains.loc[gains["overall_reduction_pct"].idxmax()]
    text = _(
        "Of the retrofits, '{name}' removes the most collapse risk: {own}% of its type's and {overall}% of all.",
        name=best["retrofit"],
        own=number_text(best["reduction_pct"], 2),
        overall=number_text(best["overall_reduction_pct"], 2),
    )
    if plan := scenario.plan:
        lives, cost = rough(plan.lives.sum()), _money(job, plan.cost.sum())
        text += " " + _("The plan for the budget costs {cost} and saves about {lives} lives.", cost=cost, lives=lives)
    return [text]


def retrofit_blocks(job: DamageJob, scenario: ScenarioDamage, overlays: list[Overlay]) -> list[Block]:
    if "retrofit_gains" not in scenario.tables:
        return []
    blocks: list[Block] = [Heading(_("What to strengthen first")), _gains(job, scenario.tables["retrofit_gains"])]
    model = job.models[0]
    if any(model.types[each.type_index].curve_source != each.becomes.curve_source for each in model.retrofits):
        text = _(
            "Where the curves before and after come from different sources, part of the gain, and of a building's "
            "rank in the plan, is the difference between the sources."
        )
        blocks.append(Note(text, "warning"))
    if "retrofit_curve" in scenario.tables:
        draw = partial(_draw_curve, job, scenario.tables["retrofit_curve"], scenario.plan)
        blocks.append(Plot(_("Lives saved against money spent, taking the best value first"), draw, 3.2))
    if scenario.plan:
        blocks += _plan(job, scenario, scenario.plan, overlays)
    return blocks


def _gains(job: DamageJob, gains: pd.DataFrame) -> Table:
    retrofits = job.models[0].retrofits
    columns = {
        _("Retrofit"): gains["retrofit"],
        _("New type"): gains["new_type"],
        _("Curves before"): [curve_source(job.buildings.types[each.type_index]) for each in retrofits],
        _("Curves after"): [curve_source(each.becomes) for each in retrofits],
        _("Collapse before (%)"): 100 * gains["p_collapse_before"],
        _("Collapse after (%)"): 100 * gains["p_collapse_after"],
        _("Risk removed (%)"): gains["reduction_pct"],
    }
    if not any(entry.name for entry in job.section.retrofits):
        del columns[_("New type")]
    if (lives := f"lives_saved_{job.section.budget_time}") in gains:
        columns[_lives_heading(job)] = gains[lives]
    if gains["cost"].notna().any():
        columns[_cost_heading(job)] = gains["cost"]
    return Table(
        _("Each retrofit, applied to every building of its type"),
        list(columns),
        list(zip(*columns.values(), strict=True)),
    )


def _draw_curve(job: DamageJob, curve: pd.DataFrame, plan: Plan | None, figure: Figure) -> None:
    axes = figure.subplots()
    axes.plot(curve["cost"], curve["lives_saved"])
    if plan:
        axes.plot(plan.cost.sum(), plan.lives.sum(), "o", color=PALETTE[1], label=_("The plan for the budget"))
        axes.legend(loc="lower right")
    axes.set(xlabel=_cost_heading(job), ylabel=_lives_heading(job), xlim=(0, None), ylim=(0, None))
    axes.xaxis.set_major_formatter("{x:,.15g}")
    axes.locator_params(axis="x", nbins=5)


def _plan(job: DamageJob, scenario: ScenarioDamage, plan: Plan, overlays: list[Overlay]) -> list[Block]:
    budget = _money(job, job.section.budget or 0)
    if not len(plan.rows):
        return [Paragraph(_("No retrofit that saves lives fits the budget of {budget}.", budget=budget))]
    text = _(
        "The plan strengthens {count:,} rows of the inventory, each as a whole, within {budget}.",
        count=len(plan.rows),
        budget=budget,
    )
    gap_pct = 100 * (plan.most_lives / plan.lives.sum() - 1)
    if gap_pct > 0:
        text += " " + _("No other plan saves over {gap}% more lives.", gap=number_text(max(gap_pct, 0.001), 2))
    else:
        text += " " + _("No other plan saves more lives.")
    frame = scenario.tables["retrofit_plan"]
    columns = {
        "rank": _("Rank"),
        "id": _("Id"),
        "cell": _("Cell"),
        "retrofit": _("Retrofit"),
        "floor_area_m2": _("Floor area (m²)"),
        "cost": _cost_heading(job),
        "lives_saved": _lives_heading(job),
    }
    spending = frame.groupby("cell")["cost"].sum().reindex(scenario.tables["damage_by_cell"]["cell"])
    share = MapField(
        _("Share of the spending (%)"), 100 * spending.to_numpy() / plan.cost.sum(), colormap="GnBu", limits=(0, 0)
    )
    rows = list(frame[list(columns)].itertuples(index=False))
    return [
        Paragraph(text),
        Table(_("The plan, the most lives for the money first"), list(columns.values()), rows, _PLAN_ROWS_SHOWN),
        Map(_("Where the budget goes"), map_shapes(job.sites, job.held_cells), [share], overlays),
    ]
