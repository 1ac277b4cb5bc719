"""Delimited text as spreadsheets save it: in any encoding, with any separator, and perhaps below a title."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from ..support import limits
from ..support.errors import EnigmaError
from ..support.progress import Progress

_SEPARATORS = ",;\t|"
_LINES_BEFORE_HEADER = 50


class CsvTable(NamedTuple):
    header: list[str]
    rows: list[list[str]]  # As long as the header, and none of them empty.
    lines: list[int]


def read(text: str, is_known_column: Callable[[str], bool], progress: Progress) -> CsvTable:
    """The header is the early line that names the most known columns."""
    header_line, separator = _find_header(text, is_known_column)
    rows = _rows(text, header_line, separator)
    header = [name.strip().lstrip("#").strip() for name in next(rows, (0, []))[1]]
    if not header:
        raise EnigmaError("It is empty. Choose a table with a header and rows.")
    cells_in_header = len(header)
    while not header[-1] and len(header) > 1:
        header.pop()
    table = CsvTable(header, [], [])
    width = len(header)
    for line, row in rows:
        if len(row) > width and (
            "".join(row[width:]).strip() or (separator == "," and _has_split_decimals(row, cells_in_header))
        ):
            raise EnigmaError(
                f"Line {line} has {len(row)} columns, but the header has {width}, so its values cannot be told apart. "
                f'Put values that contain the separator "{separator}", such as numbers with a decimal comma, in quotes.'
            )
        table.rows.append(row if len(row) == width else (row + [""] * width)[:width])
        table.lines.append(line)
        if len(table.rows) % 4096 == 0:
            progress.update()
            limits.check_count(len(table.rows), "rows")
    return table


def _has_split_decimals(row: list[str], cells_in_header: int) -> bool:
    """A position with decimal commas makes a row two cells longer, also where the row's last cells are empty."""
    return (
        len(row) >= cells_in_header + 2
        and sum(cell.lstrip("-").isdigit() for cell in row) >= 4
        and "." not in "".join(row)
    )


def _rows(text: str, skipped_lines: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = islice(io.StringIO(text), skipped_lines, None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = skipped_lines + 1
    try:
        for row in reader:
            if (row and row[0].strip()) or "".join(row).strip():
                yield line, row
            line = skipped_lines + reader.line_num + 1
    except csv.Error as error:
        raise EnigmaError(
            f"The row that starts in line {line} has a quotation mark that is not closed, or is not doubled ({error}). "
            "Correct it, or save the table again from a spreadsheet."
        ) from error


def _find_header(text: str, is_known_column: Callable[[str], bool]) -> tuple[int, str]:
    best, best_score = (0, ","), (0, 0)
    lines = ((number, line) for number, line in enumerate(io.StringIO(text)) if line.strip())
    for number, line in islice(lines, _LINES_BEFORE_HEADER):
        for separator in _SEPARATORS:
            cells = [cell.strip(' "\n') for cell in line[:20_000].split(separator)]
            known = sum(map(is_known_column, cells))
            score = known, sum(map(bool, cells)) if known or number == 0 else 0
            if score[0] > best_score[0] or (score > best_score and number == best[0]):
                best, best_score = (number, separator), score
    return best
