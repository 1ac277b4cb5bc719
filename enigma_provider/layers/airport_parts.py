"""Finds the airport of each runway, frequency and section. Airports are counted through all their groups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from ..intake import field_names
from ..intake.reading import scalars
from ..intake.role_table import Column, Table
from ..support.report import Remark, Topic, quoted
from ..support.text import as_text
from .export_points import Points

_NESTED_UNITS = {"length_ft": "m", "width_ft": "m", "elev1_ft": "m", "elev2_ft": "m"}
# The roles of an airport's own row that make a part, with the part's names for them.
_IN_THE_ROW = {
    field_names.RUNWAYS: {role: role for role in ("runway", "length_ft", "width_ft", "surface")},
    field_names.FREQUENCIES: {"freq_khz": "freq_mhz"},
}
_ROUTINE_CAUSES = {
    Topic.REPLACED: "an earlier source has too",
    Topic.CLOSED: "are closed",
    Topic.NOT_NEEDED: "were filtered out or not asked for",
}


def tables_with_owners(
    groups: Sequence[Points], tables: Sequence[Table], kind: str
) -> Iterator[tuple[Table, list[int]]]:
    firsts = [0, *accumulate(len(group.types) for group in groups)]
    members = list(zip(groups, firsts))
    for group, first in members:
        # Beside a table of such parts, a column in the airports' own rows would double them.
        is_served = any(group is other for table in tables for other, _ in _related(table, members))
        for table, rows in filter(None, (_nested(group, kind), None if is_served else _in_the_row(group, kind))):
            yield table, [first + row for row in rows]
    for table in tables:
        yield _joined(table, _related(table, members), kind)


def _nested(points: Points, kind: str) -> tuple[Table, list[int]] | None:
    """The parts that openAIP lists inside each airport."""
    table = points.table
    if kind not in table.columns:
        return None
    rows: list[dict[str, Any]] = []
    owners: list[int] = []
    for owner, members in enumerate(table.values(kind)):
        if members is None:
            message = f"Its list of {kind} cannot be read, and was left out. Use openAIP's GeoJSON file as it comes."
            table.report.add(Topic.LEFT_OUT, table.place(owner), message)
        rows += members or []
        owners += [owner] * len(members or [])
    roles = dict.fromkeys(role for row in rows for role in row)
    remedy = table.remedy(kind)
    columns = {
        role: Column(scalars([row.get(role) for row in rows]), _NESTED_UNITS.get(role), remedy) for role in roles
    }
    return _of_airports(points, owners, columns), owners


def _in_the_row(points: Points, kind: str) -> tuple[Table, list[int]] | None:
    """The one runway or frequency that a list of airfields has in each one's row."""
    table = points.table
    roles = {role: name for role, name in _IN_THE_ROW.get(kind, {}).items() if role in table.columns}
    filled = zip(*map(table.values, roles))
    owners = [row for row, values in enumerate(filled) if any(as_text(value) not in ("", "0") for value in values)]
    if not owners:
        return None
    own = table.take(owners).columns
    columns = {name: own[role] for role, name in roles.items()}
    if kind == field_names.FREQUENCIES:
        columns["type"] = Column(["COM"] * len(owners))
    return _of_airports(points, owners, columns), owners


def _of_airports(points: Points, owners: list[int], columns: dict[str, Column]) -> Table:
    columns["airport"] = Column([points.idents[owner] for owner in owners])
    ids = [points.table.ids[owner] for owner in owners]
    return replace(points.table, ids=ids, columns=columns, geometries=None, asked=set(), parameters=frozenset())


def _related(table: Table, groups: list[tuple[Points, int]]) -> list[tuple[Points, int]]:
    """Runways belong to the airports of their own file or publisher, where those are there."""
    publisher = table.source.partition(" ")[0]
    of_file = [item for item in groups if table.path and item[0].table.path == table.path]
    of_publisher = [item for item in groups if publisher and item[0].table.source.startswith(publisher)]
    return of_file or of_publisher or groups


def _in_any_case(groups: list[tuple[Points, int]]) -> dict[str, int]:
    owners: dict[str, int] = {}
    for group, first in reversed(groups):
        for names in (group.idents, group.keys()):
            owners.update(zip(map(str.upper, names), range(first, first + len(group.types))))
    owners.pop("", None)
    return owners


def _joined(table: Table, groups: list[tuple[Points, int]], kind: str) -> tuple[Table, list[int]]:
    # An identifier as it was given comes first, then in another case, then as it is written.
    exact: dict[str, int] = {}
    loose: dict[str, int] | None = None
    left_out: dict[str, Topic] = {}
    shared: set[str] = set()
    for group, first in reversed(groups):
        keys, rows = group.keys(), range(first, first + len(group.types))
        exact.update(zip(reversed(keys), reversed(rows)))
        left_out.update(group.left_out)
        if len(set(keys)) < len(keys):
            shared.update(key for key, count in Counter(keys).items() if count > 1)
    exact.pop("", None)
    unknown = Topic.NOT_NEEDED if any(group.is_part for group, _ in groups) else Topic.NO_AIRPORT
    owners, kept = [], []
    routine: dict[Topic, list[str]] = {}
    for row, ident in enumerate(map(as_text, table.values("airport"))):
        owner = exact.get(ident)
        if owner is None and ident not in left_out:
            loose = _in_any_case(groups) if loose is None else loose
            owner = loose.get(ident.upper())
        if owner is not None:
            owners.append(owner)
            kept.append(row)
            if ident in shared:
                table.say(row, "airport", Remark(Topic.DOUBTFUL, "names several airports, and the first was taken"))
        elif (topic := left_out.get(ident, unknown)) in _ROUTINE_CAUSES:
            routine.setdefault(topic, []).append(ident)
        else:
            cause = f"Its airport, {quoted(ident)}, is not among the airports written"
            message = f"{cause}, so it was left out of the {kind}. {table.remedy('airport')}"
            table.report.add(Topic.NO_AIRPORT, table.place(row), message)
    for topic, idents in routine.items():
        table.report.add(
            topic,
            table.whole,
            f"Left out: {len(idents):,} {kind} of airports that {_ROUTINE_CAUSES[topic]}, such as {quoted(idents[0])}.",
        )
    return table if len(kept) == len(table) else table.take(kept), owners
