"""Tries whether a card's GeoPackage makes that card again, and says what would differ."""

from __future__ import annotations

from pathlib import Path

from ...formats.enigma import CARD_NAMES, path_on
from ...formats.enigma.contents import Contents
from ...sources.opener import Opener
from ...support import Cancelled, EnigmaError, Report, Topic, files, listed, whole
from .. import changes
from . import making

_GIVEN = 'Given to "Make or update card"'


def report(contents: Contents, card: Path, package: Path, opener: Opener, said: Report) -> None:
    """The opener has a report of its own, since the trial's findings are not this run's."""
    try:
        made = making.prepare(opener.new_folder(), making.Request([str(package)]), opener).update
    except Cancelled:
        raise
    except EnigmaError as error:
        said.add(Topic.DOUBTFUL, whole(package.name), f"{_GIVEN}, it would be refused. {error}")
        return
    paths = {kind: path_on(card, kind) for kind in CARD_NAMES}
    had = {kind: files.read_bytes(path) if path.is_file() else b"" for kind, path in paths.items()}
    names = listed([CARD_NAMES[kind] for kind in CARD_NAMES if had[kind] != made.data.get(kind, b"")])
    if not names:
        said.note(f"{_GIVEN}, {package.name} makes the card's files again, byte for byte.")
    elif found := changes.between(contents, made.contents, said.progress):
        details = listed([f"{change.item} ({change.change}: {change.detail})" for change in found], 5)
        message = f"{_GIVEN}, it makes another {names}, since that fits values as it does any source's: {details}."
        said.add_for_all(Topic.DOUBTFUL, whole(package.name), message, [change.item for change in found])
    else:
        message = "with the values that were read, but not the same bytes: the card was laid out by another program"
        said.add(Topic.NOT_NEEDED, whole(package.name), f"{_GIVEN}, it makes {names} {message}, or is damaged.")
