"""Each fault is planted in a sound file, and `check` must name it and its place."""

import pytest

from helpers import layout
from helpers.layout import SEPARATOR, airport, airspace, i32, patched, runway, saved, square, thresholds, waypoint
from helpers.running import rows, run, shapes

FIRST, SECOND = airspace(b"ONE"), airspace(b"TWO")
SOUND = layout.linear(FIRST, SECOND)
SECOND_AT = len(SOUND) // 2
# N47 to N48 and E8 to E9 are in these tiles, with their margins.
TILES = (126, 127, 162, 163)
TILED = layout.tiled(dict.fromkeys(TILES, (FIRST,)))
BOW_TIE = [*layout.ring((8, 47), (9, 48), (9, 47), (8, 48), (8, 47)), SEPARATOR]

GUIDED = runway(bearing=90, approach=thresholds())
FIELDS = layout.airports(airport(b"AAAA", runways=[GUIDED]), airport(b"BBBB", frequencies=[layout.frequency()]))
RECORD_AT = 4 + 2 * 20
POINTS = waypoint(b"AAAA", kind=1, data=1400) + waypoint(b"BBBB", kind=1, data=1400)


def second(**values):
    return layout.linear(FIRST, airspace(b"TWO", **values))


def with_runway(**values):
    return layout.airports(airport(b"AAAA", runways=[runway(**values)]))


def by_words(cases):
    return pytest.mark.parametrize(
        ("data", "severity", "item", "byte", "words"), cases, ids=[case[-1] for case in cases]
    )


def assert_named(path, severity, item, byte, words):
    result = run("check", INPUT=path)
    assert result.said(severity, f"{item}", f"| byte {byte} |", words), result.report
    assert bool(result["ERRORS"]) == (severity == "error") == ("NOT sound" in result["VERDICT"])
    assert result["VERDICT"] in result.log


@pytest.mark.parametrize(
    ("name", "data"),
    [("A.EVD", SOUND), ("A.EVD", TILED), ("A.EWD", FIELDS), ("A.EWD", POINTS), ("A.ERT", POINTS)],
    ids=["linear", "tiled", "airports", "waypoints", "route"],
)
def test_the_sound_files_are_sound(tmp_path, name, data):
    result = run("check", INPUT=saved(tmp_path, name, data))
    assert (result["ERRORS"], result["WARNINGS"], result.report) == (0, 0, [])
    assert f"with {1 if data is TILED else 2} readable record" in result.log


@by_words(
    [
        (patched(SOUND, 20, i32(10**6)), "error", "ONE", 0, "next airspace that leads outside the file"),
        (patched(SOUND, SECOND_AT + 24, i32(-8)), "error", "TWO", SECOND_AT, "points that leads outside the file"),
        (patched(SOUND, SECOND_AT + 20, i32(SECOND_AT)), "error", "TWO", SECOND_AT, "in a loop"),
        (patched(SOUND, 20, i32(0)), "error", "TWO", SECOND_AT, "No pointer leads to"),
        (patched(TILED, 4 + 4 * 126, i32(10**6)), "error", "tile 126", 4 + 4 * 126, "outside the file's records"),
        (second(box=[*map(layout.units, (48, 8, 47, 8.9))]), "error", "TWO", SECOND_AT, "box does not hold"),
        (layout.tiled(dict.fromkeys(TILES[:3], (FIRST,))), "error", "ONE", 2596, "missing from tile 163 (N50 E10)"),
        (second(points=square()[:-1]), "error", "TWO", SECOND_AT, "behind its last ring is missing"),
        (second(points=square()[:-1] + square(west=12)), "error", "TWO", SECOND_AT, "separator between two is missing"),
        (second(points=BOW_TIE), "error", "TWO", SECOND_AT, "ring crosses"),
        (second(points=[*square()[:4], SEPARATOR]), "warning", "TWO", SECOND_AT, "ring is open"),
        (second(kind=20), "warning", "TWO", SECOND_AT, "type 20 is an unknown code"),
        (second(upper=15), "warning", "TWO", SECOND_AT, "unknown altitude code 7"),
        (second(lower=100 * 8 + 3), "warning", "TWO", SECOND_AT, "FL100, is above the upper limit, FL95"),
        (second(frequencies=(118, 0)), "warning", "TWO", SECOND_AT, "118 kHz is outside"),
    ]
)
def test_airspace_faults(tmp_path, data, severity, item, byte, words):
    assert_named(saved(tmp_path, "AIRSPACE.EVD", data), severity, item, byte, words)


@by_words(
    [
        (layout.airports(airport(b"BBBB"), airport(b"AAAA")), "error", "AAAA", 24, "out of order"),
        (layout.airports(airport(b"AAAA"), airport(b"AAAA")), "error", "AAAA", 24, "twice"),
        (patched(FIELDS, 24 + 8, i32(RECORD_AT)), "error", "BBBB", RECORD_AT, "overlaps the record of AAAA"),
        (patched(FIELDS, 24 + 8, i32(10**6)), "error", "BBBB", 24, "outside the file's records"),
        (patched(FIELDS, RECORD_AT, i32(10**6)), "error", "AAAA", 10**6, "leaves the file"),
        (with_runway(bearing=90), "error", "AAAA", 4, "not two thresholds"),
        (with_runway(bearing=400, approach=thresholds()), "error", "AAAA", 4, "no direction"),
        (with_runway(bearing=270, approach=thresholds()), "warning", "AAAA", 4, "270, which disagrees"),
        (with_runway(bearing=90, approach=thresholds(lat=48)), "warning", "AAAA", 4, "far from its airport: 111 km"),
        (with_runway(code=40), "warning", "AAAA", 4, "0x0028 is an unknown code"),
    ]
)
def test_airport_faults(tmp_path, data, severity, item, byte, words):
    assert_named(saved(tmp_path, "AIRPORTS.EWD", data), severity, item, byte, words)


@by_words(
    [
        (POINTS + b"\0", "error", "waypoint 3", 96, "no multiple of 48"),
        (patched(POINTS, 48 + 13, b"\7"), "error", "BBBB", 48, "identifier a length of 7"),
        (patched(POINTS, 48 + 20, b"\x1c"), "error", "BBBB", 48, "name a length of 28"),
        (POINTS + waypoint(lat=91), "error", "TEST", 96, "off the globe"),
        (POINTS + waypoint(kind=15, data=385), "warning", "TEST", 96, "outside the band of VOR"),
        (POINTS + waypoint(kind=15, data=113_200_000), "warning", "TEST", 96, "would fit as hertz"),
        (POINTS + waypoint(kind=99), "warning", "TEST", 96, "99 is an unknown code"),
    ]
)
def test_waypoint_faults(tmp_path, data, severity, item, byte, words):
    assert_named(saved(tmp_path, "WAYPOINT.EWD", data), severity, item, byte, words)


@pytest.mark.parametrize(
    ("points", "severity", "words"),
    [
        (POINTS[:48], "error", ("BBBB | AIRPORTS.EWD, byte 24", "has no waypoint")),
        (POINTS[:48] + waypoint(b"BBBB", kind=15), "error", ("BBBB", "has no waypoint")),
        (POINTS.replace(i32(1400), i32(2400)), "warning", ("AAAA | AIRPORTS.EWD, byte 4", "2 airport(s)", "1000 ft")),
        (POINTS + b"\0", "error", ("waypoint.ewd, byte 96",)),
        (SOUND, "error", ("waypoint.ewd", "but it is an airspace file")),
    ],
    ids=["no waypoint", "only a navaid", "offset", "damage", "wrong kind"],
)
def test_folder_faults(tmp_path, points, severity, words):
    saved(tmp_path, "AIRPORTS.EWD", FIELDS)
    saved(tmp_path, "waypoint.ewd", POINTS)
    assert run("check", INPUT=tmp_path).report == []
    saved(tmp_path, "waypoint.ewd", points)
    assert run("check", INPUT=tmp_path).said(severity, *words)


@pytest.mark.parametrize("data", [TILED, layout.linear(FIRST)], ids=["tiled", "linear"])
def test_the_tile_grid(tmp_path, data):
    grid = run("check", INPUT=saved(tmp_path, "A.EVD", data), TILES="memory:")["TILES"]
    filled = {row["tile"]: (row["airspaces"], row["bytes"]) for row in rows(grid) if row["airspaces"]}
    assert filled == dict.fromkeys(TILES, (1, SECOND_AT))
    assert grid.featureCount() == 648
    assert shapes(grid)[163].boundingBox().toString(0) == "10,40 : 20,50"


@pytest.mark.parametrize("tiled", [True, False])
def test_every_export_of_real_airspace_is_sound(tmp_path, real_data, tiled):
    polygons = [str(path) for path in real_data.glob("polygons/*.geojson") if "_apt" not in path.name]
    texts = [run("importopenair", INPUT=path, OUTPUT="memory:")["OUTPUT"] for path in real_data.glob("openair/*")]
    assert (len(polygons), len(texts)) == (5, 6)
    run("exportcard", AIRSPACE=polygons + texts, TILED=tiled, OUTPUT=tmp_path)
    assert run("check", INPUT=tmp_path).messages("error") == []


def test_every_export_of_real_points_is_sound(tmp_path, real_data):
    tables = real_data / "ourairports"
    run(
        "exportcard",
        AIRPORTS=tables / "airports.csv",
        RUNWAYS=tables / "runways.csv",
        FREQUENCIES=tables / "airport-frequencies.csv",
        WAYPOINTS=[str(tables / "navaids.csv")],
        OUTPUT=tmp_path / "world",
    )
    run("exportcard", AIRPORTS=real_data / "polygons/openaip_de_apt.geojson", OUTPUT=tmp_path / "germany")
    for path in real_data.glob("enigma/*.ert"):
        run("exportroute", INPUT=f"enigma://{path}", OUTPUT=tmp_path / "germany" / path.name)
    assert [run("check", INPUT=tmp_path / card).messages("error") for card in ("world", "germany")] == [[], []]
