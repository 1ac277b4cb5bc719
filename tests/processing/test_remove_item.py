"""Taking one's own items off a card."""

import shutil

import pytest
from qgis.core import QgsProcessingException

from helpers.layout import waypoint
from helpers.running import column, rows, run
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
def test_what_a_source_gave_is_never_removed(world, name):
    world.add_area()
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match=r"no item of your own\. Yours are NOTAM"):
        remove(world, name)
    assert world.bytes() == before


def test_edits_and_deletions_are_listed_and_each_is_taken_back(world):
    before = world.bytes()
    world.edit("airspaces", "AREA 1", upper="FL50")
    world.edit("runways", "EDAB", length_ft=2400)
    world.delete("airspaces", "AREA 2")
    world.delete("airports", "EDAC")
    world.on_instrument(b"PT1", waypoint(b"PT1", b"Point 1", data=999, lat=46.1, lon=9))
    world.on_instrument(b"EDAD", b"")
    world.on_instrument(b"EDAE", waypoint(b"HOME", b"Field E", 4, 900, 48.8, 8))
    listed = remove(world, EDITS="memory:")
    assert rows(listed["ITEMS"]) == []
    edits = {row["item"]: (row["origin"].split()[0], row["detail"]) for row in rows(listed["EDITS"])}
    assert edits["AREA 1"] == ("edited", "upper: FL95, now FL50")
    assert edits["PT1"] == ("edited", "elevation: 101 ft, now 999 ft")
    assert {item for item, (origin, _) in edits.items() if origin == "deleted"} == {"AREA 2", "EDAC", "EDAD"}
    assert edits.keys() == {"AREA 1", "AREA 2", "EDAB", "EDAC", "EDAD", "HOME", "PT1"}
    for left, item in enumerate(edits, 1):
        assert len(rows(remove(world, item, EDITS="memory:")["EDITS"])) == len(edits) - left
    assert rows(remove(world, EDITS="memory:")["EDITS"]) == []
    result = world.update()
    assert [result[name] for name in ("ADDED", "REMOVED", "CHANGED", "KEPT")] == [0, 0, 0, 0]
    assert world.bytes() == before


def test_an_item_that_is_gone_from_its_file_is_listed_and_can_be_removed_for_good(world):
    world.add_area()
    shutil.copy(world.card / "AIRSPACE.BAK", world.path("airspaces"))
    assert column(remove(world)["ITEMS"], "item") == ["NOTAM"]
    remove(world, "NOTAM")
    assert world.update()["WARNINGS"] == 0
    assert "NOTAM" not in world.names("airspaces")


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
    listed = remove(world, EDITS="memory:")
    assert rows(listed["ITEMS"]) == rows(listed["EDITS"]) == []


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


def test_a_route_that_is_removed_stays_off_the_card(world):
    run("planroute", CARD=world.card, ROUTE="EDAA EDAB", OUTPUT=world.card / "TRIP.ERT")
    run("removeitem", CARD=world.card, ITEM="TRIP.ERT")
    assert (world.update()["WARNINGS"], list(world.card.glob("*.ERT"))) == (0, [])
