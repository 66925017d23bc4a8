"""What each retrofit gains, and how best to spend a budget."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from larzeh import spill
from larzeh.arrays import Floats, Integers
from larzeh.damage.assessment import Assessment, DamageModel
from larzeh.damage.consequences import known_consequences
from larzeh.damage.retrofit_plan import Plan, best_plan, lives_against_money
from larzeh.i18n import _
from larzeh.logic_tree import weighted_quantiles
from larzeh.notices import warn
from larzeh.study.stages.damage.job import DamageJob
from larzeh.study.stages.damage.tables import ratio

_MOST_CURVE_POINTS = 2000
_SAVINGS = {"deaths_day": "lives_saved_day", "deaths_night": "lives_saved_night", "repair_cost": "repair_cost_saved"}


@dataclass(frozen=True)
class RetrofitResult:
    tables: dict[str, pd.DataFrame]
    plan: Plan | None = None


def retrofit_result(job: DamageJob, model: DamageModel, assessment: Assessment) -> RetrofitResult:
    if not model.retrofits:
        return RetrofitResult({})
    tables = {"retrofit_gains": _gains(job, model, assessment)}
    has_people = f"occupants_{job.section.budget_time}" in job.buildings.inventory.amounts
    if not (has_people and all(retrofit.cost_per_m2 for retrofit in model.retrofits)):
        return RetrofitResult(tables)
    rows, cost, lives = _options(job, model, assessment)
    money, saved = lives_against_money(cost, lives)
    shown = np.unique(np.linspace(0, len(money) - 1, _MOST_CURVE_POINTS).round().astype(int))
    tables["retrofit_curve"] = pd.DataFrame({"cost": money[shown], "lives_saved": saved[shown]})
    if job.section.budget is None:
        return RetrofitResult(tables)
    plan = best_plan(cost, lives, job.section.budget)
    plan = replace(plan, rows=rows[plan.rows])
    return RetrofitResult(tables | {"retrofit_plan": _plan_table(job, model, plan)}, plan)


def _reduction_pct(before: Floats, after: Floats) -> Floats:
    return ratio(100 * (before - after), before)


def _gains(job: DamageJob, model: DamageModel, assessment: Assessment) -> pd.DataFrame:
    inventory, weights = job.buildings.inventory, model.tree.weights
    whole = weights @ assessment.collapsed_by_branch["type"].sum(axis=1)
    rows = []
    for retrofit, after in zip(model.retrofits, assessment.retrofitted, strict=True):
        by_branch = assessment.collapsed_by_branch["type"][:, retrofit.type_index]
        collapsed, remaining = weights @ by_branch, weights @ after.collapsed_by_branch
        amount = inventory.weight[after.rows].sum()
        low, high = weighted_quantiles(_reduction_pct(by_branch, after.collapsed_by_branch), weights, (0.16, 0.84))
        pairs = zip(spill.each(assessment.consequences), after.consequences, strict=True)
        saved = [(before[after.rows] - left).sum() for before, left in pairs]
        savings = dict(zip(known_consequences(inventory), saved, strict=True))
        rows.append(
            {
                "retrofit": retrofit.name,
                "type": model.types[retrofit.type_index].name,
                "new_type": retrofit.becomes.name,
                inventory.weight_name: amount,
                "p_collapse_before": collapsed / amount if amount else np.nan,
                "p_collapse_after": remaining / amount if amount else np.nan,
                "reduction_pct": float(_reduction_pct(collapsed, remaining)),
                "branch_p16_pct": low,
                "branch_p84_pct": high,
                "overall_reduction_pct": float(_reduction_pct(whole, whole - collapsed + remaining)),
                **{column: savings[name] for name, column in _SAVINGS.items() if name in savings},
                "cost": amount * (retrofit.cost_per_m2 or np.nan),
            }
        )
        if collapsed > 0 and remaining >= collapsed * (1 - 1e-9):
            message = _(
                "The retrofit '{name}' does not lower the collapse probability. Check the curves of its new type.",
                name=retrofit.name,
            )
            warn(message)
    return pd.DataFrame(rows)


def _slots(model: DamageModel) -> list[int]:
    """Each retrofit's place among those of its type, so that a row has only as many options as its type."""
    types = [retrofit.type_index for retrofit in model.retrofits]
    return [types[:index].count(type_index) for index, type_index in enumerate(types)]


def _options(job: DamageJob, model: DamageModel, assessment: Assessment) -> tuple[Integers, Floats, Floats]:
    """The rows that some retrofit applies to, and for those the cost and the lives saved: (row, slot)."""
    inventory, slots = job.buildings.inventory, _slots(model)
    deaths = known_consequences(inventory).index(f"deaths_{job.section.budget_time}")
    rows = np.flatnonzero(np.isin(inventory.type, [retrofit.type_index for retrofit in model.retrofits]))
    cost, lives = np.full((len(rows), max(slots) + 1), np.inf), np.zeros((len(rows), max(slots) + 1))
    for retrofit, after, slot in zip(model.retrofits, assessment.retrofitted, slots, strict=True):
        price = inventory.amounts["floor_area_m2"][after.rows] * (retrofit.cost_per_m2 or 0)
        places = np.searchsorted(rows, after.rows)
        cost[places, slot] = np.where(price > 0, price, np.inf)
        before = assessment.consequences[deaths, after.rows]
        saved = before - after.consequences[deaths]
        lives[places, slot] = np.where(saved > 1e-9 * before, saved, 0)
    return rows, cost, lives


def _plan_table(job: DamageJob, model: DamageModel, plan: Plan) -> pd.DataFrame:
    chosen, slots = job.buildings.inventory.take(plan.rows), _slots(model)
    names = np.empty((len(model.types), max(slots) + 1), dtype=object)
    for retrofit, slot in zip(model.retrofits, slots, strict=True):
        names[retrofit.type_index, slot] = retrofit.name
    return pd.DataFrame(
        {
            "rank": np.arange(1, len(chosen) + 1),
            "id": chosen.places.ids,
            "lon": chosen.places.lon,
            "lat": chosen.places.lat,
            "cell": job.sites.ids[chosen.cell],
            "type": np.array([building.name for building in model.types], dtype=object)[chosen.type],
            "retrofit": names[chosen.type, plan.options],
            "floor_area_m2": chosen.amounts["floor_area_m2"],
            "cost": plan.cost,
            "lives_saved": plan.lives,
            "cumulative_cost": np.cumsum(plan.cost),
            "cumulative_lives_saved": np.cumsum(plan.lives),
        }
    )
