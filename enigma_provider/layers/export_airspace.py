"""A table of airspaces to records."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from ..card.choosing import Choice
from ..formats import airspace
from ..formats.airspace import HEAD, STRING_LENGTH, STRINGS, Record
from ..geometry import geodesy, outlines, stored, wkb
from ..geometry.outlines import BATCH, report_outlines
from ..intake import field_names, flattening
from ..intake.inputs import Input, Settings
from ..intake.reading import read_table
from ..intake.role_table import OTHER_KIND, Table
from ..support.errors import EnigmaError
from ..support.report import Remark, Topic, counted
from ..support.text import as_text, fit, key_of
from ..values import airspace_types, plausibility
from ..values.airspace_types import Classified
from ..values.altitude import Limit, inversion, parse_limit
from ..values.codes import BOTH_LEVELS, LEVELS
from ..values.frequency import VOICE, frequency_text, parse_kilohertz

_LEVEL_WORDS = {**{level.lower(): level for level in LEVELS}, "low": "L", "high": "H", "u": "H", "both": "B", "": ""}


def airspaces_of(sources: Sequence[Input], settings: Settings) -> list[Record]:
    return [
        record
        for source in settings.report.progress.in_stages(sources)
        for record in airspace_records(source, settings)
    ]


def airspace_records(source: Input, settings: Settings) -> list[Record]:
    progress = settings.report.progress
    with progress.stage(0, 0.5):
        table = read_table(source, field_names.AIRSPACE, settings, flattening.Wanted.POLYGONS)
    if table.geometries is None:
        raise EnigmaError(f"{table.name} has no geometry. Choose a layer of polygons.")
    with progress.stage(0.5, 0.9):
        shaped = _outlines(table, table.geometries, settings.tolerance)
    if len(shaped) < len(table):
        table = table.take(sorted(shaped))
    with progress.stage(0.9, 1):
        records = [
            Record(HEAD.pack(code, *box), details, points)
            for (code, details), (box, points) in zip(_details(table), shaped.values())
        ]
    return _chosen(records, table, settings.choice)


def _chosen(records: list[Record], table: Table, choice: Choice) -> list[Record]:
    rows = list(range(len(records)))
    for wants, cause in ((choice.meets, "outside the extent"), (choice.reaches, "that start above the ceiling")):
        if choice.extent or choice.ceiling:
            gone = {row for row in rows if not wants(records[row])}
            rows = [row for row in rows if row not in gone]
            if gone:
                table.not_asked_for(sorted(gone), f"{counted(len(gone), 'airspace')} {cause} were left out.")
    return [records[row] for row in rows]


def _outlines(table: Table, geometries: list[bytes | None], tolerance: float) -> dict[int, tuple[airspace.Box, bytes]]:
    """The box and the points for each row that has them, in the rows' order."""
    report = table.report
    shaped = {}
    for batch in report.progress.batches(len(table), BATCH):
        rows = range(batch.start, batch.stop)
        share = geodesy.before_rounding(tolerance) * (1 - flattening.CURVE_SHARE)
        found = outlines.for_file(table.crs.rings_to_degrees(wkb.to_rings(geometries[batch]), share), report.progress)
        boxes, points = stored.boxes(found.rings), stored.join(found.rings, len(rows))
        for owner, row in enumerate(rows):
            if owner in boxes:
                shaped[row] = boxes[owner], points[owner]
            else:
                cause = "is no polygon" if geometries[row] == OTHER_KIND else "is missing: the feature has no geometry"
                found.failures.setdefault(owner, cause)
            geometries[row] = None  # Frees the bulk of the table as the records grow.
        report_outlines(found, rows, table.place, report)
    return shaped


def _details(table: Table) -> Iterator[tuple[int, bytes]]:
    lowers, uppers = (_limits(table, role) for role in ("lower", "upper"))
    plain = [table.values(role) if table.unit(role) is None else [] for role in ("lower", "upper")]
    for doubt in plausibility.limit_doubts(plain[0], plain[1], 'name the fields "lower_m" and "upper_m"'):
        table.report.add(Topic.DOUBTFUL, table.whole, doubt)
    for row, caution in enumerate(table.values("caution")):
        if caution:
            table.report.add(Topic.DROPPED, table.place(row), f"It {caution}.")
    inversions = {pair: inversion(*pair) for pair in set(zip(lowers, uppers))}
    for row, pair in enumerate(zip(lowers, uppers)):
        if inversions[pair]:
            message = f"{inversions[pair]} Both were kept. {table.remedy('lower')}"
            table.report.add(Topic.DOUBTFUL, table.place(row), message)

    strings = {name: table.texts(name, STRING_LENGTH) for name in STRINGS if name not in ("class", "level")}
    strings["level"] = table.parse("level", _parse_level)
    types = _types(table, strings["name"], lowers)
    strings["class"] = [_fitted(table, row, "class", found.airspace_class) for row, found in enumerate(types)]
    for row, found in enumerate(types):
        if found.source_word:
            text = airspace_types.with_source_word(strings["exception"][row], found.source_word)
            strings["exception"][row] = _fitted(table, row, "exception", text)
    # A layer that was read from an Enigma file, or has the fields of one, goes out as it came in.
    if not {"level", "exception", "comm_name"} <= set(table.field_names):
        _follow_the_format(table, types, strings)
        _report_blank_limits(table)
    _report_odd_classes(table, types)
    rows = zip(types, _frequencies(table), uppers, lowers, zip(*(strings[name] for name in STRINGS)))
    for found, frequencies, upper, lower, texts in rows:
        yield found.code, airspace.encode_details((*frequencies, upper.pack(), lower.pack()), texts)


def _follow_the_format(table: Table, types: list[Classified], strings: dict[str, list[str]]) -> None:
    strings["level"] = [level or BOTH_LEVELS for level in strings["level"]]
    for row, (found, letter, exception) in enumerate(zip(types, strings["class"], strings["exception"])):
        if letter and airspace_types.is_special_use(found.code):
            strings["class"][row], exception = airspace_types.class_and_exception(found.code, letter, exception)
            strings["exception"][row] = _fitted(table, row, "exception", exception)


def _report_odd_classes(table: Table, types: list[Classified]) -> None:
    odd = {text for text in {found.airspace_class for found in types} if not airspace_types.may_be_class(text)}
    for row in (row for row, found in enumerate(types) if found.airspace_class in odd) if odd else ():
        table.say(row, "class", Remark(Topic.DOUBTFUL, "is none of A to G, and was kept"))


def _report_blank_limits(table: Table) -> None:
    for role in ("lower", "upper"):
        for row, value in enumerate(table.values(role) if any(table.values(role)) else ()):
            if value is None or value == "":
                table.say(row, role, Remark(Topic.ASSUMED, "is missing, so it is undefined"))


def _fitted(table: Table, row: int, role: str, text: str) -> str:
    if len(text) <= 1 and text.isascii() and text.isprintable():
        return text
    fitted, remark = fit(text, STRING_LENGTH)
    if remark:
        table.say(row, role, remark)
    return fitted


def _limits(table: Table, role: str) -> list[Limit]:
    if role not in table.columns and len(table):
        message = f"No field holds the {role} limit, so it is undefined for every airspace. {table.remedy(role)}"
        table.report.add(Topic.ASSUMED, table.whole, message)
    return table.parse(role, partial(parse_limit, upper=role == "upper", unit=table.unit(role)))


def _parse_level(value: object) -> tuple[str, Remark | None]:
    level = _LEVEL_WORDS.get(key_of(as_text(value)))
    return (level, None) if level is not None else ("", Remark(Topic.UNREADABLE, "is not L, H or B, and was not used"))


def _frequencies(table: Table) -> list[tuple[int, int]]:
    firsts, seconds = (
        table.parse(role, partial(parse_kilohertz, band=VOICE, unit=table.unit(role), most=most))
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
        table.report.add(Topic.ASSUMED, table.whole, f'The type "D" was read as {reading}. {table.remedy("class")}')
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
            table.report.add(remark.topic, table.place(row), f"{remark.text} {table.remedy('type')}")
    if defaulted := sum(found.defaulted for found in types):
        table.report.add(Topic.ASSUMED, table.whole, airspace_types.default_message(defaulted))
    return types
