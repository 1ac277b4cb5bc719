"""Finds which of a layer's fields plays which role, by `publishers.py` and `field_names.py`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import chain
from typing import Any, NamedTuple

from ...formats.mapping import AXES, OPTIONS
from ...support import key_of
from . import field_names
from .field_names import Take
from .name_words import DATUM_COLUMN, UNIT_COLUMN, Name, both_axes_in, name_for
from .openaip import is_nested
from .publishers import PUBLISHERS, Publisher

SHAPEFILE_NAME_LENGTH = 10
Sample = Sequence[Sequence[Any]]  # For each field, its values in the first rows.


class Match(NamedTuple):
    indexes: tuple[int | None, ...]
    convert: Callable[..., Any] | None = None
    unit: str | None = None
    by_column: bool = False

    @property
    def main(self) -> int:
        """The column of the value itself. The others complete it."""
        return self.indexes[0] or 0

    @property
    def present(self) -> list[int]:
        return [index for index in self.indexes if index is not None]


@lru_cache(maxsize=16_384)
def _keys(name: str) -> list[str]:
    """The name's key, and those that a Shapefile leaves of it."""
    cuts = (spelling[:SHAPEFILE_NAME_LENGTH] for spelling in (name, name.replace("_", "")))
    return list(dict.fromkeys([key_of(name), *map(key_of, cuts)]))


class _Fields:
    def __init__(self, names: Sequence[str]) -> None:
        self._whole = {key_of(name): index for index, name in reversed(list(enumerate(names)))}
        self._cut = {key: index for key, index in self._whole.items() if len(names[index]) == SHAPEFILE_NAME_LENGTH}

    def find(self, name: str, cut: bool = True) -> int | None:
        whole, *cuts = _keys(name)
        if whole in self._whole:
            return self._whole[whole]
        return next((self._cut[key] for key in cuts if cut and key in self._cut), None)

    def find_all(self, names: str) -> set[int]:
        return {index for index in map(self.find, names.split()) if index is not None}

    def reserve(self, names: Iterable[str]) -> None:
        """A field that has one of these names whole is not what a Shapefile left of a longer one."""
        for name in names:
            self._cut.pop(key_of(name), None)

    def first(self, names: Sequence[str]) -> int | None:
        return next((index for name in names if (index := self.find(name, cut=False)) is not None), None)

    def match(self, take: Take) -> Match | None:
        match = Match(tuple(map(self.find, take.fields.split())), take.convert, take.unit, take.by_column)
        return match if match.present else None


def _is_of(publisher: Publisher, fields: _Fields, sample: Sample) -> bool:
    if None in map(fields.find, publisher.signature.split()) or fields.first(publisher.without.split()) is not None:
        return False
    nested = (value for index in fields.find_all(publisher.nested) for value in sample[index])
    return not publisher.nested or any(map(is_nested, nested))


def identify(
    table: str, names: Sequence[str], numeric: Sequence[bool] = (), sample: Sample = ()
) -> tuple[Publisher | None, dict[str, Match]]:
    """The publisher, if it is a known one, and the fields for each role. It can go by the names alone."""
    fields, numeric, sample = _Fields(names), numeric or [False] * len(names), sample or [()] * len(names)
    publisher = next((it for it in PUBLISHERS if it.table == table and _is_of(it, fields, sample)), None)
    takes = {"codes": field_names.CODES} if table == field_names.POINTS else {}
    takes.update(publisher.roles if publisher else {})
    fields.reserve(name for take in takes.values() for name in take.fields.split())
    matches = {role: match for role, take in takes.items() if (match := fields.match(take))}
    hidden = left_out_on_purpose(publisher, names)
    # A number called "id" counts rows, and "_id" is a database's key. Neither names anything.
    hidden |= {at for at, name in enumerate(names) if name == "_id" or (numeric[at] and key_of(name) == "id")}
    shown = ["" if index in hidden else name for index, name in enumerate(names)]
    for role in field_names.NAMES[table]:
        if role not in matches and (match := _by_name(table, role, shown)):
            matches[role] = match
    if table == field_names.POINTS and not set(AXES) <= set(matches):
        both = [Match((index,)) for index, name in enumerate(names) if both_axes_in(name) is not None]
        matches.update(dict.fromkeys(AXES, both[0]) if both else {})
    return publisher, matches


def left_out_on_purpose(publisher: Publisher | None, names: Sequence[str]) -> set[int]:
    return _Fields(names).find_all(publisher.no_place) if publisher else set()


def _by_name(table: str, role: str, names: Sequence[str]) -> Match | None:
    """A name that a Shapefile has cut has lost its unit, so only a bare one may match as cut."""
    fields = _fields_of(tuple(names))
    bare = (index for alias in field_names.NAMES[table][role].split() if (index := fields.find(alias)) is not None)
    in_words = (at for at, name in enumerate(names) if role in OPTIONS and _plain_name(table, role, name))
    index = next(chain(bare, in_words), None)
    if index is None or role in AXES or role not in OPTIONS:
        return None if index is None else Match((index,))
    name = _plain_name(table, role, names[index])
    return Match(
        (index,), None, next((it.lower() for it in OPTIONS[role]["unit"] if name and it in name.meanings), None)
    )


_fields_of = lru_cache(maxsize=8)(_Fields)


def _plain_name(table: str, role: str, name: str) -> Name | None:
    """Of a column of the value itself."""
    found = name_for(table, role, name)
    return found if found and found.is_plain and not found.meanings & {UNIT_COLUMN, DATUM_COLUMN} else None


def is_known(table: str, name: str) -> bool:
    roles = field_names.NAMES[table]
    return key_of(name[:100]) in _keys_of(table) or any(_plain_name(table, it, name) for it in roles if it in OPTIONS)


@lru_cache(maxsize=4096)
def is_any_known(name: str) -> bool:
    if (not name[:1].isalpha() and not name.startswith(("_", "#", "(", "[", " "))) or len(name) > 100:
        return False
    is_signature = key_of(name) in _signature_keys()
    return is_signature or both_axes_in(name) is not None or any(is_known(table, name) for table in field_names.NAMES)


@cache
def _keys_of(table: str) -> set[str]:
    return {key_of(alias) for aliases in field_names.NAMES[table].values() for alias in aliases.split()}


@cache
def _signature_keys() -> set[str]:
    return {key_of(name) for publisher in PUBLISHERS for name in publisher.signature.split()}
