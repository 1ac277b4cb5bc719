"""Positions in columns that have no plain name: "Lat (S)", "Longitude (WGS84)", or one column for both."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from ...support import EnigmaError, as_text, key_of
from ...support.text import to_ascii
from ...values.positions import parse_position
from ...values.quantities import tidy
from .field_names import NAMES, POINTS, SIDES

Found = dict[str, tuple[int, Callable[[Any], Any]]]  # Each role's column, and what makes degrees of its values.
_SIDES_OF = {"latitude": "NS", "longitude": "EWO"}
_AXES = {word: role for role in _SIDES_OF for word in NAMES[POINTS][role].split() if len(word) > 1}
_FILLERS = set("deg degree degrees dec decimal dd dms grad degres grados gradi graus grade in wgs wgs84 84".split())
_FOR_BOTH = set(
    "position pos coordinates coordinate coords coord koordinaten koordinate coordonnees coordenadas coordinaten "
    "posicion posicao posizione positie posisie".split()
)
_IN_ORDER = re.compile(r"lat(itude)?(lon|long|lng|longitude)")
_REVERSED = re.compile(r"(lon|long|lng|longitude)lat(itude)?")
_EAST_FIRST = re.compile(r"([^A-Z]+[EW])[ ,/;]*([^A-Z]+[NS])|([EW][^A-Z]+?)[ ,/;]*([NS][^A-Z]+)")
_TWO_NUMBERS = re.compile(r"([-+\d.]+)°?[ ,/;]+([-+\d.]+)°?")


class NoPosition(str):
    """What a column of both holds in place of a position, for the report to quote."""

    __slots__ = ()


def find(names: Sequence[str]) -> Found:
    found: Found = {}
    # Beside "lat_m", "lat_s" is seconds.
    has_minutes = any(re.fullmatch(r"lat(itude)?m(in)?", key_of(name)) for name in names)
    for index, name in enumerate(names):
        if not has_minutes and (axis := _axis_and_side(name)):
            role, side = axis
            found.setdefault(role, (index, partial(_on_side, side)))
    both = next((index for index, name in enumerate(names) if _holds_both(name)), None)
    if both is None or len(found) == len(_SIDES_OF):
        return found
    is_reversed = bool(_REVERSED.search(key_of(names[both])))
    return {role: (both, partial(_half, at, is_reversed)) for at, role in enumerate(("longitude", "latitude"))}


def is_known(name: str) -> bool:
    return bool(_axis_and_side(name)) or _holds_both(name)


def order_is_assumed(name: str, values: Sequence[Any]) -> bool:
    """For a column of both: neither its name nor a hemisphere's letter tells which comes first."""
    is_told = _IN_ORDER.search(key_of(name)) or _REVERSED.search(key_of(name))
    return not is_told and any(_TWO_NUMBERS.fullmatch(tidy(value)) for value in values)


def _words(name: str) -> list[str]:
    return [word for word in re.findall(r"[a-z\d]+", to_ascii(name.replace("°", " ")).lower()) if word not in _FILLERS]


def _axis_and_side(name: str) -> tuple[str, str] | None:
    first, *rest = _words(name) or [""]
    side = "".join(SIDES.get(word, "O" if word == "o" else "?") for word in rest)
    role = _AXES.get(first)
    return (role, side) if role and len(side) <= 1 and side in _SIDES_OF[role] else None


def _holds_both(name: str) -> bool:
    words = _words(name)
    rest = "".join(word for word in words if word not in _FOR_BOTH)
    return bool(words) and bool(not rest or _IN_ORDER.fullmatch(rest) or _REVERSED.fullmatch(rest))


def _on_side(side: str, value: Any) -> Any:
    """A minus under "Lat (S)" may mean north or south, and stays unreadable."""
    text = tidy(value)
    return value if side in "NE" or not text or re.search("[A-Z]", text) else f"{as_text(value)} {side}"


def _half(at: int, is_reversed: bool, value: Any) -> Any:
    position = _position(tidy(value), is_reversed)
    return position[at] if position else NoPosition(as_text(value))


@lru_cache(maxsize=1024)
def _position(text: str, is_reversed: bool) -> tuple[float, float] | None:
    if match := _EAST_FIRST.fullmatch(text) or (is_reversed and _TWO_NUMBERS.fullmatch(text)):
        text = " ".join(reversed([part for part in match.groups() if part]))
    try:
        return parse_position(text, "")
    except EnigmaError:
        return None
