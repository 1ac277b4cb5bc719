"""What a record of the pilot's is remembered by."""

from __future__ import annotations

from ...formats.enigma.contents import Stored
from ...model import Airspace, Site


def marks_of(record: Stored | Site) -> set[str]:
    """One of them lasts when it is renamed, and one when it is moved."""
    if isinstance(record, Airspace):
        return {f"{record.name} {list(record.box)}"}
    return {record.ident, f"{record.latitude} {record.longitude}"}
