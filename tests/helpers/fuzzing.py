"""Feeds the readers mutations of valid files. `scripts/fuzz` runs it at length, and `test_fuzz.py` briefly."""

import faulthandler
import gzip
import json
import re
import struct
import sys
import zipfile
from functools import partial
from typing import NamedTuple

from helpers import flightgear_sample, layout, notams, official_files, other_formats, pictures
from helpers import fuzz_samples as samples
from helpers.fuzz_readers import (
    BETWEEN_MEMBERS,
    read_briefing,
    read_difference,
    read_enigma,
    read_flightgear,
    read_in_geopackage,
    read_in_history,
    read_layer_copy,
    read_mapped,
    read_mapping,
    read_on_card,
    read_openair,
    read_picture,
    read_plan,
    read_source,
    read_source_and_chart,
    read_source_and_route,
    read_table,
    read_zipped,
)
from helpers.input_files import kml, solid
from helpers.other_formats import zipped
from profiles import SAMPLE

SECONDS_PER_FILE = 30


class Seed(NamedTuple):
    name: str
    data: bytes
    read: object
    is_text: bool = True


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
    **{name: (name, text, read_source_and_chart) for name, text in official_files.SAMPLES.items()},
    "notam": ("a.txt", notams.BRIEFING, read_briefing),
    "skydemon": ("a.flightplan", official_files.SKYDEMON, read_plan),
}
_airspace = partial(read_enigma, "airspace")
SEEDS = {
    "linear": Seed("A.EVD", layout.linear(*samples.AREAS), _airspace, False),
    "tiled": Seed(
        "A.EVD",
        layout.tiled({126: samples.AREAS[:2], 162: samples.AREAS[:1], 179: samples.AREAS[2:]}),
        _airspace,
        False,
    ),
    "extent": Seed(
        "A.EVD",
        layout.tiled({162: samples.AREAS}),
        partial(_airspace, EXTENT="7,9,46,48 [EPSG:4326]", CRS="EPSG:3857"),
        False,
    ),
    "airports": Seed("A.EWD", layout.airports(*samples.AIRPORTS), partial(read_enigma, "airports"), False),
    "airports with no sections": Seed(
        "A.EWD",
        layout.airports(*({**it, "sections": ()} for it in samples.AIRPORTS)),
        partial(read_enigma, "airports"),
        False,
    ),
    "narrow": Seed("A.EWD", layout.airports(*samples.AIRPORTS, pointer="H"), partial(read_enigma, "airports"), False),
    "waypoints": Seed("A.EWD", samples.POINTS, partial(read_enigma, "waypoints"), False),
    "route": Seed("A.ERT", samples.POINTS, partial(read_enigma, "route"), False),
    "openair": Seed("a.txt", samples.OPENAIR, read_openair),
    **{name: Seed(name, text.encode(), read_flightgear) for name, text in flightgear_sample.FILES.items()},
    "gzip": Seed(
        "default.nav.gz",
        gzip.compress(flightgear_sample.FILES["default.nav"].encode(), mtime=0),
        read_flightgear,
        False,
    ),
    "openaip": Seed("a.geojson", json.dumps(samples.FEATURE).encode(), partial(read_table, "airports", "INPUT")),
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
        name: Seed("members", BETWEEN_MEMBERS.join(map(str.encode, parts.values())), partial(read_zipped, name, parts))
        for name, parts in (("a.xlsx", other_formats.WORKBOOK), ("a.ods", other_formats.OPEN_DOCUMENT))
    },
    "zip": Seed("a.zip", samples.ZIP, read_source, False),
    "lzma": Seed("a.zip", zipped({"fix.dat": other_formats.FIX}, zipfile.ZIP_LZMA), read_source, False),
    "kmz": Seed("a.kmz", zipped({"doc.kml": other_formats.KML}), read_source, False),
    "mapping": Seed("mapping", json.dumps(samples.MAPPING).encode(), read_mapping),
    **{f"mapped {it}": Seed(it, text.encode(), partial(read_mapped, it)) for it, text in samples.UNCLEAR.items()},
    **{f"unclear {it}": Seed(it, samples.UNCLEAR[it].encode(), read_source) for it in ("d.csv", "z.geojson")},
    "solid": Seed("a.kml", kml("".join(solid("CTR A", 8, 0, 914.4))).encode(), read_source),
    "layer copy": Seed("copy", json.dumps(samples.COPY).encode(), read_layer_copy),
    "recipe": Seed("recipe", samples.RECIPE, partial(read_on_card, "RECIPE.JSN")),
    "staged base": Seed("base", zipped(samples.BASE), partial(read_on_card, "NEXT.ZIP"), False),
    **{
        f"base {name}": Seed("base", data, partial(read_on_card, name), name == "STATE.JSN")
        for name, data in samples.BASE.items()
    },
    "geopackage": Seed(
        "a", b'{"format": 1, "tiled": false, "offset": 1000, "outlines": {"a": "AA"}}', read_in_geopackage
    ),
    **{name: Seed(name, pictures.as_bytes(name), read_picture, False) for name in ("a.png", "a.jpg", "a.bmp")},
    "history": Seed("index", json.dumps(samples.INDEX).encode(), partial(read_in_history, "INDEX.JSN")),
    "own record": Seed("own", json.dumps(samples.OWN).encode(), partial(read_in_history, "STATE.JSN")),
    "own airspace": Seed("own", samples.CARD["AIRSPACE.EVD"], partial(read_in_history, "MINE/AIRSPACE.EVD"), False),
    "hidden points": Seed("own", samples.CARD["WAYPOINT.EWD"], partial(read_in_history, "HIDDEN/WAYPOINT.EWD"), False),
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
