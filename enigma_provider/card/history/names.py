"""The files that make a version of a card, by name. No name has a folder in it, so none leads off the card."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ...formats.enigma import CARD_NAMES, Kind, kinds
from ...support import EnigmaError, archives, backups, files

# In the order in which they are written, after the card's own files. The recipe says "updated", and so comes last.
BASE, OWN, LAYERS, RECIPE = BOOKKEEPING = "BASE.ZIP", "OWN.ZIP", "LAYERS.ZIP", "RECIPE.JSN"
_FIXED = (*CARD_NAMES.values(), *BOOKKEEPING)


def is_route(name: str) -> bool:
    is_plain = name == archives.safe_name(name) and not name.startswith(".")
    return is_plain and name.lower().endswith(kinds.ROUTE_EXTENSIONS)


def is_valid(name: str) -> bool:
    return name in _FIXED or is_route(name)


def of_path(path: Path) -> str | None:
    """None for a file that is no part of a card."""
    kind = kinds.card_kind(path)
    return CARD_NAMES[kind] if kind else path.name if is_route(path.name) else None


def path_of(card: Path, name: str) -> Path:
    return backups.in_any_case(backups.our_folder(card) if name in BOOKKEEPING else card, name)


def files_on(card: Path) -> dict[str, bytes]:
    paths = {name: path for name in _FIXED if (path := path_of(card, name)).is_file()}
    paths.update((path.name, path) for path in (files.entries(card) if card.is_dir() else ()) if _is_our_route(path))
    return {name: files.read_bytes(path) for name, path in paths.items()}


def differing(one: Mapping[str, object], other: Mapping[str, object]) -> list[str]:
    """The files, in order, that only one of them has, or that they have otherwise."""
    return sorted(name for name in {*one, *other} if one.get(name) != other.get(name))


def _is_our_route(path: Path) -> bool:
    """Other programs write `.rte` files too."""
    with suppress(EnigmaError):
        return is_route(path.name) and (kinds.identify(path).kind is Kind.ROUTE or path.suffix.lower() == ".ert")
    return False
