"""Finds which of a layer's fields plays which role, by `publishers.py` and `field_names.py`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ...support import key_of
from . import field_names, position_columns, publishers
from .field_names import Take
from .openaip import is_nested
from .publishers import Publisher

SHAPEFILE_NAME_LENGTH = 10
Sample = Sequence[Sequence[Any]]  # For each field, its values in the first rows.


class Match(NamedTuple):
    indexes: tuple[int | None, ...]
    convert: Callable[..., Any] | None = None
    unit: str | None = None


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
        return (
            next((self._cut[key] for key in cuts if cut and key in self._cut), None)
            if whole not in self._whole
            else self._whole[whole]
        )

    def any_starts(self, name: str) -> bool:
        start = _keys(name)[0]
        return any(key.startswith(start) for key in self._whole)

    def reserve(self, names: Iterable[str]) -> None:
        """A field that has one of these names whole is not what a Shapefile left of a longer one."""
        for name in names:
            self._cut.pop(key_of(name), None)

    def first(self, names: Sequence[str]) -> int | None:
        return next((index for name in names if (index := self.find(name, cut=False)) is not None), None)

    def match(self, take: Take) -> Match | None:
        indexes = tuple(map(self.find, take.fields.split()))
        return Match(indexes, take.convert, take.unit) if any(index is not None for index in indexes) else None


def _has_signature(publisher: Publisher, fields: _Fields) -> bool:
    return None not in map(fields.find, publisher.signature.split()) and fields.first(publisher.without.split()) is None


def _publisher_of(table: str, fields: _Fields, sample: Sample) -> Publisher | None:
    for publisher in publishers.PUBLISHERS:
        if publisher.table == table and _has_signature(publisher, fields):
            nested = [index for index in map(fields.find, publisher.nested.split()) if index is not None]
            if not publisher.nested or any(is_nested(value) for index in nested for value in sample[index]):
                return publisher
    return None


def identify(
    table: str, names: Sequence[str], numeric: Sequence[bool], sample: Sample
) -> tuple[Publisher | None, dict[str, Match]]:
    """The publisher, if it is a known one, and the fields for each role."""
    fields = _Fields(names)
    publisher = _publisher_of(table, fields, sample)
    takes = {
        **({"codes": field_names.CODES} if table == field_names.POINTS else {}),
        **(publisher.roles if publisher else {}),
    }
    fields.reserve(name for take in takes.values() for name in take.fields.split())
    matches = {role: match for role, take in takes.items() if (match := fields.match(take))}
    hidden = left_out_on_purpose(publisher, names)
    # A number called "id" counts rows, and "_id" is a database's key. Neither names anything.
    hidden |= {at for at, name in enumerate(names) if name == "_id" or (numeric[at] and key_of(name) == "id")}
    named = _Fields(["" if index in hidden else name for index, name in enumerate(names)])
    for role, aliases in field_names.NAMES[table].items():
        if role not in matches and (match := _by_name(role, aliases.split(), named)):
            matches[role] = match
    if table == field_names.POINTS and not {"latitude", "longitude"} <= set(matches):
        for role, (index, convert) in position_columns.find(names).items():
            matches.setdefault(role, Match((index,), convert))
    return publisher, matches


def left_out_on_purpose(publisher: Publisher | None, names: Sequence[str]) -> set[int]:
    fields = _Fields(names)
    return {index for index in map(fields.find, publisher.no_place.split() if publisher else ()) if index is not None}


def _by_name(role: str, aliases: list[str], fields: _Fields) -> Match | None:
    endings: dict[str, str | None] = {"": None, **field_names.UNIT_ENDINGS.get(role, {}), "val": None, "value": None}
    for alias in aliases:
        for ending, unit in endings.items() if fields.any_starts(alias) else [("", None)]:
            # A name that was cut has lost its unit, so only the bare name may match as cut.
            index = fields.find(f"{alias}_{ending}" if ending else alias, cut=not ending)
            if index is None:
                continue
            by_unit = {fields.find(f"{alias}_{end}", cut=False): own for end, own in endings.items() if own}
            by_unit.pop(None, None)
            if len(by_unit) > 1 and index in by_unit and role.startswith("freq"):
                return Match(tuple(by_unit), field_names.in_own_units(list(by_unit.values())))
            return _with_companions(role, aliases, index, unit or field_names.IMPLIED_UNITS.get(alias), fields)
    return None


def _with_companions(role: str, aliases: list[str], index: int, unit: str | None, fields: _Fields) -> Match:
    groups, combine = field_names.COMPANIONS.get(role, ((), None))
    companions = [fields.first([f"{alias}_{end}" for alias in aliases for end in group.split()]) for group in groups]
    if role in field_names.HEMISPHERES and companions[-1] is None:
        companions[-1] = fields.find(field_names.HEMISPHERES[role])
    if all(companion is None for companion in companions):
        return Match((index,), None, unit)
    return Match((index, *companions), combine, unit)


@cache
def _known_keys(table: str) -> dict[str, str]:
    """Each with its role."""
    return {
        (alias + ending).replace("_", ""): role
        for role, aliases in field_names.NAMES[table].items()
        for alias in aliases.split()
        for ending in ("", *field_names.UNIT_ENDINGS.get(role, ()))
    }


def measure_named(table: str, name: str) -> str:
    """The role that a field's name stands for, if it is one that has a unit."""
    role = _known_keys(table).get(key_of(name), "")
    return role if role in field_names.UNIT_ENDINGS else ""


def is_any_known(name: str) -> bool:
    key = key_of(name[:100])
    is_listed = key in _signature_keys() or any(key in _known_keys(table) for table in field_names.NAMES)
    return is_listed or position_columns.is_known(name[:100])


@cache
def _signature_keys() -> frozenset[str]:
    return frozenset(key_of(name) for publisher in publishers.PUBLISHERS for name in publisher.signature.split())


def is_known(table: str, name: str) -> bool:
    return key_of(name[:100]) in _known_keys(table)
