"""Adds, changes or removes one item of the pilot's own. Each function gives the new files, and writes nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...formats.enigma import POINT_FILES, Kind
from ...model import Airfield, Airspace, Site
from ...support import Cancelled, EnigmaError, Progress, Report, Topic, label, on_card
from .. import changes
from ..altitude_offset import offset_for
from ..changes import Change
from ..on_disk import Card, read_card
from ..routes import stored_routes
from ..routes.stored_routes import StoredRoute
from ..update.merging import UNKNOWN
from . import changed_items, own_airfield, own_airspace, own_items
from .changed_items import Values
from .own_items import Item


def add_airfield(folder: Path, values: Values, report: Report) -> dict[Path, bytes]:
    with report.progress.stage(0, 0.4):
        card = read_card(folder, report.progress, POINT_FILES)
    offset_for(card.path(Kind.WAYPOINTS), report)  # For the log.
    with report.progress.stage(0.4, 1):
        return card.files_for(own_airfield.with_airfield(card.contents, values, report), POINT_FILES, report.progress)


def add_airspace(folder: Path, values: Values, report: Report) -> dict[Path, bytes]:
    progress = report.progress
    with progress.stage(0, 0.4):
        card = read_card(folder, progress, [Kind.AIRSPACE])
        known = card.contents
        try:
            known = read_card(folder, progress, POINT_FILES).contents.with_file_of(known, Kind.AIRSPACE)
        except Cancelled:
            raise
        except EnigmaError as error:  # Positions need no point file.
            report.add(Topic.DOUBTFUL, on_card("points"), f"No identifier can be looked up. {error}")
    with progress.stage(0.4, 0.5):
        area = own_airspace.from_notam(own_airspace.Typed.of(values), values["OUTLINE"], known, report)
        stored_routes.report_new_area(stored_routes.routes_on(folder), area, report)
    with progress.stage(0.5, 1):
        return card.files_for(replace(known, airspaces=[*known.airspaces, area]), [Kind.AIRSPACE], progress)


def read_items(folder: Path, progress: Progress) -> tuple[Card, list[Item]]:
    with progress.stage(0, 0.3):
        card = read_card(folder, progress)
    with progress.stage(0.3, 0.6):
        return card, own_items.of_card(card, progress)


def change_item(folder: Path, name: str, values: Values, report: Report) -> dict[Path, bytes]:
    card, items = read_items(folder, report.progress)
    item = own_items.find(items, name)
    old: Any = item.record
    given = {parameter: text for parameter, text in values.items() if text}
    with report.progress.stage(0.6, 1):
        new = changed_items.changed(card.contents, item, given, report)
        new_files = card.files_for(own_items.replaced(card.contents, old, new), _files_of(new), report.progress)
    if isinstance(new, Airspace):
        stored_routes.report_edit(folder, changes.of_airspace(old, new), report)
        return new_files
    return {**new_files, **stored_routes.following(folder, old, new, report)}


def remove_item(card: Card, item: Item, report: Report) -> dict[Path, bytes]:
    """For a route there are no new files: its own is to be removed."""
    report.echo(f"Understood {label('ITEM')} as the {item.kind} {item}.")
    if item.origin == UNKNOWN:
        message = "The plugin cannot tell whether you added it. Remove it only if you know that it is not needed."
        report.add(Topic.DECIDE, on_card(item.name, item.kind), message)
    if isinstance(old := item.record, StoredRoute):
        return {}
    stored_routes.report_edit(card.folder, Change(changes.REMOVED, item.kind, item.name, "", old, None), report)
    return card.files_for(own_items.replaced(card.contents, old), _files_of(old), report.progress)


def _files_of(record: Airspace | Site) -> Sequence[Kind]:
    if isinstance(record, Airfield):
        return POINT_FILES if record.has_waypoint else [Kind.AIRPORTS]
    return [Kind.AIRSPACE if isinstance(record, Airspace) else Kind.WAYPOINTS]
