"""Slack induction by string removals (Christiaens and Vanden Berghe, 2020)."""

from solver.optimize.sisr.annealer import Annealer, first_prices, mean_leg
from solver.optimize.sisr.tuning import Tuning
from solver.task import Optimizer, Population, Task

_STEP = 1000


def optimize(task: Task) -> Population:
    problem, start, budget = task.problem, task.population[0], task.budget
    if not len(problem.customers):
        return (start,)
    annealer = Annealer(problem, start, task.rng, first_prices(problem, start), Tuning())
    leg, reported = mean_leg(start), 0.0
    while not budget.done:
        step = min(_STEP, (budget.iterations or 2**62) - budget.spent)
        annealer.run(step, leg * 0.5 * 0.02**budget.progress)
        budget.charge(step)
        if budget.elapsed > reported + 0.2:
            reported = budget.elapsed
            task.report(annealer.solution)
    return (annealer.solution,)


OPTIMIZER = Optimizer(run=optimize, iterations_per_customer=100)
