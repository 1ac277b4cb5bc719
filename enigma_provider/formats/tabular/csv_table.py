"""Delimited text as spreadsheets save it: in any encoding, with any separator, and perhaps below a title."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...support import Ending, EnigmaError, Place, Progress, Report, Topic, files, limits, listed, naming, quoted
from ...support.text import as_text, decode_file, from_cell, key_of
from ..probe import Probe, Reading
from ..sheet import NamedSheet, Sheet
from . import csv_scan, header_rows, wkt_column
from .header_rows import FIGURE

_SEPARATORS = ",;\t|"
LINES_BEFORE_HEADER = 50
# What no column is called: a decimal figure, an angle, or an outline.
_VALUE = re.compile(
    r"[-+NSEW ]*(\d+[.,]\d|\d+ ?[°: ] ?\d|\d{4,7}[NSEW])[-\d.,:°º'’′\"”″ /NSEW]*$|(MULTI)?(POLYGON|POINT) ?\("
)
_SLIPPED = "If a separator is missing or extra there, values have slipped into the wrong column."
_LINE = re.compile(r".*\n|.+")
IsKnown = Callable[[str], bool]  # Whether a column's name means something to the plugin.
NumberedRow = tuple[int, list[Any]]


class CsvTable(NamedTuple):
    header: list[str]
    rows: list[list[Any]]  # As long as the header, and none of them empty.
    lines: list[int]
    title: str = ""

    def as_sheet(self, id_word: str = "line") -> Sheet:
        columns: list[Any] = [[] for _ in self.header]
        for start in range(0, len(self.rows), 256):  # So many stay in the processor's cache.
            for column, cells in zip(columns, zip(*self.rows[start : start + 256])):
                column += cells
        return Sheet(self.header, columns, self.lines, id_word, title=self.title)


def recognises(probe: Probe) -> bool:
    if probe.root or not probe.text.strip() or probe.text.lstrip().startswith(("{", "[")):
        return False
    if probe.ending in (".csv", ".tsv"):
        return True
    # Its header tells a table from other text.
    number, separator = _find_header(probe.text, probe.is_known_column)
    line = next(islice(_lines(probe.text), number, None), "")
    if sum(map(probe.is_known_column, _loose_cells(line, separator))) >= 2:
        return True
    # With no header, it is told by rows of one length that have a position's figures.
    separator = _even_separator(probe.text)
    rows = [_loose_cells(line, separator) for line in _first_lines(probe.text)]
    has_figures = all(sum(bool(FIGURE.match(cell)) for cell in row) >= 2 and _has_values(row) for row in rows[:5])
    return len(rows) > 1 and len({len(row) for row in rows[:-1]}) == 1 and len(rows[0]) > 2 and has_figures


def sheets(reading: Reading) -> list[NamedSheet]:
    has_header = reading.mapping().header
    sheet = read_file(reading.path, reading.probe.is_known_column, reading.report, None, has_header)
    return [NamedSheet(reading.path.stem, wkt_column.with_geometry(sheet, reading.read_curve, reading.report.progress))]


def read(
    text: str,
    is_known_column: IsKnown,
    progress: Progress,
    report: Report | None = None,
    has_header: bool | None = None,
) -> CsvTable:
    """The header is the early line that names the most known columns. `has_header` is what the user says."""
    header_line, separator = _find_header(text, is_known_column)
    has_values = _starts_with_values(text, header_line, separator, is_known_column)
    if has_values or has_header is False:
        header_line, separator = 0, _even_separator(text)
    has_header = not has_values if has_header is None else has_header
    lines = _lines(text, len(text))
    above = [(number, _loose_cells(line, separator)) for number, line in enumerate(islice(lines, header_line), 1)]
    rows = _rows(lines, header_line, separator, progress)
    if not rows:
        raise EnigmaError("It is empty. Choose a table with a header and rows.")
    report = report or Report()
    report.ending = Ending.of(text, len(rows[-1][1]) >= min(len(row) for _, row in rows[-20:-1] or rows))
    if has_header:
        table = from_rows(above + rows, len(above), is_known_column, report, separator)
    else:
        table = without_header(rows, report, separator)
    if "'" in text:
        for row in table.rows:
            if "'" in "".join(row):
                row[:] = map(from_cell, row)
    return table


def read_file(
    path: Path, is_known_column: IsKnown, report: Report, encoding: str | None, has_header: bool | None = None
) -> Sheet:
    data = files.read_text_bytes(path)
    with naming(path):
        feeds, returns = (np.count_nonzero(np.frombuffer(data, np.uint8) == end) for end in b"\n\r")
        limits.check_count(max(feeds, returns // 2) - 1, "rows")
        text = decode_file(data, path.name, report, encoding)
        plain = None if has_header is False else _plain_sheet(text, is_known_column, report)
        return plain or read(text, is_known_column, report.progress, report, has_header).as_sheet()


def _plain_sheet(text: str, is_known_column: IsKnown, report: Report) -> Sheet | None:
    """Only of a table that needs none of the care that `read` takes."""
    header_line, separator = _find_header(text, is_known_column)
    if header_line or _starts_with_values(text, 0, separator, is_known_column):
        return None
    if not (grid := csv_scan.scan(text, separator, report.progress)):
        return None
    header, first_rows = _names(grid.header), list(zip(*(column[:20] for column in grid.columns)))
    if len(header) < len(grid.header) or not any(header) or header_rows.is_second_row(first_rows[0], first_rows[1:]):
        return None
    limits.check_cells(len(header) * len(grid.lines))
    report.ending = Ending.of(text, is_last_record_whole=True)
    return Sheet(header, [*grid.columns], grid.lines)


def _starts_with_values(text: str, header_line: int, separator: str, is_known_column: IsKnown) -> bool:
    found = next(islice(_lines(text), header_line, None), "")
    separators = [separator, *([] if header_line else [_even_separator(text)])]
    return any(lacks_header(_loose_cells(found, it), is_known_column) for it in separators)


def _lines(text: str, length: int = 1_000_000) -> Iterator[str]:
    """Of the text's start. A StringIO would copy it, with four bytes for each character."""
    return (line[0] for line in _LINE.finditer(text, 0, length))


def lacks_header(best_row: list[Any], is_known_column: IsKnown) -> bool:
    """Whether the row that is most like a header holds values. A value such as "Runway" is a column's name too."""
    known = sum(is_known_column(as_text(cell)) for cell in best_row)
    return len(best_row) > 1 and ((known < 3 and _has_values(best_row)) or (not known and _has_figures(best_row)))


def _has_values(row: list[Any]) -> bool:
    return any(_VALUE.match(as_text(cell)) for cell in row)


def without_header(rows: Sequence[NumberedRow], report: Report, separator: str | None = None) -> CsvTable:
    width = max(len(row) for _, row in rows)
    limits.check_cells(width * len(rows))
    usual = Counter(len(row) for _, row in rows).most_common(1)[0][0]
    if separator and (odd := [(line, row) for line, row in rows if len(row) != usual]):
        _doubt(odd, f"have more or fewer cells than the others. {_SLIPPED}", report)
    return CsvTable([""] * width, [row + [""] * (width - len(row)) for _, row in rows], [line for line, _ in rows])


def _first_lines(text: str) -> list[str]:
    return list(islice(filter(str.strip, _lines(text)), LINES_BEFORE_HEADER))


def _even_separator(text: str) -> str:
    """The one that splits most lines alike. A comma may mark decimals, and a colon minutes, so those come last."""

    def evenness(separator: str) -> tuple[bool, int]:
        counts = Counter(len(_loose_cells(line[:20_000], separator)) for line in lines)
        count, alike = counts.most_common(1)[0] if counts else (0, 0)
        return count > 1 and 1 not in counts, alike if count > 1 and separator != ":" else 0

    lines = _first_lines(text)
    best = max("\t;|,:", key=evenness)
    return best if any(evenness(best)) else ","


def from_rows(
    rows: Sequence[NumberedRow], header_at: int, is_known_column: IsKnown, report: Report, separator: str | None = None
) -> CsvTable:
    """A table of the rows around its header. With a `separator`, the count of a row's cells means something."""
    is_header = partial(_is_header, is_known_column, sum(map(is_known_column, _names(rows[header_at][1]))))
    # Of two lists that were pasted together, the second may have the better header.
    earlier = (at for at in range(header_at - 1) if is_header(rows[at][1]) and _has_figures(rows[at + 1][1]))
    header_at = next(earlier, header_at)
    header_line, cells = rows[header_at]
    header = _names(cells)
    # Columns at its end that have no name count where all the rows fill them.
    last = max((at for at in range(len(header), len(cells)) if _is_filled(at, rows[header_at + 1 :])), default=0)
    header += [""] * (last + 1 - len(header))
    below = _under_one_header(rows[header_at + 1 :], header, is_header, report)
    if below and header_rows.is_second_row(below[0][1], [row for _, row in below[1:20]]):
        header = header_rows.with_row_below(header, below.pop(0)[1])
    above = _data_above(rows[:header_at], header, header_line, report)
    titles = [row for line, row in rows[:header_at] if (line, row) not in above and any(map(as_text, row))]
    header, body = header_rows.with_row_above(header, titles[-1] if titles else ()), [*above, *below]
    if separator is None:
        header += [""] * (max((len(row) for _, row in body), default=0) - len(header))
    width = len(header)
    limits.check_cells(width * len(body))
    uneven = [(line, row) for line, row in body if len(row) != width]
    if separator is not None:
        _check_counts(uneven, len(body), width, len(cells), separator, report)
    for _, row in uneven:
        row[:] = (row + [""] * width)[:width]
    title = " ".join(as_text(cell) for row in titles for cell in row)
    return CsvTable(header, [row for _, row in body], [line for line, _ in body], title)


def _is_filled(column: int, rows: Sequence[NumberedRow]) -> bool:
    return bool(rows) and all(column < len(row) and as_text(row[column]) for _, row in rows)


def _names(cells: list[Any]) -> list[str]:
    names = [as_text(name).lstrip("#\ufeff").strip() for name in cells] or [""]
    while not names[-1] and len(names) > 1:
        names.pop()
    return names


def _has_figures(row: list[Any]) -> bool:
    return any(FIGURE.match(as_text(cell)) for cell in row)


def _is_header(is_known_column: IsKnown, known_in_best: int, row: list[Any]) -> bool:
    if known_in_best < 2 or _has_figures(row):
        return False
    return len({key_of(name) for name in _names(row) if is_known_column(name)}) >= min(3, known_in_best)


def _under_one_header(
    rows: Sequence[NumberedRow], header: list[str], is_header: Callable[[list[Any]], bool], report: Report
) -> list[NumberedRow]:
    """Without further headers. The rows below one that has the same columns in another order are put in order."""
    # Only a row with no figure where most rows have one is looked at, for speed.
    figures = Counter(at for _, row in rows[:50] for at, cell in enumerate(row) if FIGURE.match(as_text(cell)))
    probe = max(figures, key=figures.__getitem__, default=0)
    starts = [
        at
        for at, (_, row) in enumerate(rows)
        if len(row) <= probe or (type(cell := row[probe]) is str and not cell.isdecimal() and not FIGURE.match(cell))
        if is_header(row)
    ]
    kept = list(rows[: starts[0]] if starts else rows)
    keys = [key_of(name) for name in header]
    for start, end in zip(starts, [*starts[1:], len(rows)]):
        line, names = rows[start][0], _names(rows[start][1])
        own = [key_of(name) for name in names]
        if own != keys and (sorted(own) != sorted(keys) or len(set(own)) < len(own)):
            raise EnigmaError(
                f"Line {line} is a second header, {quoted(', '.join(names))}, with other columns than the first. "
                "Give each table a file or a sheet of its own."
            )
        report.note(f"Line {line} repeats the header, and the rows below it were read by it.")
        for _, row in rows[start + 1 : end] if own != keys else ():
            cells = row + [""] * len(own)
            row[: len(own)] = [cells[own.index(key)] for key in keys]
        kept += rows[start + 1 : end]
    return kept


def _data_above(rows: Sequence[NumberedRow], header: list[str], header_line: int, report: Report) -> list[NumberedRow]:
    """Sorting a sheet with its header leaves rows above it. Other lines there are a title."""
    data = []
    for line, row in rows:
        filled = [as_text(cell) for cell in row if as_text(cell)]
        figures = sum(bool(FIGURE.match(cell)) for cell in filled)
        if len(filled) >= min(len(header), 3) and figures >= (1 if len(filled) * 3 >= len(header) * 2 else 2):
            data.append((line, row))
        elif filled:
            report.note(f"Line {line}, above the header, was taken as a title: {quoted(' '.join(filled))}.")
    if data:
        _doubt(data, f"stand above the header in line {header_line}, and were read as rows of the table.", report)
    return data


def _doubt(rows: Sequence[NumberedRow], predicate: str, report: Report) -> None:
    """The finding has no origin, so that it stays when the first of these rows is not wanted."""
    first_line, cells = rows[0]
    numbers = listed([str(line) for line, _ in rows])
    report.add(Topic.DOUBTFUL, Place(as_text(cells[0]), f"line {first_line}"), f"Line(s) {numbers} {predicate}")


def _check_counts(
    uneven: list[NumberedRow], count: int, width: int, cells_in_header: int, separator: str, report: Report
) -> None:
    for line, row in uneven:
        if len(row) > width and (
            "".join(row[width:]).strip() or (separator == "," and _has_split_decimals(row, cells_in_header))
        ):
            raise EnigmaError(
                f"Line {line} has {len(row)} columns, but the header has {width}, so its values cannot be told apart. "
                f'Put values that contain the separator "{separator}", such as numbers with a decimal comma, in quotes.'
            )
    odd = [(line, row) for line, row in uneven if len(row) != cells_in_header]
    is_habit = len(odd) == count > 1 and len({len(row) for _, row in odd}) == 1
    if odd and not is_habit:
        _doubt(odd, f"have more or fewer cells than the header. {_SLIPPED}", report)


def _has_split_decimals(row: list[str], cells_in_header: int) -> bool:
    """A position with decimal commas makes a row two cells longer, also where the row's last cells are empty."""
    is_longer = len(row) >= cells_in_header + 2
    return is_longer and sum(cell.lstrip("-").isdigit() for cell in row) >= 4 and "." not in "".join(row)


def _loose_cells(line: str, separator: str) -> list[str]:
    with suppress(csv.Error):
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [line]


def _rows(lines: Iterator[str], skipped_lines: int, separator: str, progress: Progress) -> list[NumberedRow]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    line = skipped_lines + 1
    try:
        for row in reader:
            if (row and row[0].strip()) or "".join(row).strip():
                rows.append((line, row))
            line = skipped_lines + reader.line_num + 1
            if line % 8192 == 0:
                progress.update()
                limits.check_count(len(rows), "rows")
    except csv.Error as error:
        raise EnigmaError(
            f"The row that starts in line {line} has a quotation mark that is not closed, or is not doubled ({error}). "
            "Correct it, or save the table again from a spreadsheet."
        ) from error
    return rows


def _find_header(text: str, is_known_column: IsKnown) -> tuple[int, str]:
    best, best_score = (0, ","), (0, 0)
    lines = ((number, line) for number, line in enumerate(_lines(text)) if line.strip())
    for number, line in islice(lines, LINES_BEFORE_HEADER):
        for separator in _SEPARATORS:
            cells = [cell.strip(' "\n') for cell in line[:20_000].split(separator)]
            known = sum(map(is_known_column, cells))
            score = known, sum(map(bool, cells)) if known or number == 0 else 0
            if score[0] > best_score[0] or (score > best_score and number == best[0]):
                best, best_score = (number, separator), score
    return best
