"""Saves the pilot's edits, and notes that they are edits: an update must not take many for a replaced file."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ...formats.enigma import kinds
from ...support import EnigmaError, Progress, backups, files
from .. import recipe

_FILE_NAME = "EDITS.TXT"
_MOST_LINES = 2000


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def _path(card: Path) -> Path:
    return backups.in_any_case(backups.our_folder(card), _FILE_NAME)


def _steps(card: Path) -> list[list[str]]:
    """Each edit's digests, before and after."""
    with suppress(EnigmaError):
        lines = files.read_bytes(_path(card), 1024**2).decode("ascii", "ignore").splitlines()
        return [step for step in map(str.split, lines) if len(step) == 2]
    return []


def save_edits(contents: Mapping[Path, bytes], progress: Progress) -> None:
    """The files are of one folder."""
    card = next(iter(contents)).parent
    own = {}
    old = {path: files.read_bytes(path) if path.is_file() else b"" for path in contents if kinds.card_kind(path)}
    # All of a file that edits began is the pilot's, even before the card has a recipe.
    if old and (recipe.path_on(card).exists() or _path(card).exists() or not any(old.values())):
        files.make_folder(backups.our_folder(card))
        steps = _steps(card) + [[digest(data), digest(contents[path])] for path, data in old.items()]
        own[_path(card)] = "".join(f"{old} {new}\n" for old, new in steps[-_MOST_LINES:]).encode()
    files.replace_all({path: [data] for path, data in {**own, **contents}.items()}, progress, True, own)


def is_edit_of(card: Path, originals: Iterable[str], now: str) -> bool:
    """Whether saved edits lead from one of the original digests to the other."""
    reached = set(originals)
    for old, new in _steps(card):
        if old in reached:
            reached.add(new)
    return now in reached
