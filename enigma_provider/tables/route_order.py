"""A table's points, or its one line, in the order of a route."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..formats.sheet import LINE, shape_of
from ..geometry import wkb
from ..support import EnigmaError, Remark, Topic, as_text, listed, quoted
from ..values.quantities import parse_number
from .table import Column, Table


def in_order(table: Table) -> Table:
    is_line = any(shape_of(shape) == LINE for shape in table.geometries or ())
    return _vertices(table) if is_line else _by_sequence(table)


def _by_sequence(table: Table) -> Table:
    routes = [name for name in dict.fromkeys(map(as_text, table.values("route"))) if name]
    if len(routes) > 1:
        named = "" if table.source.publisher else f", by its column of routes: {listed(routes)}"
        remedy = "Select the points of one, and export only the selection."
        raise EnigmaError(f"{table.name} holds several routes{named}. {remedy}")
    given = table.values("seq")
    if not any(map(as_text, given)):
        table.report.note('The route is in the layer\'s order, since there is no field "seq" that gives another.')
        return table
    numbers = [parse_number(value) for value in given]
    if None in numbers:
        row = numbers.index(None)
        raise EnigmaError(
            f"{table.place(row).item} has {quoted(as_text(given[row]))} as its seq, which is no number, so the "
            f"route's order is unknown. {table.remedy('seq')}"
        )
    order = sorted(range(len(table)), key=lambda row: numbers[row] or 0)
    for before, row in zip(order, order[1:]):
        if numbers[before] == numbers[row]:
            table.say(row, "seq", Remark(Topic.DOUBTFUL, "is also another point's, so the layer's order decided"))
    return table.take(order)


def _vertices(table: Table) -> Table:
    """A line's vertices as points. The line's fields describe the line, so only parameters apply to them."""
    lines = wkb.to_rings(table.geometries or []) if len(table) == 1 else None
    if lines is None or lines.with_gaps():
        raise EnigmaError(f"{table.name} has more than one line, or a line with gaps. Select one unbroken line.")
    vertices = np.delete(lines.points, lines.starts[1:-1], axis=0)
    count = len(vertices)
    table.report.records_read += count - 1
    columns = {role: column for role, column in table.take([0] * count).columns.items() if role in table.computed}
    if "ident" not in columns:
        columns["ident"] = Column([f"WP{number:03}" for number in range(1, count + 1)])
        message = f"A line's vertices have no identifiers, so they became WP001 to WP{count:03}."
        table.report.add(Topic.IDENTIFIER, table.whole, f"{message} Export points to name them.")
    ids = list(range(1, count + 1))
    table.source.counted_in = "vertex"
    table.source.remedies = {role: table.remedy(role) for role in columns if role in table.computed}
    return replace(table, ids=ids, columns=columns, geometries=wkb.points(vertices))
