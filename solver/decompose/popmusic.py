"""POPMUSIC over routes: improve a seed route with its nearest partners, again and again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.decompose import cluster_popmusic
from solver.decompose.part import Part
from solver.decompose.proximity import nearest_routes
from solver.progress import Subproblem
from solver.run import Run
from solver.solution import Route, Solution, make_solution, stops_of

DEFAULT_MEASURE = "d3"
DEFAULT_ROUTES = 10
_IDLE_VEHICLES = 2
"""Of each type, lent to one sub-problem."""


@dataclass(frozen=True)
class _Region:
    routes: tuple[Route, ...]
    part: Part
    start: Solution


def search(run: Run) -> None:
    if run.optimizer.keeps_population:
        cluster_popmusic.search(run)
        return
    current = run.reporter.best
    times_seeded = np.zeros(len(run.problem.nodes))
    while current.routes and not run.budget.done:
        regions = list(_choose_regions(run, current, times_seeded))
        size = np.mean([len(region.part.problem.customers) for region in regions])
        most = int(run.optimizer.iterations_per_customer * size) + 1
        budgets = [run.budget.share(1.0, threads=len(regions), most=most) for _ in regions]
        tasks = [
            run.task(region.part.problem, (region.start,), budget)
            for region, budget in zip(regions, budgets, strict=True)
        ]
        for region, population in zip(regions, run.optimize(tasks), strict=True):
            replaced = {id(route) for route in region.routes}
            others = [route for route in current.routes if id(route) not in replaced]
            current = make_solution(run.problem, [*others, *region.part.outward(population[0])])
            gain = region.start.cost - population[0].cost
            run.reporter.offer(current, Subproblem(routes=region.routes, seed_routes=1, gain=gain))


def _choose_regions(run: Run, current: Solution, times_seeded: np.ndarray) -> Iterator[_Region]:
    """One sub-problem for each worker. They share no route, idle vehicle or customer."""
    problem, routes, settings = run.problem, current.routes, run.settings
    free, idle, waiting = np.ones(len(routes), np.bool_), current.idle.copy(), current.unassigned
    # Routes change, so the count of turns as a seed is kept by customer.
    turns = np.array([times_seeded[route.stops].mean() for route in routes])
    turns += 1e-6 * run.rng.random(len(routes))
    partners = (settings.routes_per_subproblem or DEFAULT_ROUTES) - 1
    measure = settings.proximity or DEFAULT_MEASURE
    for _ in range(settings.workers):
        if not free.any():
            return
        seed = int(np.argmin(np.where(free, turns, np.inf)))
        times_seeded[routes[seed].stops] = np.floor(turns[seed]) + 1
        members = [seed, *nearest_routes(problem, routes, [seed], partners, measure, run.rng, free)]
        free[members] = False
        chosen = tuple(routes[member] for member in members)
        customers = stops_of(chosen)
        if len(waiting):
            waiting = run.rng.permutation(waiting)
            taken, waiting = np.split(waiting, [len(customers) // 2 + 1])
            customers = np.concatenate((customers, taken))
        lent = np.minimum(idle, _IDLE_VEHICLES)
        idle -= lent
        busy = np.bincount([route.kind for route in chosen], minlength=len(idle))
        part = Part(problem, customers, busy + lent)
        yield _Region(chosen, part, part.inward(chosen))
