"""The retrofits that save the most lives within a budget: a multiple-choice knapsack."""

from dataclasses import dataclass

import numpy as np

from larzeh.arrays import Floats, Integers

# The exact search stops at these sizes, and the plan then says how far from the best it may be.
_MOST_OPEN_ROWS = 1500
_MOST_PARTIAL_PLANS = 4000
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Plan:
    """`rows` and `options` list the chosen retrofits, the most lives per unit of money first."""

    rows: Integers
    options: Integers
    cost: Floats
    lives: Floats
    most_lives: float
    """No plan within the budget saves more. It equals the plan's own total where that is proven the best."""


@dataclass(frozen=True)
class _Steps:
    """Moves of a row to a dearer option, along the upper hull of its options, the best value for money first."""

    row: Integers
    previous: Integers
    option: Integers
    cost: Floats
    lives: Floats


def lives_against_money(cost: Floats, lives: Floats) -> tuple[Floats, Floats]:
    """The most lives that can be saved for each sum, from nothing to every useful retrofit.

    Both arguments are (row, option); the cost is positive, and infinite where the option does not apply.
    """
    steps = _steps(*_with_doing_nothing(cost, lives, np.inf))
    return np.append(0, np.cumsum(steps.cost)), np.append(0, np.cumsum(steps.lives))


def best_plan(cost: Floats, lives: Floats, budget: float) -> Plan:
    """At most one option for each row, done whole. The arguments are as for `lives_against_money`."""
    budget *= 1 + _ROUNDING
    cost, lives = _with_doing_nothing(cost, lives, budget)
    steps = _steps(cost, lives)
    affordable = int(np.searchsorted(np.cumsum(steps.cost), budget, side="right"))
    choice = np.zeros(len(cost), dtype=np.int64)
    for option in range(1, cost.shape[1]):
        rows = steps.row[:affordable][steps.option[:affordable] == option]
        choice[rows[cost[rows, option] > cost[rows, choice[rows]]]] = option
    bound = None
    if affordable < len(steps.row):
        price = steps.lives[affordable] / steps.cost[affordable]
        filled = _fill(choice, steps, affordable, budget - _total(cost, choice))
        choice, bound = _search(cost, lives, budget, price, choice, filled)
    rows = np.flatnonzero(choice)
    rows = rows[np.argsort(-lives[rows, choice[rows]] / cost[rows, choice[rows]], kind="stable")]
    saved = lives[rows, choice[rows]]
    return Plan(rows, choice[rows] - 1, cost[rows, choice[rows]], saved, float(saved.sum()) if bound is None else bound)


def _total(values: Floats, choice: Integers) -> float:
    return float(values[np.arange(len(choice)), choice].sum())


def _with_doing_nothing(cost: Floats, lives: Floats, budget: float) -> tuple[Floats, Floats]:
    """Option 0 becomes doing nothing. An option that is useless or beyond the budget gets an infinite cost."""
    useful = np.isfinite(cost) & (cost <= budget) & (lives > 0)
    nothing = np.zeros((len(cost), 1))
    return np.hstack([nothing, np.where(useful, cost, np.inf)]), np.hstack([nothing, np.where(useful, lives, 0)])


def _steps(cost: Floats, lives: Floats) -> _Steps:
    rows = np.arange(len(cost))
    current = np.zeros(len(cost), dtype=np.int64)
    last_slope = np.full(len(cost), np.inf)
    found = []
    for _move in range(cost.shape[1] - 1):
        extra_cost = cost[rows] - cost[rows, current, None]
        extra_lives = lives[rows] - lives[rows, current, None]
        better = (extra_lives > 0) & (extra_cost > 0)
        slopes = np.divide(extra_lives, extra_cost, out=np.zeros_like(extra_cost), where=better)
        moving = np.flatnonzero(slopes.max(axis=1) > 0)
        best = slopes[moving].argmax(axis=1)
        # Rounding must not put a row's later step ahead of its earlier one.
        last_slope = np.minimum(slopes[moving, best], last_slope[moving])
        rows = rows[moving]
        found.append((last_slope, rows, current[moving], best, extra_cost[moving, best], extra_lives[moving, best]))
        current = best
    slope, *columns = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(-slope, kind="stable")
    return _Steps(*(column[order] for column in columns))


def _fill(choice: Integers, steps: _Steps, start: int, left: float) -> Integers:
    """Spend what is left on whichever later steps still fit."""
    filled = choice.copy()
    for step in (start + np.flatnonzero(steps.cost[start:] <= left)).tolist():
        if steps.cost[step] <= left and filled[steps.row[step]] == steps.previous[step]:
            filled[steps.row[step]] = steps.option[step]
            left -= steps.cost[step]
    return filled


def _search(
    cost: Floats, lives: Floats, budget: float, price: float, base: Integers, known: Integers
) -> tuple[Integers, float | None]:
    """Improve on the plan `known`. Also gives a bound on the best plan, or None if the one returned is the best.

    At `price` lives per unit of money, `base` is each row's best option, and no plan beats `bound`. Every departure
    from `base` has a regret that comes off that bound, so only departures whose regrets sum to less than the bound's
    lead over the best known plan need be tried. Those are searched row by row, keeping the undominated partial plans.
    """
    every_row = np.arange(len(base))
    extra_cost, extra_lives = cost - cost[every_row, base, None], lives - lives[every_row, base, None]
    regret = np.maximum(price * extra_cost - extra_lives, 0)
    least_regret = np.where(np.arange(cost.shape[1]) == base[:, None], np.inf, regret).min(axis=1)
    spent, saved, regrets = np.array([_total(cost, base)]), np.array([_total(lives, base)]), np.zeros(1)
    bound = float(saved[0] + price * (budget - spent[0]))
    best_lives, best_at, proven = _total(lives, known), None, True
    trail: list[tuple[int, Integers, Integers]] = []
    for row in np.argsort(least_regret, kind="stable"):
        if least_regret[row] >= bound - best_lives or not len(spent):
            break
        if len(trail) == _MOST_OPEN_ROWS:
            proven = False
            break
        parent, option = np.nonzero(regrets[:, None] + regret[row] < bound - best_lives)
        spent, saved = spent[parent] + extra_cost[row, option], saved[parent] + extra_lives[row, option]
        regrets = regrets[parent] + regret[row, option]
        kept = _undominated(spent, saved)
        if len(kept) > _MOST_PARTIAL_PLANS:
            proven = False
            promise = regrets[kept] + price * np.abs(budget - spent[kept])
            kept = kept[np.sort(np.argpartition(promise, _MOST_PARTIAL_PLANS)[:_MOST_PARTIAL_PLANS])]
        spent, saved, regrets = spent[kept], saved[kept], regrets[kept]
        trail.append((row, parent[kept], option[kept]))
        within = int(np.searchsorted(spent, budget, side="right")) - 1
        if within >= 0 and saved[within] > best_lives:
            best_lives, best_at = float(saved[within]), (len(trail), within)
    if best_at is not None:
        known, (depth, index) = base.copy(), best_at
        for row, parents, options in reversed(trail[:depth]):
            known[row], index = options[index], parents[index]
    return known, None if proven else bound


def _undominated(spent: Floats, saved: Floats) -> Integers:
    """The plans that no cheaper plan matches, the cheapest first."""
    order = np.lexsort((-saved, spent))
    return order[saved[order] > np.append(-np.inf, np.maximum.accumulate(saved[order]))[:-1]]
