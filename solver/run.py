"""One search of a whole problem, as a decomposition sees it."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from solver.budget import Budget
from solver.problem import Problem
from solver.progress import REPORT_SECONDS, Reporter
from solver.settings import Settings
from solver.task import Optimizer, Population, Task


@dataclass(frozen=True, kw_only=True)
class Run:
    """A decomposition starts from `reporter.best`, and offers the reporter what it finds."""

    problem: Problem
    settings: Settings
    optimizer: Optimizer
    budget: Budget
    reporter: Reporter
    rng: np.random.Generator
    pool: ThreadPoolExecutor
    warm: bool = False
    """Whether the caller gave the start, rather than a construction."""

    def task(self, problem: Problem, population: Population, budget: Budget) -> Task:
        """A task with random numbers of its own, whichever thread comes to run it."""
        return Task(
            problem=problem,
            population=population,
            budget=budget,
            settings=self.settings,
            rng=self.rng.spawn(1)[0],
        )

    def optimize(self, tasks: Sequence[Task]) -> list[Population]:
        """Run tasks side by side, at most one for each worker, and keep events flowing."""
        running = [self.pool.submit(self.optimizer.run, task) for task in tasks]
        while wait(running, timeout=REPORT_SECONDS).not_done:
            self.reporter.tick()
        return [future.result() for future in running]
