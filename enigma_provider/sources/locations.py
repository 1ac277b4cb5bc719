"""Where a source is: on this computer, on another one, on the web, or on the card as a layer's copy."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable

from ..support import EnigmaError

_LAYER = "layer://"


def layer_location(name: str) -> str:
    """Of a layer that the card keeps a copy of."""
    return _LAYER + name


def layer_named(location: str) -> str:
    return location.removeprefix(_LAYER) if location.startswith(_LAYER) else ""


def is_address(text: str) -> bool:
    return bool(re.match(r"https?://", text, re.IGNORECASE))


def is_remote(text: str) -> bool:
    """A web address, or a path that makes Windows contact another computer."""
    return is_address(text) or bool(re.match(r"[\\/]{2}|[\\/]\?\?[\\/]", text))


def as_typed(text: str) -> str:
    """To Windows, `E:` is the current folder on that drive. To its users, it is the drive."""
    return f"{text}\\" if os.name == "nt" and re.fullmatch("[A-Za-z]:", text) else text


def require_allowed(locations: Iterable[str], allowed: Collection[str]) -> None:
    """A recipe may have come on someone else's card, so it alone never makes the plugin contact a computer."""
    if strange := [location for location in locations if is_remote(location) and location not in allowed]:
        raise EnigmaError(
            f"The card's recipe names {', '.join(strange)}, which you have not used in this QGIS profile before. "
            "Nothing was fetched or changed. If you trust it, give it as a source once yourself."
        )
