from itertools import product

import numpy as np
import pytest

from larzeh.damage.retrofit_plan import best_plan, lives_against_money


def brute_force(cost, lives, budget):
    nothing = np.zeros((len(cost), 1))
    choices = np.array(list(product(range(cost.shape[1] + 1), repeat=len(cost))))
    spent, saved = (np.hstack([nothing, values])[np.arange(len(cost)), choices].sum(axis=1) for values in (cost, lives))
    return saved[spent <= budget].max()


@pytest.mark.parametrize("kind", ["independent", "whole numbers", "equal value for money"])
def test_the_plan_matches_brute_force(kind):
    random = np.random.default_rng(len(kind))
    for _ in range(150):
        shape = (random.integers(1, 7), random.integers(1, 4))
        cost, lives = random.uniform(1, 10, shape), random.uniform(-1, 10, shape)
        budget = random.uniform(0, 6 * shape[0])
        if kind == "whole numbers":
            cost, lives, budget = cost.round(), lives.round(), round(budget)
        elif kind == "equal value for money":
            lives = 1e-9 * cost
        cost[random.random(shape) < 0.2] = np.inf
        plan = best_plan(cost, lives, budget)
        assert lives[plan.rows, plan.options].sum() == pytest.approx(brute_force(cost, lives, budget), rel=1e-9, abs=0)
        assert cost[plan.rows, plan.options].sum() <= budget
        assert len(set(plan.rows)) == len(plan.rows)
        assert plan.most_lives == plan.lives.sum()
        assert (np.diff(plan.lives / plan.cost) <= 0).all()


def test_the_best_value_for_money_is_passed_over_when_it_would_block_a_better_plan():
    plan = best_plan(np.array([[6.0], [5.0], [5.0]]), np.array([[7.0], [5.0], [5.0]]), 10)
    assert plan.rows.tolist() == [1, 2]


def test_a_large_plan_states_a_bound_and_comes_close_to_it():
    random = np.random.default_rng(0)
    cost = random.uniform(1, 10, (20_000, 2))
    lives = cost * random.choice([0.1, 0.2], cost.shape)
    plan = best_plan(cost, lives, 20_000)
    assert plan.cost.sum() <= 20_000 * (1 + 1e-9)
    assert plan.lives.sum() == pytest.approx(4000, rel=1e-6)
    assert plan.most_lives == pytest.approx(4000, rel=1e-6)


def test_the_curve_takes_the_cheapest_lives_first_and_upgrades_a_row_later():
    money, lives = lives_against_money(np.array([[1.0, 5.0], [2.0, np.inf]]), np.array([[3.0, 5.0], [2.0, 0.0]]))
    assert money.tolist() == [0, 1, 3, 7]
    assert lives.tolist() == [0, 3, 5, 7]
