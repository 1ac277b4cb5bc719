"""Each row of the table of whose a difference is, in docs/history.md, and the steps that once went wrong by it."""

import shutil

import pytest

from enigma_efis.enigma_provider.support import EnigmaError
from helpers.layout import waypoint
from helpers.stored import VOR
from helpers.world import WAYPOINT_BYTES, World, openair

ADDED, EDITED, DELETED, UNKNOWN = "added by you", "edited by you", "deleted by you", "of unknown origin"
MARK = waypoint(b"MARK", b"Seen from above", lat=44, lon=2)


@pytest.fixture
def world(tmp_path):
    made = World(tmp_path)
    made.waypoints = {"VOR": "VOR,Beacon,VOR,,113200,45.0,7.0"}
    made.waypoints.update({f"PT{n}": f"PT{n},Point {n},WAYPOINT,{100 + n},,{46 + n / 10:.1f},9.0" for n in range(30)})
    made.make()
    yield made
    made.assert_settled()


def data_of(world, ident):
    return [row["data"] for row in world.rows("waypoints", ident)]


def uppers(world, name):
    return [row["upper"] for row in world.rows("airspaces", name)]


def change_on_instrument(world, numbers):
    for n in numbers:
        world.on_instrument(b"PT%d" % n, waypoint(b"PT%d" % n, b"Point %d" % n, data=900, lat=46 + n / 10, lon=9))


def test_what_forms_and_saved_edits_made_is_the_pilots_however_much_it_is(world):
    world.add_area()
    world.add_strip()
    for n in range(20):
        world.edit("waypoints", f"PT{n}", elev_ft=900)
    for n in range(20, 30):
        world.delete("waypoints", f"PT{n}")
    before = world.bytes()
    result = world.update()
    assert (world.bytes(), result["WARNINGS"], result["VERDICT"]) == (before, 0, "ready")
    origins = world.origins()
    assert [origins[name] for name in ("NOTAM", "FARM", "PT0", "PT29")] == [ADDED, ADDED, EDITED, DELETED]


def test_an_old_waypoint_file_with_a_new_point_gives_the_sources_points_and_that_one(world):
    world.waypoints.update(VOR="VOR,Beacon,VOR,,117500,45.0,7.0", NEW="NEW,New,WAYPOINT,1,,43.0,7.0")
    world.withdraw("PT3")
    world.update()
    shutil.copy(world.card / "WAYPOINT.BAK", world.path("waypoints"))
    world.on_instrument(None, MARK)
    assert world.update().said("warning", "WAYPOINT.EWD", "VOR", "117.5", "PT3", "NEW")
    assert [data_of(world, ident) for ident in ("VOR", "NEW", "PT3")] == [[117_500], [1], []]
    assert world.origins() == {"MARK": ADDED}


def test_last_months_three_files_follow_the_sources_and_the_pilot(world):
    world.add_area("OVER")
    old = world.bytes()
    world.withdraw("AREA 1")
    world.frequencies["EDAB"] = "EDAB,TWR,119.200,Tower"
    world.update()
    world.delete("airspaces", "OVER")
    world.delete("waypoints", "PT2")
    world.edit("runways", "EDAC", length_ft=2400)
    world.add_strip()
    present = world.bytes()
    world.put(old)
    result = world.update()
    assert world.bytes() == present
    assert all(result.said("warning", name, "is back") for name in ("FARM", "EDAC"))
    assert result.said("warning", "PT2", "stays off")
    assert world.origins() == {"FARM": ADDED, "EDAC": EDITED, "PT2": DELETED}


def test_an_edit_of_an_old_record_is_warned_of_for_its_other_values(world):
    old = world.bytes()
    world.airspaces["AREA 1"] = openair("AREA 1", 8.5, upper="FL195")
    world.update()
    world.put(old)
    world.edit("airspaces", "AREA 1", times="H24")
    for _ in range(2):
        assert world.update().said("warning", "AREA 1", "FL195, now FL95")
    assert uppers(world, "AREA 1") == ["FL95"]


@pytest.mark.parametrize("between", ["nothing", "another write", "a restore and its undoing"])
def test_a_new_point_was_made_on_the_instrument(world, between):
    world.on_instrument(None, MARK)
    if between == "another write":
        world.add_area()
    elif between != "nothing":
        assert world.restore(1).said("warning", "MARK")
        world.restore(2)
    assert world.update()["WARNINGS"] == 0
    assert world.origins()["MARK"] == ADDED
    assert world.bytes()["WAYPOINT.EWD"].endswith(MARK)


def test_ten_points_changed_or_deleted_there_are_the_pilots_and_each_update_warns_of_a_value(world):
    change_on_instrument(world, range(6))
    world.on_instrument(b"VOR", waypoint(b"VOR", b"Beacon", VOR, 108_000, 45, 7))
    world.on_instrument(b"PT6", waypoint(b"PT6", b"Renamed", data=106, lat=46.6, lon=9))
    world.on_instrument(b"PT7", waypoint(b"PT7", b"Point 7", data=107, lat=46.71, lon=9))
    world.on_instrument(b"PT8", b"")
    world.add_area()
    for is_first in (True, False):
        result = world.update()
        assert all(result.said("warning", ident, "differs from the sources") for ident in ("PT0", "VOR", "PT7"))
        assert (result.said("warning", "PT6"), result.said("warning", "PT8")) == (False, is_first)
    assert [data_of(world, ident) for ident in ("PT0", "VOR", "PT8")] == [[900], [108_000], []]


def test_eleven_were_changed_elsewhere(world):
    change_on_instrument(world, range(10))
    world.on_instrument(b"PT12", b"")
    world.on_instrument(None, MARK)
    assert world.update().said("warning", "WAYPOINT.EWD", "changed elsewhere")
    assert [data_of(world, ident) for ident in ("PT0", "PT12")] == [[100], [112]]
    assert world.origins() == {"MARK": ADDED}


@pytest.mark.parametrize("way", ["put", "export"])
@pytest.mark.parametrize("has_write_between", [False, True])
def test_another_cards_files_give_way_and_their_other_records_are_of_unknown_origin(world, way, has_write_between):
    world.add_area()
    world.edit("runways", "EDAC", length_ft=2400)
    other = world.another_card(
        airspaces={"AREA 1": openair("AREA 1", 8.5, upper="FL50"), "AREA 2": "", "OTHER": openair("OTHER", 20)},
        airports={"EDAB": "EDAB,Field B,AIRFIELD,5000,48.2,8.0", "EDXX": "EDXX,Other,AIRFIELD,1,52.0,8.0"},
    )
    getattr(world, way)(other)
    if has_write_between:
        world.add_strip()
    result = world.update()
    assert [uppers(world, name) for name in ("AREA 1", "AREA 2", "NOTAM")] == [["FL95"], ["FL95"], ["FL50"]]
    assert data_of(world, "EDAB") == [world.rows("airports", "EDAB")[0]["elev_ft"]] == [600]
    assert all(result.said("warning", "changed elsewhere", "unknown origin", name) for name in ("OTHER", "EDXX"))
    origins = {"NOTAM": ADDED, "EDAC": EDITED, "OTHER": UNKNOWN, "EDXX": UNKNOWN}
    assert world.origins() == ({**origins, "FARM": ADDED} if has_write_between else origins)


def test_an_exports_few_points_are_not_the_instruments(world):
    other = world.another_card(waypoints={"PT1": "PT1,Point 1,WAYPOINT,900,,46.1,9.0", "X": "X,,WAYPOINT,1,,1.5,2.5"})
    world.export({"WAYPOINT.EWD": other["WAYPOINT.EWD"]})
    world.on_instrument(None, MARK)
    world.update()
    assert (data_of(world, "PT1"), world.origins()) == ([101], {"X": UNKNOWN, "MARK": ADDED})


def test_a_second_export_does_not_bring_back_the_firsts_records(world):
    for name, west in (("ONE", 20), ("TWO", 25)):
        world.export(world.another_card(airspaces={name: openair(name, west)}))
    world.update()
    assert world.origins() == {"TWO": UNKNOWN}


@pytest.mark.parametrize("name", ["AIRSPACE.EVD", "AIRPORTS.EWD", "WAYPOINT.EWD"])
@pytest.mark.parametrize("harm", ["missing", "empty", "damaged and moved off", "damaged and restored"])
def test_what_is_the_pilots_outlives_its_file(world, name, harm):
    world.add_area()
    world.add_strip(RUNWAY="09/27")
    world.add("waypoints", ident="MINE", elev_ft=650, wkt="POINT(12 50)")
    world.edit("airports", "EDAB", elev_ft=650)
    world.update()
    path, before = world.card / name, world.bytes()
    backup = path.with_suffix(".BAK").read_bytes()
    path.write_bytes(b"" if harm == "empty" else before[name][:-30])
    if "damaged" in harm:
        with pytest.raises(EnigmaError, match=f"go back to version {max(world.versions())} of"):
            world.update()
    if harm == "damaged and restored":
        world.restore(max(world.versions()))
    elif harm != "empty":
        path.unlink()
    result = world.update()
    assert world.bytes() == before
    assert result.said("warning", "is back") == ("restored" not in harm)
    assert path.with_suffix(".BAK").read_bytes() == backup


@pytest.mark.parametrize("lost", [2, 10, 25])
def test_a_waypoint_file_that_is_cut_between_two_records_deletes_nothing(world, lost):
    world.on_instrument(None, MARK)
    world.update()
    before = world.bytes()
    world.path("waypoints").write_bytes(before["WAYPOINT.EWD"][: -lost * WAYPOINT_BYTES])
    assert world.update().said("warning", "MARK", "is back")
    assert world.bytes() == before


def test_only_a_plain_point_counts_as_deleted_on_the_instrument_and_is_named_once(world):
    world.add_strip()
    world.on_instrument(None, MARK + waypoint(b"LAST", lat=43))
    world.update()
    world.on_instrument(b"MARK", b"")
    world.on_instrument(b"FARM", b"")
    result = world.update()
    assert result.said("warning", "MARK", "deleted on the instrument")
    assert result.said("warning", "FARM", "is back")
    assert (world.origins(), world.update()["WARNINGS"]) == ({"FARM": ADDED, "LAST": ADDED}, 0)


def test_a_new_point_does_not_take_the_place_of_a_namesake_that_an_old_file_lacked(world):
    old = world.bytes()
    world.on_instrument(None, waypoint(b"WPT!", lat=44, lon=2))
    world.update()
    world.put(old)
    world.on_instrument(None, waypoint(b"WPT!", lat=43, lon=2))
    world.update()
    assert len(world.rows("waypoints", "WPT!")) == 2
    world.delete("waypoints", "WPT!")


@pytest.mark.parametrize("position", ["4936N00848E", "4900N00900E"])
def test_an_item_that_is_added_again_after_its_file_lost_it_is_there_once(world, position):
    old = world.bytes()
    world.add_strip()
    world.add_area()
    world.put(old)
    assert world.add_strip(position=position).said("warning", "FARM", "takes its place") == (position != "4936N00848E")
    world.add_area(UPPER="FL70")
    world.update()
    assert world.origins() == {"FARM": "added by you", "NOTAM": "added by you"}
    assert (len(world.rows("waypoints", "FARM")), [it["upper"] for it in world.rows("airspaces", "NOTAM")]) == (
        1,
        ["FL70"],
    )
    world.assert_settled()


@pytest.mark.parametrize(
    ("layer", "name", "values"), [("airspaces", "AREA 1", {"upper": "FL50"}), ("waypoints", "PT1", {"elev_ft": 900})]
)
def test_an_edit_does_not_make_a_withdrawn_record_the_pilots(world, layer, name, values):
    old = world.bytes()
    world.withdraw(name)
    world.update()
    world.put(old)
    world.edit(layer, name, **values)
    assert world.update().said("warning", name, "may have been withdrawn")
    assert world.origins() == {name: "of unknown origin"}


def test_an_old_runway_that_an_edit_has_kept_is_warned_of_each_time(world):
    old = world.bytes()
    world.runways["EDAB"] = "EDAB,09/27,1100,60,GRASS"
    world.update()
    world.put(old)
    world.edit("runways", "EDAB", length_ft=2005)
    assert all(world.update().said("warning", "EDAB", "differs from the sources") for _ in range(2))


@pytest.mark.parametrize("harm", ["deleted", "emptied", "renamed", "changed"])
def test_a_route_that_is_gone_comes_back(world, harm):
    route, other, path = waypoint(b"FROM") + waypoint(b"TO", lat=48), waypoint(b"ELSE"), world.card / "TRIP.ERT"
    world.export({path.name: route})
    if harm == "renamed":
        path.rename(path.with_name("HOME.ERT"))
    else:
        path.unlink() if harm == "deleted" else path.write_bytes(other if harm == "changed" else b"")
    world.add_area()
    assert world.update().said("warning", "TRIP.ERT", "is back") == (harm in ("deleted", "emptied"))
    expected = {"renamed": {"HOME.ERT": route}, "changed": {"TRIP.ERT": other}}.get(harm, {"TRIP.ERT": route})
    assert {it.name: it.read_bytes() for it in world.card.glob("*.ERT")} == expected
    world.assert_settled()
