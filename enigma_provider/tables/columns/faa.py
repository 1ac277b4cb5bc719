"""The FAA's codes for airports and navaids, in the words that the parsers read."""

from __future__ import annotations

import re

from ...values.quantities import tidy

# The GIS layers' codes, and those of the NASR tables.
_SITES = {
    **dict.fromkeys(("AD", "A"), "AIRPORT"),
    **dict.fromkeys(("HP", "H"), "HELIPORT"),
    **dict.fromkeys(("SP", "C"), "SEAPLANE BASE"),
    **dict.fromkeys(("GL", "G"), "AIRFIELD"),
    **dict.fromkeys(("UL", "U"), "ULTRALIGHT FIELD"),
    **dict.fromkeys(("BP", "B"), "balloonport"),
}
_NAVAIDS = {"VOT": "OTHER NAV", "CONSOLAN": "OTHER NAV", "MARINE NDB": "M-NDB", "MARINE NDB/DME": "M-NDB/DME"}


def is_closed(status: object) -> bool:
    return bool(re.search(r"CLOSED|SHUTDOWN|DECOMMISSIONED|INDEFINITE|^C[IP]$", tidy(status)))


def airport_type(code: object, use: object) -> str:
    kind = _SITES.get(tidy(code), tidy(code))
    return "PRIVATE AIRFIELD" if kind in ("AIRPORT", "AIRFIELD") and tidy(use) in ("1", "PR") else kind


def navaid_type(name: object) -> str:
    return _NAVAIDS.get(tidy(name), tidy(name))


def navaid_class(code: object) -> str:
    """A class such as H-VORTACW or MHW: the service volume, the kind, and letters for its voice."""
    text = tidy(code)
    kind = re.sub(r"^(VH|VL|DH|DL|[HLT])-", "", text)
    for word in ("VORTAC", "TACAN", "LOM", "LMM"):
        if word in kind:
            return word
    if kind.startswith("VOR") or re.match(r"[MH]?H[A-Z]*(-|/|$)|NDB", kind):
        beacon = "VOR" if kind.startswith("VOR") else "NDB"
        return f"{beacon}/DME" if "DME" in kind else beacon
    return "DME" if kind.startswith("DME") else "FAN MARKER" if kind == "FM" else navaid_type(text)
