"""The test card holds what its checklist says that an instrument should show."""

import math
import re
import struct
from pathlib import Path

import pytest
from qgis.core import QgsProcessingException

from helpers.layout import read_tiles, saved, units
from helpers.pictures import UPRIGHT, corners, pixels_of, size_of
from helpers.running import run
from helpers.stored import all_files, stored_airports, stored_points

FILES = ["AIRPORTS.EWD", "AIRSPACE.EVD", "TEST1.ERT", "TEST2.RTE", "WAYPOINT.EWD"]


def make(tmp_path, position="4500N00800E"):
    run("testcard", POSITION=position, OUTPUT=tmp_path / "card", CHECKLIST=tmp_path / "list.html")
    return tmp_path / "card"


def areas(card):
    tiles = read_tiles((card / "AIRSPACE.EVD").read_bytes())
    return {record["name"]: record for records in tiles.values() for record in records}


@pytest.mark.parametrize("position", ["4500N00800E", "3358S01836E", "1700S17959E", "5200N18000W", "7959N00000E"])
def test_the_card_is_sound_and_every_name_starts_with_test(tmp_path, position):
    card = make(tmp_path, position)
    assert sorted(path.name for path in card.iterdir()) == FILES
    points = [point for name in FILES[2:] for point in stored_points(card / name)]
    names = [*areas(card), *stored_airports(card / FILES[0]), *(text for point in points for text in point[:2])]
    assert (len(areas(card)), [name for name in names if not name.startswith("TEST")]) == (7, [])
    assert run("check", INPUT=card)["ERRORS"] == 0


def test_the_airspace_is_as_the_checklist_says(tmp_path):
    found = areas(make(tmp_path))
    # Frequency, upper and lower limit. A limit is its figure times 8, plus its code.
    figures = {name: struct.unpack_from("<i4xii", record["bytes"], 20) for name, record in found.items()}
    assert figures["TEST CIRCLE"] == (123_450, 2500 * 8 + 1, 0)
    assert (figures["TEST PAIR"], len(found["TEST PAIR"]["rings"])) == ((0, 1500 * 8 + 2, 4), 2)
    assert (figures["TEST RING"][2], figures["TEST BELOW"][2]) == (65 * 8 + 3, -200 * 8 + 1)
    assert [found[f"TEST {name}"]["type"] for name in ("CIRCLE", "PAIR", "RING")] == [7, 36, 33]
    for name, level in (("LOW", b"\1L"), ("HIGH", b"\1H"), ("BLANK", b"\0")):
        assert name.encode() + b"\0\0\0" + level + b"\0\0" in found[f"TEST {name}"]["bytes"]
    # At 45 degrees, a degree of longitude has 78,847 m, and one of latitude 111,132 m.
    (circle,) = found["TEST CIRCLE"]["rings"]
    radii = [math.hypot((lon / 180_000 - 8) * 78_847, (lat / 180_000 - 45) * 111_132) for lon, lat in circle]
    assert radii == pytest.approx([2 * 1852] * len(radii), abs=15)


def test_the_circle_is_on_both_sides_of_the_date_line(tmp_path):
    circle = areas(make(tmp_path, "1700S17959E"))["TEST CIRCLE"]
    assert sorted(ring[0][0] > 0 for ring in circle["rings"]) == [False, True]
    assert circle["box"][1] > units(179.9) > units(-179.9) > circle["box"][3]


def test_points_and_routes_are_as_the_checklist_says(tmp_path):
    card = make(tmp_path)
    points, first, second = (
        {point.ident: point.data for point in stored_points(card / name)} for name in (FILES[4], *FILES[2:4])
    )
    fields = {"TESTA": 1111, "TESTB": 2222, "TESTC": 3333}
    assert points == {**fields, "TESTW": 1234, "TESTV": 113_250, "TESTN": 385, "TESTZ": 0, "TESTX": 4500}
    assert (first, second) == (
        {"TESTA": 2111, "TESTW": 2234, "TESTX": 5500, "TESTZ": 0},
        {"TESTA": 1111, "TESTW": 1234},
    )
    assert [point.ident for point in stored_points(card / "TEST1.ERT") if point.type == 26] == ["TESTX"]
    assert {ident: field.elevation for ident, field in stored_airports(card / FILES[0]).items()} == fields


@pytest.mark.parametrize("position", ["0004N00800E", "0004N18000E"])
def test_the_airport_is_as_the_checklist_says(tmp_path, position):
    field = stored_airports(make(tmp_path, position) / FILES[0])["TESTB"]
    assert field.frequencies == [(118_105_000, b"TWR"), (121_700_000, b"GND")]
    assert [runway[1:5] for runway in field.runways] == [(3000, 100, 90, b"ASPHALT"), (2000, 60, 0xFFFF, b"GRASS")]
    # On the equator, 3000 ft are 0.008214 degrees.
    assert field.runways[0][7:] == pytest.approx((0, units(0.008214), 2222, 2222), abs=2)
    ((kind, text),) = field.sections
    assert (kind, [b"90\x7f" in line for line in text.partition(b"\0")[0].split(b"\x0c\x0a")[:3]]) == (0, [0, 1, 0])


@pytest.mark.parametrize(("ident", "size"), [("TESTA", (320, 240)), ("TESTC", (640, 480))])
def test_the_pictures_are_as_the_checklist_says(tmp_path, ident, size):
    (section,) = stored_airports(make(tmp_path) / FILES[0])[ident].sections
    pixels = pixels_of(section)
    assert (size_of(pixels), corners(pixels), pixels[0][0]) == (size, UPRIGHT, (0, 0, 0))


def test_the_checklist_has_a_picture_and_the_steps_that_the_docs_name(tmp_path):
    make(tmp_path)
    page = (tmp_path / "list.html").read_text("utf-8")
    assert [
        words for words in ("Not for flight", "What the map should show", "450000N 0080000E") if words not in page
    ] == []
    docs = (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")
    named = {step for cell in re.findall(r"(?m)\| steps? ([\d, ]+)[^|]*\|$", docs) for step in re.findall(r"\d+", cell)}
    assert named == set(re.findall(r"<tr><td[^>]*>(\d+)</td>", page)) != set()


@pytest.mark.parametrize("name", ["AIRSPACE.EVD", "waypoint.ewd", "ROUTE000.ERT", "Navidata.ewd", "ENIGMA/RECIPE.JSN"])
def test_a_folder_that_holds_a_card_is_refused(tmp_path, name):
    own = saved(tmp_path / "card", name, b"mine")
    with pytest.raises(QgsProcessingException, match="holds a card"):
        make(tmp_path)
    assert all_files(tmp_path) == {own: b"mine"}


@pytest.mark.parametrize("position", ["here", "4575N00800E", "8500N00800E", "4500N00800E 4600N00800E"])
def test_a_bad_position_writes_nothing(tmp_path, position):
    with pytest.raises(QgsProcessingException, match="POSITION"):
        make(tmp_path, position)
    assert not list(tmp_path.iterdir())
