"""For a table whose header shows no position: what its values suggest. That is only ever offered, and never used."""

from __future__ import annotations

import re
from itertools import product

from ...formats.mapping import AXES, POSITION, InColumn, Pick
from ...support import quoted
from ...values.lengths import IDENT_LENGTH
from .picks import Columns, Doubt, Effect, is_mostly, position_in
from .position_columns import SIDE_WORDS, degrees_of

_NO_WHOLE_NUMBER = re.compile(r"\d[.,°: ]+\d|\d[NSEW]")  # A whole one is too likely something else.
_OTHER_NOTATION = re.compile(r"(?i)dd[. ]?mm|(?<![a-z])(rad|radians?|gon)\b")


def doubt_of(columns: Columns) -> Doubt:
    """It suggests nothing where no column looks like a position."""
    suggested = _position(columns)
    columns.taken.update(ref for pick in suggested.values() for ref in pick.refs)
    likely = f" The position may be in {columns.shown(*sorted(columns.taken, key=int))}." if suggested else ""
    if any(columns.header):
        cause = (
            f"It has no columns that show what it holds: {quoted(', '.join(columns.header), 200)}. Points need "
            '"latitude" and "longitude"; runways "airport" and "runway"; frequencies "airport" and "frequency".'
        )
    else:
        cause = "It has no header: its first row holds values, so nothing says what each column is."
    return Doubt(cause + likely, Effect.REFUSED, {**_labels(columns), **suggested} if suggested else {})


def _position(columns: Columns) -> dict[str, Pick]:
    if len(in_parts := {role: pick for role in AXES if (pick := _in_parts(role, columns))}) == len(AXES):
        return in_parts
    free = (number for number in columns.free() if not _OTHER_NOTATION.search(columns.name(number)))
    written = [number for number in free if is_mostly(list(map(_NO_WHOLE_NUMBER.search, columns.words(number))))]
    for number in written:
        if is_mostly([position_in(word) and not re.fullmatch(r"-?\d+,\d+", word) for word in columns.words(number)]):
            return {POSITION: Pick((number,))}
    latitudes, longitudes = (
        [it for it in written if is_mostly([degrees_of(role, word) is not None for word in columns.words(it)])]
        for role in AXES
    )
    pairs = [(one, other) for step in (1, -1) for one in latitudes for other in longitudes if other == one + step]
    return {role: Pick((number,)) for role, number in zip(AXES, pairs[0])} if pairs else {}


def _in_parts(role: str, columns: Columns) -> Pick | None:
    """Degrees, minutes and perhaps seconds, before a column of sides."""
    for side, count in product(columns.holding(SIDE_WORDS[role]), (3, 2)):
        pick = Pick(tuple(range(side - count, side)), side=InColumn(side))
        if side > count and is_mostly([degrees_of(role, value) is not None for value in columns.read(role, pick)[:50]]):
            return pick
    return None


def _labels(columns: Columns) -> dict[str, Pick]:
    """The first columns of words that differ from row to row."""
    labels: dict[str, Pick] = {}
    for number in columns.free() if not any(columns.header) else ():
        words, cells = columns.words(number), columns.sample(number)
        if len(words) * 10 >= len(cells) * 9 and all(re.search("[A-Z]", word) for word in words):
            labels.setdefault("ident" if max(map(len, words)) <= IDENT_LENGTH else "name", Pick((number,)))
    return labels
