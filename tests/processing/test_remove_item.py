"""Taking one's own items off a card."""

import shutil

import pytest
from qgis.core import QgsProcessingException

from helpers.layout import waypoint
from helpers.running import column, run
from helpers.world import openair


def remove(world, item="", **parameters):
    return run("removeitem", CARD=world.card, ITEM=item, ITEMS="memory:", **parameters)


def test_removing_all_that_was_added_gives_the_old_bytes(world):
    before = world.bytes()
    world.add_area("Übung")
    world.add_strip(RUNWAY="09/27", FREQUENCY="123.450")
    world.on_instrument(None, waypoint(b"MARK", lon=20))
    added = world.bytes()
    listed = remove(world)["ITEMS"]
    assert column(listed, "item") == ["Ubung", "FARM", "MARK"]
    assert set(column(listed, "origin")) == {"added by you"}
    assert column(listed, "detail")[0].startswith("DANGER, GND to FL50, 6.0 NM across at 4936")
    remove(world, "FARM", PREVIEW=True)
    assert world.bytes() == added
    assert column(remove(world, "übung")["ITEMS"], "item") == ["FARM", "MARK"]
    assert (world.card / "AIRSPACE.BAK").read_bytes() == added["AIRSPACE.EVD"]
    assert [remove(world, name)["WARNINGS"] for name in ("farm", "MARK")] == [0, 0]
    assert world.bytes() == before
    world.assert_settled()


@pytest.mark.parametrize("name", ["AREA 1", "EDAB", "PT1", "NOTHING"])
def test_what_a_source_gave_stays_even_after_an_edit(world, name):
    world.edit("airspaces", "AREA 1", upper="FL50")
    world.edit("waypoints", "PT1", name="Mine")
    world.add_area()
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match=r"no item of your own\. Yours are NOTAM"):
        remove(world, name)
    assert world.bytes() == before


def test_an_area_with_the_name_of_a_sources_goes_alone(world):
    world.add_area("AREA 1")
    remove(world, "AREA 1")
    assert [row["type"] for row in world.rows("airspaces", "AREA 1")] == ["RESTRICTED"]


def test_namesakes_are_told_apart(world):
    world.add_area(outline="3 NM radius of 4936N00848E")
    world.add_area(outline="5 NM radius of 4936N00848E", UPPER="FL60")
    world.add_area(outline="5.01 NM radius of 4936N00848E", UPPER="FL60")
    with pytest.raises(QgsProcessingException, match="3 items have that name"):
        remove(world, "NOTAM")
    details = column(remove(world)["ITEMS"], "detail")
    assert len(set(details)) == 3
    remove(world, f"NOTAM: {details[2]}")
    remove(world, f"NOTAM: {details[0]}")
    assert [row["upper"] for row in world.rows("airspaces", "NOTAM")] == ["FL60"]


def test_on_a_card_from_elsewhere_it_warns(world):
    shutil.rmtree(world.card / "ENIGMA")
    result = remove(world, "AREA 1")
    assert result.said("warning", "cannot tell whether you added it")
    assert set(column(result["ITEMS"], "origin")) == {"of unknown origin"}


def test_a_restored_backups_old_airspace_is_not_called_the_pilots(world):
    world.withdraw("AREA 2")
    world.airspaces["NEW"] = openair("NEW", 20)
    world.update()
    shutil.copy(world.card / "AIRSPACE.BAK", world.path("airspaces"))
    listed = remove(world)["ITEMS"]
    assert (column(listed, "item"), column(listed, "origin")) == (["AREA 2"], ["of unknown origin"])


def test_a_route_is_listed_as_it_can_be_typed_and_is_backed_up(world):
    path = world.card / "TRIP.ERT"
    run("planroute", CARD=world.card, ROUTE="EDAA 4830N00830E PT1", OUTPUT=path)
    (world.card / "OZI.RTE").write_text("OziExplorer Route File Version 1.0\r\nWGS 84\r\n")
    data = path.read_bytes()
    assert column(remove(world)["ITEMS"], "detail") == ["EDAA 483000N0083000E PT1"]
    remove(world, "trip.ert", PREVIEW=True)
    assert path.exists()
    remove(world, "trip.ert")
    assert not path.exists()
    assert (world.card / "TRIP.BAK").read_bytes() == data
