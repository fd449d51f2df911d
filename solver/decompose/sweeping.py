"""Anneal whole plans region by region, with one cooling schedule across the regions."""

from collections.abc import Sequence

from solver.budget import Budget
from solver.cooling import effort
from solver.decompose.regions import Regions
from solver.run import Job, Run

_LEAST_EFFORT = 3
"""Iterations for each customer in one visit. Fewer are not worth setting up a region."""
_REGION_CUSTOMERS = 500
"""The matrix of a region this size fits in a core's own cache."""
_FEWEST_ROUTES = 4
_FEWEST_CUSTOMERS = 150


def most_workers(run: Run) -> int:
    """How many workers can usefully share one plan."""
    plan = run.reporter.best
    served = len(run.problem.customers) - len(plan.unassigned)
    return max(1, min(served // _FEWEST_CUSTOMERS, len(plan.routes) // _FEWEST_ROUTES))


def anneal(run: Run, plans: Sequence[Regions], budget: Budget, first: float, visits: int) -> None:
    """Cool the plans side by side, from stage `first` to the end of the schedule."""
    workers, customers = run.settings.workers, len(run.problem.customers)
    each = effort(budget, customers * len(plans), workers)
    visits = max(1, min(visits, int(each / _LEAST_EFFORT)))
    sharing = min(-(-workers // len(plans)), most_workers(run))
    spent = dict.fromkeys(plans, 0)

    def next_job() -> Job | None:
        for plan in sorted(plans, key=spent.__getitem__):
            if region := plan.around_next_seed(_routes_per_region(plan, sharing), cover=True):
                since = first + (1 - first) * budget.progress
                until = min(since + (1 - first) / visits, 1.0)
                iterations = int(max(each / visits, 1) * region.size) + 1
                spent[plan] += iterations
                return plan.job(region, budget.reserve(iterations), (since, until))
        return None

    run.keep_busy(budget, next_job)


def _routes_per_region(plan: Regions, sharing: int) -> int:
    run, routes = plan.run, len(plan.solution.routes)
    if run.settings.routes_per_subproblem:
        return run.settings.routes_per_subproblem
    served = len(run.problem.customers) - len(plan.solution.unassigned)
    # With no more regions than workers, the same routes would be lent together again and again.
    regions = max(round(served / _REGION_CUSTOMERS), 1 if sharing == 1 else sharing + 1)
    return max(-(-routes // regions), _FEWEST_ROUTES)
