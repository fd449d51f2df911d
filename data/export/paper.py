"""A4 pages to draw on. Distances are points, and `y` runs down from the top edge.

Text is drawn as it is, and never goes through ReportLab's markup.
"""

from collections.abc import Sequence
from typing import BinaryIO

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from data.export import fonts
from data.export.fonts import BOLD, REGULAR

WIDTH, HEIGHT = A4
LEFT, RIGHT, TOP = 28.0, WIDTH - 28.0, 26.0
BOTTOM = HEIGHT - 42.0
"""Where the footer starts."""

INK, GREY, RULE, TINT, WHITE = "#111418", "#4d545c", "#b4bac1", "#eceff2", "#ffffff"

# Armouring streams as ASCII makes files a quarter larger, and is slow in pure Python.
rl_config.useA85 = 0


class Paper:
    """A PDF in the making, with the same small print at the foot of every page."""

    def __init__(self, file: BinaryIO, title: str, small_print: Sequence[str]) -> None:
        fonts.register()
        self.canvas = Canvas(file, pagesize=A4, pageCompression=1, initialFontName=REGULAR)
        self.canvas.setTitle(fonts.one_line(title))
        self.canvas.setCreator("Depotwise")
        self.canvas.setAuthor("")
        self.canvas.setSubject("")
        room = RIGHT - LEFT - 130
        lines = fonts.wrap(" · ".join(small_print), REGULAR, 6, room)
        if len(lines) > 3:
            lines[2:] = [fonts.shorten(" ".join(lines[2:]), REGULAR, 6, room)]
        self._small_print = lines
        self._bookmarks = 0

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 8,
        *,
        bold: bool = False,
        colour: str = INK,
        align: float = 0,
        room: float | None = None,
    ) -> None:
        """One line on the baseline `y`; `align` is 0 for left, 0.5 for centred and 1 for right.

        A line wider than `room` is set smaller, and only then cut.
        """
        if not text:
            return
        font = BOLD if bold else REGULAR
        if room is not None:
            text = fonts.one_line(text)
            if (width := fonts.width(text, font, size)) > room:
                size *= max(0.75, 0.999 * room / width)
                text = fonts.shorten(text, font, size, room)
        if align:
            x -= align * fonts.width(text, font, size)
        self.canvas.setFont(font, size)
        self.canvas.addLiteral(f"{rgb(colour)} rg")
        self.canvas.drawString(x, HEIGHT - y, text)

    def rule(self, left: float, right: float, y: float, colour: str = RULE) -> None:
        """A thin horizontal line."""
        self.box(left, y - 0.2, right - left, 0.4, fill=colour)

    def box(
        self, x: float, y: float, width: float, height: float, *, fill: str = "", edge: str = ""
    ) -> None:
        """A rectangle from its top left corner, either filled or outlined."""
        shape = f"{x:.2f} {HEIGHT - y - height:.2f} {width:.2f} {height:.2f} re"
        paint = f"{rgb(fill)} rg {shape} f" if fill else f"0.6 w {rgb(edge)} RG {shape} S"
        self.canvas.addLiteral(paint)

    def bookmark(self, title: str) -> None:
        """List the current page in the reader's table of contents."""
        self._bookmarks += 1
        self.canvas.bookmarkPage(f"part{self._bookmarks}")
        self.canvas.addOutlineEntry(fonts.one_line(title) or "–", f"part{self._bookmarks}")

    def end_page(self, corner: str) -> None:
        """Finish the page, with `corner` at its bottom right."""
        for number, line in enumerate(self._small_print):
            self.text(LEFT, BOTTOM + 11 + 7 * number, line, 6, colour=GREY)
        self.text(RIGHT, BOTTOM + 11, corner, 7, colour=GREY, align=1, room=124)
        self.canvas.showPage()

    def notice(self, heading: str, text: str) -> None:
        """A page that says why there is nothing else to print."""
        self.text(LEFT, TOP + 16, heading, 16, bold=True, room=RIGHT - LEFT)
        self.text(LEFT, TOP + 36, text, 10)
        self.end_page("")


def rgb(colour: str) -> str:
    """`#rrggbb` as the operands of a PDF colour operator."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"{red / 255:.2f} {green / 255:.2f} {blue / 255:.2f}"
