"""A table of polygons to airspaces."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..formats.mapping import LIMITS
from ..formats.sheet import Wanted, in_degrees
from ..model import TEXT_FIELDS, Airspace, records_of
from ..support import EnigmaError, Remark, Topic, as_text, counted, key_of, quoted
from ..values import airspace_types, plausibility
from ..values.airspace_types import Classified
from ..values.altitude import UNDEFINED, Limit, inversion, parse_limit
from ..values.codes import BOTH_LEVELS, LEVELS
from ..values.frequency import VOICE, frequency_text, parse_kilohertz
from .columns import field_names
from .columns.field_names import NOUNS
from .columns.picks import Doubt, Effect
from .parts import Part, Settings
from .reading import read_table
from .table import Table

_LEVEL_WORDS = {**{level.lower(): level for level in LEVELS}, "low": "L", "high": "H", "u": "H", "both": "B", "": ""}


def read_airspaces(part: Part, settings: Settings) -> list[Airspace]:
    table = read_table(part, field_names.AIRSPACE, settings, Wanted.POLYGONS)
    if table.geometries is None:
        raise EnigmaError(f"{table.name} has no geometry. Choose a layer of polygons.")
    kept = [part.packed.outline_for(table.crs.name, it) for it in table.geometries] if part.packed else []
    shapes = in_degrees(table.geometries, table.crs, settings.tolerance, table.report.progress)
    table.geometries = None  # The table outlives the run's use for them, and they are its bulk.
    lowers, uppers = (_limits(table, role) for role in LIMITS)
    _report_doubts(table, lowers, uppers)
    texts = {name: table.strings(role) for name, role in TEXT_FIELDS.items() if role not in ("class", "level")}
    texts["level"] = table.parse("level", _parse_level)
    types = _types(table, texts["name"], lowers)
    texts["airspace_class"] = [found.airspace_class for found in types]
    source_words = [found.source_word for found in types]
    texts["exception"] = list(map(airspace_types.with_source_word, texts["exception"], source_words))
    # A layer that was read from an Enigma file, or has the fields of one, goes out as it came in.
    if not {"level", "exception", "comm_name"} <= set(table.field_names):
        _follow_the_format(types, texts)
        _report_blank_limits(table)
    _report_odd_classes(table, types)
    values: dict[str, list[Any]] = {"lower": lowers, "upper": uppers, "kilohertz": _frequencies(table), **texts}
    codes = [found.code for found in types]
    airspaces = records_of(Airspace, len(table), type=codes, shape=shapes, origin=table.origins(), **values)
    for row, outline in enumerate(kept):
        if outline:
            airspaces[row] = airspaces[row]._replace(box=outline[0], points=outline[1], shape=None)
    return airspaces


def _report_doubts(table: Table, lowers: list[Limit], uppers: list[Limit]) -> None:
    questions = table.questions
    bare = [role for role in LIMITS if not (table.unit(role) or "").partition(" ")[0]]
    picks = {role: questions.picks[role] for role in bare if role in questions.picks}
    remedy = "say so." if questions.can_be_asked else 'name the fields "lower_m" and "upper_m".'
    floors, ceilings = (table.values(role) if role in bare else [] for role in LIMITS)
    for words, unit in plausibility.limit_doubts(floors, ceilings, remedy, table.title):
        if questions.can_be_asked and picks:
            questions.ask(Doubt(words, Effect.KEPT, {role: pick._replace(unit=unit) for role, pick in picks.items()}))
        else:
            table.report.add(Topic.IN_DOUBT, table.whole, words)
    for role, limits in zip(LIMITS, (lowers, uppers)):
        _report_unread(table, role, limits)
    for row, caution in enumerate(table.values("caution")):
        if caution:
            table.report.add(Topic.DROPPED, table.place(row), f"It {caution}.")
    for row, words in enumerate(table.values("disagreement")):
        if words:
            table.report.add(Topic.DOUBTFUL, table.place(row), f"{words}: the other is only for filters.")
    for row, inverted in enumerate(map(inversion, lowers, uppers)):
        if inverted:
            table.report.add(Topic.DOUBTFUL, table.place(row), f"{inverted} Both were kept.", table.remedy("lower"))


def _report_unread(table: Table, role: str, limits: list[Limit]) -> None:
    """A few are slips, and cost only their own limits."""
    questions = table.questions
    if table.source.publisher or UNDEFINED not in limits or role not in questions.picks or not questions.can_be_asked:
        return
    given = [(text, limit) for text, limit in zip(table.strings(role), limits) if text.upper() not in ("", "UNDEFINED")]
    unread = [text for text, limit in given if limit == UNDEFINED]
    if unread and len(unread) * 4 >= len(given):
        values = f"{len(unread):,} of {counted(len(given), 'value')} in {questions.shown(role)}"
        cause = f"{values} are no {NOUNS[role]}, such as {quoted(unread[0], 30)}"
        if not questions.is_told(role):
            questions.ask(Doubt(f"{cause}.", Effect.KEPT, {role: questions.picks[role]}))
        elif len(unread) * 2 > len(given):
            questions.misfit(cause)


def _follow_the_format(types: list[Classified], texts: dict[str, list[str]]) -> None:
    texts["level"] = [level or BOTH_LEVELS for level in texts["level"]]
    classes, exceptions = texts["airspace_class"], texts["exception"]
    for row, found in enumerate(types):
        classes[row], exceptions[row] = airspace_types.class_and_exception(found.code, classes[row], exceptions[row])


def _report_odd_classes(table: Table, types: list[Classified]) -> None:
    odd = {text for text in {found.airspace_class for found in types} if not airspace_types.may_be_class(text)}
    for row in (row for row, found in enumerate(types) if found.airspace_class in odd) if odd else ():
        table.say(row, "class", Remark(Topic.DOUBTFUL, "is none of A to G, and was kept"))


def _report_blank_limits(table: Table) -> None:
    for role in LIMITS:
        for row, value in enumerate(table.values(role) if any(table.values(role)) else ()):
            if value is None or value == "":
                table.say(row, role, Remark(Topic.ASSUMED, "is missing, so it is undefined"))


def _limits(table: Table, role: str) -> list[Limit]:
    if role not in table.columns and len(table) and role not in table.questions.suggested:
        message = f"No field holds the {role} limit, so it is undefined for every airspace."
        table.report.add(Topic.ASSUMED, table.whole, message, table.remedy(role))
    return table.parse(role, partial(parse_limit, upper=role == "upper", unit=table.unit(role)))


def _parse_level(value: object) -> tuple[str, Remark | None]:
    level = _LEVEL_WORDS.get(key_of(as_text(value)))
    return (level, None) if level is not None else ("", Remark(Topic.UNREADABLE, "is not L, H or B, and was not used"))


def _frequencies(table: Table) -> list[tuple[int, int]]:
    firsts, seconds = (
        table.parse(
            role,
            partial(parse_kilohertz, band=VOICE, unit=table.unit(role), most=most, as_stored=table.source.is_as_stored),
        )
        for role, most in (("freq1_mhz", 2), ("freq2_mhz", 1))
    )
    pairs = []
    for row, (first, second) in enumerate(zip(firsts, seconds)):
        if second and first[1:] not in ([], second):
            text = f"has no room for {frequency_text(first[1] * 1000)} beside the second frequency, so it was left out"
            table.say(row, "freq1_mhz", Remark(Topic.DROPPED, text))
        main = first[0] if first else 0
        alternates = second or first[1:]
        pairs.append((main, alternates[0] if alternates else 0))
    return pairs


def _types(table: Table, names: list[str], lowers: list[Limit]) -> list[Classified]:
    kinds, classes = table.values("type"), table.values("class")
    distinct = set(kinds)
    letters = {airspace_types.class_letter(kind) for kind in distinct} - {None}
    # A type field with other class letters in it holds classes.
    d_is_class = "class" not in table.columns and bool(letters - {"D"})
    if "D" in letters and "class" not in table.columns:
        reading = "class D, as other types are class letters too" if d_is_class else "DANGER, and not as class D"
        table.report.add(Topic.ASSUMED, table.whole, f'The type "D" was read as {reading}.', table.remedy("class"))
    named = {kind for kind in distinct if airspace_types.type_named(as_text(kind)) and not d_is_class}

    known: dict[tuple[object, ...], Classified] = {}
    types = []
    for row, (kind, airspace_class) in enumerate(zip(kinds, classes)):
        clues = ("", False) if kind in named else (names[row], lowers[row].is_surface)
        key = (kind, airspace_class, *clues)
        if key not in known:
            known[key] = airspace_types.classify(kind, airspace_class, *clues, d_is_class)
        types.append(known[key])
        if remark := known[key].remark:
            table.report.remark(remark, table.place(row), remedy=table.remedy("type"))
    if defaulted := sum(found.defaulted for found in types):
        table.report.add(Topic.ASSUMED, table.whole, airspace_types.default_message(defaulted))
    return types
