"""The one way in: any input becomes a sheet, and the sheet a table of roles with an account of its columns."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from operator import itemgetter
from typing import Any

from ..formats.sheet import OTHER_KIND, Sheet, Wanted, fit_degrees
from ..formats.tabular import wkt_column
from ..model import Choice
from ..support import EnigmaError, Remedy, Report, Topic, as_text, field_label, key_of, quoted
from .account import Ledger, first_values
from .columns import field_names, position_columns, qualifiers, recognition
from .columns.publishers import Publisher
from .columns.recognition import Match
from .parts import Part, Settings
from .table import Column, Table

_SAMPLE_ROWS = 500
MAIN_KINDS = (field_names.AIRSPACE, field_names.POINTS)
_ROW_NUMBERS = ("fid", "ogcfid", "objectid")


def read_table(part: Part, kind: str, settings: Settings, shape: Wanted | None) -> Table:
    """`kind` is one of the tables of `field_names.py`, and `shape` the geometry that is wanted."""
    report, remedies = settings.report, dict[str, Remedy]()
    source = replace(part.source, remedies=remedies)  # A new one, since a part may be read for two purposes.
    settings.take_in_once(part.file_complaints, replace(source, name=source.path.name) if source.path else source)
    settings.take_in_once(part.complaints, source)
    sheet = _with_only(shape, part.load(kind, shape, settings)) if part.load else Sheet([], [], [])
    source.counted_in = sheet.id_word
    table = Table(source.name, report, sheet.ids, {}, sheet.geometries, sheet.crs, sheet.id_word, sheet.header)
    table.source, table.parameters, table.computed = source, source.parameters, set(sheet.computed)
    if kind in MAIN_KINDS:
        report.records_read += len(table)
    known, matches, passed_over = _roles(kind, sheet, table)
    if not part.is_own:
        _log(source.name, known, matches, sheet, report)
    if settings.choice.countries and "country" in matches:
        sheet = _of_the_countries(sheet, matches, table, settings.choice)
    for role, match in matches.items():
        table.columns[role] = _column(role, match, sheet, source.parameters, part.is_own)
    for role, values in sheet.computed.items():
        # A parameter's name gives its unit, as a field's does.
        unit = field_names.UNIT_ENDINGS.get(role, {}).get(role.rpartition("_")[2])
        table.columns[role] = Column(scalars(values), unit, f"To change that, edit the {role.upper()} parameter.")
    remedies.update((role, Remedy.of(role, column.remedy)) for role, column in table.columns.items())
    settings.ledgers.append(_ledger(kind, sheet, matches, passed_over, table, bool(known) or part.is_own))
    if part.is_text:
        _require_readable_text(table)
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


def _roles(kind: str, sheet: Sheet, table: Table) -> tuple[Publisher | None, dict[str, Match], set[int]]:
    """The publisher, each role's columns, and the columns that are passed over on purpose."""
    sample = [column[:_SAMPLE_ROWS] for column in sheet.columns]
    numeric = [{type(value) for value in values} - {type(None)} in ({int}, {float}) for values in sample]
    known, matches = recognition.identify(kind, sheet.header, numeric, sample)
    set_aside = set(sheet.computed) | ({"latitude", "longitude"} if sheet.geometries is not None else set())
    passed_over = {
        *sheet.in_expressions,
        *recognition.left_out_on_purpose(known, sheet.header),
        *(index for index, name in enumerate(sheet.header) if key_of(name) in _ROW_NUMBERS),
        *(index for role in set_aside & set(matches) for index in matches.pop(role).present),
    }
    if sheet.geometries is not None and (wkt_at := wkt_column.index_in(sheet)) is not None:
        passed_over.add(wkt_at)
    if "latitude" in matches and "longitude" in matches and matches["latitude"].indexes == matches["longitude"].indexes:
        both = matches["latitude"].main
        if position_columns.order_is_assumed(sheet.header[both], sample[both]):
            message = f"The column {quoted(sheet.header[both])} was read as latitude, then longitude."
            table.report.add(Topic.ASSUMED, table.whole, f'{message} Name it "lat lon" or "lon lat" to say which.')
    if known is None:
        for index, doubt in qualifiers.complete_with_fields(matches, sheet.header, sample):
            table.report.add(Topic.UNUSED, table.whole, doubt)
            passed_over.add(index)
    table.source.publisher = known.name if known else ""
    table.decimal_mark = sheet.decimal_mark or qualifiers.decimal_mark(matches, sample)
    return known, matches, passed_over


def _of_the_countries(sheet: Sheet, matches: dict[str, Match], table: Table, choice: Choice) -> Sheet:
    """Before anything is parsed, so that what was not asked for costs no time and leaves no findings."""
    gone = choice.of_other_countries(_values(matches["country"], sheet), table.rows)
    if not gone:
        return sheet
    if key := matches.get("key") or matches.get("ident"):
        keys = _values(key, sheet)
        table.unchosen = {as_text(keys[row]) for row in gone}
    sheet = sheet.take(sorted(set(range(len(table))).difference(gone)))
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


def _names(matches: dict[str, Match], sheet: Sheet) -> dict[str, list[str]]:
    return {role: [sheet.header[index] for index in match.present] for role, match in matches.items()}


def _column(role: str, match: Match, sheet: Sheet, parameters: Collection[str], is_own: bool) -> Column:
    values = _values(match, sheet, nested=role in (field_names.RUNWAYS, field_names.FREQUENCIES))
    parameter = f", or set the {role.upper()} parameter" if role in parameters else ""
    where = "the file" if is_own and not parameter else field_label(sheet.header[match.present[0]])
    return Column(values, match.unit, f"To change that, edit {where}{parameter}.")


def _ledger(
    kind: str, sheet: Sheet, matches: dict[str, Match], passed_over: set[int], table: Table, is_known: bool
) -> Ledger:
    taken = passed_over.union(*(match.indexes for match in matches.values()))
    firsts = ((index, first_values(column)) for index, column in enumerate(sheet.columns) if index not in taken)
    unused = [(index, values) for index, values in firsts if values]
    ledger = Ledger(kind, table, _names(matches, sheet), unused)
    for index, _ in () if is_known else unused:
        role = recognition.measure_named(kind, sheet.header[index])
        if role in table.columns:
            pairs = zip(table.columns[role].values, sheet.columns[index])
            if role in ("lower", "upper") or any(as_text(other) and not as_text(own) for own, other in pairs):
                ledger.rivals[sheet.header[index]] = role
    return ledger


def _log(name: str, known: Publisher | None, matches: dict[str, Match], sheet: Sheet, report: Report) -> None:
    header, names = sheet.header, _names(matches, sheet)
    taken = [
        f"{role} from {', '.join(map(quoted, names[role]))}" + (f" ({match.unit})" if match.unit else "")
        for role, match in matches.items()
        if names[role] != [role]
    ]
    if same := [role for role in matches if names[role] == [role]]:
        taken.insert(0, f"{', '.join(same)} as named")
    taken += [f"{role} from the {role.upper()} parameter" for role in sheet.computed]
    how = f"recognised as {known.name}" if known else "fields recognised by name"
    spare = ", ".join(header[index] for index in sorted(recognition.left_out_on_purpose(known, header)))
    rest = f" A card has no place for: {spare}." if spare else ""
    report.note(f"{name}: {how}. Took {'; '.join(taken) or 'no field'}.{rest}")


def _require_readable_text(table: Table) -> None:
    for column in table.columns.values():
        for row, value in enumerate(column.values):
            if isinstance(value, str) and "\ufffd" in value:
                raise EnigmaError(
                    f"{table.name}, {table.place(row).location}: {quoted(value)} was read in the wrong encoding. "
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
