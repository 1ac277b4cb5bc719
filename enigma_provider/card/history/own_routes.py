"""The routes that the plugin has written to a card. They are the pilot's, so one that is gone comes back."""

from __future__ import annotations

from collections.abc import Mapping

from ...support import Report, Topic, on_card
from . import names
from .memory import Memory

Routes = Mapping[str, bytes]  # By their files' names.


def after_writing(own: Routes, written: Mapping[str, bytes | None]) -> dict[str, bytes]:
    """`written` may have any files. None stands for one that is removed."""
    replaced = set(map(str.upper, written))
    new = {name: data for name, data in written.items() if data and names.is_route(name)}
    return {**{name: data for name, data in own.items() if name.upper() not in replaced}, **new}


def kept(own: Routes, memory: Memory, report: Report) -> dict[str, bytes]:
    """As an update leaves them. One that was changed or renamed on the instrument is taken as it is."""
    missing, wanted = gone(own, memory), set(map(str.upper, own))
    for name in missing:
        message = 'Your route was gone from the card, and is back. To remove it, use "My items".'
        report.add(Topic.BACK, on_card(name, "route"), message)
    present = {name: data for name, data in memory.files.items() if name.upper() in wanted or data in own.values()}
    return after_writing({}, {**present, **missing})


def gone(own: Routes, memory: Memory) -> dict[str, bytes]:
    def is_gone(name: str) -> bool:
        path = names.path_of(memory.folder, name)
        return own[name] not in memory.files.values() and not (path.exists() and path.stat().st_size)

    return {name: own[name] for name in filter(is_gone, own)}
