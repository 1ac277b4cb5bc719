"""Typed values from the JSON on a card, which may be damaged or someone else's. A wrong one raises ValueError."""

from __future__ import annotations

import os
from collections.abc import Mapping
from datetime import date
from typing import Any, TypeVar

from .errors import EnigmaError

T = TypeVar("T")
DAMAGE = EnigmaError, ValueError, RecursionError  # What reading such a file can raise.


def typed(content: Any, key: str, kind: type[T], default: T | None = None) -> T:
    value = content.get(key) if isinstance(content, Mapping) else None
    if value is None:
        value = default
    elif kind is float and type(value) is int and abs(value) < 1e9:
        value = float(value)
    # Any text that can be a file's name is taken.
    if type(value) is not kind or (isinstance(value, str) and b"\0" in os.fsencode(value)):
        raise ValueError(f'"{key}" is missing or of the wrong kind')
    return value


def texts(content: Any, key: str) -> list[str]:
    return [typed({key: text}, key, str) for text in typed(content, key, list, [])]


def table(content: Any, key: str, kind: type[T]) -> dict[str, T]:
    values = typed(content, key, dict, {})
    return {name: typed(values, name, kind) for name in values}


def day(content: Any, key: str) -> date | None:
    text = typed(content, key, str, "")
    return date.fromisoformat(text) if text else None
