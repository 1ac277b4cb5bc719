"""OpenAir text to the airspaces layer."""

import re

import pytest
from pyproj import Geod
from qgis.core import QgsGeometry, QgsPointXY, QgsProcessingException

from helpers.layout import saved, waypoint
from helpers.running import column, coordinates, ground_between, load, rows, run, shapes, through

GEOD = Geod(ellps="WGS84")
TRIANGLE = "DP 47:00:00 N 008:00:00 E\nDP 47:00:00 N 009:00:00 E\nDP 48:00:00 N 008:00:00 E\n"
CENTRE = "V X=47:00:00 N 008:00:00 E\n"
NM = 1852


def record(name="TEST", shape=TRIANGLE, head="AC R"):
    return f"{head}\nAN {name}\nAL GND\nAH FL95\n{shape}"


def read(tmp_path, content, **parameters):
    return load("openair", saved(tmp_path, "airspace.txt", content), **parameters)


def outline(tmp_path, shape, **parameters):
    return shapes(read(tmp_path, record(shape=shape), **parameters)["OUTPUT"])[0]


def covers(shape, course, metres, start=(8, 47)):
    return shape.contains(QgsGeometry.fromPointXY(QgsPointXY(*GEOD.fwd(*start, course, metres)[:2])))


def radii(shape):
    """The distances from the centre of the vertices and the edges' middles, for the edges that do not end there."""
    corners = coordinates(shape)
    edges = [(a, b) for a, b in zip(corners, corners[1:]) if (8, 47) not in (a, b)]
    probes = [point for a, b in edges for point in (a, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2))]
    return [GEOD.inv(8, 47, *point)[2] for point in probes]


SAMPLE = "* Fictional\n" + record("Zürich Süd") + "\n" + record("Ring", CENTRE + "DC 2\n", "AC D")


@pytest.mark.parametrize(
    "content",
    [
        *(SAMPLE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(SAMPLE.replace("\n", end) for end in ("\r\n", "\r", "\n\n", " \t\n")),
        SAMPLE.replace(" ", "\t"),
        SAMPLE.lower().replace("zürich süd", "Zürich Süd").replace("ring", "Ring"),
        SAMPLE.rstrip(),
    ],
    ids=range(11),
)
def test_the_same_airspaces_however_the_file_was_saved(tmp_path, content):
    clean, other = read(tmp_path, SAMPLE)["OUTPUT"], read(tmp_path, content)["OUTPUT"]
    assert column(clean, "name") == ["Zürich Süd", "Ring"]
    assert rows(other) == rows(clean)
    assert list(map(coordinates, shapes(other))) == list(map(coordinates, shapes(clean)))


@pytest.mark.parametrize(
    ("text", "lon", "lat"),
    [
        ("45:15:31 N 13:55:08E", 13 + 55 / 60 + 8 / 3600, 45 + 15 / 60 + 31 / 3600),
        ("45:15.531N 013:30.5 W", -13 - 30.5 / 60, 45 + 15.531 / 60),
        ("54:08:31.N 013:00:00.E*corner", 13, 54 + 8 / 60 + 31 / 3600),
        ("42:32:60.0N 013:60:00 E", 14, 42.55),
        ("S 42:30:00, E 013:00:00", 13, -42.5),
    ],
)
def test_positions(tmp_path, text, lon, lat):
    corners = coordinates(outline(tmp_path, f"DP {text}\n" + TRIANGLE.partition("\n")[2]))
    assert corners[0] == pytest.approx((lon, lat), abs=0.51 / 180000, rel=0)


@pytest.mark.parametrize("tolerance", [1, 10, 100])
@pytest.mark.parametrize("miles", [0.5, 5, 400])
def test_circles_stay_within_the_tolerance(tmp_path, miles, tolerance):
    distances = radii(outline(tmp_path, f"{CENTRE}DC {miles}", TOLERANCE=tolerance))
    assert max(abs(distance - miles * NM) for distance in distances) <= tolerance


def position(course, metres):
    lon, lat, _ = GEOD.fwd(8, 47, course, metres)
    return f"{int(lat)}:{lat % 1 * 60:.6f} N {int(lon)}:{lon % 1 * 60:.6f} E"


@pytest.mark.parametrize("arc", ["DA 10,350,80", f"DB {position(350, 10 * NM)} , {position(80, 10 * NM)}"])
@pytest.mark.parametrize("direction", ["", "V D=+\n", "V D=-\n"])
def test_arcs_take_their_side(tmp_path, arc, direction):
    shape = outline(tmp_path, f"{CENTRE}{direction}DP 47:00:00 N 008:00:00 E\n{arc}\n")
    clockwise = "-" not in direction
    assert [covers(shape, course, 9 * NM) for course in (355, 75, 85, 200, 345)] == [clockwise] * 2 + [
        not clockwise
    ] * 3
    assert max(abs(distance - 10 * NM) for distance in radii(shape)) <= 10


def test_a_direction_does_not_leak_into_the_next_airspace(tmp_path):
    sector = f"{CENTRE}DP 47:00:00 N 008:00:00 E\nDA 10,0,90\n"
    first, second = shapes(read(tmp_path, record(shape="V D=-\n" + sector) + record(shape=sector))["OUTPUT"])
    assert (covers(first, 45, NM), covers(second, 45, NM)) == (False, True)


def test_an_arc_with_different_radii_passes_through_both_ends(tmp_path):
    result = read(tmp_path, record(shape=f"{CENTRE}DB {position(0, 9000)}, {position(200, 9150)}\n"))
    shape = shapes(result["OUTPUT"])[0]
    assert (shape.isGeosValid(), result.report) == (True, [])
    for end in (GEOD.fwd(8, 47, 0, 9000), GEOD.fwd(8, 47, 200, 9150)):
        assert min(GEOD.inv(*end[:2], *corner)[2] for corner in coordinates(shape)) < 0.5


def test_an_airway_has_its_width_round_the_geodesic(tmp_path):
    shape = outline(
        tmp_path, "V W=10\nDY 47:00:00 N 008:00:00 E\nDY 47:00:00 N 014:00:00 E\nDY 49:00:00 N 014:00:00 E\n"
    )
    course, _, length = GEOD.inv(8, 47, 14, 47)
    *middle, back = GEOD.fwd(8, 47, course, length * 0.4)
    for start, side in ((middle, back + 90), (middle, back - 90), ((14, 47), 135)):
        assert (covers(shape, side, 5 * NM - 10, start), covers(shape, side, 5 * NM + 10, start)) == (True, False)


def test_extended_commands_pens_and_unknown_commands(tmp_path):
    extended = "AC D\nAY CTR\nAF 118.005\nAG Tower\nAX 7000\nAI X1\n"
    extended += "AA 2026-01-01T08:00Z/2026-01-01T10:00Z\nAA NONE\nAT 1N 1E\nZZ top"
    result = read(tmp_path, "AC R\nSP 0,1,0,0,255\nSB -1,-1,-1\n" + record(head=extended))
    assert {name: value for name, value in rows(result["OUTPUT"])[0].items() if value is not None} == {
        "name": "TEST",
        "icao": "X1",
        "level": "B",
        "type": "CTR",
        "class": "D",
        "lower": "GND",
        "upper": "FL95",
        "lower_ft": 0,
        "upper_ft": 9500,
        "freq1_mhz": 118.005,
        "comm_name": "Tower",
        "exception": "Squawk 7000",
        "times": "2026-01-01T08:00Z/2026-01-01T10:00Z; by announcement",
    }
    assert (result["WRITTEN"], result["SKIPPED"], len(result.report)) == (1, 0, 1)
    assert result.said("warning", "ZZ top", "line 13")


@pytest.mark.parametrize(
    ("head", "name", "expected"),
    [
        ("AC Q", "X", ("DANGER", None)),
        ("AC D", "X", ("CTR", "D")),
        ("AC D", "TMA X", ("TMA", "D")),
        ("AC C", "X CTA 2", ("CTA", "C")),
        ("AC CTR", "X", ("CTR", None)),
        ("AC W", "X", ("ALERT", None)),
        ("AC G", "D005A X", ("DANGER", None)),
        ("AC UNC\nAY P", "X", ("PROHIBITED", None)),
        ("AC E\nAY TMZ", "X", ("CTA", "E")),
        ("AC R\nAY GSEC", "X", ("RESTRICTED", None)),
        ("AC R\nAY TRA", "X", ("TRA", None)),
    ],
)
def test_type_and_class(tmp_path, head, name, expected):
    row = rows(read(tmp_path, record(name, head=head))["OUTPUT"])[0]
    assert (row["type"], row["class"]) == expected


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (TRIANGLE.partition("\n")[2], "only two points"),
        (f"{CENTRE}DC 1\nDC 2\n", "two circles"),
        ("V X=47:99:00N 008:00:00E\nDC 1\n", "no readable position"),
        (TRIANGLE.replace("48:00", "48:75"), "no readable position"),
        (f"{CENTRE}DC 1e9\n", "limit of 5,000"),
        ("", "no points"),
    ],
)
def test_a_bad_record_costs_itself_alone(tmp_path, shape, cause):
    result = read(tmp_path, record("A", CENTRE + "DC 1\n") + "\n" + record("BAD", shape) + record("C"))
    assert (column(result["OUTPUT"], "name"), result["SKIPPED"]) == (["A", "C"], 1)
    assert result.said("error", "BAD | line 8", cause)


def test_a_circle_round_the_pole_and_one_across_the_date_line(tmp_path):
    assert outline(tmp_path, "V X=89:50:00 S 000:00:00 E\nDC 60").contains(
        QgsGeometry.fromWkt("MULTIPOINT(179 -89.5, 0 -89.99)")
    )
    assert outline(tmp_path, "V X=00:00:00 N 180:00:00 E\nDC 60").area() == pytest.approx(3.15, abs=0.02)


@pytest.mark.parametrize(
    ("content", "cause"),
    [("Dear pilot,\n", "no OpenAir airspace"), (waypoint(), "importwaypoints"), (b"\0\1\2\0\0" * 9, "not a text file")],
)
def test_other_files_are_refused(tmp_path, content, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("name", "count", "two_points"),
    [
        ("uk_asselect.txt", 959, 0),
        ("cz_xcsoar.txt", 270, 0),
        ("de_daec_2026.txt", 678, 0),
        ("si_naviter_extended.openair", 58, 0),
        ("ch_shv.txt", 334, 19),
        ("au_xcsoar.txt", 662, 1),
    ],
)
def test_real_files(real_data, tmp_path, name, count, two_points):
    result = load("openair", real_data / "openair" / name)
    assert (result["WRITTEN"], result["SKIPPED"]) == (count - two_points, two_points), result.messages("error")
    assert all("two points" in message for message in result.messages("error"))
    assert name != "au_xcsoar.txt" or result.said("error", "D738")
    written, back = through("airspace", result["OUTPUT"], tmp_path, TILED=False)
    assert (written["SKIPPED"], back["WRITTEN"]) == (0, result["WRITTEN"])
    for before, after in zip(shapes(result["OUTPUT"]), shapes(back["OUTPUT"])):
        assert ground_between(before, after) == 0
    for before, after in zip(rows(result["OUTPUT"]), rows(back["OUTPUT"])):
        storable = {key: value for key, value in before.items() if str(value).isascii() and len(str(value)) <= 255}
        assert storable.items() <= after.items()
    for tiled in (False, True):
        assert (
            run("check", INPUT=through("airspace", result["OUTPUT"], tmp_path, TILED=tiled)[0]["OUTPUT"])["ERRORS"] == 0
        )


def test_the_uk_files_danger_areas(real_data):
    found = rows(load("openair", real_data / "openair/uk_asselect.txt")["OUTPUT"])
    dangers = [
        row["name"] for row in found if row["type"] == "DANGER" and re.search("Class [FG]", row["exception"] or "")
    ]
    assert sum(" DZ" in name for name in dangers) == 2  # Parachute drop zones.
    assert len(dangers) == 55 + 2
