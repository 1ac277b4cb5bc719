"""Writes a planned update so that, at every step, the next run can tell what is whose."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...formats.enigma import CARD_NAMES, POINT_FILES
from ...support import EnigmaError, Progress, backups, files
from .. import recipe
from ..history import base, journal
from .planning import Update


def write(update: Update, progress: Progress) -> list[Path]:
    """Gives the card's files that were replaced."""
    card, folder = update.card, update.card.folder
    data = {}
    with progress.stage(0.85, 0.95):
        for kind in progress.in_stages(list(CARD_NAMES)):
            if kind in card.data or update.contents.in_file(kind):
                data[kind] = update.contents.file(kind, progress)
    for kind in CARD_NAMES:
        path = card.path(kind)
        if (files.read_bytes(path) if path.exists() else None) != card.data.get(kind):
            raise EnigmaError(f"{path.name} changed during the update, so nothing was written. Run it again.")
    written, replaced = ({kind: journal.digest(side[kind]) for kind in side} for side in (data, card.data))
    new_base = replace(update.base, written=written, replaced=replaced)
    changed = {card.path(kind): content for kind, content in data.items() if content != card.data.get(kind)}
    files.make_folder(backups.our_folder(folder))
    current, staged = base.current_path(folder), base.staged_path(folder)
    own = {}
    if update.earlier_base and staged.exists():
        # What an interrupted run left is settled first, since its staged base is about to be replaced.
        own[current] = update.earlier_base.encoded(progress)
    if changed or staged.exists() or not (update.earlier_base and new_base.says_the_same(update.earlier_base)):
        ordered = replace(update.contents, airports=sorted(update.contents.airports, key=lambda airport: airport.ident))
        alike = [kind for kind in POINT_FILES if ordered.in_file(kind) == new_base.contents.in_file(kind)]
        own[staged] = new_base.encoded(progress, {kind: data[kind] for kind in alike if kind in data})
    own[recipe.path_on(folder)] = update.recipe.encoded()
    files.replace_all({path: [content] for path, content in {**own, **changed}.items()}, progress, True, own)
    # If this fails, the next run finds the staged base, as it does after a kill.
    with suppress(OSError):
        os.replace(staged, current)
    return list(changed)
