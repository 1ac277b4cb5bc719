"""The cells of Excel (.xlsx) and OpenDocument (.ods) workbooks, as they were typed.

A spreadsheet stores 47:30:00 as 1.979 days, and GDAL hands that on. Here such a cell is text again.
"""

from __future__ import annotations

import math
import posixpath
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path

from ...support import EnigmaError, Report, archives, as_text, limits
from ...support.errors import FileError
from ...support.text import from_cell
from ..probe import Probe, Reading
from ..sheet import NamedSheet
from ..xml import xml_tree
from ..xml.xml_tree import Element
from . import cell_labels, csv_table, wkt_column
from .csv_table import NumberedRow

_WORKBOOK, _CONTENT = "xl/workbook.xml", "content.xml"
_MOST_COLUMNS = 16_384
_BUILT_IN_FORMATS = {
    **dict.fromkeys(("14", "15", "16", "17", "22"), "d"),
    **dict.fromkeys(("18", "19", "20", "21", "46"), "h"),
    **dict.fromkeys(("45", "47"), "mm:ss"),
}
_FIRST_DAY = datetime(1899, 12, 30)


class Timed(str):
    """The text of a cell that the spreadsheet holds as a time or a date."""

    __slots__ = ()


def recognises(probe: Probe) -> bool:
    return _WORKBOOK in probe.members or {_CONTENT, "mimetype"} <= set(probe.members)


def sheets(reading: Reading) -> list[NamedSheet]:
    found, progress, is_known_column = [], reading.report.progress, reading.probe.is_known_column
    for name, rows in read(reading.path, Report(progress)).items():
        complaints = Report(progress)
        known = [
            sum(is_known_column(as_text(cell)) for cell in row) for _, row in rows[: csv_table.LINES_BEFORE_HEADER]
        ]
        best, has_header = known.index(max(known)), reading.mapping(name).header
        has_values = csv_table.lacks_header(rows[best][1], is_known_column)
        if has_header or (has_header is None and not has_values):
            sheet = csv_table.from_rows(rows, 0 if has_values else best, is_known_column, complaints).as_sheet("row")
        else:
            sheet = csv_table.without_header(rows, complaints).as_sheet("row")
        found.append(NamedSheet(name, wkt_column.with_geometry(sheet, reading.read_curve, progress), complaints))
    return found


def read(path: Path, report: Report) -> dict[str, list[NumberedRow]]:
    """Each sheet's rows that hold something."""
    with archives.opened(path) as archive:

        def part(name: str, optional: bool = False) -> Element:
            data = archives.member_bytes(archive, name)
            if data is None and not optional:
                raise FileError(f"{path.name} is a damaged workbook: its part {name} is missing. Save it again.")
            return xml_tree.read(data or b"<none/>", f"{path.name} ({name})", report)

        found = _excel_sheets(part) if _WORKBOOK in archive.namelist() else _open_sheets(part(_CONTENT))
        return {name: rows for name, rows in found if rows}


def _excel_sheets(part: Callable[..., Element]) -> Iterator[tuple[str, list[NumberedRow]]]:
    relations = part("xl/_rels/workbook.xml.rels").children
    targets = {item.attributes.get("Id"): item.attributes.get("Target", "") for item in relations}
    strings = [_rich_text(item) for item in part("xl/sharedStrings.xml", optional=True).all("si")]
    formats = _number_formats(part("xl/styles.xml", optional=True))
    cells = 0
    for sheet in part(_WORKBOOK).below("sheet"):
        member = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.attributes.get("id"), ""))).lstrip("/")
        rows: list[NumberedRow] = []
        number = 0
        for row in part(member).below("row"):
            number = _whole(row.attributes.get("r"), number + 1)
            if values := _excel_row(row, strings, formats):
                rows.append((number, values))
                cells += len(values)
                limits.check_cells(cells)
        yield sheet.attributes.get("name", member), rows


def _whole(text: str | None, default: int) -> int:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 10 else default


def _rich_text(element: Element) -> str:
    runs = [element, *element.all("r")]
    return from_cell("".join(text.text for run in runs for text in run.all("t")))


def _number_formats(styles: Element) -> list[str]:
    """Each style's format."""
    codes = {**_BUILT_IN_FORMATS}
    for item in styles.below("numFmt"):
        codes[item.attributes.get("numFmtId", "")] = item.attributes.get("formatCode", "")[:300]
    cell_styles = [item for group in styles.all("cellXfs") for item in group.children]
    return [codes.get(item.attributes.get("numFmtId", ""), "") for item in cell_styles]


def _excel_row(row: Element, strings: list[str], formats: list[str]) -> list[object]:
    values: list[object] = []
    column = -1
    for cell in row.all("c"):
        letters = re.match(r"[A-Z]{1,3}", cell.attributes.get("r", ""))
        column = _column_number(letters[0]) if letters else column + 1
        value = _excel_value(cell, strings, formats)
        if as_text(value):
            values += [""] * (column + 1 - len(values))
            values[column] = value
    return values


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _excel_value(cell: Element, strings: list[str], formats: list[str]) -> object:
    kind, text = cell.attributes.get("t", "n"), cell.value("v")
    if inline := cell.first("is"):
        return _rich_text(inline)
    if kind == "s":
        index = _whole(text, len(strings))
        return strings[index] if index < len(strings) else "#damaged cell"
    if not text and kind != "str" and cell.first("f"):
        return f"={cell.value('f')}"  # Never calculated, so there is no value to take.
    number = _number(text) if kind == "n" else None
    if number is None:
        return text
    style = _whole(cell.attributes.get("s"), 0)
    return _as_typed(number, formats[style] if style < len(formats) else "")


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return float(text) if math.isfinite(float(text)) else None
    return None


@lru_cache(maxsize=256)
def _time_letters(code: str) -> str:
    """The letters of a format that stand for parts of a date or a time."""
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', "", code.lower().replace("general", ""))
    return bare if re.search("[dyhs]", bare) else ""


def _as_typed(number: float, code: str) -> object:
    letters = _time_letters(code)
    if not letters:
        return cell_labels.labelled(number, code) if code else number
    if abs(number) > 100_000:
        return number
    if re.search("[dy]", letters) and "h" not in letters:
        return Timed(f"the date {_FIRST_DAY + timedelta(days=number):%Y-%m-%d}")
    minutes, seconds = divmod(round(abs(number) * 86_400, 3), 60)
    start = f"{minutes // 60:.0f}:{minutes % 60:02.0f}" if "h" in letters else f"{minutes:.0f}"
    return Timed(f"{'-' if number < 0 else ''}{start}:{seconds:06.3f}".removesuffix(".000"))


def _open_sheets(content: Element) -> Iterator[tuple[str, list[NumberedRow]]]:
    cells = 0
    for table in content.below("table"):
        rows: list[NumberedRow] = []
        number = 1
        for row in table.below("table-row"):
            values, repeats = _open_row(row), _whole(row.attributes.get("number-rows-repeated"), 1)
            if values:
                cells += len(values) * repeats
                limits.check_cells(cells)
                limits.check_count(len(rows) + repeats, "rows")
                rows += [(number + again, list(values)) for again in range(repeats)]
            number += repeats
        yield table.attributes.get("name", ""), rows


def _open_row(row: Element) -> list[object]:
    values: list[object] = []
    column = 0
    for cell in row.children:
        value, repeats = _open_value(cell), _whole(cell.attributes.get("number-columns-repeated"), 1)
        if as_text(value):
            if column + repeats > _MOST_COLUMNS:
                raise EnigmaError(f"A sheet has more than {_MOST_COLUMNS:,} columns. Delete those that are not needed.")
            values += [""] * (column - len(values)) + [value] * repeats
        column += repeats
    return values


def _open_value(cell: Element) -> object:
    for space in cell.below("s"):
        space.text = " "
    shown = "\n".join(line.whole_text() for line in cell.all("p"))
    if "date-value" in cell.attributes:
        return Timed(f"the date {cell.attributes['date-value'][:10]}")
    # The shown text of a time wraps at 24 hours, but only it tells minutes from hours.
    if time := re.fullmatch(r"(-?)PT0*(\d+)H(\d+)M([\d.]+)S", cell.attributes.get("time-value", "")):
        return Timed(shown if time[2] == "0" and shown else f"{time[1]}{time[2]}:{time[3]}:{time[4]}")
    number = _number(cell.attributes.get("value", ""))
    return from_cell(shown) if number is None else cell_labels.labelled_as_shown(number, shown)
