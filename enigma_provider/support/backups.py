"""Where an Enigma file's old contents are kept: the last as NAME.BAK, and earlier ones in the plugin's folder."""

from __future__ import annotations

import unicodedata
from contextlib import suppress
from functools import reduce
from pathlib import Path

OUR_FOLDER = "ENIGMA"
EARLIER_KEPT = 10
# The first content that the plugin met, and the NAME.BAK that was there before it. Both are kept for good.
_FIRST, _BEFORE_FIRST = "FIRST.BAK", "EARLIER.BAK"


def in_any_case(folder: Path, name: str) -> Path:
    """The entry as it is spelled in the folder, where it exists."""
    with suppress(OSError):
        wanted = _spelling(name)
        matches = [entry for entry in folder.iterdir() if _spelling(entry.name) == wanted]
        return min(matches, key=lambda entry: entry.name != name, default=folder / name)
    return folder / name


def _spelling(name: str) -> str:
    """macOS may store an accent apart from its letter."""
    return unicodedata.normalize("NFC", name).lower()


def our_folder(card: Path) -> Path:
    return in_any_case(card, OUR_FOLDER)


def is_ours(folder: Path) -> bool:
    """A user may have a folder of the same name."""
    return folder.name.upper() == OUR_FOLDER and any(
        in_any_case(folder, name).exists() for name in ("BACKUP", "HISTORY", "RECIPE.JSN", "EDITS.TXT")
    )


def last(target: Path) -> Path:
    return in_any_case(target.parent, target.with_suffix(".BAK").name)


def history(target: Path) -> Path:
    extension = target.suffix.lstrip(".").upper() or "OTHER"
    return reduce(in_any_case, (OUR_FOLDER, "BACKUP", extension, target.stem.upper()), target.parent)


def copies(target: Path) -> dict[Path, Path]:
    """Each backup to make before `target` is replaced, with the file that it copies, in a safe order."""
    folder, previous = history(target), last(target)
    made = {}
    first = in_any_case(folder, _FIRST)
    if not first.exists():
        if previous.is_file() and previous != target:
            made[folder / _BEFORE_FIRST] = previous
        made[first] = target
    elif previous.is_file():
        latest = [first, *_numbered(folder)][-1]
        if previous.read_bytes() != latest.read_bytes():
            made[next_place(target)] = previous
    if previous != target:
        made[previous] = target
    return made


def next_place(target: Path) -> Path:
    numbered = _numbered(history(target))
    return history(target) / f"{int(numbered[-1].stem) + 1 if numbered else 1:08}.BAK"


def prune(target: Path) -> None:
    for old in _numbered(history(target))[:-EARLIER_KEPT]:
        with suppress(OSError):
            old.unlink()


def _numbered(folder: Path) -> list[Path]:
    return sorted(folder.glob("[0-9]" * 8 + ".[Bb][Aa][Kk]"))
