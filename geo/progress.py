"""How a slow stage tells its progress, and how it is called off."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Lock

from geo.errors import CancelledError

Report = Callable[[str, float | None], None]
"""Takes a short text for the planner, and the fraction done if it is known."""


@dataclass(frozen=True, slots=True)
class Watcher:
    """Whoever waits for a slow stage."""

    report: Report | None = None
    cancel: Event | None = None

    def check(self) -> None:
        if self.cancel is not None and self.cancel.is_set():
            raise CancelledError("Cancelled before the roads and travel times were ready.")

    def tell(self, text: str, fraction: float | None = None) -> None:
        self.check()
        if self.report is not None:
            self.report(text, fraction)

    @contextmanager
    def holding(self, lock: Lock) -> Iterator[None]:
        """Take a lock that another thread may hold for long, unless cancelled meanwhile."""
        while not lock.acquire(timeout=0.1):
            self.check()
        try:
            yield
        finally:
            lock.release()
