"""The valid files that the fuzzer starts from."""

import json
import zipfile

from helpers import layout, other_formats, unclear_files
from helpers.layout import SEPARATOR, airport, airspace, frequency, ring, runway, square, thresholds, waypoint
from helpers.other_formats import zipped
from profiles import SAMPLE

AREAS = (
    airspace(b"ONE", frequencies=(118_100, 0)),
    airspace(b"TWO", 35, square(8.5) + square(12, size=3)),
    airspace(b"PACIFIC", points=square(179) + square(-180), box=(8_640_000, 32_220_000, 8_460_000, -32_220_000)),
    airspace(b"POLE", 8, [*ring((-180, 85), (0, 80), (180, 85), (180, 90), (0, 90), (-180, 90)), SEPARATOR]),
)
AIRPORTS = (
    airport(
        b"AAAA", frequencies=[frequency()] * 2, runways=[runway(bearing=90, approach=thresholds()), runway(0x6001)]
    ),
    airport(b"BB", runways=[runway(bearing=0x210)], sections=[(0, b"Cows\x0c\x0a\0"), (6, b"\xff\xd8\xff")]),
    airport(b"CCCCCC", 8),
)
POINTS = waypoint(b"A", b"Name", 1, 1400) + waypoint(b"VOR", kind=15, data=113_200, lon=179) + waypoint(lon=-179)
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
FEATURE = {"type": "Feature", "properties": _OPENAIP, "geometry": {"type": "Point", "coordinates": [8, 47]}}
OPENAIR = (SAMPLE / "airspace.txt").read_bytes() + (
    b"\nAC A\nAN WAY\nAL FL65\nAH UNL\nV W=4\nDY 47:00:00N 008:00:00E\nDY 47:30:00N 009:00:00E\n"
    b"AC Q\nAF 118.100\nV X=47:00:00N 179:59:00E\nV D=-\nDA 5,10,200\n"
)
CARD = {
    "AIRSPACE.EVD": layout.linear(*AREAS[:2]),
    "AIRPORTS.EWD": layout.airports(AIRPORTS[0]),
    "WAYPOINT.EWD": waypoint(b"AAAA", b"Name", 1, 1400) + waypoint(b"VOR", kind=15, data=113_200),
}
_DIGESTS = dict.fromkeys(CARD, "0a1b")
_STATE = {
    "version": 1,
    "altitude_offset_ft": 0,
    "written": _DIGESTS,
    "replaced": _DIGESTS,
    "unknown_origin": ["2c3d"],
    "outdated": {"AIRSPACE.EVD": ["4e5f"]},
}
BASE = {"STATE.JSN": json.dumps(_STATE).encode(), **CARD}
_DIGEST = "0a1b" * 6
INDEX = {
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
OWN = {
    "version": 1,
    "altitude_offset_ft": 0,
    "settled": _DIGESTS,
    "doubted": ["FARM"],
    "untold": [{"topic": "LOST", "item": "FARM", "message": "Gone."}],
}
RECIPE = json.dumps(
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
_LIMITS = {"lowerValue": 500, "lowerUnit": "FT", "lowerM": 152, "limits": {"top": {"value": "FL 55", "ref": "STD"}}}
_TRIANGLE = {"type": "Polygon", "coordinates": [[[8, 47], [9, 47], [9, 48], [8, 47]]]}
UNCLEAR = {
    "s.csv": unclear_files.NO_HEADER,
    "d.csv": unclear_files.DMS_COLUMNS,
    "m.txt": unclear_files.METRES,
    "z.geojson": json.dumps({"type": "Feature", "properties": _LIMITS, "geometry": _TRIANGLE}),
}
MAPPING = {
    "s.csv": {**unclear_files.NO_HEADER_MAPPING, "type": {"value": "AIRFIELD"}, "layout": 7, "far": True},
    "d.csv": {"longitude": {"column": [6, 7, 8], "side": "W"}, "name": "NOMBRE", "ident": None},
    "m.txt": {"unit": "m", "ignore": False},
    "z.geojson": {"upper": {"column": "limits.top.value", "datum": {"column": "limits.top.ref"}}},
}
COPY = {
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
ZIP = zipped({"a/b.cup": other_formats.CUP, "a/in.zip": _INNER_ZIP, "c": "Hello"})
