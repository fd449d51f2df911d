"""Leading zeros that only a cell's format shows: Excel stores the ID 00123 as 123."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from data.read.grid import Cell


def restore_zeros(archive: zipfile.ZipFile, sheet: str, rows: list[list[Cell]]) -> None:
    """Turn such numbers in a sheet of an XLSX file into the text that the planner sees."""
    widths = _widths_by_style(archive)
    if not widths:
        return
    for style, letters, number in _styled_cells(archive, _member_of(archive, sheet)):
        if style not in widths or number > len(rows):
            continue
        row, column = rows[number - 1], column_number(letters.encode()) - 1
        value = row[column] if column < len(row) else ""
        if isinstance(value, float) and value.is_integer() and value >= 0:
            row[column] = f"{value:0{widths[style]}.0f}"


def column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _widths_by_style(archive: zipfile.ZipFile) -> dict[str, int]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    widths = {
        form.get("numFmtId"): len(code)
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("0{2,30}", code := form.get("formatCode", ""))
    }
    formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): widths[form] for index, form in enumerate(formats) if form in widths}


def _member_of(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    attributes = next(entry.attrib for entry in sheets if entry.get("name") == sheet)
    link = next(value for key, value in attributes.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _styled_cells(archive: zipfile.ZipFile, member: str) -> Iterator[tuple[str, str, int]]:
    with archive.open(member) as file:
        for _, element in ElementTree.iterparse(file):
            place = re.fullmatch(r"([A-Z]+)([1-9]\d*)", element.get("r", ""))
            if place and element.tag.endswith("}c"):
                yield element.get("s", ""), place[1], int(place[2])
            element.clear()
