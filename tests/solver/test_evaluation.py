import numpy as np
import pytest

from solver.decompose.part import Part
from solver.problem import node_table
from solver.solution import make_route, make_solution
from tests.solver.naive import breaks_a_rule, random_problem, travel_of


@pytest.mark.parametrize("seed", range(5))
def test_joined_segments_judge_a_route_as_driving_it_does(seed):
    problem, rng = random_problem(seed, mixed=True), np.random.default_rng(seed)
    verdicts = set()
    for _ in range(400):
        kind, stops = rng.integers(4), rng.permutation(np.arange(2, 32))[: rng.integers(1, 6)]
        route = make_route(problem, kind, stops)
        assert route.feasible != breaks_a_rule(problem, kind, stops)
        assert route.travel == pytest.approx(travel_of(problem, kind, stops))
        verdicts.add(route.feasible)
    assert verdicts == {True, False}


def test_neighbours_are_the_nearest_customers_in_order():
    problem = random_problem(1, customers=90)
    for customer in problem.customers:
        by_time = sorted(problem.customers, key=lambda other: problem.travel[customer, other])
        assert list(problem.neighbours[customer]) == by_time[:64]


def test_one_customer_outweighs_all_those_of_lower_priority():
    worth = node_table(100, priority=[0] * 90 + [5] * 9 + [7])["worth"]
    assert worth[90] > worth[:90].sum()
    assert worth[99] > worth[:99].sum()


def test_a_part_gives_routes_the_cost_that_the_whole_does():
    problem = random_problem(2)
    routes = [make_route(problem, 0, [9, 4]), make_route(problem, 1, [20, 7, 12])]
    part = Part(problem, np.array([4, 7, 9, 12, 20], np.int32), [1, 1])
    inner = part.inward(routes)
    judged = [make_route(part.problem, route.kind, route.stops) for route in inner.routes]
    assert make_solution(part.problem, judged).cost == make_solution(problem, routes).cost
    assert [list(route.stops) for route in part.outward(inner)] == [[9, 4], [20, 7, 12]]
