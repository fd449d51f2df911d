"""Totals, comments and footers: rows of a table that are none of its records."""

import math
import re

from data.read.columns import Source
from data.read.grid import Cell, is_empty, text_of
from data.read.numbers import CellError, number_or_none, parse_amount
from data.read.options import quoted
from data.read.table import Table

_TOTAL = re.compile(
    r"((grand|sub|zwischen|gesamt|end|sous|eind)[- ]?)?"
    r"(totals?|totale[ns]?|totali|totaal|totaux|sum|summen?|suma|somme|somma|som|gesamt|insgesamt"
    r"|ergebnis|average|mittelwert|ukupno|razem|celkem|итого|σ|∑)"
    r"( g[eé]n[eé]ral\w*)?[\W\d]*(rows|customers|orders|stops|kunden)?\W*",
    re.IGNORECASE,
)
_SUBTOTAL = re.compile(r".+ (total|ergebnis|summe)|(sub|zwischen)?(total|summe) .+", re.IGNORECASE)


def drop_footers(table: Table, sources: dict[str, Source]) -> None:
    """Take such rows out of the table, each with a note."""
    if table.grid.features:
        return
    places = [sources[name].columns[0] for name in ("lat", "lon", "position") if name in sources]
    end = _start_of_footer(table)
    dropped = {}
    for index, row in enumerate(table.rows):
        first = next(cell for cell in (*row, " ") if cell != "")
        placed = any(not is_empty(row[column]) for column in places)
        if index >= end or (not placed and text_of(first).startswith(("#", "//")) and _alone(row)):
            dropped[index] = "a comment"
        elif _is_total(table, index, first, placed, bool(places)):
            dropped[index] = "a total"
    if not dropped or len(dropped) == len(table.rows):
        return
    for index, what in list(dropped.items())[:5]:
        text = quoted(" ".join(text_of(cell) for cell in table.rows[index] if cell != ""))
        table.notes.append(f"Row {table.numbers[index]} was skipped as {what}: {text}.")
    if len(dropped) > 5:
        table.notes.append(f"{len(dropped) - 5:,} more totals and comments were skipped.")
    table.rows = [row for index, row in enumerate(table.rows) if index not in dropped]
    table.numbers = [number for index, number in enumerate(table.numbers) if index not in dropped]


def _alone(row: list[Cell]) -> bool:
    return len(row) > 1 and len(row) - row.count("") == 1


def _start_of_footer(table: Table) -> int:
    """Lines of one cell at the very end are a footer if a gap or their wording sets them apart."""
    start = end = len(table.rows)
    while start > 1 and _alone(table.rows[start - 1]):
        start -= 1
        text = "".join(map(text_of, table.rows[start]))
        after_gap = table.numbers[start] - table.numbers[start - 1] > 1 and " " in text
        worded = re.match(
            r"```|\(?\d+ (rows?|records?|zeilen)|(page|seite) \d", text, re.IGNORECASE
        )
        if after_gap or (worded and end == start + 1):
            end = start
    return end


def _is_total(table: Table, index: int, first: Cell, placed: bool, located: bool) -> bool:
    row, is_last = table.rows[index], index == len(table.rows) - 1
    labelled = isinstance(first, str) and bool(_TOTAL.fullmatch(first))
    if not (labelled or is_last or (not placed and _SUBTOTAL.fullmatch(text_of(first)))):
        return False
    texts = [cell for cell in row if not is_empty(cell) and number_or_none(cell) is None]
    # A petrol station called Total has an ID, an address or a place of its own.
    if len(texts) > 1 or (texts and texts[0] != first):
        return False
    if labelled:
        return not placed or _adds_up(table, index)
    if texts:
        return (
            located and not placed and bool(_SUBTOTAL.fullmatch(text_of(first))) and not _alone(row)
        )
    return located and row[0] == "" and index > 1 and _adds_up(table, index)


def _adds_up(table: Table, index: int) -> bool:
    """Whether a row holds the sum of some column above it."""
    for column, cell in enumerate(table.rows[index]):
        for decimal in ".,":
            try:
                total = parse_amount(cell, decimal)[0]
                above = (row[column] for row in table.rows[:index] if row[column] != "")
                values = [parse_amount(value, decimal)[0] for value in above]
            except CellError:
                break
            if total and len(values) > 1 and math.isclose(total, sum(values), rel_tol=1e-3):
                return True
    return False
