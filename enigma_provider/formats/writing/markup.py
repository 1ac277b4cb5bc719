"""XML in which users' text stays text."""

from __future__ import annotations

import html

from ...values.units import METRES_PER_FOOT
from .cargo import one_line

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


def element(tag: str, text: str) -> str:
    """Nothing, for no text."""
    return f"<{tag}>{html.escape(one_line(text), quote=False)}</{tag}>" if text else ""


def metres(feet: int) -> str:
    return f"{feet * METRES_PER_FOOT:.2f}"
