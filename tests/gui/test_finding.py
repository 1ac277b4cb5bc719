"""The search box, an airfield's page and the chart's controls in the real window. `finding_in_window.py` clicks."""

import json
import re
from pathlib import Path

import pytest

from helpers.cards import World
from helpers.pictures import UPRIGHT, corners, pixels_of, quartered
from helpers.stored import stored_airports, texts_of
from helpers.world import openair
from profiles import Profile


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    world = World(folder := tmp_path_factory.mktemp("work"))
    world.airspaces.update(upper=openair("UPPER", 10, 49, kind="C", lower="FL115", upper="FL195"))
    world.airspaces.update(shelf=openair("SHELF", 7.9, 47.9, kind="D", lower="3500 ft MSL"))
    world.waypoints["FAR"] = "FAR,Far away,WAYPOINT,100,,48,40"
    world.waypoints.update((n, f"N{n},Near,WAYPOINT,100,,47.3,{8 + n / 200}") for n in range(400))
    world.make()
    quartered(folder / "plate.png")
    quartered(folder / "tile.png", 256, 256)
    script = Path(__file__).parent / "finding_in_window.py"
    done = Profile(folder / "profile").install_zip().in_window(script, ENIGMA_FOLDER=folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def seen(work):
    return json.loads((work / "seen.json").read_text())


def test_from_the_search_box_to_a_saved_note_is_four_actions(seen):
    note = seen["note"]
    assert re.fullmatch("EDAA Field A .* 500 ft .* 09/27 .* TWR 118.100 .* 3500 ft to FL95 SHELF .*", note["page"])
    assert (note["actions"], note["scale"]) == (4, 250_000)
    assert ["Ring <b>first</b>, and mind the geese on", "final".ljust(40)] == [it for it in note["shown"] if it][1:]
    assert note["after"].endswith("Your note: Ring <b>first</b>, and mind the geese on final")
    assert (note["right"] < 1366, note["bottom"] < 728) == (True, True)


def test_a_picture_is_shown_before_it_is_written(seen):
    picture = seen["picture"]
    assert "airports.csv is no picture" in picture["refusal"]
    assert (picture["shown"], picture["unwritten"], picture["note"]) == (True, True, "")
    assert "Pictures have not been tried on an instrument." in picture["said"]


def test_both_are_under_my_items_and_on_the_card(seen, work):
    assert [row.partition(":")[0] for row in seen["items"]["listed"]] == ["EDAA note", "EDAA picture"]
    assert seen["items"]["filled"] == "Ring <b>first</b>, and mind the geese on final"
    airport = stored_airports(work / "card/AIRPORTS.EWD")["EDAA"]
    assert (texts_of(airport), corners(pixels_of(airport.sections[1]))) == ([["No geese"]], UPRIGHT)


def test_only_a_click_on_an_airfield_opens_its_page(seen):
    assert seen["click"] == [False, "EDAB Field B"]


def test_a_card_that_is_out_is_said_to_be(seen):
    assert ["Put it back in" in words for words in seen["pulled out"]] == [True, True]


def test_a_second_card_is_told_from_the_panels(seen):
    second = seen["second card"]
    assert [words.partition(":")[0] for words in second["rows"]] == ["On copy", "On card"]
    assert (second["panels"], "The panel has another" in second["other"]) == ("", True)
    assert second["crs"] == ["EPSG:32632", "EPSG:3395"]


def test_what_is_above_the_height_is_not_drawn_and_is_counted(seen):
    heights, low = seen["heights"], ["3000 ft", "Hidden: 2 airspaces starting above 3000 ft.", False, 8]
    assert heights["at first"] == ["FL100", "Hidden: 1 airspace starting above FL100.", False, 8]
    assert heights["fl 120"] == heights["nonsense"] == ["FL120", "No airspace is hidden.", True, 8]
    assert 'as FL100 or 4500 ft, not as "nonsense"' in heights["complaint"]
    assert heights["3000 ft"] == heights["opened again"] == low
    assert (heights["above"], heights["empty"], "UPPER" in seen["found"]) == ("UPPER", [False] * 3, True)


def test_without_the_plugin_nothing_is_hidden_or_found(seen):
    is_drawn, found = seen["unloaded"]
    assert (is_drawn, [row for row in found if "EDAA" in row]) == (True, [])


def test_an_empty_project_has_a_pilots_units(seen):
    is_shown, words, metres = seen["units"]["bar"]
    assert (is_shown, words, metres) == (True, "10 NM", pytest.approx(18_520, rel=0.01))
    assert any(re.search(r"4[78]° ?\d+\.\d\d′ ?N", text) for text in seen["units"]["status"]), seen["units"]


def test_the_chart_goes_online_only_with_the_tick(seen):
    streets = seen["streets"]
    assert streets["before"] == []
    assert re.fullmatch(r"https://tile\.openstreetmap\.org/\d+/\d+/\d+\.png", streets["asked"])
    assert [name.split()[0] for name in streets["order"][-3:]] == ["Airspace", "OpenStreetMap", "Land"]
    assert (streets["drawn"], streets["words"].splitlines()[-1]) == (True, "© OpenStreetMap contributors")
    assert "OpenStreetMap" not in str(streets["after"])
