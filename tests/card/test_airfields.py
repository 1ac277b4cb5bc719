"""An airfield is one thing, though a card holds it as two records."""

import pytest

from enigma_efis.enigma_provider.formats.enigma import Kind, contents
from enigma_efis.enigma_provider.support import Progress, Report
from helpers import layout
from helpers.layout import waypoint
from helpers.stored import AIRFIELD, stored_airports
from helpers.world import World

# The waypoint's stored altitude, the card's offset, and the elevation that an airport of 500 ft then has.
ELEVATIONS = [(501, 0, 501), (0, 0, 0), (1501, 1000, 501), (0, 1000, 500)]


def read(airports, waypoints, offset=0):
    held = contents.of_file(waypoints, Kind.WAYPOINTS, Report(), offset)
    return held.with_file_of(contents.of_file(airports, Kind.AIRPORTS, Report()), Kind.AIRPORTS)


@pytest.mark.parametrize(
    "points",
    [
        waypoint(b"TEST", b"Field", 1, 1400),
        waypoint(b"TEST", b"Field", 1, 1400, filler=b"#"),
        waypoint(b"TEST", b"Moved", AIRFIELD, 0, lat=47.5),
        waypoint(b"OTHER", kind=15, data=113_200),
    ],
    ids=["alike", "with leftovers", "unlike", "with no waypoint"],
)
@pytest.mark.parametrize("offset", [0, 1000])
def test_the_model_gives_both_files_back_byte_for_byte(points, offset):
    airports = layout.airports(layout.airport(frequencies=[layout.frequency()], runways=[layout.runway()]))
    held = read(airports, points, offset)
    again = held.with_sites(held.sites())
    assert [again.file(kind, Progress()) for kind in (Kind.AIRPORTS, Kind.WAYPOINTS)] == [airports, points]


@pytest.mark.parametrize(("stored", "offset", "feet"), ELEVATIONS)
@pytest.mark.parametrize("way", ["a source's", "the pilot's own", "rebuilt"])
def test_an_airport_follows_its_waypoints_elevation_by_one_rule(tmp_path, way, stored, offset, feet):
    world = World(tmp_path)
    world.make(ALTITUDE_OFFSET=2 if offset else 0)
    ident, name, latitude, longitude = "EDAA", b"Field A", 48, 8
    if way == "the pilot's own":
        ident, name, latitude, longitude = "FARM", b"My farm", 49.6, 8.8
        world.add_strip(ELEVATION="500 ft")
    world.on_instrument(ident.encode(), waypoint(ident.encode(), name, AIRFIELD, stored, latitude, longitude))
    if way == "rebuilt":
        world.path("airports").unlink()
    world.update()
    assert stored_airports(world.path("airports"))[ident].elevation == feet
    assert [row["data"] for row in world.rows("waypoints", ident)] == [stored]
    world.assert_settled()


def test_an_elevation_that_was_edited_in_the_airports_file_alone_stands_in_both(world):
    before = world.path("waypoints").read_bytes()
    world.edit("airports", "EDAA", elev_ft=777)
    world.path("waypoints").write_bytes(before)
    assert world.update().said("info", "EDAA", "Your edit stands", "777 ft")
    assert [world.rows(layer, "EDAA")[0]["elev_ft"] for layer in ("airports", "waypoints")] == [777, 777]
