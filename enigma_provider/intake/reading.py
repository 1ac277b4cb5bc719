"""The one way in: any input becomes a sheet, and the sheet a table of roles with an account of its columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qgis.core import QgsFields

from ..formats import csv_table
from ..support.errors import EnigmaError
from ..support.report import Report, Topic, counted, quoted
from ..support.text import as_text, key_of
from . import features, field_names, flattening, position_columns, qualifiers, recognition, wkt_column
from .account import Ledger, first_values
from .crs import Reprojection
from .expressions import Expressions
from .inputs import Input, Settings, Sheet
from .known_sources import Source
from .recognition import Match
from .role_table import OTHER_KIND, Column, Table

_SAMPLE_ROWS = 500
_MAIN_KINDS = (field_names.AIRSPACE, field_names.POINTS)
_ROW_NUMBERS = ("fid", "ogcfid", "objectid")


def read_table(source: Input, kind: str, settings: Settings, shape: flattening.Wanted | None) -> Table:
    """`kind` is one of the tables of `field_names.py`, and `shape` the geometry that the export takes."""
    report = settings.report
    first_row = len(report.rows)
    for complaints in (source.file_complaints, source.complaints):
        settings.hear(complaints, source.path.name if source.path and source.name_in_report else "")
    crs = Reprojection(source.crs if shape and source.has_geometry else None, settings.transform_context)
    expressions = Expressions(source, report)
    sheet = _sheet(source, kind, settings, shape, crs, expressions)
    id_word = f"{source.name}, {sheet.id_word}" if source.name_in_report else sheet.id_word
    table = Table(source.name, report, sheet.ids, {}, sheet.geometries, crs, id_word, sheet.header)
    table.parameters, table.path, table.first_row = frozenset(source.expressions), source.path, first_row
    if kind in _MAIN_KINDS:
        report.records_read += len(table)

    known, matches, passed_over = _roles(kind, sheet, expressions, table)
    if not source.is_own:
        _log(source, known, matches, sheet.header, report)
    table.is_own = source.is_own
    if settings.choice.countries and "country" in matches:
        sheet = _of_the_countries(sheet, matches, table, settings)
    for role, match in matches.items():
        table.columns[role] = _column(role, match, sheet, table)
    for role, values in expressions.values.items():
        # A parameter's name gives its unit, as a field's does.
        unit = field_names.UNIT_ENDINGS.get(role, {}).get(role.rpartition("_")[2])
        table.columns[role] = Column(scalars(values), unit, f"To change that, edit the {role.upper()} parameter.")
    settings.ledgers.append(_ledger(kind, sheet, matches, passed_over, table))

    if source.is_text:
        _require_readable_text(table)
    if table.geometries and source.crs is not None and not source.crs.isValid():
        _require_degrees(table)
    return table


def _sheet(
    source: Input,
    kind: str,
    settings: Settings,
    shape: flattening.Wanted | None,
    crs: Reprojection,
    expressions: Expressions,
) -> Sheet:
    report = settings.report
    if source.sheet:
        sheet = source.sheet(report)
    elif source.text_file:
        table = csv_table.read_file(source.text_file, recognition.is_any_known, report, source.encoding)
        sheet = wkt_column.with_geometry(Sheet.of_table(table), report.progress)
    else:
        flatten = flattening.flattener(shape, settings.tolerance, crs.metres_per_unit) if shape else None
        expressions.prepare(source.fields or QgsFields())
        sheet = features.read_features(source, flatten, report, expressions.evaluate if expressions.values else None)
        missing = Report()
        features.report_missing(source.name, source.count, len(sheet.ids), "Check the layer's file.", missing)
        if source.second_look:
            source.second_look(len(sheet.ids), missing)
        missing.skipped *= kind in _MAIN_KINDS  # Runways and frequencies are in no count.
        report.take_in(missing)
        return sheet
    if expressions.values:
        expressions.evaluate_sheet(sheet)
    geometries = None
    if shape and sheet.geometries is not None:
        geometries = [item if not item or item[1] in shape.value else OTHER_KIND for item in sheet.geometries]
    return replace(sheet, geometries=geometries)


def _roles(
    kind: str, sheet: Sheet, expressions: Expressions, table: Table
) -> tuple[Source | None, dict[str, Match], set[int]]:
    """The known source, each role's columns, and the columns that are passed over on purpose."""
    sample = [column[:_SAMPLE_ROWS] for column in sheet.columns]
    numeric = [{type(value) for value in values} - {type(None)} in ({int}, {float}) for values in sample]
    known, matches = recognition.identify(kind, sheet.header, numeric, sample)
    set_aside = set(expressions.values) | ({"latitude", "longitude"} if sheet.geometries is not None else set())
    passed_over = {
        *expressions.used_fields,
        *recognition.left_out_on_purpose(known, sheet.header),
        *(index for index, name in enumerate(sheet.header) if key_of(name) in _ROW_NUMBERS),
        *(index for role in set_aside & set(matches) for index in matches.pop(role).indexes if index is not None),
    }
    if sheet.geometries is not None and (wkt_at := wkt_column.index_in(sheet)) is not None:
        passed_over.add(wkt_at)
    if "latitude" in matches and "longitude" in matches and matches["latitude"].indexes == matches["longitude"].indexes:
        both = matches["latitude"].indexes[0] or 0
        if position_columns.order_is_assumed(sheet.header[both], sample[both]):
            message = f"The column {quoted(sheet.header[both])} was read as latitude, then longitude."
            table.report.add(Topic.ASSUMED, table.whole, f'{message} Name it "lat lon" or "lon lat" to say which.')
    if known is None:
        for index, doubt in qualifiers.complete_with_fields(matches, sheet.header, sample):
            table.report.add(Topic.UNUSED, table.whole, doubt)
            passed_over.add(index)
    table.source = known.name if known else ""
    table.decimal_mark = sheet.decimal_mark or qualifiers.decimal_mark(matches, sample)
    return known, matches, passed_over


def _of_the_countries(sheet: Sheet, matches: dict[str, Match], table: Table, settings: Settings) -> Sheet:
    """Before anything is parsed, so that what was not asked for costs no time and leaves no rows."""
    stated = _values(matches["country"], sheet)
    wanted = {value for value in set(stated) if settings.choice.wants_country(value)}
    kept = [row for row, value in enumerate(stated) if value in wanted]
    if len(kept) == len(stated):
        return sheet
    gone = [row for row, value in enumerate(stated) if value not in wanted]
    table.not_asked_for(gone, f"{counted(len(gone), 'record')} of other countries were left out.")
    if key := matches.get("key") or matches.get("ident"):
        keys = _values(key, sheet)
        table.unchosen = {as_text(keys[row]) for row in gone}
    sheet = sheet.take(kept)
    table.ids, table.geometries = sheet.ids, sheet.geometries
    return sheet


def scalars(values: list[Any]) -> list[Any]:
    """Lists and maps as text, which a parser can read or quote."""
    if not {list, dict} & set(map(type, values)):
        return values
    return [
        " / ".join(map(str, value)) if isinstance(value, list) else str(value) if isinstance(value, dict) else value
        for value in values
    ]


def _values(match: Match, sheet: Sheet, nested: bool = False) -> list[Any]:
    parts = [[None] * len(sheet.ids) if index is None else sheet.columns[index] for index in match.indexes]
    values = list(map(match.convert, *parts)) if match.convert else list(parts[0])
    return values if nested else scalars(values)


def _names(match: Match, header: Sequence[str]) -> list[str]:
    return [header[index] for index in match.indexes if index is not None]


def _column(role: str, match: Match, sheet: Sheet, table: Table) -> Column:
    values = _values(match, sheet, nested=role in (field_names.RUNWAYS, field_names.FREQUENCIES))
    parameter = f", or set the {role.upper()} parameter" if role in table.parameters else ""
    remedy = f"To change that, edit the field {quoted(_names(match, sheet.header)[0])}{parameter}."
    return Column(values, match.unit, "To change that, edit the file." if table.is_own and not parameter else remedy)


def _ledger(kind: str, sheet: Sheet, matches: dict[str, Match], passed_over: set[int], table: Table) -> Ledger:
    taken = passed_over.union(*(match.indexes for match in matches.values()))
    unused = [
        (name or f"column {index + 1}", values)
        for index, name in enumerate(sheet.header)
        if index not in taken and (values := first_values(sheet.columns[index]))
    ]
    ledger = Ledger(kind, table, {role: _names(match, sheet.header) for role, match in matches.items()}, unused)
    for name, _ in unused if not table.source and not table.is_own else ():
        role = recognition.measure_named(kind, name)
        if role in table.columns:
            pairs = zip(table.columns[role].values, sheet.columns[sheet.header.index(name)])
            if role in ("lower", "upper") or any(as_text(other) and not as_text(own) for own, other in pairs):
                ledger.rivals[name] = role
    return ledger


def _log(source: Input, known: Source | None, matches: dict[str, Match], header: Sequence[str], report: Report) -> None:
    taken = [
        f"{role} from {', '.join(map(quoted, names))}" + (f" ({match.unit})" if match.unit else "")
        for role, match in matches.items()
        if (names := list(_names(match, header))) != [role]
    ]
    if same := [role for role, match in matches.items() if list(_names(match, header)) == [role]]:
        taken.insert(0, f"{', '.join(same)} as named")
    taken += [f"{role} from the {role.upper()} parameter" for role, text in source.expressions.items() if text]
    how = f"recognised as {known.name}" if known else "fields recognised by name"
    spare = ", ".join(header[index] for index in sorted(recognition.left_out_on_purpose(known, header)))
    rest = f" A card has no place for: {spare}." if spare else ""
    report.note(f"{source.name}: {how}. Took {'; '.join(taken) or 'no field'}.{rest}")


def _require_readable_text(table: Table) -> None:
    for column in table.columns.values():
        for row, value in enumerate(column.values):
            if isinstance(value, str) and "\ufffd" in value:
                raise EnigmaError(
                    f"{table.name}, {table.place(row).location}: {quoted(value)} was read in the wrong encoding. "
                    "Set the layer's encoding (Windows-1252 is likely), or save the file as UTF-8."
                )


def _require_degrees(table: Table) -> None:
    if not flattening.fit_degrees(table.geometries or []):
        raise EnigmaError(
            f"{table.name} has no coordinate reference system (CRS), and its coordinates are not degrees. "
            "Assign its CRS in the layer's properties."
        )
    message = "The layer has no CRS. Its coordinates fit degrees, so it was taken as WGS 84. Assign a CRS to be sure."
    table.report.add(Topic.ASSUMED, table.whole, message)
