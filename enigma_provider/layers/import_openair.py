"""An OpenAir file to the airspaces layer."""

from __future__ import annotations

import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..formats import kinds, openair
from ..geometry import openair_outline, outlines
from ..geometry.outlines import BATCH
from ..geometry.rings import Part, Rings
from ..intake.crs import Reprojection
from ..intake.schemas import AIRSPACES
from ..support import files, limits
from ..support.errors import EnigmaError, LimitError
from ..support.report import Place, Remark, Report, Topic, quoted
from ..support.text import decode_file, key_of
from ..values import airspace_types, plausibility
from ..values.airspace_types import Classified
from ..values.altitude import Limit, inversion, parse_limit
from ..values.codes import AIRSPACE_CODES, AIRSPACE_TYPES, BOTH_LEVELS, name_of
from ..values.frequency import VOICE, parse_kilohertz
from .import_airspace import outline_geometries
from .layer_data import Geometries, LayerData

# A file has few distinct limits and frequencies.
_parse_limit, _parse_kilohertz = lru_cache(maxsize=4096)(parse_limit), lru_cache(maxsize=4096)(parse_kilohertz)
_limit_text = lru_cache(maxsize=4096)(Limit.text)
# In OpenAir, W is a wave window and not a warning area.
_OWN_WORDS = {"w": "wave window"}
_NOUNS = {"AL": "The lower limit", "AH": "The upper limit", "AF": "The frequency"}
_FORBIDDING = (AIRSPACE_CODES["PROHIBITED"], AIRSPACE_CODES["RESTRICTED"])
_HAZARDS = (*_FORBIDDING, AIRSPACE_CODES["DANGER"])
# AI is often a database's key, which means nothing to a pilot.
_DATABASE_KEY = re.compile(r"[0-9a-f-]{20,}", re.IGNORECASE)


def openair_layer(
    path: Path, tolerance: float, target: Reprojection, report: Report, unit: str | None = None
) -> LayerData:
    """`unit` ("m" or "ft") serves for limits that name none."""
    identity = kinds.identify(path)
    if identity.kind is not None and not identity.empty:
        raise EnigmaError(f"{path.name} is not OpenAir text. It is {identity.description}. {identity.remedy}")
    with kinds.naming(path):
        with report.progress.stage(0, 0.3):
            airspaces = openair.read(decode_file(files.read_text_bytes(path), path.name, report), report)
        with report.progress.stage(0.3, 1):
            geometries = _geometries(airspaces, tolerance, target, report)
    kept = [airspace for airspace, geometry in zip(airspaces, geometries) if geometry]
    defaulted: list[Place] = []
    rows = [_row(airspace, unit, report, defaulted) for airspace in report.progress.each(kept)]
    if defaulted:
        report.add(Topic.ASSUMED, defaulted[0], airspace_types.default_message(len(defaulted)))
    if unit is None:
        lowers, uppers = ([airspace.attributes.get(command) for airspace in kept] for command in ("AL", "AH"))
        remedy = 'run "Import OpenAir airspace" with UNIT set to metres, and use the layer that it gives'
        for doubt in plausibility.limit_doubts(lowers, uppers, remedy):
            report.add(Topic.DOUBTFUL, Place(path.name, "whole file"), doubt)
    layer = LayerData.of_rows(AIRSPACES, rows, [geometry for geometry in geometries if geometry])
    return layer._replace(lines=[airspace.line for airspace in kept])


def _geometries(
    airspaces: list[openair.Airspace], tolerance: float, target: Reprojection, report: Report
) -> Geometries:
    geometries: Geometries = []
    points = 0
    drawing = openair_outline.Drawing([airspace.elements for airspace in airspaces], tolerance)
    _require_few(sum(count for count in drawing.least_points if count <= limits.POINTS_PER_AIRSPACE))
    for batch in report.progress.batches(len(airspaces), BATCH // 4):
        drawn: dict[int, list[Part]] = {}
        failures = {}
        drawing.trace_ahead(batch)
        for owner, airspace in enumerate(airspaces[batch]):
            report.progress.update()
            remarks: list[Remark] = []
            try:
                drawn[owner] = [[ring] for ring in drawing.rings(batch.start + owner, remarks)]
            except LimitError as error:
                failures[owner] = str(error)
            for remark in remarks:
                report.add(remark.topic, airspace.place, remark.text)
            points += sum(len(part[0]) for part in drawn.get(owner, ()))
            _require_few(points)
        found = outlines.for_layer(Rings.of(drawn), report.progress)
        found.failures.update(failures)
        rows = range(batch.start, batch.stop)
        geometries += outline_geometries(found, rows, lambda row: airspaces[row].place, target, report)
    return geometries


def _require_few(points: int) -> None:
    if points > limits.POINTS_MADE:
        raise LimitError(f"Its arcs need more points than the limit of {limits.POINTS_MADE:,}. Raise TOLERANCE.")


def _row(airspace: openair.Airspace, unit: str | None, report: Report, defaulted: list[Place]) -> list[Any]:
    given = airspace.attributes

    def note(command: str, remark: Remark | None) -> None:
        if remark:
            report.add(
                remark.topic, airspace.place, f"{_NOUNS[command]} ({command}) {quoted(given[command])} {remark.text}."
            )

    values: dict[str, Any] = {"name": given.get("AN"), "comm_name": given.get("AG"), "times": given.get("AA")}
    bounds = []
    for name, command in (("lower", "AL"), ("upper", "AH")):
        limit, remark = _parse_limit(given.get(command), name == "upper", unit)
        note(command, remark)
        if not given.get(command):
            report.add(Topic.UNREADABLE, airspace.place, f"There is no {command}, so the {name} limit is undefined.")
        values[name], values[f"{name}_ft"] = _limit_text(limit, name == "upper"), limit.feet(name == "upper")
        bounds.append(limit)
    if inverted := inversion(*bounds):
        report.add(Topic.DOUBTFUL, airspace.place, f"{inverted} Both were kept.")

    kilohertz, remark = _parse_kilohertz(given.get("AF"), VOICE, None, most=2)
    note("AF", remark)
    values.update(zip(("freq1_mhz", "freq2_mhz"), (value / 1000 for value in kilohertz)))

    found = _classify(given, bounds[0])
    if found.remark:
        report.add(found.remark.topic, airspace.place, found.remark.text)
    if found.defaulted:
        defaulted.append(airspace.place)
    values["type"], values["level"] = name_of(found.code, AIRSPACE_TYPES), BOTH_LEVELS
    squawk = f"Squawk {given['AX']}" if given.get("AX") else ""
    exception = airspace_types.with_source_word(squawk, found.source_word)
    values["class"], values["exception"] = airspace_types.class_and_exception(
        found.code, found.airspace_class, exception
    )
    values["icao"] = None if _DATABASE_KEY.fullmatch(given.get("AI", "")) else given.get("AI")
    return [None if values.get(name) == "" else values.get(name) for name in AIRSPACES.names]


def _classify(given: dict[str, str], lower: Limit) -> Classified:
    """AC holds a class or a type. AY wins over it, but never softens a prohibition by approximation."""
    first, second = (_OWN_WORDS.get(key_of(word), word) for word in (given.get("AC", ""), given.get("AY", "")))
    letter = airspace_types.class_letter(first)

    def by(word: str) -> Classified:
        return airspace_types.classify(word, letter, given.get("AN", ""), lower.is_surface, d_is_class=False)

    by_class = by("" if letter else first)
    if key_of(second) in airspace_types.NO_TYPE:
        return by_class
    by_type = by(second)
    names_a_type = not letter and airspace_types.type_named(first) is not None
    if not (letter or names_a_type or key_of(first) in airspace_types.NO_TYPE) and not by_type.remark:
        text = f"AC {quoted(first)} is no class and no type, and was left out. The type is that of AY."
        return by_type._replace(remark=Remark(Topic.UNREADABLE, text))
    if names_a_type and by_type.remark and (by_class.code in _FORBIDDING or by_type.remark.topic is Topic.UNREADABLE):
        return by_class._replace(source_word=airspace_types.with_source_word(by_class.source_word, second))
    if names_a_type and by_class.code in _HAZARDS and by_type.code < AIRSPACE_CODES["ALERT"]:
        text = f"AC and AY disagree. It stayed {AIRSPACE_TYPES[by_class.code]}, which warns more than {quoted(second)}."
        word = airspace_types.with_source_word(by_class.source_word, second)
        return by_class._replace(source_word=word, remark=Remark(Topic.DOUBTFUL, text))
    if names_a_type and by_class.code != by_type.code:
        kept = by_class.source_word or AIRSPACE_TYPES[by_class.code]
        return by_type._replace(source_word=airspace_types.with_source_word(by_type.source_word, kept))
    return by_type
