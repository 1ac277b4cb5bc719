"""Whether an airspace has ended, as an expression. A project keeps it, so its chart is right on any later day.

QGIS takes twice as long to prepare an expression for each function that is nested in another, so this one is flat.
"""

from __future__ import annotations

from qgis.core import QgsExpression

from ..values import periods

_text = QgsExpression.quotedString
_MONTHS = _text("".join(periods.MONTHS))
_TIMES = f"""regexp_replace(upper("times"), {_text(periods.SCHEDULE)}, '')"""


def _found_by(layout: periods.Layout) -> str:
    """As a case that gives the year, month, day, hour and minute, and the sign of an estimate."""
    parts = ", ".join(f"@found[{at}]" for at in (*layout.order, 3, 4, 5))
    found = f"regexp_matches({_TIMES}, {_text(layout.end)})"
    return f"WHEN regexp_match({_TIMES}, {_text(layout.end)}) THEN with_variable('found', {found}, array({parts}))"


_END = f"CASE {' '.join(map(_found_by, periods.LAYOUTS))} END"
_YEAR = (
    f"if(length(@end[0]) > 2, @end[0], (to_int(@end[0]) + 2100 - {periods.FIRST_YEAR}) % 100 + {periods.FIRST_YEAR})"
)
_MONTH = f"if(length(@end[1]) > 2, (strpos({_MONTHS}, @end[1]) + 2) / 3, @end[1])"
_CLOCK = "if(concat(@end[3], @end[4]) IN ('', '2400'), '23:59', @end[3] || ':' || @end[4])"
_ISO = f"{_YEAR} || '-' || lpad({_MONTH}, 2, '0') || '-' || lpad(@end[2], 2, '0') || 'T' || {_CLOCK} || ':00Z'"
_GRACE = f"if(coalesce(@end[5], '') = '', 0, {periods.ESTIMATE_DAYS * 86_400_000})"
_DIGITS = f"""length("times") - length(replace("times", array{tuple("0123456789")}, ''))"""
_LACKS_A_DATE = f"""strpos("times", '19') + strpos("times", '20') = 0 AND {_DIGITS} < 10"""
_IS_OURS = """substr("times", 17, 4) = ' to ' AND substr("times", 37, 14) IN (' UTC', ' UTC; schedule')"""
_OUR_END = """replace(substr("times", 21, 16), ' ', 'T') || ':00Z'"""
_IN_ANY_LAYOUT = f"""CASE
WHEN regexp_match({_TIMES}, {_text(periods.ENDLESS)}) THEN false
ELSE with_variable('end', {_END}, coalesce(try(epoch({_ISO}) + {_GRACE} <= epoch(now())), false))
END"""
# QGIS compiles a pattern anew for each feature, which the first cases spare nearly all airspaces. It prepares an
# expression for each drawing of the map, but not what stands in `eval`.
HAS_ENDED = f"""CASE
WHEN "times" IS NULL OR length("times") < 10 THEN false
WHEN {_IS_OURS} THEN coalesce(try(epoch({_OUR_END}) <= epoch(now())), false)
WHEN {_LACKS_A_DATE} THEN false
WHEN NOT regexp_match(upper("times"), {_text(periods.ANY_MOMENT)}) THEN false
ELSE eval({_text(_IN_ANY_LAYOUT)})
END"""
