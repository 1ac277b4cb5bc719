"""Fields that change another's meaning, such as a unit or a hemisphere, found by their values where names fail.

To pass over one would give a wrong limit or position, so each is either taken or named in a warning.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from ...support import as_text, key_of
from ...values.quantities import parse_number, tidy
from . import field_names
from .recognition import SHAPEFILE_NAME_LENGTH, Match, Sample

_LENGTH_UNITS = {"FT", "FEET", "FOOT", "F", "M", "METRES", "METERS", "METRE", "METER"}
_DATUMS = {"AGL", "AMSL", "MSL", "ASL", "GND", "SFC", "ASFC", "STD", "FL", "UNL", "UNLTD", *field_names.DATUM_WORDS}
_UNITS = {"FL", *_LENGTH_UNITS, *(f"{unit} {datum}" for unit in _LENGTH_UNITS for datum in _DATUMS)}
_OF_HEIGHTS = "(alt|altitudes?|limits?|heights?|vert|vertical|dimensions?|hoe?hen?)?"
_FOR_BOTH_LIMITS = re.compile(
    f"{_OF_HEIGHTS}(units?|uom|einheit|unite|unidad|unita|unidade|eenheid|ref|reference|datum|bezug){_OF_HEIGHTS}"
)
_OF_THE_GROUND = re.compile(r"(?<![A-Z])(AGL|GND|A?SFC|GROUND|TERRAIN|GRUND|BODEN|SOL|SOLO|SUELO|SUOLO|GROND)(?![A-Z])")
_SAME = {"MSL": "AMSL", "ASL": "AMSL", **{unit: "FT" if unit[0] == "F" else "M" for unit in _LENGTH_UNITS}}
_LONGEST_DATUM = 30
_HEMISPHERES = {
    role: {word.upper() for word, side in field_names.SIDES.items() if side in sides} | more
    for role, sides, more in (("latitude", "NS", {"SÜD"}), ("longitude", "EW", {"O"}))
}
_STEM = 5


def complete_with_fields(matches: dict[str, Match], names: Sequence[str], sample: Sample) -> list[tuple[int, str]]:
    """Adds to the matches what qualifies them, and gives each field that may, with its warning."""
    fields = _Unused(matches, names, sample)
    _elevation(matches, fields)
    steps = (_limits, _positions, _contradictions, _split_figures)
    return [doubt for step in steps for doubt in step(matches, fields)]


def is_qualifier(value: str) -> bool:
    return any(value in words for words in (_UNITS, _DATUMS, {"MHZ", "KHZ"}, {"W", "S", "E", "O"}))


def decimal_mark(matches: dict[str, Match], sample: Sample) -> str | None:
    """As far as the values show it. Three decimals may be thousands, except in a position or in megahertz."""

    def texts(*starts: str) -> list[str]:
        chosen = [it.main for role, it in matches.items() if role.startswith(starts) and it.unit not in ("khz", "hz")]
        return [value.strip() for index in chosen for value in sample[index] if isinstance(value, str)]

    everything = [value.strip() for values in sample for value in values if isinstance(value, str)]
    evidence = ((texts("lat", "lon"), r"\d+"), (everything, r"\d{1,2}|\d{4,}"), (texts("freq"), r"\d+"))
    for values, decimals in evidence:
        pattern = re.compile(rf"[-+]?\d+([,.])(?:{decimals})")
        if marks := [found[1] for found in map(pattern.fullmatch, values) if found]:
            return max(",.", key=marks.count)
    return None


class _Unused:
    """The fields that no role has taken, each with the words that it holds."""

    def __init__(self, matches: dict[str, Match], names: Sequence[str], sample: Sample) -> None:
        self.names, self.sample = names, sample
        used = {index for match in matches.values() for index in match.indexes}
        words = {index: set(map(tidy, sample[index])) - {""} for index in range(len(names)) if index not in used}
        self.words = {index: found for index, found in words.items() if found}

    def holding(self, allowed: set[str]) -> list[int]:
        return [index for index, words in self.words.items() if words <= allowed]

    def general(self, allowed: set[str]) -> list[int]:
        """Those whose name, such as "unit", ties them to no one field."""
        return [index for index in self.holding(allowed) if _FOR_BOTH_LIMITS.fullmatch(key_of(self.names[index]))]

    def take(self, indexes: Sequence[int]) -> int | None:
        if indexes:
            del self.words[indexes[0]]
        return next(iter(indexes), None)


def _elevation(matches: dict[str, Match], fields: _Unused) -> None:
    """A plain "unit" column belongs to the table's only length."""
    match = matches.get("elev_ft")
    is_only_length = not {"length_ft", "width_ft"} & set(matches)
    if match and is_only_length and not (match.unit or match.convert) and (units := fields.general(_LENGTH_UNITS)):
        matches["elev_ft"] = Match((match.main, fields.take(units)), _with_unit)


def _with_unit(value: object, unit: object) -> str:
    return field_names.joined(value, unit) if as_text(value) else ""


def _with_letter_o(fields: _Unused, index: int | None) -> Callable[..., str]:
    """O is east beside W, as in German, and west beside E, as in French. Alone it stays unreadable."""
    letters = set() if index is None else {tidy(value) for value in fields.sample[index]}
    letters |= set() if index is None else set(re.split(r"[^A-Z]+", fields.names[index].upper()))
    meaning = {"W": "E", "E": "W"}.get("".join(letters & {"E", "W"}), "O")

    def convert(degrees: object, minutes: object, seconds: object, side: object) -> str:
        return field_names.position_from_parts(degrees, minutes, seconds, meaning if tidy(side) == "O" else side)

    return convert


def _limits(matches: dict[str, Match], fields: _Unused) -> Iterator[tuple[int, str]]:
    roles = [
        role
        for role in ("lower", "upper")
        if role in matches
        and matches[role].convert in (None, field_names.limit_from_parts)
        and any(map(parse_number, fields.sample[matches[role].main]))
    ]
    if not roles:
        return
    keys = [key_of(name) for name in fields.names]
    shared = [fields.take(fields.general(words)) for words in (_UNITS, _DATUMS)]
    is_open = lacks_datum = False
    for role in roles:
        match = matches[role]
        _, *parts = (*match.indexes, None, None)[:3]
        name, stem = fields.names[match.main], keys[match.main][:_STEM]
        for place, words in enumerate((_UNITS, _DATUMS)):
            if parts[place] is None:
                own = fields.take([index for index in fields.holding(words) if keys[index].startswith(stem)])
                parts[place] = shared[place] if own is None else own
        if parts != [None, None]:
            matches[role] = Match((match.indexes[0], *parts), field_names.limit_from_parts, match.unit)
        is_open |= None in parts
        lacks_datum |= parts[1] is None and "agl" not in (match.unit or "")
        may_be_cut = len(name) == max(map(len, fields.names)) == SHAPEFILE_NAME_LENGTH
        is_listed = name.lower() in field_names.NAMES[field_names.AIRSPACE][role].split()
        if may_be_cut and not is_listed and parts[0] is None and not match.unit:
            doubt = f'The name "{name}" may have lost its unit in a Shapefile. Plain numbers were taken as feet.'
            yield match.main, f'{doubt} If they are metres, rename it "{role}_m".'
    for index in fields.holding(_UNITS | _DATUMS) if is_open else ():
        doubt = f'The field "{fields.names[index]}" holds units or datums, and was not used.'
        yield index, f'{doubt} If it belongs to a limit, rename it "upper_unit" or "lower_ref", for example.'
    yield from _hints_of_the_ground(fields) if lacks_datum else ()


def _hints_of_the_ground(fields: _Unused) -> Iterator[tuple[int, str]]:
    for index, words in fields.words.items():
        name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", fields.names[index]).upper()
        texts = [name, *(word for word in words if len(word) <= _LONGEST_DATUM)]
        if not words <= _UNITS | _DATUMS and any(map(_OF_THE_GROUND.search, texts)):
            doubt = f'The field "{fields.names[index]}" may say that limits are above the ground, and was not used.'
            yield index, f'{doubt} Plain numbers were taken as above sea level. Write the others as "500 ft AGL".'


def _contradictions(matches: dict[str, Match], fields: _Unused) -> Iterator[tuple[int, str]]:
    """A field's name gives one unit or datum, and a column beside it another."""
    for match in matches.values():
        if not match.unit or match.convert not in (field_names.limit_from_parts, field_names.joined):
            continue
        value, *companions = match.present
        unit, _, datum = match.unit.upper().partition(" ")
        for index in companions:
            pairs = zip(fields.sample[value], fields.sample[index])
            words = {word for figure, text in pairs if parse_number(figure) for word in _meanings(tidy(text))}
            if words & {"FT", "M", "FL"} - {unit} or (datum and "AMSL" in words):
                name, other = fields.names[value], fields.names[index]
                message = f'The field "{other}" gives another unit or datum than the name "{name}", and was followed.'
                yield index, f"{message} Check the values, and rename or delete one of the two."


def _split_figures(matches: dict[str, Match], fields: _Unused) -> Iterator[tuple[int, str]]:
    """118,105 and 1,450 fall into two columns where a comma also separates those."""
    for role, match in matches.items():
        at = match.main
        if role not in field_names.UNIT_ENDINGS or at + 1 not in fields.words:
            continue
        front, back = (r"1[0-3]\d", r"\d{1,3}") if role.startswith("freq") else (r"\d\d?", r"\d{3}")
        pairs = [(tidy(one), tidy(other)) for one, other in zip(*fields.sample[at : at + 2]) if as_text(other)]
        if all(re.fullmatch(front, one) and re.fullmatch(back, other) for one, other in pairs):
            name, rest = fields.names[at], fields.names[at + 1] or f"column {at + 2}"
            doubt = f'The field "{rest}" may hold the last digits of "{name}", and was not used.'
            yield at + 1, f"{doubt} If so, join the two."


def _meanings(text: str) -> list[str]:
    words = field_names.DATUM_WORDS.get(text, text).split()
    return [_SAME.get(word, word) for word in words]


def _positions(matches: dict[str, Match], fields: _Unused) -> Iterator[tuple[int, str]]:
    for role in _HEMISPHERES:
        if role not in matches or matches[role].convert not in (None, field_names.position_from_parts):
            continue
        parts = list((*matches[role].indexes, None, None, None)[:4])
        first = last = matches[role].main
        for place, word in ((1, "min"), (2, "sec")):
            if parts[place] is None and last + 1 in fields.words and word in key_of(fields.names[last + 1]):
                parts[place] = fields.take([last + 1])
            last = max(last, parts[place] or 0)
        values = [tidy(value) for value in fields.sample[first]]
        is_unsigned = not any(re.search("[-A-Z]", value) for value in values)
        if parts[3] is None and is_unsigned:
            beside = [index for index in fields.holding(_HEMISPHERES[role]) if index in (first - 1, last + 1)]
            parts[3] = fields.take(beside)
        if parts[1:] != [None] * 3:
            matches[role] = Match(tuple(parts), _with_letter_o(fields, parts[3]))
        doubts = fields.holding(_HEMISPHERES[role]) if parts[3] is None and is_unsigned else []
        doubts = [index for index in doubts if any(word[0] in "SWOZ" for word in fields.words[index])]
        if last == first and all(value.lstrip("-").isdigit() for value in values if value) and last + 1 in fields.words:
            figures = [parse_number(word, ",") for word in fields.words[last + 1]]
            if all(figure is not None and 0 <= figure < 60 for figure in figures):
                doubts.append(last + 1)
        for index in doubts:
            doubt = f'The field "{fields.names[index]}" may belong to the {role}, and was not used.'
            advice = f'rename it "{role[:3]}_min" for minutes, or "{role[:3]}_hem" for the hemisphere.'
            yield index, f"{doubt} If it does, the positions are wrong: {advice}"
