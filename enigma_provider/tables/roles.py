"""Finds a sheet's roles: by the user's mapping, by an export's parameters, by its publisher, and by weighing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..formats.mapping import AXES, FREQUENCIES, GEOMETRY, OPTIONS, POSITION, Layout, Mapping, Pick
from ..formats.sheet import Sheet
from ..formats.tabular import wkt_column
from ..support import Provenance, Topic, as_text, key_of, label, listed, quoted
from .columns import by_values, field_names, headers, qualifiers, recognition, weighing
from .columns.name_words import words_of
from .columns.picks import SAMPLE_ROWS, Columns, Effect
from .columns.publishers import Publisher
from .columns.recognition import Match
from .parts import Part, Settings
from .questions import Questions, numbers_of

_ROW_NUMBERS = ("fid", "ogcfid", "objectid")


class Roles(NamedTuple):
    sheet: Sheet  # With a column for each nested value, and with its decimal mark.
    publisher: Publisher | None
    matches: dict[str, Match]
    passed_over: set[int]  # The columns that no role reads, and that need no word.
    questions: Questions


def of_sheet(part: Part, kind: str, sheet: Sheet, source: Provenance, settings: Settings) -> Roles:
    sample = [column[:SAMPLE_ROWS] for column in sheet.columns]
    numeric = [{type(value) for value in values} - {type(None)} in ({int}, {float}) for values in sample]
    known, by_name = recognition.identify(kind, sheet.header, numeric, sample)
    is_weighed = not part.is_own and (known is None or known.is_anybodys)
    source.publisher = known.name if known and not known.is_anybodys else ""
    source.is_editable &= not (known and known.is_downloaded and not source.parameters)
    passed_over = _passed_over(sheet, known)
    if is_weighed or part.mapping:
        sheet, nests = headers.with_leaves(sheet)
        passed_over |= nests
        for role in [role for role in OPTIONS if is_weighed and role in by_name and by_name[role].main in nests]:
            del by_name[role]  # Its leaves are weighed in its place.
    questions = Questions(source, settings.report, sheet.header, part.mapping)
    settings.tables.append(questions)
    told = _told(part, kind, sheet, questions, settings)
    if told.keys() & {POSITION, *AXES}:
        sheet = replace(sheet, geometries=None)
    has_shapes = sheet.geometries is not None
    # A card compares a layer's points with its columns. An export has no use for those.
    unread = {*sheet.computed, *(AXES if has_shapes and not (is_weighed and questions.can_be_asked) else ())}
    passed_over.update(index for role in unread & by_name.keys() for index in by_name.pop(role).present)
    sheet = replace(sheet, decimal_mark=sheet.decimal_mark or qualifiers.decimal_mark(by_name, sample))
    columns = Columns(sheet.header, sheet.columns, sheet.decimal_mark)
    columns.title = sheet.title
    columns.taken.update(index + 1 for index in passed_over - sheet.in_expressions)
    fixed = unread if is_weighed else field_names.NAMES[kind]
    reading = weighing.weigh(kind, by_name, told, columns, fixed, part.mapping.unit if part.mapping else "")
    questions.picks = reading.picks
    doubts = [it for it in reading.doubts if not (has_shapes and it.suggested.keys() & {POSITION, *AXES})]
    is_placed = has_shapes or set(AXES) <= reading.matches.keys()
    if kind == field_names.POINTS and sheet.header and not (any(sheet.header) or is_placed or doubts):
        doubts = [by_values.doubt_of(Columns(sheet.header, sheet.columns, None))]
    for doubt in sorted(doubts, key=lambda doubt: doubt.effect is Effect.REFUSED):
        questions.ask(doubt)
    return Roles(sheet, known, reading.matches, passed_over | {int(ref) - 1 for ref in columns.taken}, questions)


def _passed_over(sheet: Sheet, known: Publisher | None) -> set[int]:
    outlines = wkt_column.index_in(sheet) if sheet.geometries is not None else None
    return {
        *sheet.in_expressions,
        *recognition.left_out_on_purpose(known, sheet.header),
        *(index for index, name in enumerate(sheet.header) if key_of(name) in _ROW_NUMBERS),
        *([] if outlines is None else [outlines]),
    }


def _told(part: Part, kind: str, sheet: Sheet, questions: Questions, settings: Settings) -> dict[str, Pick]:
    """With columns by number. An expression that only names a column is as good as a mapping."""
    told = {role: Pick((index + 1,)) for role, index in sheet.bare_fields.items() if role in OPTIONS}
    if (mapping := part.mapping) is None:
        return told
    roles, strange = field_names.NAMES[kind], []
    for given, pick in mapping.picks.items():
        role = role_in(kind, given)
        if role == POSITION and sheet.geometries is not None and pick.columns in ((GEOMETRY,), ()):
            continue
        if role in roles or (role == POSITION and kind == field_names.POINTS):
            told[role] = questions.by_number(pick)
        elif not part.shares_mapping:
            strange.append(quoted(role))
    if strange:
        message = f"{label('MAPPING')} gives {listed(strange)}, for which a table of {part.holds.value} has no place."
        settings.report.add(Topic.UNUSED, questions.source.whole, message)
    _require_its_layout(mapping, sheet, questions, settings)
    return told


def role_in(kind: str, role: str) -> str:
    """Each layer has its own name for a frequency."""
    is_foreign = role in FREQUENCIES and role not in field_names.NAMES[kind]
    return next((it for it in FREQUENCIES if is_foreign and it in field_names.NAMES[kind]), role)


def layout_of(sheet: Sheet) -> Layout:
    return tuple(sheet.header) if any(sheet.header) else len(sheet.header)


def _require_its_layout(mapping: Mapping, sheet: Sheet, questions: Questions, settings: Settings) -> None:
    now, then = layout_of(sheet), mapping.layout
    if (key := questions.source.mapping_key) in settings.mappings.used:
        settings.mappings.layouts.setdefault(key, set()).add(now)
    first_row = [as_text(column[0]) for column in sheet.columns if len(column)]
    has_figures = any(char.isdigit() for cell in first_row for char in cell)
    if mapping.header is False and not has_figures and sum(map(recognition.is_any_known, first_row)) > 1:
        questions.misfit(f"it is said to have no header, but starts with {quoted(', '.join(first_row))}")
    numbers = [ref for pick in mapping.picks.values() for ref in pick.refs if isinstance(ref, int)]
    if isinstance(now, tuple) and isinstance(then, tuple):
        moved = [it for it in numbers if now[it - 1 : it] != then[it - 1 : it]]
        if moved:
            was = "".join(then[moved[0] - 1 : moved[0]])
            questions.misfit(f"column {moved[0]} is now {quoted(now[moved[0] - 1])}, and was {quoted(was)}", now)
        if new := _new_and_related(mapping, sheet, then):
            questions.misfit(f"the column {quoted(new[0])} is new, and may change what the others mean", now)
    elif numbers and then not in (None, now):
        before, after = (f"{it} columns and no header" if isinstance(it, int) else "a header" for it in (then, now))
        questions.misfit(f"it had {before}, and now has {after}", now)


def _new_and_related(mapping: Mapping, sheet: Sheet, before: Sequence[str]) -> list[str]:
    """Those that hold units, datums or sides, or whose names start as that of a picked figure does."""
    columns, known = Columns(sheet.header, sheet.columns, None), set(map(key_of, before))
    refs = (ref for role, pick in mapping.picks.items() if role in OPTIONS for ref in pick.columns)
    stems = {word for ref in refs for at in numbers_of(ref, sheet.header) for word in words_of(columns.name(at))[:1]}
    new = (number for number in columns.free() if stems and key_of(columns.name(number)) not in known)
    return [
        columns.name(number)
        for number in new
        if stems & {*words_of(columns.name(number))[:1]} or all(map(qualifiers.is_qualifier, columns.words(number)))
    ]
