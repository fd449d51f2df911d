"""Work that takes all the cores, one piece at a time and in the order it was asked for."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any

from data.errors import InputError

_FINISHED_KEPT = 6


class Job:
    """Background work. Any thread may read its fields and ask it to stop."""

    def __init__(self, work: Callable[["Job"], Any] | None = None) -> None:
        self.stopping = threading.Event()
        self.finished = threading.Event()
        self.stage: tuple[str, float | None] = ("Starting", None)
        """A text for the planner, and the fraction done if it is known."""
        self.queued = True
        self.result: Any = None
        self.error: str | None = None
        self._work = work

    @property
    def active(self) -> bool:
        """Whether it is waiting or running."""
        return not self.finished.is_set()

    def report(self, text: str, fraction: float | None = None) -> None:
        self.stage = (text, fraction)

    def stop(self) -> None:
        self.stopping.set()

    def work(self) -> Any:
        return self._work(self) if self._work else None

    def run(self) -> None:
        """Do the work in this thread, unless it was stopped first. A failure goes to `error`."""
        try:
            if not self.stopping.is_set():
                self.queued = False
                self.result = self.work()
        except InputError as error:
            self.error = str(error)
        except MemoryError:
            self.error = "Memory ran out. Close other programs, or plan the day in parts."
        except Exception as error:
            logging.getLogger("depotwise").exception("Background work failed")
            self.error = f"Depotwise failed through a fault of its own ({error!r}). Try again."
        finally:
            self._work, self.queued = None, False
            self.finished.set()


class Queue:
    """Jobs by a key of the caller's, through which a reloaded page finds its job again."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._line: list[Job] = []
        self._by_key: OrderedDict[Hashable, Job] = OrderedDict()

    def submit(self, key: Hashable, job: Job) -> Job:
        """Put a job in line. An earlier job with this key is stopped."""
        with self._changed:
            if earlier := self._by_key.pop(key, None):
                earlier.stop()
            self._by_key[key] = job
            self._line.append(job)
            finished = [name for name, known in self._by_key.items() if not known.active]
            for name in finished[:-_FINISHED_KEPT]:
                del self._by_key[name]
        threading.Thread(target=self._serve, args=(job,), name="depotwise-job", daemon=True).start()
        return job

    def find(self, key: Hashable) -> Job | None:
        """The latest job with this key, which may have finished."""
        with self._changed:
            return self._by_key.get(key)

    def stop_all(self, seconds: float) -> None:
        """Stop every job, and give each so long to save its work."""
        with self._changed:
            jobs = list(self._line)
        for job in jobs:
            job.stop()
        for job in jobs:
            job.finished.wait(seconds)

    def _serve(self, job: Job) -> None:
        with self._changed:
            while (ahead := self._line.index(job)) and not job.stopping.is_set():
                job.report(f"Waiting for {ahead} other search{'es' if ahead > 1 else ''} to finish")
                self._changed.wait(0.1)
        job.report("Starting")
        job.run()
        with self._changed:
            self._line.remove(job)
            self._changed.notify_all()
