"""The routes among any sources. Each is taken whole, or not at all."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from shapely.geometry import LineString, box

from ...formats.sheet import Wanted
from ...formats.writing.cargo import NamedRoute
from ...geometry import legs
from ...model import Choice, Holds, Site
from ...support import Cancelled, EnigmaError, Progress, Report, Topic, as_text, whole
from ...tables.columns import field_names, recognition
from ...tables.parts import Part, Settings, SourceFile
from ...values.units import to_degrees, to_units
from .builder import Destination, build


def is_route_chosen(route: Sequence[Site], choice: Choice) -> bool:
    """Whether a point or a leg of it meets the extent."""
    positions = np.array([site.position for site in route], np.int64).reshape(-1, 2)
    if choice.holds(positions).any():
        return True
    lines = legs.lines(to_degrees(positions), Progress())
    paths = [LineString(to_units(lines.ring(at))) for at in range(len(lines.owners))]
    return any(path.intersects(box(it.west, it.south, it.east, it.north)) for it in choice.extent for path in paths)


def routes_in(given: Sequence[SourceFile], settings: Settings) -> list[NamedRoute]:
    """For another device. Their points are in none of the run's counts."""
    routes, report = [], settings.report
    for file, name, part in (found for it in given for found in _single_routes(it, settings)):
        own = Settings(Report(report.progress), settings.tolerance, mappings=settings.mappings)
        own.report.spots = report.spots
        try:
            with report.progress.stage(1, 1):
                built = build([file._replace(parts=[part])], own, Destination(may_repeat_idents=True, is_enigma=False))
        except Cancelled:
            raise
        except EnigmaError as error:
            report.add(Topic.LEFT_OUT, whole(file.label), f"The route {name} was left out. {error}")
            continue
        if built.sites and not is_route_chosen(built.sites, settings.choice):
            message = f"The route {name} lies outside the extent, and was left out."
            report.add(Topic.NOT_NEEDED, whole(file.label), message)
            continue
        built.report_idents(own.report)
        report.findings += own.report.findings
        routes += [NamedRoute(name, built.sites)] if built.sites else []
    if routes:
        report.note(f"Routes: {', '.join(route.name for route in routes)}.")
    return routes


def _single_routes(file: SourceFile, settings: Settings) -> Iterator[tuple[SourceFile, str, Part]]:
    """A table has a column that tells its routes apart: by name, or in GPX by number."""
    for part in (part for part in file.parts if part.holds is Holds.ROUTE):
        part = replace(part.taken_as(Holds.ROUTE), file_complaints=None)
        sheet = part.loaded(field_names.POINTS, Wanted.POINTS_OR_LINES, Settings(Report(), settings.tolerance))
        column = recognition.identify(field_names.POINTS, sheet.header)[1].get("route")
        rows: dict[str, list[int]] = {}
        for row, value in enumerate(sheet.columns[column.main] if column else ()):
            rows.setdefault(as_text(value), []).append(row)
        if len(rows) < 2:
            yield file, file.path.stem, part
            continue
        for number, (key, own) in enumerate(rows.items(), 1):
            name = f"{file.path.stem} {number}" if key.isdigit() or not key else re.sub(r"(?i)\.(ert|rte)$", "", key)
            taken = sheet.take(own)
            one = replace(part, load=lambda *_, taken=taken: taken)
            yield file, name, one if number == 1 else replace(one, complaints=None)
