"""What slow commands share: progress on stderr, and Ctrl-C as a request to wrap up."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

_LOG_SECONDS = 5.0
_REDRAW_SECONDS = 0.2


class ProgressLine:
    """One line for each stage. A terminal redraws it; a log gets it again every few seconds."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._stage = ""
        self._shown_at = 0.0
        self._width = 0

    def __call__(self, stage: str, fraction: float | None = None, detail: str = "") -> None:
        now = time.monotonic()
        if stage != self._stage:
            self.close()
        elif fraction is None or (
            now - self._shown_at < (_REDRAW_SECONDS if self._live else _LOG_SECONDS)
        ):
            return
        self._stage, self._shown_at = stage, now
        share = "" if fraction is None else f" {fraction:.0%}"
        text = f"{stage}{share}{f': {detail}' if detail else ''}"
        if self._live:
            click.echo(f"\r{text:{self._width}}", err=True, nl=False)
            self._width = len(text)
        else:
            click.echo(text, err=True)

    def close(self) -> None:
        """End the line, so that other output can follow."""
        if self._width:
            click.echo(err=True)
        self._stage, self._width = "", 0


@contextmanager
def stop_on_ctrl_c() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event. The second interrupts as usual."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def asked(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    before = signal.signal(signal.SIGINT, asked)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)
