"""Correcting one's own items. What is changed must come out as if it had been added so, and the rest must stay."""

import json

import pytest
from qgis.core import QgsProcessingException

from helpers.cards import World
from helpers.layout import waypoint
from helpers.running import column, run

STRIP = {"POSITION": "4936N00848E", "RUNWAY": "09/27", "LENGTH": "450 m", "SURFACE": "GRASS", "FREQUENCY": "123.450"}


def change(world, item, **parameters):
    return run("changeitem", CARD=world.card, ITEM=item, **parameters)


def listed(world, field):
    return column(run("removeitem", CARD=world.card, ITEMS="memory:")["ITEMS"], field)


def added_as(world, name, values):
    """The card's bytes with that item, which is taken off again."""
    if "IDENT" in values:
        run("addairfield", CARD=world.card, **values)
    else:
        run("addairspace", CARD=world.card, **values)
    data = world.bytes()
    run("removeitem", CARD=world.card, ITEM=name)
    return data


@pytest.mark.parametrize(
    "new",
    [
        {"UPPER": "G) 5500FT AMSL"},
        {"LOWER": "300 m AGL", "TYPE": "PROHIBITED"},
        {"NAME": "W1234/26"},
        {"OUTLINE": "5 km around EDAB"},
        {"TIMES": "none"},
    ],
)
def test_an_area_comes_out_as_if_added_so(world, new):
    old = {"NAME": "A", "TYPE": "DANGER", "LOWER": "GND", "UPPER": "FL50", "TIMES": "0900-1700"}
    old["OUTLINE"] = "3 km radius of 49.60012, 8.80034"
    wanted = added_as(
        world, new.get("NAME", "A"), {key: text for key, text in {**old, **new}.items() if text != "none"}
    )
    run("addairspace", CARD=world.card, **old)
    change(world, "A", **new)
    assert world.bytes() == wanted
    world.assert_settled()


@pytest.mark.parametrize(
    "new",
    [
        {"IDENT": "home", "NAME": "Home"},
        {"POSITION": "4937N00849E", "TYPE": "PRIVATE AIRFIELD"},
        {"ELEVATION": "625 m"},
        {"RUNWAY": "10", "FREQUENCY": "123,50"},
        dict.fromkeys(("RUNWAY", "LENGTH", "SURFACE", "FREQUENCY"), "none"),
    ],
)
def test_an_airfield_comes_out_as_if_added_so(world, new):
    old = {"IDENT": "FARM", "NAME": "Farm", "ELEVATION": "400 ft", **STRIP, "POSITION": "49.60012, 8.80034"}
    values = {key: text for key, text in {**old, **new}.items() if text != "none"}
    wanted = added_as(world, values["IDENT"], values)
    run("addairfield", CARD=world.card, **old)
    change(world, "FARM", **new)
    assert world.bytes() == wanted
    world.assert_settled()


@pytest.mark.parametrize("offset", [1, 2])
def test_metres_are_metres_whatever_the_cards_offset(tmp_path, offset):
    world = World(tmp_path)
    world.make(ALTITUDE_OFFSET=offset)
    world.add_strip()
    world.on_instrument(None, waypoint(b"MARK", lon=20))
    for name in ("FARM", "MARK"):
        change(world, name, ELEVATION="625 m")
        assert [row["elev_ft"] for row in world.rows("waypoints", name)] == [2051]
    assert all(", 2051 ft" in detail for detail in listed(world, "detail"))


def test_what_the_form_has_no_box_for_stays(world):
    world.add_area()
    world.edit("airspaces", "NOTAM", freq1_mhz=123.45, comm_name="RANGE", level="L", **{"class": "D"})
    world.add_strip(RUNWAY="09/27", FREQUENCY="AFIS 123.450")
    world.edit("runways", "FARM", width_ft=60)
    before = [world.rows(layer, key)[0] for layer, key in (("airspaces", "NOTAM"), ("runways", "FARM"))]
    change(world, "NOTAM", NAME="RANGE")
    change(world, "FARM", LENGTH="1650 ft", FREQUENCY="123.5")
    assert world.rows("airspaces", "RANGE") == [{**before[0], "name": "RANGE"}]
    assert world.rows("runways", "FARM") == [{**before[1], "length_ft": 1650}]
    assert [(row["type"], row["freq_mhz"]) for row in world.rows("frequencies", "FARM")] == [("AFIS", 123.5)]


@pytest.mark.parametrize(
    ("item", "new", "words"),
    [
        ("NOTAM", {"UPPER": "095"}, "may be feet or a Q line's"),
        ("NOTAM", {"LOWER": "FL60"}, "Correct LOWER or UPPER"),
        ("NOTAM", {"OUTLINE": "none"}, "needs a radius"),
        ("NOTAM", {"UPPER": "FL50"}, "Nothing is different"),
        ("NOTAM", {"ELEVATION": "400 ft"}, "ELEVATION of NOTAM cannot be changed here"),
        ("FARM", {"IDENT": "EDAB"}, "is taken"),
        ("FARM", {"RUNWAY": "10/28"}, "RUNWAY of FARM cannot be changed here"),
        ("TRIP.ERT", {"NAME": "X"}, "Plan it again"),
        ("AREA 1", {"UPPER": "FL50"}, "no item of your own"),
    ],
)
def test_a_refused_change_leaves_the_card_alone(world, item, new, words):
    world.add_area()
    world.add_strip(RUNWAY="09/27")
    world.add("runways", airport="FARM", runway="18/36")
    run("planroute", CARD=world.card, ROUTE="FARM EDAB", OUTPUT=world.card / "TRIP.ERT")
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match=words):
        change(world, item, **new)
    assert world.bytes() == before


@pytest.mark.parametrize(
    ("outline", "shown", "size"),
    [
        ("3 NM radius of 4936N00848E", "3 NM radius of 493600N 0084800E", "6.0 NM across"),
        ("25 NM radius of 333015S0701545W", "25 NM radius of 333015S 0701545W", "50.1 NM across"),
        # Half a degree of longitude at 47 N is 30 cos 47 = 20.5 NM.
        ("4700N00700E 4701N00700E 4701N00730E 4700N00730E", "470000N 0070000E - ", "20.5 by 1.0 NM"),
    ],
)
def test_an_outline_is_shown_as_it_can_be_typed(world, outline, shown, size):
    world.add_area(outline=outline)
    assert shown in json.loads(listed(world, "values")[0])["OUTLINE"] + " - "
    assert size in listed(world, "detail")[0]


def planned(world, route, name="TRIP.ERT"):
    run("planroute", CARD=world.card, ROUTE=route, ALTITUDE="4500 ft", OUTPUT=world.card / name)
    return (world.card / name).read_bytes()


@pytest.mark.parametrize("name", ["TRIP.ERT", "TRIP.RTE"])
def test_a_route_gets_the_correction_of_its_point(world, name):
    world.add_strip()
    planned(world, "FARM 4830N00830E PT1 FARM", name)
    other = planned(world, "EDAA PT1", "OTHER.ERT")
    assert not change(world, "FARM", IDENT="HOME", NAME="Home", ELEVATION="400 m").said("warning", name)
    assert change(world, "HOME", POSITION="4937N00848E").said("warning", name, "moves with HOME")
    assert (world.card / "OTHER.ERT").read_bytes() == other
    assert (world.card / name).read_bytes() == planned(world, "HOME 4830N00830E PT1 HOME", name)
    assert run("removeitem", CARD=world.card, ITEM="HOME").said("warning", "HOME (gone from the card)")


def test_a_damaged_route_is_left_alone(world):
    world.add_strip()
    damaged = planned(world, "FARM PT1 PT2")[:-1]
    (world.card / "TRIP.ERT").write_bytes(damaged)
    assert change(world, "FARM", NAME="Home").said("warning", "damaged, and keeps the old FARM")
    assert (world.card / "TRIP.ERT").read_bytes() == damaged


def test_a_route_that_an_update_left_behind_says_so_until_it_is_planned_again(world):
    planned(world, "EDAA 4830N00830E PT1")
    world.waypoints["PT1"] = "PT1,Renamed,WAYPOINT,101,,46.12,9.0"
    world.update()
    assert listed(world, "detail") == ["EDAA 483000N0083000E PT1 (it still leads to the old place of PT1)"]
    planned(world, json.loads(listed(world, "values")[0])["ROUTE"])
    assert listed(world, "detail") == ["EDAA 483000N0083000E PT1"]
