"""POPMUSIC for an optimizer that anneals: cool several plans, then breed them region by region.

One annealing run settles early on a layout of routes, good in some places and poor in others,
and more time helps it little. Other runs are good elsewhere, and grafts bring that together.
"""

import math
from dataclasses import replace

from solver.cooling import effort, first_stage
from solver.decompose import sweeping
from solver.decompose.graft import graft
from solver.decompose.regions import Region, Regions
from solver.run import Job, Run
from solver.solution import Solution
from solver.task import Population

_FIRST_PASS_SHARE = 0.03
_FIRST_PASS_EFFORT = 15
_WARM_STAGE = 0.45
_COOLING_SHARE = 0.45
_VISITS = 20
_MOST_PLANS = 16


def search(run: Run) -> None:
    customers, workers = len(run.problem.customers), run.settings.workers
    # A quick, cool pass gives a fair plan to show, and to keep if the search is stopped early.
    quick = run.budget.share(_FIRST_PASS_SHARE, most=_FIRST_PASS_EFFORT * customers)
    sweeping.anneal(run, [Regions(run, run.reporter.best)], quick, 0.85, 2)
    count = _plan_count(run)
    plans = [Regions(run, run.reporter.best) for _ in range(count)]
    cooling = run.budget.share(_COOLING_SHARE if count > 1 else 1.0)
    for done in range(0, count, workers):
        wave = plans[done : done + workers]
        budget = cooling.share(len(wave) / (count - done))
        first = first_stage(effort(budget, customers * len(wave), workers))
        if run.warm and done == 0:
            first = max(first, _WARM_STAGE)
        sweeping.anneal(run, wave, budget, first, _VISITS)
    if count > 1:
        _Breeding(run, plans).search()


def _plan_count(run: Run) -> int:
    workers = run.settings.workers
    count = min(
        int(math.sqrt(effort(run.budget, len(run.problem.customers), workers) / 100)), _MOST_PLANS
    )
    if count < 3:
        count = 1
    count = max(count, -(-workers // sweeping.most_workers(run)))
    return count - count % workers if count > workers else count


class _Breeding:
    def __init__(self, run: Run, plans: list[Regions]) -> None:
        self.run, self.plans = run, plans
        self.budget = run.budget.share(1.0)
        # A warm start may be better than anything that cooling has found.
        if all(run.reporter.best.rank < plan.solution.rank for plan in plans):
            max(plans, key=lambda plan: plan.solution.rank).solution = run.reporter.best

    def search(self) -> None:
        self.run.keep_busy(self.budget, self._next_job)

    def _next_job(self) -> Job | None:
        rng, ranked = self.run.rng, sorted(self.plans, key=lambda plan: plan.solution.rank)
        # As time runs out, fewer and fewer of the plans could still become the best.
        hosts = max(1, math.ceil(len(ranked) * (1 - self.budget.progress)))
        for host in [ranked[i] for i in rng.permutation(hosts)] + ranked[hosts:]:
            if not host.free.any():
                continue
            if rng.random() >= 0.1:
                donors = [plan for plan in ranked if plan is not host]
                for _ in range(3):
                    donor = donors[rng.integers(len(donors))].solution
                    size = int(rng.integers(2, 10 + 1))
                    if found := graft(host, donor, size):
                        return self._job(host, found.region, found.offspring, 0.65)
            region = host.around_next_seed(int(rng.integers(4, 10 + 1)), cover=True)
            if region:
                return self._job(host, region, region.start, 0.3)
        return None

    def _job(self, host: Regions, region: Region, begin: Solution, stage: float) -> Job:
        budget = self.budget.reserve(int(40 * region.size) + 1)
        task = self.run.task(region.part.problem, (region.start, begin), budget)

        def finish(population: Population) -> None:
            result = population[0]
            cost = host.solution.cost + result.cost - region.start.cost
            # Two equal plans would have nothing to give each other.
            twin = any(math.isclose(cost, plan.solution.cost) for plan in self.plans)
            keep = result.missed < region.start.missed or not twin
            host.give_back(region, result if keep else region.start)

        return Job(replace(task, stages=(stage, 1.0)), finish)
