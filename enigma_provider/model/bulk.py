"""Records to columns and back, for work on a whole country at once."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import compress, filterfalse, repeat
from operator import attrgetter
from typing import Any, TypeVar

R = TypeVar("R", bound=tuple[Any, ...])


def records_of(kind: type[R], count: int, **columns: Iterable[Any]) -> list[R]:
    """`kind` is a named tuple. A field that has no column takes its default."""
    fields, defaults = kind._fields, kind._field_defaults  # type: ignore[attr-defined]
    ordered = [columns.pop(name) if name in columns else repeat(defaults[name], count) for name in fields]
    if columns:
        raise TypeError(f"{kind.__name__} has no field {min(columns)}")
    return list(map(tuple.__new__, repeat(kind), zip(*ordered)))


def columns_of(records: Sequence[object], *fields: str) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {name: [] for name in fields}
    for start in range(0, len(records), 256):  # So many stay in the processor's cache.
        batch = records[start : start + 256]
        for name, column in columns.items():
            column += map(attrgetter(name), batch)
    return columns


def rows_with(values: Sequence[object], wanted: Collection[Any]) -> list[int]:
    return list(compress(range(len(values)), map(wanted.__contains__, values))) if wanted else []


def other_rows(count: int, rows: Iterable[int]) -> list[int]:
    return list(filterfalse(set(rows).__contains__, range(count)))
