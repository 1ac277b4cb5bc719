"""What an update or a plan must say of things that it does not change."""

from datetime import date, timedelta

import pytest

from helpers.running import column, run
from helpers.world import openair


def plan(world, route, **parameters):
    page = world.folder.parent / "page.html"
    result = run("planroute", CARD=world.card, ROUTE=route, OUTPUT=world.card / "TRIP.ERT", SUMMARY=page, **parameters)
    return result, page.read_text("utf-8")


def test_a_route_whose_point_moves_or_goes(world):
    plan(world, "EDAA EDAB EDAC")
    before = (world.card / "TRIP.ERT").read_bytes()
    world.airports["EDAA"] = "EDAA,Renamed,AIRFIELD,500,48.00,8.0"
    world.airports["EDAB"] = "EDAB,Field B,AIRFIELD,600,48.23,8.0"
    world.withdraw("EDAC")
    world.withdraw("EDAF")
    assert world.update().said("warning", "old place of EDAB (moved), EDAC (gone from the card). Plan it again")
    assert (world.card / "TRIP.ERT").read_bytes() == before


def test_a_route_through_new_or_lowered_airspace(world):
    plan(world, "4706N00754E 4706N00924E")
    world.airspaces["ACROSS"] = openair("ACROSS", 8.25, kind="P")
    world.airspaces["BESIDE"] = openair("BESIDE", 8.25, 47.2, kind="P")
    world.airspaces["AREA 1"] = openair("AREA 1", 8.5, upper="FL120")
    world.airspaces["AREA 2"] = openair("RENAMED", 9)
    (message,) = (text for text in world.update().messages("warning") if "along this route" in text)
    assert message.endswith("ACROSS (new: PROHIBITED, GND to FL95), AREA 1 (upper: FL95, now FL120).")
    assert not world.update().said("warning", "this route")


def test_a_notam_across_a_route(world):
    """A minute of latitude is a mile, and the route keeps within a mile of 47 06 N."""
    plan(world, "4706N00754E 4706N00924E")
    assert world.add_area("ACROSS", "3 NM radius of 4708N00830E").said("warning", "route TRIP.ERT leads through")
    assert not world.add_area("BESIDE", "3 NM radius of 4711N00830E").said("warning", "TRIP.ERT")


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ("B) 2001200900 C) 2001211700", "It ended on 2020-01-21 at 17:00 UTC"),
        ("2001200900-2001211700 est", "was expected to end on 2020-01-21"),
        ("until 2001211700", "It ended"),
        ("B) 2001200900 C) 6801211700", None),
        ("B) 2001200900 C) PERM", None),
        ("2001200900 TO 2001211700 AND 6801200900 TO 6801211700", None),
        ("C) 2013451700", None),
        ("0900-1700", None),
    ],
)
def test_a_notam_that_has_ended_is_pointed_out_and_kept(world, times, words):
    for result in (world.add_area(TIMES=times), world.update()):
        assert bool(result.said("warning", words or " UTC")) == bool(words)
    assert world.rows("airspaces", "NOTAM")


def test_a_typed_point_outside_the_area_is_named(world):
    world.waypoints["SWAP"] = "SWAP,Swapped,WAYPOINT,100,,9.0,46.0"
    result = world.update(EXTENT="7,12,45,50 [EPSG:4326]", ATTENTION="memory:")
    assert [text for text in column(result["ATTENTION"], "message") if "outside the extent: SWAP Swapped." in text]


@pytest.mark.parametrize(("days", "words"), [(-400, "400 days old"), (5, "not in force yet")])
def test_a_source_that_is_not_current_comes_first(world, days, words):
    source = world.folder / "airspace.txt"
    source.write_text(f"* Effective {date.today() + timedelta(days)}\n{source.read_text()}")
    result = run("makecard", OUTPUT=world.card, SOURCES=[str(source)], ATTENTION="memory:")
    assert words in " ".join(column(result["ATTENTION"], "message"))
    assert ("oldest source, airspace.txt" in plan(world, "4700N00800E 4800N00800E")[1]) == (days < 0)


def test_a_route_into_a_country_that_the_card_was_not_made_for(world):
    """Freiburg and Offenburg are German, and Colmar is French."""
    world.update(COUNTRIES="DE")
    assert not plan(world, "4800N00751E 4828N00757E")[0].said("warning", "seems to enter")
    result, page = plan(world, "4800N00751E 4805N00721E")
    assert result.said("warning", "seems to enter France,")
    assert "enter France" in page


def test_a_route_into_a_country_in_which_the_card_has_no_airspace(world):
    world.airspaces = {n: openair(f"A{n}", 9 + n / 50, 49, 0.01) for n in range(60)}
    world.update()
    assert plan(world, "4800N00751E 4805N00721E")[0].said("warning", "seems to enter France,")


def test_many_errors_do_not_push_a_routes_warning_off_the_summary(world):
    plan(world, "4706N00754E 4706N00924E")
    world.airspaces["ACROSS"] = openair("ACROSS", 8.25, kind="P")
    world.airspaces["CABLES"] = "".join(
        f"AC Q\nAN CABLE {n}\nAL GND\nAH FL50\nDP 50:00:00 N 010:00:00 E\n" for n in range(40)
    )
    page = world.folder.parent / "summary.html"
    world.update(SUMMARY=page)
    assert "along this route" in page.read_text("utf-8")
    assert "CABLE 24 and 15 more" in page.read_text("utf-8")


def test_a_route_that_is_not_above_one_of_its_points(world):
    world.waypoints["HUT"] = "HUT,Hut,WAYPOINT,4613,,47.1,8.1"
    world.update()
    result, page = plan(world, "EDAA HUT EDAB", ALTITUDE="4500 ft")
    assert result.said("warning", "4500 ft AMSL is not above HUT (4613 ft).")
    assert "is not above HUT" in page
    assert "<td>4613</td>" in page
    assert not plan(world, "EDAA HUT EDAB", ALTITUDE="5500 ft")[0].said("warning", "not above")


@pytest.mark.parametrize(("west", "is_named"), [("00754E", True), ("00500E", False)])
def test_special_use_is_named_where_the_climb_may_meet_it(world, west, is_named):
    """AREA 0 starts at 8 E and ends at FL95. A climb to FL150 is taken to need 75 NM, and a degree is 41."""
    log = plan(world, f"4706N{west} 4706N00820E 4500N00820E", ALTITUDE="FL150")[0].log
    assert ("Look out for special use airspace: AREA 0." in log) == is_named
