"""The tables by which release 0.1.0 took a field's name apart."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ..tables.columns.field_names import LENGTH_WORDS, joined, limit_from_parts, position_from_parts

_HEIGHTS = {f"{ending}{datum}": unit for ending, unit in LENGTH_WORDS.items() for datum in ("", "msl", "amsl")}
# A limit's unit may be followed by its datum, as `parse_limit` takes it.
_ABOVE_GROUND = ("agl", "gnd", "asfc", "sfc", "above_ground", "uber_grund")
_LIMITS: dict[str, str | None] = {
    **_HEIGHTS,
    "fl": "fl",
    **dict.fromkeys(("msl", "amsl")),
    **{f"{datum}_{unit}": unit for datum in ("msl", "amsl") for unit in ("ft", "m")},
    **dict.fromkeys(_ABOVE_GROUND, "ft agl"),
    **{f"{ending}_{datum}": f"{unit} agl" for ending, unit in LENGTH_WORDS.items() for datum in _ABOVE_GROUND},
    **{f"{datum}_{unit}": f"{unit} agl" for datum in _ABOVE_GROUND for unit in ("ft", "m")},
}
_RADIO = {unit: unit for unit in ("mhz", "khz", "hz")}
UNIT_ENDINGS: dict[str, Mapping[str, str | None]] = {
    **dict.fromkeys(("lower", "upper"), _LIMITS),
    **dict.fromkeys(("elev_ft", "elev1_ft", "elev2_ft"), _HEIGHTS),
    **dict.fromkeys(("length_ft", "width_ft"), LENGTH_WORDS),
    **dict.fromkeys(("freq1_mhz", "freq2_mhz", "freq_mhz", "freq_khz"), _RADIO),
}

# Fields that complete another, by the endings that they add to its name, and how to put them together.
_UNIT = "uom unit units"
_SEXAGESIMAL = ("min mins minutes", "sec secs seconds", "hem hemi hemisphere dir direction ref ns ew")
COMPANIONS: dict[str, tuple[tuple[str, ...], Callable[..., Any]]] = {
    **dict.fromkeys(("lower", "upper"), ((_UNIT, "code ref reference datum"), limit_from_parts)),
    **dict.fromkeys(("elev_ft", "length_ft", "width_ft", "freq1_mhz", "freq_mhz", "freq_khz"), ((_UNIT,), joined)),
    **dict.fromkeys(("latitude", "longitude"), (_SEXAGESIMAL, position_from_parts)),
}
# A hemisphere's column may also stand alone under one of these names.
HEMISPHERES = {"latitude": "ns", "longitude": "ew"}
