"""The base of a card: the records that its sources gave last time."""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...formats.enigma import CARD_NAMES, OFFSET_FEET, Kind, contents
from ...formats.enigma.contents import Contents
from ...support import ERROR, NewerFormat, Progress, Report, archives
from ...support.stored_json import DAMAGE, typed
from . import names

VERSION = 2
STATE = "STATE.JSN"


class Base(NamedTuple):
    contents: Contents
    state: Mapping[str, Any]  # In version 1, this also told of the card's files.

    @property
    def is_current(self) -> bool:
        return bool(self.state["version"] == VERSION)


def as_members(held: Contents, progress: Progress, made: Mapping[Kind, bytes] | None = None) -> dict[str, bytes]:
    """`made` has those of its files that are encoded already."""
    linear = replace(held, tiled=False)
    return {name: (made or {}).get(kind) or linear.file(kind, progress) for kind, name in CARD_NAMES.items()}


def from_members(
    members: Mapping[str, bytes], offset: int, parsed: Mapping[bytes, Contents], report: Report
) -> Contents:
    """`parsed` has files that have been read already."""
    held = Contents(offset=offset)
    for kind, name in CARD_NAMES.items():
        if (data := members.get(name)) is None:
            raise ValueError(name)
        held = held.with_file_of((data and parsed.get(data)) or contents.of_file(data, kind, report), kind)
    if report.count(ERROR) or offset not in (0, OFFSET_FEET):
        raise ValueError(members.keys())
    return held


def encoded(held: Contents, progress: Progress, made: Mapping[Kind, bytes] | None = None) -> bytes:
    state = json.dumps({"version": VERSION, "altitude_offset_ft": held.offset}, indent=2).encode()
    return archives.packed({STATE: state, **as_members(held, progress, made)})


def decoded(path: Path, data: bytes, parsed: Mapping[bytes, Contents]) -> Base:
    members = archives.members_of(path, data)
    state = json.loads(members.get(STATE, b""))
    if typed(state, "version", int) > VERSION:
        raise NewerFormat(path)
    return Base(from_members(members, typed(state, "altitude_offset_ft", int), parsed, Report()), state)


def stored_offset(card: Path) -> int | None:
    with suppress(*DAMAGE), archives.opened(names.path_of(card, names.BASE)) as archive:
        offset = typed(json.loads(archives.member_bytes(archive, STATE) or b""), "altitude_offset_ft", int)
        return offset if offset in (0, OFFSET_FEET) else None
    return None
