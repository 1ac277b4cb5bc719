"""Functions of release 0.1.0 whose successors take other arguments."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..card.contents import path_on
from ..card.losses import report_losses
from ..formats import enigma_files
from ..formats.kinds import Kind
from ..formats.waypoints import Waypoints
from ..intake import qualifiers, recognition
from ..intake.inputs import Input, Settings
from ..intake.recognition import Match, Sample
from ..layers import export_card
from ..layers.export_airports import Parts
from ..support.report import Report


def read_waypoint_file(path: Path, kind: Kind, report: Report) -> Waypoints:
    return enigma_files.read_waypoints(path, report, kind)


class Card(NamedTuple):
    airspace: Sequence[Input]
    airports: Input | None
    parts: Parts
    waypoints: Sequence[Input]
    tiled: bool
    offset: int


def prepare(card: Card, settings: Settings) -> export_card.Files:
    layers = export_card.Layers(
        card.airspace, [card.airports] if card.airports else [], card.parts.as_lists(), card.waypoints
    )
    return export_card.files_of(layers, card.tiled, card.offset, settings)


def targets(folder: Path, card: Card, prepared: export_card.Files, report: Report) -> dict[Path, Iterable[bytes]]:
    export_card.warn_of_stranded_airports(folder, prepared.contents, report)
    contents = {kind: b"".join(chunks) for kind, chunks in prepared.contents.items()}
    for kind, data in contents.items():
        report_losses(path_on(folder, kind), [data], kind, "", report)
    return {path_on(folder, kind): [data] for kind, data in contents.items()}


def recognise(
    table: str, names: Sequence[str], numeric: Sequence[bool], sample: Sample
) -> tuple[str | None, dict[str, Match]]:
    source, matches = recognition.identify(table, names, numeric, sample)
    return source.name if source else None, matches


def complete(matches: dict[str, Match], names: Sequence[str], sample: Sample) -> list[str]:
    return [doubt for _, doubt in qualifiers.complete_with_fields(matches, names, sample)]
