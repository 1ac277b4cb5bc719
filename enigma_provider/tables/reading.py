"""The one way in: any input becomes a sheet, and the sheet a table of roles with an account of its columns."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any

from ..formats.cells import as_list, taken
from ..formats.mapping import OPTIONS
from ..formats.sheet import OTHER_KIND, Sheet, Wanted, fit_degrees
from ..model import Choice, other_rows
from ..support import EnigmaError, Remedy, Report, Topic, field_label, label, quoted
from ..support.text import as_texts
from . import roles
from .account import Ledger
from .columns import field_names, headers, recognition
from .columns.picks import column_name, first_values, scalars, values_of
from .columns.publishers import Publisher
from .columns.recognition import Match
from .parts import Part, Settings
from .table import Column, Table

MAIN_KINDS = (field_names.AIRSPACE, field_names.POINTS)
_EXAMPLES = 200


def read_table(part: Part, kind: str, settings: Settings, shape: Wanted | None) -> Table:
    """`kind` is one of the tables of `field_names.py`, and `shape` the geometry that is wanted."""
    report, remedies = settings.report, dict[str, Remedy]()
    source = replace(part.source, remedies=remedies)  # A new one, since a part may be read for two purposes.
    settings.take_in_once(part.file_complaints, replace(source, name=source.path.name) if source.path else source)
    settings.take_in_once(part.complaints, source)
    sheet = headers.as_our_own(_with_only(shape, part.loaded(kind, shape, settings)))
    source.counted_in = sheet.id_word
    # An import's layer is known only by its fields. Its points hold no voice frequency.
    may_be_imported = not part.is_own and sheet.id_word == "feature" and kind != field_names.POINTS
    source.is_as_stored |= may_be_imported and headers.is_own_layer(sheet.header)
    if kind in MAIN_KINDS:
        report.records_read += len(sheet.ids)
    sheet, known, matches, passed_over, questions = roles.of_sheet(part, kind, sheet, source, settings)
    table = Table(source.name, report, sheet.ids, {}, sheet.geometries, sheet.crs, sheet.id_word, source=source)
    table.field_names, table.computed = sheet.header, set(sheet.computed)
    table.questions, table.decimal_mark, table.title = questions, sheet.decimal_mark, sheet.title
    if not part.is_own:
        _log(source.name, known, matches, sheet, report)
    # These depend on all rows, also on those that are left out next.
    whole = {role: _values(match, sheet) for role, match in matches.items() if match.by_column}
    if (rows := _of_the_countries(sheet, matches, table, settings.choice)) is not None:
        sheet, whole = sheet.take(rows), dict(zip(whole, taken(list(whole.values()), rows)))
        table.ids, table.geometries = sheet.ids, sheet.geometries
    for role, values in sheet.computed.items():
        # A parameter's name gives its unit, as a field's does.
        unit = role.rpartition("_")[2] if role in OPTIONS and "_" in role else None
        table.columns[role] = Column(scalars(values), unit, f"To change that, edit the {role.upper()} parameter.")
    for role, match in matches.items():
        is_nested = role in (field_names.RUNWAYS, field_names.FREQUENCIES)
        cells, bare_field = whole[role] if role in whole else _values(match, sheet, is_nested), table.columns.get(role)
        if bare_field:
            table.columns[role] = Column(cells, match.unit or bare_field.unit, bare_field.remedy)
        else:
            table.columns[role] = Column(cells, match.unit, _remedy(role, match, sheet, source.parameters, part.is_own))
    remedies.update((role, Remedy.of(role, column.remedy)) for role, column in table.columns.items())
    settings.ledgers.append(_ledger(kind, sheet, matches, passed_over, table))
    if part.is_text:
        require_readable(table.name, replace(sheet, columns=[column.values for column in table.columns.values()]))
    if table.geometries and sheet.lacks_crs:
        _require_degrees(table)
    return table


def _with_only(shape: Wanted | None, sheet: Sheet) -> Sheet:
    if shape is None or sheet.geometries is None:
        return replace(sheet, geometries=None)
    kinds = shape.value
    if set(map(itemgetter(1), filter(None, sheet.geometries))).issubset(kinds):
        return sheet
    geometries = [item if not item or item[1] in kinds else OTHER_KIND for item in sheet.geometries]
    return replace(sheet, geometries=geometries)


def _of_the_countries(sheet: Sheet, matches: dict[str, Match], table: Table, choice: Choice) -> list[int] | None:
    """The rows that stay, or None for all. What was not asked for costs no time, and leaves no findings."""
    is_asked = choice.countries and "country" in matches
    gone = choice.of_other_countries(as_list(_values(matches["country"], sheet)), table.rows) if is_asked else []
    if not gone:
        return None
    if key := matches.get("key") or matches.get("ident"):
        table.unchosen = set(map(as_texts(as_list(_values(key, sheet))).__getitem__, gone))
    return other_rows(len(table), gone)


def _values(match: Match, sheet: Sheet, nested: bool = False) -> Sequence[Any]:
    return values_of(match, sheet.columns, len(sheet.ids), nested)


def _names(matches: dict[str, Match], sheet: Sheet) -> dict[str, list[str]]:
    return {role: [column_name(sheet.header, at + 1) for at in match.present] for role, match in matches.items()}


def _remedy(role: str, match: Match, sheet: Sheet, parameters: Collection[str], is_own: bool) -> str:
    if not match.present:
        return f"To change that, edit {label('MAPPING')}."
    parameter, index = f", or set the {role.upper()} parameter" if role in parameters else "", match.present[0]
    where = field_label(sheet.header[index]) if sheet.header[index] else f"column {index + 1}"
    return f"To change that, edit {'the file' if is_own and not parameter else where}{parameter}."


def _ledger(kind: str, sheet: Sheet, matches: dict[str, Match], passed_over: set[int], table: Table) -> Ledger:
    used = passed_over.union(*(match.indexes for match in matches.values()))
    firsts = (
        (index, first_values(column, _EXAMPLES)) for index, column in enumerate(sheet.columns) if index not in used
    )
    return Ledger(kind, table, _names(matches, sheet), [(index, values) for index, values in firsts if values])


def _log(name: str, known: Publisher | None, matches: dict[str, Match], sheet: Sheet, report: Report) -> None:
    header, names = sheet.header, _names(matches, sheet)
    took = [
        f"{role} from {', '.join(map(quoted, names[role]))}" + (f" ({match.unit})" if match.unit else "")
        for role, match in matches.items()
        if names[role] not in ([role], []) and role not in ("key", "disagreement")
    ]
    if same := [role for role in matches if names[role] == [role]]:
        took.insert(0, f"{', '.join(same)} as named")
    took += [f"{role} from the {role.upper()} parameter" for role in sheet.computed]
    how = f"recognised as {known.name}" if known else "fields recognised by name"
    spare = ", ".join(header[index] for index in sorted(recognition.left_out_on_purpose(known, header)))
    rest = f" A card has no place for: {spare}." if spare else ""
    report.note(f"{name}: {how}. Took {'; '.join(took) or 'no field'}.{rest}")


def require_readable(name: str, sheet: Sheet) -> None:
    """For text that QGIS has decoded."""
    for column in sheet.columns:
        for row, value in zip(sheet.ids, column):
            if isinstance(value, str) and "\ufffd" in value:
                raise EnigmaError(
                    f"{name}, {sheet.id_word} {row}: {quoted(value)} was read in the wrong encoding. "
                    "Set the layer's encoding (Windows-1252 is likely), or save the file as UTF-8."
                )


def _require_degrees(table: Table) -> None:
    if not fit_degrees(table.geometries or []):
        raise EnigmaError(
            f"{table.name} has no coordinate reference system (CRS), and its coordinates are not degrees. "
            "Assign its CRS in the layer's properties."
        )
    message = "The layer has no CRS. Its coordinates fit degrees, so it was taken as WGS 84. Assign a CRS to be sure."
    table.report.add(Topic.ASSUMED, table.whole, message)
