"""The rules under the merge table: airports part by part, and files that are missing, damaged or replaced."""

import json
import os
import shutil
from pathlib import Path

import pytest

from enigma_efis.enigma_provider.support import EnigmaError
from helpers.layout import waypoint
from helpers.world import World, make, openair

AIRFIELD = 4  # The waypoint type's code.
RELEASED = Path(__file__).resolve().parents[1] / "released" / "0.1.0"


def refused(world, *words, **parameters):
    before = world.bytes()
    with pytest.raises(EnigmaError) as error:
        make(world.card, **parameters)
    assert all(word in str(error.value) for word in words), error.value
    assert world.bytes() == before


def lengths(world, ident):
    return [row["length_ft"] for row in world.rows("runways", ident)]


def test_a_strip_a_circle_and_an_edited_runway_outlive_a_changed_source(world):
    world.add_strip(RUNWAY="09/27", LENGTH="450 m", FREQUENCY="123.450")
    world.add_area()
    world.edit("runways", "EDAB", length_ft=2400)
    world.frequencies["EDAB"] = "EDAB,TWR,119.200,Tower"
    world.airports["EDAB"] = "EDAB,Field B,AIRFIELD,640,48.2,8.0"
    world.airspaces["AREA 0"] = openair("AREA 0", upper="FL195")
    result = world.update()
    assert (result["KEPT"], result["WARNINGS"]) == (3, 0)
    assert (lengths(world, "EDAB"), lengths(world, "FARM")) == ([2400], [1476])
    assert [row["freq_mhz"] for row in world.rows("frequencies", "EDAB")] == [119.2]
    assert world.rows("airports", "EDAB")[0]["elev_ft"] == 640
    assert "NOTAM" in world.names("airspaces")
    world.assert_settled()


def test_an_edited_runway_that_is_withdrawn_stays_with_a_warning(world):
    world.edit("runways", "EDAB", length_ft=2400)
    world.runways["EDAB"] = "EDAB,18/36,3000,90,ASPH"
    assert world.update().said("warning", "EDAB", "2400", "no longer has")
    assert sorted(lengths(world, "EDAB")) == [2400, 3000]
    world.assert_settled()


def test_a_runway_named_from_its_other_end_is_not_doubled(world):
    world.add("runways", airport="EDAB", runway="36/18", length_ft=1000)
    world.runways["new"] = "EDAB,18/36,3000,90,ASPH"
    assert world.update().said("warning", "EDAB", "1000 ft")
    assert sorted(lengths(world, "EDAB")) == [2000, 3000]


@pytest.mark.parametrize("latitude", [48.2, 48.25], ids=["in place", "and moved"])
def test_an_airport_renamed_on_the_instrument_keeps_its_parts(world, latitude):
    world.edit("runways", "EDAB", length_ft=2400)
    world.on_instrument(b"EDAB", waypoint(b"HOME", b"Field B", AIRFIELD, 600, latitude, 8))
    assert world.update()["REMOVED"] == 0
    assert lengths(world, "HOME") == [2400]
    assert "EDAB" not in world.names("waypoints")
    world.assert_settled()


@pytest.mark.parametrize(("ident", "latitude"), [("HOME", 49.6), ("FARM", 49.7)], ids=["renamed", "moved"])
def test_an_own_strip_follows_its_waypoint(world, ident, latitude):
    world.add_strip(RUNWAY="09/27", LENGTH="1000 ft")
    world.on_instrument(b"FARM", waypoint(ident.encode(), b"My farm", AIRFIELD, 999, latitude, 8.8))
    assert world.update().said("warning", ident, "999 ft")
    assert [row["elev_ft"] for row in world.rows("airports", ident)] == [999]
    assert (lengths(world, ident), len(world.rows("waypoints"))) == ([1000], 13)
    world.assert_settled()


@pytest.mark.parametrize("line", ["DE-0123,Hof,AIRFIELD,410,49.604,8.8", "EDXY,Hof,AIRFIELD,410,49.6003,8.8"])
def test_an_own_strip_that_a_source_names_otherwise_is_not_doubled(world, line):
    world.add_strip()
    world.airports["new"] = line
    assert world.update().said("warning", "My farm", "You had added it")
    assert len(world.rows("airports")) == 7
    world.assert_settled()


def test_an_own_area_is_not_replaced_by_one_at_another_height(world):
    world.add_area("GLIDER", "5000N01200E 5000N01212E 5012N01212E 5012N01200E", UPPER="2000 ft")
    world.airspaces["new"] = openair("GLIDER", 12, 50, lower="FL100", upper="FL150")
    world.update()
    assert len(world.rows("airspaces", "GLIDER")) == 2


def test_a_far_record_of_the_same_name_is_no_edit_of_a_deleted_one(world):
    world.delete("airspaces", "AREA 1")
    world.add_area("AREA 1", "3 NM radius of 5336N00848E")
    world.delete("waypoints", "PT1")
    world.add("waypoints", ident="PT1", name="Mine", type="WAYPOINT", wkt="POINT(9 53)")
    world.waypoints["PT1"] = "PT1,Point 1,WAYPOINT,700,,46.1,9.0"
    assert world.update().said("warning", "AREA 1", "You have deleted")
    assert [row["name"] for row in world.rows("waypoints", "PT1")] == ["Mine"]


def test_a_new_navaid_with_the_pilots_identifier_is_pointed_out(world):
    world.add_strip("HOME")
    world.waypoints["new"] = "HOME,Beacon,NDB,,350,44.0,2.0"
    assert world.update().said("warning", "HOME", "navaid")
    assert len(world.rows("waypoints", "HOME")) == 2


def test_made_up_identifiers_last(world):
    world.airports["one"] = "DE-01234,One,AIRFIELD,400,50.0,12.0"
    world.update()
    first = {row["name"]: row["ident"] for row in world.rows("airports")}
    world.airports = {"two": "DE-012345,Two,AIRFIELD,400,51.0,12.0", **world.airports}
    world.airports["one"] = "DE-01234,One,AIRFIELD,450,50.001,12.0"
    world.update()
    assert first.items() <= {row["name"]: row["ident"] for row in world.rows("airports")}.items()


@pytest.mark.parametrize("layer", ["airspaces", "airports", "waypoints"])
def test_a_missing_file_is_rebuilt(world, layer):
    before = world.bytes()
    world.path(layer).unlink()
    assert world.update().said("warning", world.path(layer).name, "missing")
    assert world.bytes() == before


@pytest.mark.parametrize("layer", ["airports", "waypoints"])
def test_a_rebuilt_point_file_follows_the_edits_in_the_other(world, layer):
    world.edit("airports", "EDAB", elev_ft=650, wkt="POINT(8.01 48.2)")
    world.edit("airports", "EDAC", ident="HOME")
    world.delete("airports", "EDAD")
    before = {name: world.rows(name) for name in ("airports", "runways", "waypoints")}
    world.path(layer).unlink()
    world.update()
    assert {name: world.rows(name) for name in before} == before
    world.assert_settled()


def test_a_damaged_file_stops_the_run_and_its_backup_is_no_edit(world):
    world.airspaces["AREA 2"] = openair("AREA 2", 9, upper="FL195")
    world.airspaces["NEW"] = openair("NEW", 12)
    world.withdraw("AREA 1")
    world.update()
    path = world.path("airspaces")
    path.write_bytes(path.read_bytes()[:-30])
    refused(world, "damaged", "AIRSPACE.BAK")
    shutil.copy(world.card / "AIRSPACE.BAK", path)
    result = world.update()
    assert [row["upper"] for row in world.rows("airspaces", "AREA 2")] == ["FL195"]
    assert "NEW" in world.names("airspaces")
    assert "AREA 1" not in world.names("airspaces")
    assert result.said("warning", "AIRSPACE.EVD", "AREA 1", "AREA 2", "NEW")


def test_a_restored_point_file_leaves_the_edits_in_the_other(world):
    world.frequencies["EDAB"] = "EDAB,TWR,119.200,Tower"
    world.airports["EDAG"] = "EDAG,Field G,AIRFIELD,400,50.0,12.0"
    world.update()
    old = (world.card / "AIRPORTS.BAK").read_bytes()
    world.edit("waypoints", "PT1", elev_ft=999)
    world.delete("waypoints", "PT2")
    world.path("airports").write_bytes(old)
    assert world.update().said("warning", "AIRPORTS.EWD", "before the last update")
    assert [row["freq_mhz"] for row in world.rows("frequencies", "EDAB")] == [119.2]
    assert "EDAG" in world.names("airports")
    assert (world.rows("waypoints", "PT1")[0]["elev_ft"], world.rows("waypoints", "PT2")) == (999, [])
    world.assert_settled()


def test_a_waypoint_file_replaced_wholesale_is_not_a_mass_deletion(world):
    world.edit("runways", "EDAB", length_ft=2400)
    own = waypoint(b"LAKE", b"My lake", 0, 900, 44, 2, filler=b"#")
    world.path("waypoints").write_bytes(own)
    assert world.update().said("warning", "WAYPOINT.EWD", "replaced")
    assert len(world.rows("waypoints")) == 13
    assert own in world.path("waypoints").read_bytes()
    assert lengths(world, "EDAB") == [2400]
    world.assert_settled()


def test_with_no_recipe_old_editions_give_way_and_other_records_stay(world):
    world.add_area()
    world.add_strip()
    shutil.rmtree(world.card / "ENIGMA")
    refused(world, "no recipe")
    world.airspaces["AREA 2"] = openair("AREA 2", 9.02, upper="FL195")
    world.airports["EDAB"] = "EDAB,Field B,AIRFIELD,600,48.22,8.0"
    assert world.make().said("warning", "NOTAM", "KEEP")
    assert (len(world.rows("airspaces")), len(world.rows("airports"))) == (7, 7)
    assert [row["upper"] for row in world.rows("airspaces", "AREA 2")] == ["FL195"]
    world.edit("airspaces", "NOTAM", times="H24")
    assert world.update().said("warning", "NOTAM", "KEEP")


def test_what_was_added_to_an_empty_folder_is_the_pilots(tmp_path):
    world = World(tmp_path)
    world.card.mkdir()
    world.add_area()
    world.add_strip()
    result = world.make()
    assert (result["KEPT"], result["WARNINGS"]) == (2, 0)


def test_a_card_of_the_first_release_keeps_all_that_it_has(tmp_path):
    world = World(tmp_path)
    shutil.copytree(next(RELEASED.rglob("AIRSPACE.EVD")).parent, world.card)
    routes = {path: path.read_bytes() for path in world.card.glob("*.[ER][RT][TE]")}
    before = {layer: world.rows(layer) for layer in ("airspaces", "airports", "runways", "frequencies", "waypoints")}
    world.make()
    for layer, old in before.items():
        now = world.rows(layer)
        assert old
        assert [row for row in old if row not in now] == []
    assert routes == {path: path.read_bytes() for path in routes}
    world.assert_settled()


def test_a_damaged_recipe_is_named_and_nothing_is_lost(world):
    world.add_area()
    (world.card / "ENIGMA" / "RECIPE.JSN").write_text('{"version": 1, "sour')
    refused(world, "RECIPE.JSN", "damaged")
    result = world.make()
    assert result.said("warning", "recipe was damaged")
    assert result["KEPT"] == 1


def test_a_newer_recipe_and_a_base_that_is_nowhere_whole_stop_the_run(world):
    path = world.card / "ENIGMA" / "RECIPE.JSN"
    text = path.read_text()
    path.write_text(json.dumps({**json.loads(text), "version": 3}))
    refused(world, "newer version", SOURCES=[str(world.folder)])
    path.write_text(text)
    (world.card / "ENIGMA" / "BASE.ZIP").write_bytes(b"PK")
    shutil.rmtree(world.card / "ENIGMA" / "HISTORY")
    refused(world, "BASE.ZIP", "damaged")


def test_a_missing_source_stops_the_run_and_is_named(world):
    (world.folder / "airspace.txt").rename(world.folder / "next.txt")
    assert make(world.card)["REMOVED"] == 0
    (world.folder / "frequencies.csv").unlink()
    refused(world, "frequencies.csv", "missing")
    assert make(world.card, SOURCES=[str(world.folder)]).said("warning", "frequencies.csv")
    shutil.rmtree(world.folder)
    refused(world, "sources", "missing")


def test_a_moved_card_finds_the_source_that_is_on_it(tmp_path):
    card = tmp_path / "E"
    card.mkdir()
    (card / "own.txt").write_text(openair("OLD"))
    make(card, SOURCES=[str(card / "own.txt")])
    moved = card.rename(tmp_path / "F")
    (moved / "own.txt").write_text(openair("OLD") + openair("NEW", 12))
    assert make(moved)["ADDED"] == 1


def test_a_preview_writes_nothing_and_is_not_stored(world):
    world.withdraw("AREA 1")
    before = {path: path.read_bytes() for path in world.card.rglob("*") if path.is_file()}
    assert world.update(PREVIEW=True, KEEP=2)["REMOVED"] == 1
    assert {path: path.read_bytes() for path in world.card.rglob("*") if path.is_file()} == before
    world.add_area()
    assert world.update()["KEPT"] == 1


def test_the_altitude_offset_outlives_a_lost_file_and_a_damaged_recipe(tmp_path):
    world = World(tmp_path)
    world.airports, world.runways, world.frequencies = {}, {}, {}
    world.write_sources()
    sources = [str(world.folder / "waypoints.csv")]
    make(world.card, SOURCES=sources, ALTITUDE_OFFSET=2)
    stored = world.bytes()
    assert int.from_bytes(stored["WAYPOINT.EWD"][8:12], "little") == 1100
    (world.card / "ENIGMA" / "RECIPE.JSN").write_text("{")
    assert make(world.card, SOURCES=sources)["KEPT"] == 0
    assert world.bytes() == stored
    world.path("waypoints").unlink()
    world.add_strip()
    make(world.card)
    assert stored["WAYPOINT.EWD"] in world.bytes()["WAYPOINT.EWD"]
    assert world.rows("waypoints", "FARM")[0]["data"] == 1400


def test_only_what_was_previewed_is_written(world):
    world.withdraw("AREA 1")
    expected = world.update(PREVIEW=True)["FINGERPRINT"]
    sources = world.folder / "airspace.txt"
    whole = sources.read_text()
    sources.write_text(openair("AREA 0"))
    refused(world, "since the preview", EXPECTED=expected)
    sources.write_text(whole)
    away = world.card.rename(world.card.with_name("pulled out"))
    refused(world, "since the preview", EXPECTED=expected, SOURCES=[str(world.folder)])
    away.rename(world.card)
    assert world.update(EXPECTED=expected)["REMOVED"] == 1


def test_an_old_source_needs_attention(world):
    os.utime(world.folder / "airspace.txt", (0, 1_600_000_000))
    (finding,) = make(world.card)["ATTENTION"]
    assert "2020-09-13" in finding.message


def test_a_card_whose_names_went_to_lower_case_gets_no_second_file(world):
    world.add_strip()
    for path in sorted(world.card.rglob("*"), reverse=True):
        path.rename(path.with_name(path.name.lower()))
    world.withdraw("PT1")
    assert world.update()["KEPT"] == 1
    names = [str(path).lower() for path in world.card.rglob("*")]
    assert len(names) == len(set(names))
