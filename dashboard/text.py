"""Keeps users' text plain where Streamlit reads Markdown: labels, captions and messages."""

import re
from collections.abc import Callable
from typing import Any

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows after Markdown has undone the escapes.
_FOUND_AFTER_ESCAPING = re.compile(r":(?=\S)|@|(?<=www)\.|[-<>](?=[-=>])", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_CLOCK_TIME = re.compile(r"\d:\d\d(?![\w:])")


def plain(text: str) -> str:
    """Markdown that shows exactly this text, on one line."""
    line = " ".join(text.split())

    def keep_apart(match: re.Match[str]) -> str:
        if _CLOCK_TIME.match(line, max(match.start() - 1, 0)):
            return match.group()
        return match.group() + _WORD_JOINER

    return _PUNCTUATION.sub(r"\\\g<0>", _FOUND_AFTER_ESCAPING.sub(keep_apart, line))


def signed(amount: float, words: Callable[[Any], str]) -> str:
    """A change with its sign: `signed(-300, wording.duration)` is `−5 min`."""
    return f"{'−' if amount < 0 else '+'}{words(abs(amount))}"


def plain_lines(text: str) -> str:
    """Like `plain`, for a message whose line breaks matter."""
    return "  \n".join(plain(line) for line in text.splitlines())
