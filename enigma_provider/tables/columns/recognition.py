"""Finds which of a layer's fields plays which role, by `publishers.py` and `field_names.py`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ...support import key_of
from . import field_names, position_columns
from .field_names import Take
from .openaip import is_nested
from .publishers import PUBLISHERS, Publisher

SHAPEFILE_NAME_LENGTH = 10
Sample = Sequence[Sequence[Any]]  # For each field, its values in the first rows.


class Match(NamedTuple):
    indexes: tuple[int | None, ...]
    convert: Callable[..., Any] | None = None
    unit: str | None = None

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
        match = Match(tuple(map(self.find, take.fields.split())), take.convert, take.unit)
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
    named = _Fields(["" if index in hidden else name for index, name in enumerate(names)])
    for role, aliases in field_names.NAMES[table].items():
        if role not in matches and (match := _by_name(role, aliases.split(), named)):
            matches[role] = match
    if table == field_names.POINTS and not {"latitude", "longitude"} <= set(matches):
        for role, (index, convert) in position_columns.find(names).items():
            matches.setdefault(role, Match((index,), convert))
    return publisher, matches


def left_out_on_purpose(publisher: Publisher | None, names: Sequence[str]) -> set[int]:
    return _Fields(names).find_all(publisher.no_place) if publisher else set()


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
def roles_by_key(table: str) -> dict[str, str]:
    """The role of each name that a field may have, with or without a unit."""
    return {
        (alias + ending).replace("_", ""): role
        for role, aliases in field_names.NAMES[table].items()
        for alias in aliases.split()
        for ending in ("", *field_names.UNIT_ENDINGS.get(role, ()))
    }


def measure_named(table: str, name: str) -> str:
    """The role that a field's name stands for, if it is one that has a unit."""
    role = roles_by_key(table).get(key_of(name), "")
    return role if role in field_names.UNIT_ENDINGS else ""


def is_any_known(name: str) -> bool:
    return key_of(name[:100]) in _all_keys() or position_columns.is_known(name[:100])


@cache
def _all_keys() -> set[str]:
    signatures = {key_of(name) for publisher in PUBLISHERS for name in publisher.signature.split()}
    return signatures.union(*map(roles_by_key, field_names.NAMES))
