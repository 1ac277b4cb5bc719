"""The account of an export's inputs: each column is used or listed, and each row is written or skipped."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..formats.mapping import Pick
from ..support import EnigmaError, Report, Topic, key_of, listed, quoted
from ..values import airspace_types
from ..values.lengths import IDENT_LENGTH
from ..values.quantities import parse_coordinate, parse_number
from ..values.waypoint_types import is_closed, parse_waypoint_type
from .columns.field_names import AIRSPACE, FREQUENCIES, POINTS, RUNWAYS, SECTIONS
from .columns.limit_columns import LIKE_A_LIMIT
from .columns.picks import Doubt, Effect, column_name
from .columns.qualifiers import is_qualifier
from .table import Table

# Roles that only help, so that an export which has no use for one loses nothing.
_HELPERS = {"codes", "country", "key", "route", "seq", "heading", "latitude", "longitude"}
_CRS_NAMES = ("datum", "mapdatum", "geodeticdatum", "crs", "srs", "srid", "epsg")
# Neither WGS 84 and its near equals, nor a date (a "Datum" in German), nor a height's datum.
_OTHER_CRS = re.compile(r"(?!.*(WGS ?-?84|4326|ETRS|NAD ?83|MSL|AGL|STD|DATE))([A-Z]{2}|\d{4,5}$)")
_FREQUENCY = re.compile(r"(?<![\d.,])(1[0-3]\d([.,]\d{1,3}|\d{3})|[2-9]\d\d(\.\d)?)(?![\d.,])")


def _is_figure(text: str) -> bool:
    return parse_number(text.rstrip("FTM' ")) is not None


def _is_degrees(text: str) -> bool:
    return "." in text and any(parse_coordinate(text, sides) is not None for sides in ("NS", "EW"))


# The roles that matter, each with a test of whether a value may be one. Where such a role found no column, a column
# that went unused and has such values is worth a warning. With `bool`, any text may be one.
_MATTERS: dict[str, dict[str, Callable[[str], object]]] = {
    AIRSPACE: {
        "name": bool,
        **dict.fromkeys(("lower", "upper"), LIKE_A_LIMIT.search),
        "type": lambda text: airspace_types.type_named(text) is not None,
        "class": lambda text: airspace_types.class_letter(text) is not None,
        **dict.fromkeys(("freq1_mhz", "freq2_mhz"), lambda text: _FREQUENCY.search(text) and re.match("1[1-3]", text)),
        "times": re.compile(r"\d\d:?\d\d ?- ?\d\d|\b(H24|HX|HJ|SR|NOTAM|MON)\b").search,
        "comm_name": re.compile(r"\b(TOWER|RADAR|APPROACH|INFO\w*|RADIO|CONTROL)\b").search,
        "level": lambda text: text in ("L", "H"),
    },
    POINTS: {
        **dict.fromkeys(("ident", "name", "type"), bool),
        "elev_ft": _is_figure,
        "freq_khz": _FREQUENCY.search,
        "seq": str.isdigit,
        "closed": is_closed,
    },
    RUNWAYS: {
        **dict.fromkeys(("runway", "surface"), bool),
        **dict.fromkeys(("length_ft", "width_ft", "bearing", "elev1_ft", "elev2_ft"), _is_figure),
        **dict.fromkeys(("lat1", "lon1", "lat2", "lon2"), _is_degrees),
        "closed": is_closed,
    },
    FREQUENCIES: dict.fromkeys(("type", "remark"), bool),
    SECTIONS: dict.fromkeys(("type", "text"), bool),
}


@dataclass
class Ledger:
    """One table's columns. Which were used is known only once the export has asked for its roles."""

    kind: str
    table: Table
    used: dict[str, list[str]]  # Each role's columns, by name.
    unused: list[tuple[int, list[str]]]  # Each column that holds something, by its index, with its first values.

    def close(self) -> None:
        table = self.table
        rest = []
        for index, values in self.unused:
            name = column_name(table.field_names, index + 1)
            # With no header, the user has been asked about each column.
            if (any(table.field_names) or not table.questions.mapping) and (doubt := self._doubt(index, values)):
                table.report.add(Topic.UNUSED, table.whole, f"The column {quoted(name)} was not used. {doubt}")
            else:
                rest.append(name)
        helpers = _HELPERS if table.source.publisher else _HELPERS - {"route"}
        for role, names in self.used.items():
            if names and role not in table.asked and role not in helpers and any(table.columns[role].values):
                rest.append(names[0])
        if rest:
            message = f"These columns were not used, or have no place in the file: {', '.join(map(quoted, rest))}."
            table.report.add(Topic.NOT_NEEDED, table.whole, message)

    def _doubt(self, index: int, values: list[str]) -> str | None:
        table, name = self.table, self.table.field_names[index]
        key, example = key_of(name), f"It holds {quoted(values[0], 30)}"
        if key in _CRS_NAMES and (other := next(filter(_OTHER_CRS.match, values), None)):
            words = f"{quoted(other, 30)}. If that is the positions' datum, load them as a layer with its CRS."
            if table.geometries is None and self.kind == POINTS and not table.questions.is_position_told:
                asked = f"The column {quoted(name)} holds {words}"
                table.questions.ask(Doubt(asked, Effect.KEPT_QUIETLY, table.questions.position))
            return f"It holds {words}"
        # A role that is in doubt has its question, and a second offer could contradict that one's.
        lacking = table.asked.difference(table.columns, table.questions.picks, table.questions.suggested)
        tests = _MATTERS[self.kind]
        if missing := [role for role in tests if role in lacking and any(map(tests[role], values))]:
            roles, remedy = listed(list(map(quoted, missing))), "give it that name."
            if table.questions.can_be_asked:
                remedy = f"say so {table.questions.how_to_say({self._likeliest(missing, values): Pick((index + 1,))})}"
            return f"{example}, and no column was found for {roles}. If it is one of these, {remedy}"
        if all(map(is_qualifier, values)):
            return f"{example}, which may be a unit, a datum or a side of the globe. Write that into the values."
        for role, names in self.used.items():
            stem = key_of(names[0]) if names else ""
            is_open = role in table.asked and role not in _HELPERS and not table.questions.is_told(role)
            if is_open and len(stem) > 1 and key.startswith(stem):
                return f"{example}, and may belong to the column {quoted(names[0])}. If it does, join the two."
        return None if name else f"{example}, and has no name. If it matters, give it one."

    def _likeliest(self, roles: list[str], values: list[str]) -> str:
        """Later roles have stricter tests, but any text passes for a point's identifier, name or type."""
        if (self.kind, roles[-1]) != (POINTS, "type") or any(parse_waypoint_type(it)[1] is None for it in values):
            return roles[-1]
        return next(role for role in roles if role != "ident" or max(map(len, values)) <= IDENT_LENGTH)


def close(ledgers: Iterable[Ledger], written: int, report: Report) -> None:
    for ledger in ledgers:
        ledger.close()
    if written + report.skipped != report.records_read:
        raise EnigmaError(
            f"The input has {report.records_read:,} records, but {written:,} would be written and {report.skipped:,} "
            "are reported as left out. No file was changed. This is a fault in the plugin: please report it."
        )
