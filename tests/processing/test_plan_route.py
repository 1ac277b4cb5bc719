"""Typed routes. Distances along the equator and a meridian follow from WGS 84's two figures."""

import math

import pytest
from qgis.core import QgsProcessingException

from helpers import layout
from helpers.layout import SEPARATOR, airspace, ring, saved, square, units, waypoint
from helpers.running import column, rows, run
from helpers.stored import AIRPORT, VOR, WAYPOINT, all_files, stored_points

RADIUS, FLATTENING = 6_378_137, 1 / 298.257223563
DEGREE = math.radians(RADIUS) / 1852  # Nautical miles, on the equator.
AMSL, AGL, LEVEL = 1, 2, 3


def north_of_equator(degrees):
    """Nautical miles along a meridian, summed over its curvature."""
    squared, step = FLATTENING * (2 - FLATTENING), math.radians(degrees) / 1000
    radii = (RADIUS * (1 - squared) / (1 - squared * math.sin((at + 0.5) * step) ** 2) ** 1.5 for at in range(1000))
    return sum(radii) * step / 1852


@pytest.fixture
def card(tmp_path):
    points = [
        waypoint(b"WEST", b"Westfield", AIRPORT, 400, lat=0, lon=10),
        waypoint(b"EAST", b"Eastfield", WAYPOINT, 700, lat=0, lon=14),
        waypoint(b"TWIN", b"Far", VOR, 112_000, lat=40, lon=60),
        waypoint(b"TWIN", b"Near", VOR, 113_250, lat=2, lon=14),
        waypoint(b"TWIN", b"Farther", VOR, 114_000, lat=-50, lon=-60),
    ]
    saved(tmp_path, "card/WAYPOINT.EWD", b"".join(points))
    field = layout.airport(b"WEST", lat=0, lon=10, elevation=400, frequencies=[layout.frequency(118_105_000)])
    saved(tmp_path, "card/AIRPORTS.EWD", layout.airports(field))
    horseshoe = ring(
        (12, -1), (12.25, -1), (12.25, 0.5), (12.75, 0.5), (12.75, -1), (13, -1), (13, 1), (12, 1), (12, -1)
    )
    both_sides, box = square(179, -0.5) + square(-180, -0.5), tuple(map(units, (0.5, 179, -0.5, -179)))
    areas = (
        airspace(b"CORNER", 36, square(13.5, -0.5), upper=1000 * 8 + AGL),
        airspace(b"HORSESHOE", 11, [*horseshoe, SEPARATOR], upper=195 * 8 + LEVEL, lower=100 * 8 + LEVEL),
        airspace(b"HOME <CTR>", 7, square(9.5, -0.5), upper=2500 * 8 + AMSL, frequencies=(118_105, 0)),
        airspace(b"BESIDE", 33, square(11, 0.01)),
        airspace(b"PACIFIC", 33, both_sides, box=box),
    )
    saved(tmp_path, "card/AIRSPACE.EVD", layout.linear(*areas))
    return tmp_path / "card"


def plan(card, route, name="OUT.ERT", **parameters):
    return run(
        "planroute", CARD=card, ROUTE=route, OUTPUT=card / name, LEGS="memory:", CROSSINGS="memory:", **parameters
    )


def legs(result):
    return [(row["course"], row["dist_nm"]) for row in rows(result["LEGS"])]


def crossings(result):
    return [(row["name"], row["enter_nm"], row["leave_nm"]) for row in rows(result["CROSSINGS"])]


def about(expected):
    return [pytest.approx(row, abs=0.002) for row in expected]


def test_the_file_has_the_cards_points_and_typed_positions(card):
    plan(card, "west DCT 0030S01130W east, TWIN", ALTITUDE="4500 ft")
    assert [(point.ident, *point[2:]) for point in stored_points(card / "OUT.ERT")] == [
        ("WEST", AIRPORT, 1400, 0, units(10)),
        ("WP1", WAYPOINT, 5500, units(-0.5), units(-11.5)),
        ("EAST", WAYPOINT, 1700, 0, units(14)),
        ("TWIN", VOR, 113_250, units(2), units(14)),
    ]
    assert run("check", INPUT=card / "OUT.ERT")["ERRORS"] == 0


def test_a_cards_own_offset_is_not_added_twice(card):
    saved(card, "WAYPOINT.EWD", waypoint(b"WEST", b"", AIRPORT, 1400, 0, 10) + waypoint(b"EAST", b"", 0, 1700, 0, 14))
    for name, expected in (("A.ERT", [1400, 1700]), ("A.RTE", [400, 700])):
        plan(card, "WEST EAST", name)
        assert [point.data for point in stored_points(card / name)] == expected


def test_legs_and_crossings(card):
    result = plan(card, "WEST EAST TWIN")
    assert legs(result) == about([(90, 4 * DEGREE), (0, north_of_equator(2))])
    assert crossings(result) == about(
        [
            ("HOME <CTR>", 0, 0.5 * DEGREE),
            ("HORSESHOE", 2 * DEGREE, 2.25 * DEGREE),
            ("HORSESHOE", 2.75 * DEGREE, 3 * DEGREE),
            ("CORNER", 3.5 * DEGREE, 4 * DEGREE + north_of_equator(0.5)),
        ]
    )
    first = rows(result["CROSSINGS"])[0]
    assert [first[name] for name in ("type", "lower", "upper", "freq_mhz")] == ["CTR", "SFC", "2500 ft AMSL", 118.105]


def test_a_published_geodesic(card):
    """Flinders Peak to Buninyong, the worked example of Australia's geodetic manual."""
    ((course, miles),) = legs(plan(card, "375703.72S 1442529.52E 373910.16S 1435535.38E"))
    assert (course, miles) == pytest.approx((306 + 52 / 60 + 5.37 / 3600, 54_972.271 / 1852), abs=0.002)


def test_a_long_leg_crosses_what_lies_on_its_great_circle(card):
    """On a sphere, the leg's middle is at atan(tan 60 / cos 20), 61.52 degrees north."""
    areas = airspace(b"ON THE ARC", points=square(19.5, 61)), airspace(b"ON THE PARALLEL", points=square(19.5, 59.5))
    saved(card, "AIRSPACE.EVD", layout.linear(*areas))
    assert column(plan(card, "6000N00000E 6000N04000E")["CROSSINGS"], "name") == ["ON THE ARC"]


@pytest.mark.parametrize(("route", "course"), [("0000N17800E 0000N17800W", 90), ("0000N17800W 0000N17800E", 270)])
def test_the_date_line(card, route, course):
    result = plan(card, route)
    assert legs(result) == about([(course, 4 * DEGREE)])
    assert crossings(result) == about([("PACIFIC", DEGREE, 3 * DEGREE)])


def test_a_way_back_enters_again(card):
    found = crossings(plan(card, "WEST 0000N01100E 0000N01100E WEST"))
    assert found == about([("HOME <CTR>", 0, 0.5 * DEGREE), ("HOME <CTR>", 1.5 * DEGREE, 2 * DEGREE)])


@pytest.mark.parametrize(
    ("altitude", "names"),
    [
        ("2900 ft", {"HOME <CTR>"}),
        ("3100 ft", set()),
        ("FL35", {"HOME <CTR>"}),
        ("FL90", set()),
        ("9000 ft", {"HORSESHOE"}),
        ("FL150", {"HORSESHOE"}),
        ("FL250", set()),
    ],
)
def test_an_altitude_keeps_what_is_near_it_and_all_that_is_above_ground(card, altitude, names):
    assert set(column(plan(card, "WEST EAST", ALTITUDE=altitude)["CROSSINGS"], "name")) == {*names, "CORNER"}


@pytest.mark.parametrize(("route", "kilohertz"), [("TWIN WEST", 113_250), ("TWIN 4100N06100E", 112_000)])
def test_of_points_with_one_identifier_the_nearest_is_taken_and_said(card, route, kilohertz):
    assert plan(card, route).said("warning", "TWIN", "3 points", "nearest")
    assert stored_points(card / "OUT.ERT")[0].data == kilohertz


def test_the_nearest_is_found_among_a_thousand_of_one_identifier(card):
    markers = [waypoint(b"OM", kind=14, lat=50 - number / 20, lon=10) for number in range(1000)]
    saved(card, "WAYPOINT.EWD", b"".join(markers))
    assert plan(card, "WEST OM").said("warning", "1000 points")
    assert stored_points(card / "OUT.ERT")[1].lat == units(0.05)


def test_the_page_has_legs_frequencies_and_its_caution(card, tmp_path):
    plan(card, "WEST EAST TWIN", SUMMARY=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    wanted = ("090°", "360°", f">{4 * DEGREE:.1f}<", "HOME &lt;CTR&gt;", "TWR 118.105", "knows no terrain", "Side view")
    assert [words for words in wanted if words not in page] == []


def test_a_card_with_no_airspace_says_so(card):
    (card / "AIRSPACE.EVD").unlink()
    assert plan(card, "WEST EAST").said("warning", "has no airspace")


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"route": "WEST EATS"}, r'"EATS", which is no identifier.*Did you mean EAST \(Eastfield\)'),
        ({"route": "Westfield EAST"}, "Did you mean WEST"),
        ({"route": "WEST DCT"}, "at least two points"),
        ({"route": "WEST 0075N01100E"}, "no position"),
        ({"route": "WEST 0030N0110E"}, "no position"),
        ({"route": "WEST 0030N EAST"}, '"0030N"'),
        ({"ALTITUDE": "high"}, "ALTITUDE"),
        ({"ALTITUDE": "1000 ft AGL"}, "ALTITUDE"),
        ({"name": "WAYPOINT.EWD"}, "WAYPOINT.EWD"),
        ({"SUMMARY": "card/AIRSPACE.EVD"}, "AIRSPACE.EVD"),
    ],
)
def test_bad_input_leaves_the_card_as_it_was(card, monkeypatch, parameters, words):
    monkeypatch.chdir(card.parent)
    plan(card, "EAST WEST")
    before = all_files(card)
    with pytest.raises(QgsProcessingException, match=words):
        plan(card, **{"route": "WEST EAST", **parameters})
    assert all_files(card) == before


def test_damaged_airspace_is_not_passed_over(card):
    saved(card, "AIRSPACE.EVD", (card / "AIRSPACE.EVD").read_bytes()[:200])
    with pytest.raises(QgsProcessingException, match=r"AIRSPACE\.EVD"):
        plan(card, "WEST EAST")
    assert not (card / "OUT.ERT").exists()


@pytest.mark.parametrize(
    ("route", "is_listed"),
    [("WEST EAST", True), ("EAST WEST", True), ("0000N00800E 0000N01130E", False)],
)
def test_the_page_has_the_zone_that_the_climb_or_the_descent_meets(card, tmp_path, route, is_listed):
    """The zone ends at 2500 ft. The third route passes over it, 60 NM or more from its ends."""
    result = plan(card, route, ALTITUDE="5500 ft", SUMMARY=tmp_path / "page.html")
    assert "HOME <CTR>" not in column(result["CROSSINGS"], "name")
    lower_down = (tmp_path / "page.html").read_text("utf-8").partition("Lower down")[2]
    assert ("HOME &lt;CTR&gt;" in lower_down) == is_listed
    assert "HORSESHOE" not in lower_down


@pytest.mark.parametrize(
    ("altitude", "name", "side"),
    [
        ("2500 ft", "HOME", "inside"),
        ("2600 ft", "HOME", "above"),
        ("FL30", "HOME", "perhaps inside"),
        ("FL96", "HORSESHOE", "below"),
        ("FL100", "HORSESHOE", "inside"),
        ("9000 ft", "HORSESHOE", "perhaps inside"),
        ("500 ft", "CORNER", "perhaps inside"),
    ],
)
def test_the_page_says_whether_an_airspace_is_entered(card, tmp_path, altitude, name, side):
    plan(card, "WEST EAST", ALTITUDE=altitude, SUMMARY=tmp_path / "page.html")
    row = next(line for line in (tmp_path / "page.html").read_text("utf-8").splitlines() if name in line)
    assert f">{side}<" in row


def test_a_point_goes_by_the_name_that_the_chart_shows(card):
    points = (
        waypoint(b"WHITEH", b"White horse", lat=1, lon=11),
        waypoint(b"GB0744", b"West End Airstrip", lat=1, lon=12),
    )
    with (card / "WAYPOINT.EWD").open("ab") as file:
        file.write(b"".join(points))
    result = plan(card, "west White Horse - west end EAST")
    assert column(result["LEGS"], "to_ident") == ["WHITEH", "GB0744", "EAST"]
    with pytest.raises(QgsProcessingException, match=r'"WHITE".*WHITEH'):
        plan(card, "WEST White")
