"""Waypoint files and routes against bytes laid out from the document."""

import shutil
import subprocess
import xml.etree.ElementTree as ET

import pytest
from qgis.core import QgsDistanceArea, QgsPointXY, QgsProcessingException

from helpers.layout import patched, saved, waypoint
from helpers.running import column, coordinates, layer, load, points, rows, run, shapes, through

TYPES = [
    *("WAYPOINT", "AIRPORT", "MAJOR AIRPORT", "SEAPLANE BASE", "AIRFIELD", "PRIVATE AIRFIELD", "ULTRALIGHT FIELD"),
    *("INTERSECTION", "HELIPORT", "TACAN", "NDB/DME", "NDB", "VOR/DME", "VORTAC", "FAN MARKER", "VOR", "REP-PT"),
    *("LFR", "UHF-NDB", "M-NDB", "M-NDB/DME", "LOM", "LMM", "LOC/SDF", "MLS/ISMLS", "OTHER NAV", "ALTITUDE CHANGE"),
]
KILOHERTZ = {**dict.fromkeys((10, 11, 17, 19, 20, 21, 22), 385), 14: 75_000, 18: 275_000}
# The document's examples: N45 59' 30" is 8278500, and 30' is 90000.
BY_HAND = bytes.fromhex("e4517e00 70a0feff ecffffff 02 04 46414354 0000 09 4361706520546f776e") + bytes(18)


def test_writes_the_documents_bytes(tmp_path):
    wkt = f"POINT(-0.5 {45 + 59 / 60 + 30 / 3600})"
    source = points({"ident": "FACT", "name": "Cape Town", "type": "MAJOR AIRPORT", "elev_ft": -20, "wkt": wkt})
    result = run("exportwaypoints", INPUT=source, OUTPUT=tmp_path / "W.EWD")
    assert (tmp_path / "W.EWD").read_bytes() == BY_HAND
    assert (result["WRITTEN"], result["SKIPPED"], result["WARNINGS"]) == (1, 0, 0)


def test_reads_the_documents_bytes(tmp_path):
    found = load("waypoints", saved(tmp_path, "w.ewd", BY_HAND))["OUTPUT"]
    assert rows(found) == [
        {"ident": "FACT", "name": "Cape Town", "type": "MAJOR AIRPORT", "elev_ft": -20, "freq_khz": None}
    ]
    assert coordinates(shapes(found)[0]) == [(-0.5, 8278500 / 180000)]


@pytest.mark.parametrize("code", range(27))
def test_each_type_has_its_data_field(tmp_path, code):
    feet = 1234 if code in (0, 1, 2, 3, 4, 5, 6, 8, 26) else None
    kilohertz = KILOHERTZ.get(code, 110_300) if 9 <= code <= 25 else None
    values = {"ident": "TEST", "name": None, "type": TYPES[code], "elev_ft": feet, "freq_khz": kilohertz}
    written, read = through("waypoints", points(values), tmp_path)
    assert (tmp_path / "OUT.EWD").read_bytes() == waypoint(kind=code, data=feet or kilohertz or 0)
    assert rows(read["OUTPUT"]) == [values]
    assert written.report == []


def test_positions_are_rounded_and_not_truncated(tmp_path):
    through("waypoints", points({"ident": "TEST", "wkt": f"POINT({-10.6 / 180000} {10.6 / 180000})"}), tmp_path)
    assert (tmp_path / "OUT.EWD").read_bytes() == waypoint(lat=11 / 180000, lon=-11 / 180000)


def test_leftovers_are_ignored_and_high_bytes_are_windows_1252(tmp_path):
    path = saved(tmp_path, "W.EWD", waypoint(b"AB", b"Z\xfcrich \x80", filler=b"X") + waypoint(kind=7, data=99))
    first, fix = rows(load("waypoints", path)["OUTPUT"])
    assert (first["ident"], first["name"]) == ("AB", "Zürich €")
    assert (fix["elev_ft"], fix["freq_khz"]) == (None, None)


def test_an_unlisted_type_is_written_back(tmp_path):
    data = waypoint(kind=200, data=-77)
    found = load("route", saved(tmp_path, "A.ERT", data))["OUTPUT"]
    assert column(found, "type") == ["200"]
    run("exportroute", INPUT=found, OUTPUT=tmp_path / "B.ERT")
    assert (tmp_path / "B.ERT").read_bytes() == data


@pytest.mark.parametrize(
    ("name", "choice", "stored"),
    [
        ("A.ERT", 0, 6288),
        ("a.ert", 0, 6288),
        ("A.RTE", 0, 5288),
        ("A.EWD", 0, 5288),
        ("A.ERT", 1, 5288),
        ("A.RTE", 2, 6288),
    ],
)
def test_altitude_offset(tmp_path, name, choice, stored):
    result = run(
        "exportroute", INPUT=points({"ident": "TEST", "elev_ft": 5288}), ALTITUDE_OFFSET=choice, OUTPUT=tmp_path / name
    )
    assert (tmp_path / name).read_bytes() == waypoint(data=stored)
    assert ("plus 1000 ft" if stored == 6288 else "offset: none") in result.log
    assert column(load("route", tmp_path / name, ALTITUDE_OFFSET=choice)["OUTPUT"], "elev_ft") == [5288]


def test_no_altitude_is_zero_with_the_offset_and_a_warning_without(tmp_path):
    source = points({"ident": "A", "elev_ft": None}, {"ident": "B", "elev_ft": -1000})
    raised = run("exportroute", INPUT=source, OUTPUT=tmp_path / "A.ERT")
    assert column(load("route", tmp_path / "A.ERT")["OUTPUT"], "elev_ft") == [None, -999]
    assert raised["WARNINGS"] == 2
    assert raised.said("warning", "1 point with no altitude", "-1000 ft", ": A.")
    written, read = through("route", source, tmp_path)
    assert column(read["OUTPUT"], "elev_ft") == [0, -1000]
    assert written.said("warning", "A |", "0 ft")


def test_what_does_not_fit_is_reported_and_never_wrapped(tmp_path):
    source = points(
        {"ident": "A", "name": "Łódź Zürich Straße Tromsø international", "elev_ft": 2**32 + 5, "freq_khz": 118000}
    )
    written, read = through("waypoints", source, tmp_path)
    assert column(read["OUTPUT"], "name") == ["Lodz Zurich Strasse Tromso"]
    assert column(read["OUTPUT"], "elev_ft") == [0]
    assert written.said("warning", "cut to 27")
    assert written.said("warning", "4294967301")
    assert written.said("warning", "118000", "left out")


def test_a_route_follows_seq_and_may_visit_a_point_twice(tmp_path):
    source = points(*({"seq": seq, "ident": ident} for seq, ident in ((10, "HOME"), (1, "HOME"), (2, "AWAY"))))
    _, read = through("route", source, tmp_path)
    assert [(row["seq"], row["ident"]) for row in rows(read["OUTPUT"])] == [(1, "HOME"), (2, "AWAY"), (3, "HOME")]


def test_a_route_with_an_unknown_order_is_refused(tmp_path):
    with pytest.raises(QgsProcessingException, match="order is unknown"):
        through("route", points({"seq": 1, "ident": "A"}, {"seq": None, "ident": "B"}), tmp_path)


def test_a_line_is_a_route_but_two_lines_are_not(tmp_path):
    line = {"name": "Trip", "wkt": "LINESTRING(8 47, 9 47.5, 10 47)"}
    _, read = through("route", layer("LineString", [line]), tmp_path)
    assert column(read["OUTPUT"], "ident") == ["WP001", "WP002", "WP003"]
    assert [coordinates(shape)[0] for shape in shapes(read["OUTPUT"])] == [(8, 47), (9, 47.5), (10, 47)]
    with pytest.raises(QgsProcessingException, match="more than one line"):
        through("route", layer("LineString", [line, line]), tmp_path)


def test_a_long_route_name_is_a_warning(tmp_path):
    result = run("exportroute", INPUT=points({"ident": "A"}), OUTPUT=tmp_path / "summer holiday.ert")
    assert result.said("warning", "8.3")


def test_legs_are_geodesic_and_split_at_the_date_line(tmp_path):
    data = waypoint(b"A", lat=0, lon=179) + waypoint(b"B", lat=0, lon=-179) + waypoint(b"C", lat=-20, lon=-150)
    legs = load("route", saved(tmp_path, "R.RTE", data))["LEGS"]
    first, second = rows(legs)
    assert (first["seq"], first["from_ident"], first["to_ident"], first["course"]) == (1, "A", "B", 90)
    assert first["dist_nm"] == pytest.approx(2 * 111_319.4908 / 1852)
    assert shapes(legs)[0].length() == pytest.approx(2)
    measure = QgsDistanceArea()
    measure.setEllipsoid("EPSG:7030")
    ends = QgsPointXY(-179, 0), QgsPointXY(-150, -20)
    assert second["dist_nm"] == pytest.approx(measure.measureLine(*ends) / 1852)
    assert second["course"] == pytest.approx(measure.bearing(*ends) * 57.29577951308232)


@pytest.mark.parametrize(
    ("offset", "damage", "cause"),
    [(13, b"\x09", "length of 9"), (20, b"\x63", "length of 99"), (0, b"\0\0\0\x80", "off the globe")],
)
def test_a_damaged_record_costs_itself_and_its_legs(tmp_path, offset, damage, cause):
    data = patched(waypoint(b"A") + waypoint(b"B") + waypoint(b"C") + waypoint(b"D"), 48 + offset, damage)
    result = load("route", saved(tmp_path, "R.RTE", data + b"cut"))
    assert column(result["OUTPUT"], "ident") == ["A", "C", "D"]
    assert column(result["LEGS"], "from_ident") == ["C"]
    assert result["SKIPPED"] == 2
    assert result.said("error", "Waypoint 2", "byte 48", cause)
    assert result.said("error", "Waypoint 5", "byte 192")


@pytest.mark.parametrize(
    ("route", "track"),
    [("mglcentral20.ert", "mglcentral20.gpx"), ("enigma-pfms.ert", "enigma.gpx"), ("enigma-gpsb.ert", "enigma.gpx")],
)
def test_real_routes_agree_with_gpsbabels_readings(real_data, route, track):
    found = load("route", real_data / "enigma" / route)["OUTPUT"]
    expected = gpx_points(real_data / "enigma" / track)
    assert column(found, "ident") == [name for name, *_ in expected]
    for shape, feet, (_, lon, lat, metres) in zip(shapes(found), column(found, "elev_ft"), expected):
        assert coordinates(shape)[0] == pytest.approx((lon, lat), abs=2 / 180000)
        assert feet == (None if metres is None else round(metres / 0.3048))


def test_real_altitude_and_frequency(real_data):
    central = {row["ident"]: row for row in rows(load("route", real_data / "enigma/mglcentral20.ert")["OUTPUT"])}
    assert central["KBDU"]["elev_ft"] == 5288
    pocket = load("route", real_data / "enigma/enigma-pfms.ert")
    assert [row["freq_khz"] for row in rows(pocket["OUTPUT"]) if row["type"] == "VOR/DME"] == [111_200]
    assert pocket.said("warning", "hertz")


def gpx_points(path):
    return [
        (
            point.findtext("{*}name"),
            float(point.get("lon")),
            float(point.get("lat")),
            point.findtext("{*}ele") and float(point.findtext("{*}ele")),
        )
        for point in ET.parse(path).iterfind(".//{*}rtept")
    ]


@pytest.mark.skipif(not shutil.which("gpsbabel"), reason="GPSBabel is not installed")
def test_gpsbabel_reads_our_route(tmp_path):
    if b"enigma" not in subprocess.check_output(["gpsbabel", "-^"]):
        pytest.skip("This GPSBabel no longer has the Enigma waypoint format")
    given = [
        ("KBDU", -105.225833, 40.039444, 5288),
        ("LOW", 35.388611, -31.328056, -240),
        ("FACT", 18.601667, -33.964806, 151),
    ]
    source = points(
        *(
            {"ident": ident, "type": "AIRPORT", "elev_ft": feet, "wkt": f"POINT({lon} {lat})"}
            for ident, lon, lat, feet in given
        )
    )
    run("exportroute", INPUT=source, OUTPUT=tmp_path / "R.ERT")
    subprocess.run(
        ["gpsbabel", "-r", "-i", "enigma", "-f", "R.ERT", "-o", "gpx", "-F", "r.gpx"], cwd=tmp_path, check=True
    )
    read = gpx_points(tmp_path / "r.gpx")
    assert [(name, round(metres / 0.3048)) for name, _, _, metres in read] == [
        (ident, feet) for ident, _, _, feet in given
    ]
    for theirs, ours in zip(read, given):
        assert theirs[1:3] == pytest.approx(ours[1:3], abs=2 / 180000)
