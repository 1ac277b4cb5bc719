"""MAPPING: what the user has said of how a file is read. It is data, and may have come on someone else's card."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Union
from unicodedata import normalize

from ..support import EnigmaError, Provenance, label, listed, quoted

PANEL_LABEL = "How it is read"
POSITION, GEOMETRY = "position", "geometry"
LIMITS, AXES = ("lower", "upper"), ("latitude", "longitude")
LENGTHS = ("elev_ft", "elev1_ft", "elev2_ft", "length_ft", "width_ft")
FREQUENCIES = ("freq1_mhz", "freq2_mhz", "freq_mhz", "freq_khz")
_OTHER_ROLES = (
    "name icao type class comm_name exception level times weather country ident seq route closed runway surface "
    "airport bearing ils_data heading lat1 lon1 lat2 lon2 remark text data"
)
ROLES = (POSITION, *AXES, *LIMITS, *LENGTHS, *FREQUENCIES, *_OTHER_ROLES.split())
LATITUDE_FIRST, LONGITUDE_FIRST = "lat lon", "lon lat"
# By role: what may be said beside its column, with the words that each takes.
OPTIONS: dict[str, dict[str, tuple[str, ...]]] = {
    **{role: {"unit": ("ft", "m", "FL"), "datum": ("AMSL", "AGL", "STD")} for role in LIMITS},
    **{role: {"unit": ("ft", "m")} for role in LENGTHS},
    **{role: {"unit": ("MHz", "kHz", "Hz")} for role in FREQUENCIES},
    "latitude": {"side": ("N", "S")},
    "longitude": {"side": ("E", "W")},
    POSITION: {"order": (LATITUDE_FIRST, LONGITUDE_FIRST)},
}
_OTHER_WORDS = {"feet": "ft", "metres": "m", "meters": "m", "msl": "amsl", "gnd": "agl", "sfc": "agl"}
_OTHER_WORDS.update({word: word[0] for word in ("north", "south", "east", "west")})
_MOST_PARTS = 4
_EXAMPLE = '{"strips.csv": {"name": 1, "elev_ft": {"column": "Height", "unit": "m"}}}'

Ref = Union[str, int]  # A column's name, or its number from 1.
Layout = Union[int, "tuple[str, ...]"]  # A table's header, or its count of columns where it has none.


class InColumn(NamedTuple):
    """In place of a unit, a datum or a side that differs from row to row."""

    column: Ref


class Pick(NamedTuple):
    """Where one role's values are. With no column and no value, the file has none."""

    columns: tuple[Ref, ...] = ()  # Several are the parts of one value, such as degrees, minutes and seconds.
    unit: str | InColumn = ""
    datum: str | InColumn = ""
    side: str | InColumn = ""
    order: str = ""
    value: str = ""  # The same for every row.

    @property
    def refs(self) -> list[Ref]:
        return [*self.columns, *(it.column for it in (self.unit, self.datum, self.side) if isinstance(it, InColumn))]

    def with_refs(self, new: dict[Ref, Ref]) -> Pick:
        parts: dict[str, Any] = {
            key: InColumn(new[it.column]) for key, it in self._asdict().items() if type(it) is InColumn
        }
        return self._replace(columns=tuple(new[ref] for ref in self.columns), **parts)

    def encoded(self) -> object:
        column = self.columns[0] if len(self.columns) == 1 else list(self.columns) or None
        said = {key: it._asdict() if type(it) is InColumn else it for key, it in self._asdict().items() if it}
        said.pop("columns", None)
        return {**({"column": column} if column else {}), **said} if said else column


class Mapping(NamedTuple):
    """Of one file, or of one of its sheets or layers."""

    picks: dict[str, Pick] = {}  # noqa: RUF012
    header: bool | None = None
    unit: str = ""  # Of the limits and lengths that name none.
    ignore: bool = False
    layout: Layout | None = None  # As it was when its columns were picked.
    far: bool = False  # Its points lay far from the rest when the position was picked, and so may again.

    @property
    def as_said(self) -> Mapping:
        """Without what the plugin has noted."""
        return self._replace(layout=None, far=False)

    def encoded(self) -> dict[str, object]:
        said = {
            "header": self.header,
            "unit": self.unit or None,
            "ignore": self.ignore or None,
            "far": self.far or None,
        }
        content = {key: value for key, value in said.items() if value is not None}
        picks = {role: pick.encoded() for role, pick in self.picks.items()}
        return {**content, **picks, **({} if self.layout is None else {"layout": self.layout})}

    def require_no_columns(self, source: Provenance) -> None:
        """For a format whose records say what they are."""
        if self.picks or self.header is not None or (self.unit and not source.takes_unit):
            takes = '"unit" and "ignore"' if source.takes_unit else '"ignore"'
            raise EnigmaError(
                f"What {label('MAPPING')} says of {source.name} does not fit it: it is {source.publisher}, and takes "
                f"only {takes}. Take the rest away {how_to_say(source.mapping_key, None)}"
            )


@dataclass
class Mappings:
    """Those of one run, by the name that each was given under."""

    entries: dict[str, Mapping] = field(default_factory=dict)
    can_be_given: bool = False  # Whether the run has the parameter, and a doubt can hold it.
    namesakes: dict[str, list[Path]] = field(default_factory=dict)  # All the run's files, by name.
    new: set[str] = field(default_factory=set)  # Those that the card has not had so far.
    used: set[str] = field(default_factory=set)
    far: set[str] = field(default_factory=set)
    layouts: dict[str, set[Layout]] = field(default_factory=dict)  # Of the tables that each was used for.

    @staticmethod
    def of_update(stored: dict[str, Mapping], given: dict[str, Mapping | None]) -> Mappings:
        entries = updated(stored, given)
        new = {key for key, mapping in entries.items() if not any(mapping is old for old in stored.values())}
        return Mappings(entries, True, new=new)

    def add_files(self, paths: Iterable[Path]) -> None:
        for path in paths:
            self.namesakes.setdefault(_plain(path.name), []).append(path)

    def key_for(self, path: Path, part: str = "") -> str | None:
        """A part's own name comes first, and then the longest end of the file's path."""
        for name in filter(None, (part, path.name)):
            if keys := [key for key in self.entries if is_called(path.parent, name, key)]:
                return max(keys, key=len)
        return None

    def own_key(self, path: Path, name: str) -> str:
        """The name, with as many of the file's folders before it as tell it from the run's other files."""
        others = [other for other in self.namesakes.get(_plain(path.name), ()) if other != path]
        ends = ("/".join(path.parts[-count:]) for count in range(1, len(path.parts)))
        end = next((it for it in ends if not any(is_called(other.parent, other.name, it) for other in others)), "")
        return name if end.count("/") <= name.count("/") else f"{end.rpartition('/')[0]}/{name.rpartition('/')[2]}"

    def find(self, path: Path, part: str = "") -> Mapping | None:
        return self.entries.get(self.key_for(path, part) or "")

    def to_store(self) -> dict[str, Mapping]:
        """Those that were used. A new column can change what the picked ones mean, so each gets its table's layout."""
        stored = {key: it._replace(far=key in self.far) for key, it in self.entries.items() if key in self.used}
        for key, (layout, *others) in self.layouts.items():
            if stored[key].picks and not others:
                stored[key] = stored[key]._replace(layout=layout)
        return stored


def is_called(folder: Path, name: str, key: str) -> bool:
    return _plain(f"/{folder.as_posix()}/{name}").endswith(f"/{_plain(key)}")


def _plain(name: str) -> str:
    return normalize("NFC", name).replace("\\", "/").casefold().removesuffix(".gz")


def updated(stored: dict[str, Mapping], given: dict[str, Mapping | None]) -> dict[str, Mapping]:
    """What is given replaces a file's mapping, and None takes it away. One that is only repeated keeps its layout."""
    before = {_plain(key): mapping for key, mapping in stored.items()}
    replaced = set(map(_plain, given))
    result = {key: mapping for key, mapping in stored.items() if _plain(key) not in replaced}
    for key, mapping in given.items():
        if mapping is not None:
            old = before.get(_plain(key))
            result[key] = old if old and old.as_said == mapping else mapping
    return result


def as_json(entries: dict[str, Mapping | None]) -> str:
    return json.dumps({key: None if it is None else it.encoded() for key, it in entries.items()}, ensure_ascii=False)


def how_to_say(name: str, mapping: Mapping | None) -> str:
    """Ends a sentence such as "Say which ...". The panel has a form in place of the JSON."""
    if label("MAPPING") != "MAPPING":
        return f"under {label('MAPPING')}."
    return f"with the parameter MAPPING, such as {as_json({name: mapping})}"


def parse(text: str) -> dict[str, Mapping | None]:
    try:
        content = json.loads(text.translate({0x201C: '"', 0x201D: '"'}) if '"' not in text else text) if text else {}
    except (ValueError, RecursionError) as error:
        raise EnigmaError(f"{label('MAPPING')} is no JSON ({error}). Write it as {_EXAMPLE}") from None
    return decoded(content)


def decoded(content: object) -> dict[str, Mapping | None]:
    if not isinstance(content, dict) or not all(it is None or isinstance(it, dict) for it in content.values()):
        raise EnigmaError(f"{label('MAPPING')} must have an object for each file's name. Write it as {_EXAMPLE}")
    return {name: None if said is None else _mapping(name, dict(said)) for name, said in content.items()}


def _mapping(name: str, said: dict[str, Any]) -> Mapping:
    where = f"{label('MAPPING')} for {quoted(name)}"
    header, ignore, layout = said.pop("header", None), said.pop("ignore", False), said.pop("layout", None)
    far = said.pop("far", False)
    if {type(ignore), type(far), bool if header is None else type(header)} != {bool}:
        raise EnigmaError(f'{where}: "header", "ignore" and "far" take true or false.')
    is_names = isinstance(layout, list) and all(isinstance(it, str) for it in layout)
    if not (layout is None or type(layout) is int or is_names):
        raise EnigmaError(f'{where}: "layout" takes the count of columns, or the list of their names.')
    unit = _word(said.pop("unit", ""), ("ft", "m"), f'{where}: "unit"')
    _require_known(said, (*ROLES, "header", "unit", "ignore"), where)
    if POSITION in said and said.keys() & set(AXES):
        raise EnigmaError(f'{where} has "position" as well as "latitude" or "longitude". Give one or the other.')
    picks = {role: _pick(role, value, f'{where}: "{role}"') for role, value in said.items()}
    return Mapping(picks, header, unit, ignore, tuple(layout) if is_names else layout, far)


def _require_known(said: Collection[str], known: Sequence[str], where: str) -> None:
    if unknown := [key for key in said if key not in known]:
        raise EnigmaError(f"{where} has {quoted(unknown[0])}, which it does not take. It takes {listed(known, 60)}.")


def _pick(role: str, value: object, where: str) -> Pick:
    said = dict(value) if isinstance(value, dict) else {"column": value}
    options = OPTIONS.get(role, {})
    _require_known(said, ("column", *options, *(() if role in (POSITION, *AXES) else ("value",))), where)
    given, constant = said.pop("column", None), said.pop("value", "")
    columns = tuple(_ref(it, where) for it in (given if isinstance(given, list) else [] if given is None else [given]))
    if len(columns) > _MOST_PARTS or not isinstance(constant, str) or (constant and columns):
        raise EnigmaError(f'{where} takes up to {_MOST_PARTS} columns, or else a "value" in quotes.')
    if said and not (columns or constant):
        raise EnigmaError(f'{where} names no "column". Add it, by its name or its number from 1.')
    words: dict[str, Any] = {}
    for key, word in said.items():
        is_column = isinstance(word, dict) and list(word) == ["column"] and key != "order"
        words[key] = (
            InColumn(_ref(word["column"], where)) if is_column else _word(word, options[key], f"{where}: {key}")
        )
    return Pick(columns, value=constant, **words)


def _ref(value: object, where: str) -> Ref:
    if (isinstance(value, str) and value) or (type(value) is int and value > 0):
        return value
    raise EnigmaError(f"{where} has {quoted(value)}, which is no column. Give a name, or a number from 1.")


def _word(value: object, allowed: Sequence[str], where: str) -> str:
    text = str(value).strip().lower()
    found = next((word for word in allowed if word.lower() == _OTHER_WORDS.get(text, text)), "")
    if text and not found:
        raise EnigmaError(f"{where} is {quoted(value)}. It takes {listed(allowed)}.")
    return found
