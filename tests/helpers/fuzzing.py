"""Feeds the readers mutations of valid files. `scripts/fuzz` runs it at length, and `test_fuzz.py` briefly."""

import faulthandler
import gzip
import io
import json
import re
import struct
import sys
import tempfile
import zipfile
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from enigma_efis.enigma_provider.card import recipe
from enigma_efis.enigma_provider.card.history import packing
from enigma_efis.enigma_provider.support.errors import EnigmaError
from enigma_efis.enigma_provider.support.stored_json import DAMAGE
from helpers import flightgear_sample, layout, other_formats, unclear_files
from helpers.input_files import kml, solid
from helpers.layout import SEPARATOR, airport, airspace, frequency, ring, runway, square, thresholds, waypoint
from helpers.other_formats import zipped
from helpers.running import FURTHER_OUTPUTS, with_paths_as_text
from profiles import SAMPLE

SECONDS_PER_FILE = 30
_BETWEEN_MEMBERS = b"\f"


def attempt(name, **parameters):
    """The results, or None after the plugin's own error. Called directly, so that QGIS wraps no other exception."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"enigma:{name}")
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback(False)
    given = with_paths_as_text(parameters)
    with suppress(QgsProcessingException):
        algorithm.prepareAlgorithm(given, context, feedback)
        results = algorithm.processAlgorithm(given, context, feedback)
        return {key: context.takeResultLayer(str(value)) or value for key, value in results.items()}
    return None


def exported(kind, folder, **layers):
    """Whether the export wrote a file, which must be sound."""
    target = folder / "exported.out"
    if attempt(f"export{kind}", OUTPUT=target, **layers):
        checked = attempt("check", INPUT=target)
        assert checked["ERRORS"] == 0, checked["VERDICT"]
        return True
    return False


def read_enigma(kind, path, **more):
    parts = FURTHER_OUTPUTS.get(kind, ())
    read = attempt(f"import{kind}", INPUT=path, **dict.fromkeys(("OUTPUT", "REPORT", *parts), "memory:"), **more)
    checked = attempt("check", INPUT=path)
    layer = QgsVectorLayer(str(path), "", "enigma")
    assert layer.isValid() or layer.dataProvider().error().summary()
    if read:
        assert read["REPORT"].featureCount() >= read["SKIPPED"]
        assert checked["ERRORS"] or not read["SKIPPED"] or more
    return read and exported(kind, path.parent, INPUT=read["OUTPUT"], **{name: read[name] for name in parts})


def read_openair(path):
    read = attempt("importopenair", INPUT=path, OUTPUT="memory:")
    return read and exported("airspace", path.parent, INPUT=read["OUTPUT"])


def read_flightgear(path):
    outputs = ("AIRPORTS", "RUNWAYS", "TAXIWAYS", "NAVAIDS", "ILS", "FIXES")
    read = attempt("importflightgear", INPUT=path.parent, **dict.fromkeys(outputs, "memory:"))
    return read and (
        exported("airports", path.parent, INPUT=read["AIRPORTS"], RUNWAYS=read["RUNWAYS"])
        or any(exported("waypoints", path.parent, INPUT=read[name]) for name in outputs[3:])
    )


def read_table(kind, role, path):
    return exported(kind, path.parent, **{"INPUT": SAMPLE / "airports.csv", role: path})


def made_card(card, **parameters):
    """Whether a card was written, which must be sound."""
    if attempt("makecard", OUTPUT=card, **parameters):
        checked = attempt("check", INPUT=card)
        assert checked["ERRORS"] == 0, checked["VERDICT"]
        return True
    return False


def read_source(path):
    with tempfile.TemporaryDirectory() as card:
        return made_card(Path(card), SOURCES=[str(path)])


def read_mapping(path):
    with tempfile.TemporaryDirectory() as folder:
        sources = [str(layout.saved(Path(folder), name, text)) for name, text in _UNCLEAR.items()]
        return made_card(Path(folder, "card"), SOURCES=sources, MAPPING=path.read_bytes().decode(errors="replace"))


def read_mapped(name, path):
    with tempfile.TemporaryDirectory() as card:
        return made_card(Path(card), SOURCES=[str(path)], MAPPING=json.dumps({path.name: _MAPPING[name]}))


def read_layer_copy(path):
    with tempfile.TemporaryDirectory() as card:
        layout.saved(Path(card), "ENIGMA/LAYERS.ZIP", zipped({"L.json": path.read_bytes()}))
        return made_card(Path(card), SOURCES=["layer://L"])


def read_plan(path):
    layer = QgsVectorLayer(f"{path}|layername=legs", "", "enigma")
    assert layer.isValid() or layer.dataProvider().error().summary()
    return exported("route", path.parent, INPUT=path)


def read_source_and_route(path):
    return all([read_source(path), read_plan(path)])


def read_zipped(name, members, path):
    """Most damage to a zip only fails its checksum. Here the members are damaged, and then packed."""
    contents = path.read_bytes().split(_BETWEEN_MEMBERS)
    return read_source(layout.saved(path.parent, name, zipped(zip(members, contents))))


def read_on_card(name, path):
    """Updates a card in whose own folder, or in whose base, the file takes the place of `name`."""
    data = path.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        card = Path(folder) / "card"
        own = {"RECIPE.JSN": _RECIPE, "BASE.ZIP": zipped({**_BASE, name: data} if name in _BASE else _BASE)}
        for own_name, content in {**own, **({} if name in _BASE else {name: data})}.items():
            layout.saved(card, f"ENIGMA/{own_name}", content)
        for file_name, content in {**_CARD, "a.cup": other_formats.CUP}.items():
            layout.saved(card, file_name, content)
        with suppress(EnigmaError):
            # A damaged recipe must not lead the fuzzer out of its folder.
            if not all(re.fullmatch(r"\w[\w.]*", source.location) for source in recipe.read(card).sources):
                return False
        return made_card(card)


def read_in_history(name, path):
    """Restores and updates a card on which the file takes the place of a member of that name, in any of its zips."""
    with tempfile.TemporaryDirectory() as folder:
        card = Path(folder) / "card"
        for file, data in _card_with_history().items():
            members = _members_of(data) if file.suffix == ".ZIP" else {}
            is_target = name in members and file.name != "BASE.ZIP"
            layout.saved(card, file, zipped({**members, name: path.read_bytes()}) if is_target else data)
        attempt("restorecard", CARD=card, VERSION=2, PREVIEW=True)
        attempt("removeitem", CARD=card, ITEM="NOTAM")
        return made_card(card)


def _members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@cache
def _card_with_history():
    with tempfile.TemporaryDirectory() as folder:
        card = Path(folder)
        made_card(card, SOURCES=[str(layout.saved(card, "a.cup", other_formats.CUP))])
        limits = {"TYPE": "DANGER", "LOWER": "GND", "UPPER": "FL50"}
        attempt("addairspace", CARD=card, NAME="NOTAM", OUTLINE="3 NM radius of 4936N00848E", **limits)
        attempt("addairfield", CARD=card, IDENT="FARM", NAME="Farm", POSITION="4936N00848E", ELEVATION="400 ft")
        return {path.relative_to(card): path.read_bytes() for path in card.rglob("*") if path.is_file()}


def read_difference(path):
    members = dict(zip(("SPANS", "DIFFERENCE"), path.read_bytes().split(_BETWEEN_MEMBERS)))
    with suppress(*DAMAGE):
        return packing.unpacked(layout.saved(path.parent, "A.ZIP", zipped(members)), bytes(range(200)))
    return False


class Seed(NamedTuple):
    name: str
    data: bytes
    read: object
    is_text: bool = True


_AREAS = (
    airspace(b"ONE", frequencies=(118_100, 0)),
    airspace(b"TWO", 35, square(8.5) + square(12, size=3)),
    airspace(b"PACIFIC", points=square(179) + square(-180), box=(8_640_000, 32_220_000, 8_460_000, -32_220_000)),
    airspace(b"POLE", 8, [*ring((-180, 85), (0, 80), (180, 85), (180, 90), (0, 90), (-180, 90)), SEPARATOR]),
)
_AIRPORTS = (
    airport(
        b"AAAA", frequencies=[frequency()] * 2, runways=[runway(bearing=90, approach=thresholds()), runway(0x6001)]
    ),
    airport(b"BB", runways=[runway(bearing=0x210)], sections=[(0, b"Cows\x0c\x0a\0"), (6, b"\xff\xd8\xff")]),
    airport(b"CCCCCC", 8),
)
_POINTS = waypoint(b"A", b"Name", 1, 1400) + waypoint(b"VOR", kind=15, data=113_200, lon=179) + waypoint(lon=-179)
_SIZE = {"length": {"value": 800, "unit": 0}, "width": {"value": 30, "unit": 0}}
_OPENAIP = {
    "type": 2,
    "name": "FIELD",
    "elevation": {"value": 400, "unit": 0},
    "frequencies": [{"value": "118.100", "unit": 2, "type": 14}],
    "runways": [
        {"designator": end, "dimension": _SIZE, "thresholdLocation": {"geometry": {"coordinates": [x, 47]}}}
        for end, x in (("09", 8), ("27", 8.01))
    ],
}
_FEATURE = {"type": "Feature", "properties": _OPENAIP, "geometry": {"type": "Point", "coordinates": [8, 47]}}
_OPENAIR = (SAMPLE / "airspace.txt").read_bytes() + (
    b"\nAC A\nAN WAY\nAL FL65\nAH UNL\nV W=4\nDY 47:00:00N 008:00:00E\nDY 47:30:00N 009:00:00E\n"
    b"AC Q\nAF 118.100\nV X=47:00:00N 179:59:00E\nV D=-\nDA 5,10,200\n"
)
_CARD = {
    "AIRSPACE.EVD": layout.linear(*_AREAS[:2]),
    "AIRPORTS.EWD": layout.airports(_AIRPORTS[0]),
    "WAYPOINT.EWD": waypoint(b"AAAA", b"Name", 1, 1400) + waypoint(b"VOR", kind=15, data=113_200),
}
_DIGESTS = dict.fromkeys(_CARD, "0a1b")
_STATE = {
    "version": 1,
    "altitude_offset_ft": 0,
    "written": _DIGESTS,
    "replaced": _DIGESTS,
    "unknown_origin": ["2c3d"],
    "outdated": {"AIRSPACE.EVD": ["4e5f"]},
}
_BASE = {"STATE.JSN": json.dumps(_STATE).encode(), **_CARD}
_DIGEST = "0a1b" * 6
_INDEX = {
    "format": 1,
    "versions": [
        {
            "version": number,
            "time": "2024-01-25T10:00:00",
            "action": "Update",
            "cause": "update",
            "files": {"AIRSPACE.EVD": _DIGEST} if number == 1 else {},
            "counts": {"AIRSPACE.EVD": 2},
            "before_update": False,
        }
        for number in (1, 2)
    ],
    "zips": {_DIGEST: {"size": 100, "checksum": 5, "earlier": ""}},
}
_OWN = {
    "version": 1,
    "altitude_offset_ft": 0,
    "settled": _DIGESTS,
    "doubted": ["FARM"],
    "untold": [{"topic": "LOST", "item": "FARM", "message": "Gone."}],
}
_RECIPE = json.dumps(
    {
        "version": 1,
        "date": "2024-01-25",
        "sources": [{"location": "a.cup", "beside": "", "date": "2024-01-25", "read": []}],
        "countries": ["DE", "GB"],
        "extent": [{"north": 9_900_000, "west": -900_000, "south": 7_200_000, "east": 2_700_000}],
        "ceiling": "FL100",
        "tiled": False,
        "tolerance": 10.0,
        "altitude_offset_ft": 0,
    }
).encode()
_TEXTS = {
    "cup": ("a.cup", other_formats.CUP, read_source_and_route),
    "garmin": ("a.fpl", other_formats.garmin_plan((4, 2, 0)), read_plan),
    "littlenavmap": ("a.lnmpln", other_formats.LITTLE_NAVMAP, read_plan),
    "gpx": ("a.gpx", other_formats.GPX, read_source_and_route),
    "kml": ("a.kml", other_formats.KML, read_source),
    "apt.dat": ("apt.dat", other_formats.APT, read_source),
    "imported apt.dat": ("apt.dat", other_formats.APT, read_flightgear),
    "nav.dat": ("nav.dat", other_formats.NAV, read_source),
    "earth_nav.dat": ("earth_nav.dat", other_formats.NAV_WITH_REGIONS, read_flightgear),
    "fix.dat": ("fix.dat", other_formats.FIX, read_source),
}
_LIMITS = {"lowerValue": 500, "lowerUnit": "FT", "lowerM": 152, "limits": {"top": {"value": "FL 55", "ref": "STD"}}}
_TRIANGLE = {"type": "Polygon", "coordinates": [[[8, 47], [9, 47], [9, 48], [8, 47]]]}
_UNCLEAR = {
    "s.csv": unclear_files.NO_HEADER,
    "d.csv": unclear_files.DMS_COLUMNS,
    "m.txt": unclear_files.METRES,
    "z.geojson": json.dumps({"type": "Feature", "properties": _LIMITS, "geometry": _TRIANGLE}),
}
_MAPPING = {
    "s.csv": {**unclear_files.NO_HEADER_MAPPING, "type": {"value": "AIRFIELD"}, "layout": 7, "far": True},
    "d.csv": {"longitude": {"column": [6, 7, 8], "side": "W"}, "name": "NOMBRE", "ident": None},
    "m.txt": {"unit": "m", "ignore": False},
    "z.geojson": {"upper": {"column": "limits.top.value", "datum": {"column": "limits.top.ref"}}},
}
_COPY = {
    "format": 1,
    "shape": None,
    "is_filtered": False,
    "lacks_crs": False,
    "fields": ["name", "upper", "data"],
    "ids": [1, 2],
    "columns": [["A", "B"], ["FL95", None], [None, {"base64": "AAE="}]],
    "geometries": [_TRIANGLE, {"type": "MultiPoint", "coordinates": [[8, 47]]}],
}
_INNER_ZIP = zipped({"fix.dat": other_formats.FIX}, zipfile.ZIP_STORED)
_ZIP = zipped({"a/b.cup": other_formats.CUP, "a/in.zip": _INNER_ZIP, "c": "Hello"})
_airspace = partial(read_enigma, "airspace")
SEEDS = {
    "linear": Seed("A.EVD", layout.linear(*_AREAS), _airspace, False),
    "tiled": Seed("A.EVD", layout.tiled({126: _AREAS[:2], 162: _AREAS[:1], 179: _AREAS[2:]}), _airspace, False),
    "extent": Seed(
        "A.EVD", layout.tiled({162: _AREAS}), partial(_airspace, EXTENT="7,9,46,48 [EPSG:4326]", CRS="EPSG:3857"), False
    ),
    "airports": Seed("A.EWD", layout.airports(*_AIRPORTS), partial(read_enigma, "airports"), False),
    "narrow": Seed("A.EWD", layout.airports(*_AIRPORTS, pointer="H"), partial(read_enigma, "airports"), False),
    "waypoints": Seed("A.EWD", _POINTS, partial(read_enigma, "waypoints"), False),
    "route": Seed("A.ERT", _POINTS, partial(read_enigma, "route"), False),
    "openair": Seed("a.txt", _OPENAIR, read_openair),
    **{name: Seed(name, text.encode(), read_flightgear) for name, text in flightgear_sample.FILES.items()},
    "gzip": Seed(
        "default.nav.gz",
        gzip.compress(flightgear_sample.FILES["default.nav"].encode(), mtime=0),
        read_flightgear,
        False,
    ),
    "openaip": Seed("a.geojson", json.dumps(_FEATURE).encode(), partial(read_table, "airports", "INPUT")),
    **{
        f"{name}.csv": Seed("a.csv", (SAMPLE / f"{name}.csv").read_bytes(), partial(read_table, kind, role))
        for name, kind, role in (
            ("waypoints", "waypoints", "INPUT"),
            ("route", "route", "INPUT"),
            ("runways", "airports", "RUNWAYS"),
            ("frequencies", "airports", "FREQUENCIES"),
        )
    },
    **{name: Seed(file_name, text.encode(), read) for name, (file_name, text, read) in _TEXTS.items()},
    **{
        name: Seed("members", _BETWEEN_MEMBERS.join(map(str.encode, parts.values())), partial(read_zipped, name, parts))
        for name, parts in (("a.xlsx", other_formats.WORKBOOK), ("a.ods", other_formats.OPEN_DOCUMENT))
    },
    "zip": Seed("a.zip", _ZIP, read_source, False),
    "lzma": Seed("a.zip", zipped({"fix.dat": other_formats.FIX}, zipfile.ZIP_LZMA), read_source, False),
    "kmz": Seed("a.kmz", zipped({"doc.kml": other_formats.KML}), read_source, False),
    "mapping": Seed("mapping", json.dumps(_MAPPING).encode(), read_mapping),
    **{f"mapped {it}": Seed(it, text.encode(), partial(read_mapped, it)) for it, text in _UNCLEAR.items()},
    **{f"unclear {it}": Seed(it, _UNCLEAR[it].encode(), read_source) for it in ("d.csv", "z.geojson")},
    "solid": Seed("a.kml", kml("".join(solid("CTR A", 8, 0, 914.4))).encode(), read_source),
    "layer copy": Seed("copy", json.dumps(_COPY).encode(), read_layer_copy),
    "recipe": Seed("recipe", _RECIPE, partial(read_on_card, "RECIPE.JSN")),
    "staged base": Seed("base", zipped(_BASE), partial(read_on_card, "NEXT.ZIP"), False),
    **{
        f"base {name}": Seed("base", data, partial(read_on_card, name), name == "STATE.JSN")
        for name, data in _BASE.items()
    },
    "history": Seed("index", json.dumps(_INDEX).encode(), partial(read_in_history, "INDEX.JSN")),
    "own record": Seed("own", json.dumps(_OWN).encode(), partial(read_in_history, "STATE.JSN")),
    "own airspace": Seed("own", _CARD["AIRSPACE.EVD"], partial(read_in_history, "MINE/AIRSPACE.EVD"), False),
    "hidden points": Seed("own", _CARD["WAYPOINT.EWD"], partial(read_in_history, "HIDDEN/WAYPOINT.EWD"), False),
    "difference": Seed("spans", struct.pack("<6i", 0, 0, 50, -1, 60, 70) + b"\f" + bytes(150), read_difference, False),
}
_NUMBERS = (0, 1, -1, 4, 200, 255, 0xFFFF, 2**31 - 1, -(2**31), 36_000_000, 32_400_000, -32_400_000, 16_200_000)
_WORDS = (
    *("", "0", "-0", "-1", "90", "180", "360", "1e308", "nan", "inf", "9" * 30, "9" * 5000, "0.0000001", "4999"),
    *('"', ",", ";", "\0", "\n", "\r", "٣", "²", "é", "null", "[]", "{}", "true", "[[1]]", '{"value":[]}', "AC R"),
)


def mutated(seed, chance):
    data = bytearray(seed.data)
    for _ in range(chance.choice((1, 1, 2, 3, 8))):
        # Most of a tiled file is its empty table.
        at = chance.choice([at for at, byte in enumerate(data) if byte] or [0]) - chance.choice((0, 0, 1, 2, 3))
        at, other, size = max(at, 0), chance.randint(0, len(data)), chance.choice((1, 2, 4, 8, 48, 200))
        way = chance.randrange(10)
        if way == 0:
            del data[at : at + size]
        elif way == 1:
            data[at:at] = data[other : other + size]
        elif way == 2:
            data[at : at + size] = data[other : other + size]
        elif way < 5:
            data[at : at + 1] = bytes([chance.randrange(256)])
        elif not seed.is_text:
            data[at : at + 4] = struct.pack("<i", chance.choice((other, len(data), *chance.sample(_NUMBERS, 2))))
        elif words := list(re.finditer(rb"[\w.]+", bytes(data))):
            word = chance.choice(words)
            data[word.start() : word.end()] = chance.choice((chance.choice(_WORDS).encode(), chance.choice(words)[0]))
    return bytes(data)


def feed(seed, data, folder):
    """Whether anything came through. A hang ends the process, also inside a library, and leaves the file there."""
    faulthandler.dump_traceback_later(SECONDS_PER_FILE, exit=True, file=sys.__stderr__)
    try:
        return seed.read(layout.saved(folder, seed.name, data))
    finally:
        faulthandler.cancel_dump_traceback_later()
