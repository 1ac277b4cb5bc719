"""Airports files against bytes laid out from the document."""

import pytest
from qgis.core import QgsProcessingException

from helpers.layout import airport, airports, frequency, i32, patched, runway, saved, thresholds, waypoint
from helpers.running import column, coordinates, layer, load, points, rows, run, shapes, through

BY_HAND = bytes.fromhex(
    "18000000"  # the index ends at 24
    "02 04 464143540000 18000000 905f0100 e040fdff"  # type 2, FACT, record at 24, N0.5, W1
    "65000000 8a000000 9700 01 01 01"  # runways at 101, sections at 138, 151 ft, one of each
    "04000000"  # the frequency, 4 behind the fixed part
    "20100a07 03 54575200 05 546f776572" + "00" * 45 + "44000000"  # the runway, 68 behind the fixed part
    "0c20 b80b 6400 7800 03 5441520000000000"  # 12L/30R, 3000 x 100 ft, bearing 120, TAR
    "905f0100 e040fdff 7cfc 1806 9600 feff"  # the threshold; -900 and +1560 units; 150 and -2 ft
    "90000000 0000"  # a text section at 144
    "35 7f 0c0a 42 0c0a 00"
)
AIRPORT = {"ident": "FACT", "name": None, "type": "MAJOR AIRPORT", "elev_ft": 151}
RUNWAY = {"airport": "FACT", "runway": "12L/30R", "length_ft": 3000, "width_ft": 100, "surface": "TAR"}
APPROACH = {"bearing": 120, "elev1_ft": 150, "elev2_ft": -2, "ils_data": None}
FREQUENCY = {"airport": "FACT", "type": "TWR", "freq_mhz": 118.1, "remark": "Tower"}
SECTION = {"airport": "FACT", "type": 0, "text": "5°\nB", "data": None}
ENDS = [(-1, 0.5), (-178_440 / 180_000, 89_100 / 180_000)]
LINE = "LINESTRING(8 47, 8.01 47)"


def with_runways(tmp_path, *runways, elevation=1400):
    source = points({"ident": "TEST", "type": "AIRPORT", "elev_ft": elevation})
    table = layer("LineString", [{"airport": "TEST", "runway": "09/27", **values} for values in runways])
    return through("airports", source, tmp_path, RUNWAYS=table)


def test_writes_the_documents_bytes(tmp_path):
    line = f"LINESTRING({', '.join(f'{x} {y}' for x, y in ENDS)})"
    result = run(
        "exportairports",
        INPUT=points({**AIRPORT, "wkt": "POINT(-1 0.5)"}),
        RUNWAYS=layer("LineString", [{**RUNWAY, **APPROACH, "wkt": line}]),
        FREQUENCIES=layer("None", [FREQUENCY]),
        SECTIONS=layer("None", [SECTION]),
        OUTPUT=tmp_path / "A.EWD",
    )
    assert (tmp_path / "A.EWD").read_bytes().hex(" ", -4) == BY_HAND.hex(" ", -4)
    assert result.report == []


def test_reads_the_documents_bytes(tmp_path):
    result = load("airports", saved(tmp_path, "a.ewd", BY_HAND))
    assert rows(result["OUTPUT"]) == [AIRPORT]
    assert rows(result["RUNWAYS"]) == [{**RUNWAY, **APPROACH}]
    assert rows(result["FREQUENCIES"]) == [FREQUENCY]
    assert rows(result["SECTIONS"]) == [SECTION]
    assert coordinates(shapes(result["RUNWAYS"])[0]) == ENDS


def test_the_index_is_sorted_by_bytes(tmp_path):
    source = points(*({"ident": ident, "type": "AIRPORT", "elev_ft": 1400} for ident in ("a", "DE", "ABC", "AB", "1Z")))
    through("airports", source, tmp_path)
    assert (tmp_path / "OUT.EWD").read_bytes() == airports(*map(airport, (b"1Z", b"AB", b"ABC", b"DE", b"a")))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(("12/30", 0x000C), ("36/18", 0x0024), ("12L/30R", 0x200C), ("30R/12L", 0x301E), ("12W/30W", 0x700C)),
        *(
            ("H1", 0x6001),
            ("H4095", 0x6FFF),
            ("N/S", 0x8000),
            ("NE/SW", 0x8001),
            ("NW/SE", 0x8007),
            ("code 4108", 0x100C),
        ),
    ],
)
def test_every_kind_of_designation(tmp_path, text, code):
    _, read = with_runways(tmp_path, {"runway": text, "length_ft": 3000, "width_ft": 60, "surface": "GRASS"})
    assert (tmp_path / "OUT.EWD").read_bytes() == airports(airport(runways=[runway(code)]))
    assert column(read["RUNWAYS"], "runway") == [text]
    assert shapes(read["RUNWAYS"])[0].isNull()


@pytest.mark.parametrize("options", [{"pointer": "H"}, {"type_first": True}, {}])
def test_other_readings_that_the_file_tells_apart(tmp_path, options):
    short = frequency(remark=b"Hi")[:12]
    entry = airport(
        frequencies=[short, frequency(121_700_000)],
        runways=[runway(), runway(18)],
        sections=[(0, b"A\r\nB\x01C"), (6, b"\xff\xd8\xff")],
    )
    result = load("airports", saved(tmp_path, "A.EWD", airports(entry, airport(b"Z"), **options)))
    assert [(row["freq_mhz"], row["remark"]) for row in rows(result["FREQUENCIES"])] == [(118.1, "Hi"), (121.7, None)]
    assert column(result["RUNWAYS"], "runway") == ["09/27", "18/36"]
    assert [(row["text"], row["data"]) for row in rows(result["SECTIONS"])] == [("A\nB", None), (None, b"\xff\xd8\xff")]
    assert result.report == []


def test_a_pointer_is_ignored_where_its_count_is_zero(tmp_path):
    result = load("airports", saved(tmp_path, "A.EWD", patched(airports(airport()), 24, i32(-1, 2**30))))
    assert (result["WRITTEN"], result.report) == (1, [])


def test_ils_bytes_and_all_sections_pass_through(tmp_path):
    sections = [(0, b"Text\x0c\x0a\0"), *((kind, bytes([0, kind, 255, 0])) for kind in range(1, 8))]
    data = airports(airport(runways=[runway(bearing=0x200 | 91, approach=bytes(range(16)))], sections=sections))
    found = load("airports", saved(tmp_path, "A.EWD", data))
    assert [(row["bearing"], row["ils_data"]) for row in rows(found["RUNWAYS"])] == [(91, bytes(range(16)).hex())]
    assert column(found["SECTIONS"], "data")[1:] == [data for _, data in sections[1:]]
    through("airports", found["OUTPUT"], tmp_path, RUNWAYS=found["RUNWAYS"], SECTIONS=found["SECTIONS"])
    assert (tmp_path / "OUT.EWD").read_bytes() == data
    with pytest.raises(QgsProcessingException, match="GeoPackage"):
        load("airports", tmp_path / "A.EWD", SECTIONS=tmp_path / "s.dbf")


def test_text_is_wrapped_at_40_characters(tmp_path):
    text = "Circuit to the north at 2400 ft, and never over the village"
    through(
        "airports",
        points({"ident": "TEST"}),
        tmp_path,
        SECTIONS=layer("None", [{"airport": "TEST", "type": 0, "text": text}]),
    )
    assert (
        (tmp_path / "OUT.EWD")
        .read_bytes()
        .endswith(b"Circuit to the north at 2400 ft, and\x0c\x0anever over the village\x0c\x0a\0")
    )


def test_a_bearing_field_decides_and_null_keeps_the_thresholds(tmp_path):
    ends = {"elev1_ft": 1400, "elev2_ft": 1410, "length_ft": 3000, "width_ft": 60, "surface": "GRASS", "wkt": LINE}
    with_runways(tmp_path, {"bearing": 91, **ends}, {"bearing": None, **ends})
    expected = [runway(bearing=bearing, approach=thresholds()) for bearing in (91, 0xFFFF)]
    assert (tmp_path / "OUT.EWD").read_bytes() == airports(airport(runways=expected))


def test_without_the_field_the_bearing_is_computed(tmp_path):
    written, read = with_runways(
        tmp_path,
        {"wkt": LINE},
        {"runway": "27/09", "wkt": LINE},
        {"runway": "03/21", "wkt": "LINESTRING(8 47, 8.01 47.01)"},
    )
    assert column(read["RUNWAYS"], "bearing") == [90, None, 34]
    assert column(read["RUNWAYS"], "elev2_ft") == [1400] * 3
    assert written.said("warning", "took the airport's, 1400 ft")
    assert written.said("warning", "27/09", "their order")


def test_no_guidance_without_any_elevation(tmp_path):
    written, read = with_runways(tmp_path, {"bearing": 90, "wkt": LINE}, elevation=None)
    assert column(read["RUNWAYS"], "bearing") == [None]
    assert written.said("warning", "no GPS approach guidance")


@pytest.mark.parametrize("line", ["LINESTRING(8 47, 8.183 47)", "LINESTRING(179.999 47, -179.999 47)"])
def test_a_second_threshold_never_wraps(tmp_path, line):
    written, _ = with_runways(tmp_path, {"length_ft": 70_000, "wkt": line})
    assert (tmp_path / "OUT.EWD").read_bytes() == airports(airport(runways=[runway(length=0, width=0, surface=b"")]))
    assert written.said("warning", "16-bit")
    assert written.said("warning", "70000")


def test_more_than_255_parts_are_reported(tmp_path):
    written, read = with_runways(tmp_path, *({"runway": f"H{number}"} for number in range(1, 258)))
    assert read["RUNWAYS"].featureCount() == 255
    assert len(written.messages("error")) == 2


def test_names_are_joined_by_identifier_and_not_taken_from_navaids(tmp_path):
    names = waypoint(b"AAA", b"Beacon", kind=11) + waypoint(b"AAA", b"Far", 1, lat=10) + waypoint(b"AAA", b"Field", 1)
    path = saved(tmp_path, "A.EWD", airports(airport(b"AAA"), airport(b"BBB")))
    result = load("airports", path, WAYPOINTS=saved(tmp_path, "W.EWD", names))
    assert column(result["OUTPUT"], "name") == ["Field", None]
    assert result.said("warning", "BBB", "no name")


def test_a_damaged_file_gives_what_is_whole(tmp_path):
    data = airports(*(airport(ident, frequencies=[frequency()], runways=[runway()]) for ident in (b"A", b"B", b"C")))
    result = load("airports", saved(tmp_path, "A.EWD", patched(data, 32, i32(10**6))[:-5]))
    assert column(result["OUTPUT"], "ident") == ["A", "C"]
    assert column(result["RUNWAYS"], "airport") == ["A"]
    assert result["SKIPPED"] == 1
    assert result.said("error", "B |", "Airport 2", "byte 24")
    assert result.said("error", "C |", "runway 1 of 1", f"byte {len(data) - 33}")


@pytest.mark.parametrize("stated", [4, 24, 7, 10**9])
def test_a_wrong_index_size_hides_no_airport(tmp_path, stated):
    result = load(
        "airports", saved(tmp_path, "AIRPORTS.EWD", patched(airports(airport(b"A"), airport(b"B")), 0, i32(stated)))
    )
    assert column(result["OUTPUT"], "ident") == ["A", "B"]
    assert result.said("error", "index")
