"""`AROUND` of `makecard`. The world's airfields EDAA to EDAF stand 12 NM apart, northwards from 48 N 8 E."""

import json

import pytest
from qgis.core import QgsProcessingException

from helpers.cards import World
from helpers.running import run


@pytest.fixture
def world(tmp_path):
    made = World(tmp_path)
    made.airports["EDAC"] = "EDAC,Großenhain am oberen Neckar bei Süßen,AIRFIELD,700,48.40,8.0"
    return made


@pytest.mark.parametrize(
    "place", ["EDAC", " edac ", "Großenhain", "grossenhain", "Süßen\u200b", "4824N00800E", "48.4, 8"]
)
def test_a_first_card_around_a_point_of_its_sources(world, place):
    result = world.make(AROUND=place, RADIUS=13)
    assert world.names("airports") == ["EDAB", "EDAC", "EDAD"]
    assert ("Understood AROUND as EDAC" in result.log) == (not place[0].isdigit())
    world.assert_settled()


def test_looking_a_place_up_changes_no_count_and_no_row(world):
    by_name, by_position = (world.make(AROUND=place, RADIUS=100, PREVIEW=True) for place in ("EDAC", "48.4, 8"))
    for name in ("WRITTEN", "SKIPPED", "FINGERPRINT"):
        assert by_name[name] == by_position[name]
    assert by_name.report == by_position.report


def test_the_place_may_be_the_pilots_own_or_beyond_the_card(world):
    world.make(AROUND="EDAA", RADIUS=5)
    world.add_strip("FARM", "48.79, 8.1")
    world.update(AROUND="FARM", RADIUS=5)
    assert world.names("airports") == ["EDAE", "FARM"]
    world.update(AROUND="EDAB", RADIUS=5)
    assert world.names("airports") == ["EDAB", "FARM"]


def test_a_namesake_that_comes_later_does_not_move_the_card(world):
    world.make(AROUND="Neckar", RADIUS=5)
    world.airports["EDZZ"] = "EDZZ,Neckar,MAJOR AIRPORT,100,52,10"
    for again in (world.update, lambda: world.make(AROUND="Neckar", RADIUS=5)):
        again()
        assert world.names("airports") == ["EDAC"]
    world.update(EXTENT="9,11,51,53 [EPSG:4326]")
    assert world.names("airports") == ["EDZZ"]
    assert json.loads((world.card / "ENIGMA/RECIPE.JSN").read_text())["around"] == ""


def test_namesakes_close_together_are_the_largest_of_them(world):
    world.airports["EDZZ"] = "EDZZ,Neckar International,MAJOR AIRPORT,100,48.45,8"
    assert "Understood AROUND as EDZZ" in world.make(AROUND="Neckar", RADIUS=50).log


def test_across_the_date_line(world):
    world.airports.update(NFAA="NFAA,West,AIRFIELD,9,-17,179.9", NFAB="NFAB,East,AIRFIELD,9,-17,-179.9")
    world.make(AROUND="NFAB", RADIUS=20)
    assert world.names("airports") == ["NFAA", "NFAB"]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"AROUND": "Field", "RADIUS": 50}, "may be any of: EDAA .*EDAF"),
        ({"AROUND": "EDAX"}, "no known identifier or name. Did you mean EDA"),
        ({"AROUND": "4860N00800E"}, "no position"),
        ({"AROUND": "EDAA", "EXTENT": "9,11,51,53 [EPSG:4326]"}, "Both EXTENT and AROUND"),
    ],
)
def test_a_doubtful_place_writes_nothing(world, given, words):
    with pytest.raises(QgsProcessingException, match=words):
        world.make(**given)
    assert not world.card.exists()


def test_a_test_card_around_an_airfield_of_the_pilots_card(world, tmp_path):
    world.make()
    before = world.bytes()
    run("testcard", POSITION="48.2, 8", OUTPUT=tmp_path / "by position")
    run("testcard", POSITION="EDAB", CARD=world.card, OUTPUT=tmp_path / "by name")
    assert (tmp_path / "by name/AIRSPACE.EVD").read_bytes() == (tmp_path / "by position/AIRSPACE.EVD").read_bytes()
    assert world.bytes() == before
    with pytest.raises(QgsProcessingException, match="no airports or waypoints to look it up in"):
        run("testcard", POSITION="EDAB", OUTPUT=tmp_path / "with no card")


def test_oxford_among_the_real_airports(real_data, tmp_path):
    given = {"SOURCES": [str(real_data / "ourairports/airports.csv")], "OUTPUT": tmp_path, "PREVIEW": True}
    assert "Understood AROUND as EGTK" in run("makecard", AROUND="Oxford", COUNTRIES="UK", **given).log
    with pytest.raises(QgsProcessingException, match="may be any of"):
        run("makecard", AROUND="Oxford", **given)
