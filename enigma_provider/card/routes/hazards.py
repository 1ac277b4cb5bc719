"""Which airspace a pilot must not just fly into, and in what order to name it."""

from __future__ import annotations

import re
from datetime import datetime
from typing import NamedTuple

from ...model import Airspace
from ...values import periods
from ...values.airspace_types import is_special_use
from ...values.codes import AIRSPACE_CODES, ZONE_WORDS

_FORBIDDING = [AIRSPACE_CODES[name] for name in ("PROHIBITED", "RESTRICTED", "DANGER")]
_CONTROLLED = [AIRSPACE_CODES[name] for name in ("CTR", "TMA", "CTA")]
_NEED_A_CLEARANCE = list("ABCD")
# Kinds that share a type with controlled airspace, and are none. Its name or its remark says so.
_UNCONTROLLED = re.compile(rf"\b({ZONE_WORDS}|TIA)\b", re.IGNORECASE)
_OTHER_SPECIAL_USE = len(_FORBIDDING) + len(_NEED_A_CLEARANCE) + 1


class Hazard(NamedTuple):
    airspace: Airspace
    side: str  # Where the aircraft is. It continues "You are ...".
    at: float  # Nautical miles along the route.


def rank(airspace: Airspace, now: datetime) -> int:
    """The worst has the lowest. Controlled airspace of no stated class may be of any, and follows class D."""
    letter = airspace.airspace_class.strip().upper()
    if periods.has_ended(airspace.times, now):
        return _OTHER_SPECIAL_USE + 2
    if airspace.type in _FORBIDDING:
        return _FORBIDDING.index(airspace.type)
    if letter in _NEED_A_CLEARANCE:
        return len(_FORBIDDING) + _NEED_A_CLEARANCE.index(letter)
    if (
        airspace.type in _CONTROLLED
        and not letter
        and not _UNCONTROLLED.search(f"{airspace.name} {airspace.exception}")
    ):
        return _OTHER_SPECIAL_USE - 1
    return _OTHER_SPECIAL_USE if is_special_use(airspace.type) else _OTHER_SPECIAL_USE + 1


def is_serious(airspace: Airspace, now: datetime) -> bool:
    return rank(airspace, now) < _OTHER_SPECIAL_USE
