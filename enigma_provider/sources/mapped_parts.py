"""Gives each table of a file the user's mapping for it, and asks about those that nothing explains."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..formats.mapping import AXES, GEOMETRY, POSITION, Mapping
from ..formats.sheet import POINT, Sheet, Wanted
from ..model import Holds
from ..support import Topic
from ..tables.columns import by_values, field_names, headers
from ..tables.columns.picks import Columns, Doubt, Effect
from ..tables.parts import Part, Settings, SourceFile, what_it_holds
from ..tables.questions import Questions, numbers_of


def mapped(file: SourceFile, settings: Settings) -> SourceFile:
    """Without the parts that are to be ignored."""
    mappings = settings.mappings
    keys = [mappings.key_for(file.path, part.source.name) for part in file.parts]
    sheets = {at: sheet_of(part, settings) for at, part in enumerate(file.parts) if keys[at] and part.load}
    # A mapping for a whole file need not fit each of its sheets, if it fits one.
    fitting = {at for at, sheet in sheets.items() if _has_its_columns(sheet, mappings.entries[keys[at] or ""])}
    parts = []
    for at, (part, key) in enumerate(zip(file.parts, keys)):
        name = file.label if part.source.name == file.path.name else part.source.name
        own_key = mappings.own_key(file.path, name)
        part.source.mapping_key = own_key if mappings.can_be_given else ""
        if key is None or (at in sheets and at not in fitting and any(keys[other] == key for other in fitting)):
            parts.append(part)
            continue
        mapping = mappings.entries[key]
        mappings.used.add(key)
        if mappings.own_key(file.path, file.path.name).count("/") > key.count("/"):
            words = f"Several files are called {key}, so what you have said of that may not be meant for this one."
            ask_about_mapping(part, mapping, words, settings)
        else:
            part.source.mapping_key = key
        if mapping.ignore:
            settings.report.add(Topic.NOT_NEEDED, part.source.whole, "It was not read, as you have said.")
        elif at in sheets:
            parts.append(_with_mapping(part, sheets[at], mapping, keys.count(key) > 1))
        else:
            mapping.require_no_columns(part.source)
            parts.append(part)
    return file._replace(parts=parts)


def ask_about_mapping(part: Part, mapping: Mapping, words: str, settings: Settings) -> None:
    """Offers the mapping under the part's own name."""
    questions = Questions(part.source, settings.report, mapping=mapping)
    settings.tables.append(questions)
    questions.ask(Doubt(words, Effect.KEPT, {}))


def sheet_of(part: Part, settings: Settings) -> Sheet:
    return part.loaded(field_names.POINTS, Wanted.ANY, settings)


def weighed_sheet(part: Part, settings: Settings) -> Sheet:
    """With all the columns that a mapping can name."""
    return _as_weighed(sheet_of(part, settings))


def _as_weighed(sheet: Sheet) -> Sheet:
    return headers.with_leaves(headers.as_our_own(sheet))[0]


def _has_its_columns(sheet: Sheet, mapping: Mapping) -> bool:
    header = _as_weighed(sheet).header
    return all(numbers_of(ref, header) or ref == GEOMETRY for pick in mapping.picks.values() for ref in pick.refs)


def _with_mapping(part: Part, sheet: Sheet, mapping: Mapping, is_shared: bool) -> Part:
    roles = [role for role, pick in mapping.picks.items() if pick.columns or pick.value]
    has_columns = any(role in (POSITION, *AXES) and mapping.picks[role].columns != (GEOMETRY,) for role in roles)
    shape = POINT if has_columns else sheet.usual_shape
    holds = part.holds
    if holds not in (Holds.ROUTE, Holds.TRACK) or "seq" in mapping.picks:
        names = [name for name in sheet.header if name not in mapping.picks]
        holds = what_it_holds(part.name, [*roles, *names], shape) if roles or any(names) else Holds.UNKNOWN
    return replace(part, holds=holds, load=lambda *_: sheet, mapping=mapping, shares_mapping=is_shared)


def ask_about_unknown(parts: Sequence[Part], settings: Settings, is_all: bool) -> None:
    """Where they are all that a source has, the first refuses it. Otherwise those that may matter hold the card."""
    for part in (part for part in parts if part.holds is Holds.UNKNOWN and part.load):
        sheet = weighed_sheet(part, settings)
        doubt = by_values.doubt_of(Columns(sheet.header, sheet.columns, sheet.decimal_mark))
        lacks_header = bool(sheet.ids) and len(sheet.header) > 2 and not any(sheet.header)
        if sheet.header and (is_all or doubt.suggested or lacks_header):
            questions = Questions(part.source, settings.report, sheet.header, part.mapping)
            settings.tables.append(questions)
            passed_over = doubt._replace(words=f"It was not used. {doubt.words}", effect=Effect.KEPT_QUIETLY)
            questions.ask(doubt if is_all else passed_over)
