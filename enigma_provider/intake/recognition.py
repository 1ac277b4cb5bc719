"""Finds which of a layer's fields plays which role, by the tables in `sources.py`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from ..support.text import key_of
from . import known_sources
from .known_sources import Take
from .openaip import is_nested

SHAPEFILE_NAME_LENGTH = 10
Sample = Sequence[Sequence[Any]]  # For each field, its values in the first rows.


class Match(NamedTuple):
    indexes: tuple[int | None, ...]
    convert: Callable[..., Any] | None = None
    unit: str | None = None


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

    def first(self, names: Sequence[str]) -> int | None:
        return next((index for name in names if (index := self.find(name, cut=False)) is not None), None)

    def match(self, take: Take) -> Match | None:
        indexes = tuple(map(self.find, take.fields.split()))
        return Match(indexes, take.convert, take.unit) if any(index is not None for index in indexes) else None


def _source_of(table: str, fields: _Fields, sample: Sample) -> known_sources.Source | None:
    for source in known_sources.SOURCES:
        if source.table == table and None not in map(fields.find, source.signature.split()):
            nested = [index for index in map(fields.find, source.nested.split()) if index is not None]
            if not source.nested or any(is_nested(value) for index in nested for value in sample[index]):
                return source
    return None


def recognise(
    table: str, names: Sequence[str], numeric: Sequence[bool], sample: Sample
) -> tuple[str | None, dict[str, Match]]:
    """The source's name, if it is a known one, and the fields for each role."""
    fields = _Fields(names)
    source = _source_of(table, fields, sample)
    takes = {
        **({"codes": known_sources.CODES} if table == known_sources.POINTS else {}),
        **(source.roles if source else {}),
    }
    matches = {role: match for role, take in takes.items() if (match := fields.match(take))}
    # A number called "id" counts rows, and names nothing.
    named = _Fields(["" if is_number and key_of(name) == "id" else name for name, is_number in zip(names, numeric)])
    for role, aliases in known_sources.NAMES[table].items():
        if role not in matches and (match := _by_name(role, aliases.split(), named)):
            matches[role] = match
    return source.name if source else None, matches


def _by_name(role: str, aliases: list[str], fields: _Fields) -> Match | None:
    endings: dict[str, str | None] = {"": None, **known_sources.UNIT_ENDINGS.get(role, {}), "val": None, "value": None}
    for alias in aliases:
        for ending, unit in endings.items():
            # A name that was cut has lost its unit, so only the bare name may match as cut.
            index = fields.find(f"{alias}_{ending}" if ending else alias, cut=not ending)
            if index is not None:
                return _with_companions(role, aliases, index, unit or known_sources.IMPLIED_UNITS.get(alias), fields)
    return None


def _with_companions(role: str, aliases: list[str], index: int, unit: str | None, fields: _Fields) -> Match:
    groups, combine = known_sources.COMPANIONS.get(role, ((), None))
    companions = [fields.first([f"{alias}_{end}" for alias in aliases for end in group.split()]) for group in groups]
    if role in known_sources.HEMISPHERES and companions[-1] is None:
        companions[-1] = fields.find(known_sources.HEMISPHERES[role])
    if all(companion is None for companion in companions):
        return Match((index,), None, unit)
    return Match((index, *companions), combine, unit)


@cache
def _known_keys(table: str) -> frozenset[str]:
    return frozenset(
        key_of(alias + ending)
        for role, aliases in known_sources.NAMES[table].items()
        for alias in aliases.split()
        for ending in ("", *known_sources.UNIT_ENDINGS.get(role, ()))
    )


def is_known(table: str, name: str) -> bool:
    return key_of(name[:100]) in _known_keys(table)
