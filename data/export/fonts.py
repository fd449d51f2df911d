"""Type for PDFs. DejaVu Sans, which matplotlib ships, has Latin, Greek, Cyrillic, Armenian
and Georgian letters."""

import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from data import wording

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"


@cache
def register() -> None:
    """Make `REGULAR` and `BOLD` known to ReportLab."""
    # Importing matplotlib is slow, and wants a writable folder for its settings.
    package = find_spec("matplotlib")
    assert package is not None
    folder = Path(str(package.origin)).parent / "mpl-data" / "fonts" / "ttf"
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(folder / f"{name}.ttf")))


def width(text: str, font: str, size: float) -> float:
    """The width of a line, in points."""
    return float(pdfmetrics.stringWidth(text, font, size))


def one_line(text: str) -> str:
    """The text with single spaces, and with accents joined to their letters."""
    return unicodedata.normalize("NFC", " ".join(wording.printable(text).split()))


def shorten(text: str, font: str, size: float, room: float) -> str:
    """One line no wider than `room`, ending in an ellipsis if it had to be cut."""
    text = one_line(text)
    if width(text, font, size) <= room:
        return text
    return next(_pieces(text, font, size, room - size)).rstrip() + "…"


def wrap(text: str, font: str, size: float, room: float) -> list[str]:
    """The whole text in lines no wider than `room`."""
    lines = []
    for paragraph in filter(None, map(one_line, text.splitlines())):
        if width(paragraph, font, size) <= room:
            lines.append(paragraph)
            continue
        line = ""
        for word in paragraph.split():
            for piece in _pieces(word, font, size, room):
                if line and width(f"{line} {piece}", font, size) > room:
                    lines.append(line)
                    line = ""
                line = f"{line} {piece}" if line else piece
        lines.append(line)
    return lines


def _pieces(word: str, font: str, size: float, room: float) -> Iterator[str]:
    start, used = 0, 0.0
    if width(word, font, size) > room:
        for end, letter in enumerate(word):
            advance = width(letter, font, size)
            if used + advance > room and end > start:
                yield word[start:end]
                start, used = end, 0.0
            used += advance
    yield word[start:]
