"""Each row of the table of the verdict's reasons, in docs/history.md. Those by country are in `processing/`."""

import os
from datetime import date, timedelta

import pytest

from enigma_efis.enigma_provider.card.build import make_card
from helpers.world import World, make, openair

CUP = 'name,code,country,lat,lon,elev,style,rwdir,rwlen,freq,desc\n"A",A,DE,4730.500N,00815.000E,400m,1,,,,\n'


@pytest.fixture
def world(tmp_path):
    made = World(tmp_path)
    made.airspaces = {f"AREA {n}": openair(f"AREA {n}", 8 + n / 4) for n in range(40)}
    made.waypoints = {f"PT{n}": f"PT{n},Point {n},WAYPOINT,100,,{40 + n / 100:.2f},11.75" for n in range(200)}
    assert made.make()["VERDICT"] == "ready"
    return made


def assert_verdict(result, level, *words):
    assert result["VERDICT"] == level, list(map(str, result["ATTENTION"]))
    assert all(word in str(result["ATTENTION"][0]) for word in words)


def withdraw(world, prefix, count):
    for n in range(count):
        world.withdraw(f"{prefix}{n}")


def state_date(world, day):
    world.airspaces = {"header": "", **world.airspaces, "header": f"* Effective {day}\n"}  # noqa: F601


@pytest.mark.parametrize(("count", "level"), [(3, "ready"), (4, "held")])
def test_a_tenth_fewer_is_held(world, count, level):
    withdraw(world, "AREA ", count)
    assert_verdict(world.update(), level, *(["airspace.txt", "36 airspaces", "gave 40"] if level == "held" else []))


@pytest.mark.parametrize(("idents", "level"), [("EF", "ready"), ("DEF", "held")])
def test_a_small_list_is_seen_beside_a_large_one_from_three_records_on(world, idents, level):
    for letter in idents:
        del world.airports[f"EDA{letter}"], world.runways[f"EDA{letter}"], world.frequencies[f"EDA{letter}"]
    assert_verdict(world.update(), level, *(["airports.csv"] if level == "held" else []))


@pytest.mark.parametrize("table", ["waypoints", "runways"])
def test_a_list_that_is_cut_to_its_header_is_held(world, table):
    setattr(world, table, {})
    assert_verdict(world.update(), "held", f"{table}.csv", "gives nothing")
    assert world.update()["VERDICT"] == "ready"


def test_a_file_that_has_gone_from_a_folder_is_held(world):
    (world.folder / "waypoints.csv").unlink()
    assert_verdict(make(world.card, SOURCES=[str(world.folder)]), "held", "waypoints.csv")


def test_a_changed_choice_explains_fewer_records(world):
    withdraw(world, "AREA ", 20)
    assert world.update(CEILING="FL100")["VERDICT"] == "ready"


def test_what_an_earlier_source_now_has_too_is_not_missed(world):
    first = world.folder.parent / "first.txt"
    first.write_text("".join(world.airspaces.values()))
    assert make(world.card, SOURCES=[str(first), str(world.folder)])["VERDICT"] == "ready"


@pytest.mark.parametrize(("count", "level"), [(1, "ready"), (10, "held")])
def test_a_source_of_a_new_name_is_compared_with_the_cards_total(world, count, level):
    withdraw(world, "AREA ", count)
    world.write_sources()
    (world.folder / "airspace.txt").rename(world.folder / "next.txt")
    assert_verdict(make(world.card), level, *(["next.txt", "30 airspaces"] if level == "held" else []))


@pytest.mark.parametrize("lost", [3, 9, 26, 27, 54, 130, 140])
def test_openair_that_ends_inside_a_record_is_held(world, lost):
    path = world.folder / "airspace.txt"
    path.write_bytes(path.read_bytes().replace(b"\r", b"").rstrip()[:-lost] + b"\n" * (lost % 27 == 0))
    assert_verdict(make(world.card), "held", "airspace.txt", "inside a record")


@pytest.mark.parametrize("lost", [4, 6, 14])
def test_a_table_that_ends_inside_a_record_is_held(world, lost):
    path = world.folder / "waypoints.csv"
    path.write_bytes(path.read_bytes().rstrip()[:-lost])
    assert_verdict(make(world.card), "held", "waypoints.csv", "inside a record")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", openair("A") + openair("B", 9)[:-12]),
        ("a.txt", openair("A") + "AC R\nAN B\n"),
        ("a.csv", "ident,lat,lon,elev_ft\nA,47.5,8.5,100\nB,47.6,8"),
        ("a.cup", CUP + '"B",B,DE,4731.500N,00815.000E,40'),
        ("fix.dat", "I\n600 Version - data cycle 2013.10\n\n 47.000000 008.000000 ABCDE\n"),
    ],
)
def test_also_on_a_first_card(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert_verdict(make(tmp_path / "card", SOURCES=[str(tmp_path / name)]), "held", name, "inside a record")


def test_a_row_that_is_added_with_no_line_end_is_no_cut(world):
    with (world.folder / "waypoints.csv").open("a") as file:
        file.write("NEW,New,WAYPOINT,100,,47.0,8.0")
    assert make(world.card)["VERDICT"] == "ready"


@pytest.mark.parametrize("name", ["airspace.txt", "other.txt"])
def test_an_older_edition_is_held(world, name):
    state_date(world, date.today())
    assert world.update()["VERDICT"] == "ready"
    state_date(world, date.today() - timedelta(7))
    world.write_sources()
    (world.folder / "airspace.txt").rename(world.folder / name)
    assert_verdict(make(world.card), "held", name, "older edition")


def test_limits_or_positions_that_are_in_doubt_as_a_whole_are_held(tmp_path):
    metres = "".join(openair(f"A{n}", 8 + n, upper=upper) for n, upper in enumerate(("762", "1372", "2896")))
    swapped = "ident,lat,lon\nA,8.5,47.5\nB,120.5,30.5\n"
    for name, text, word in (("a.txt", metres, "metres"), ("a.csv", swapped, "swapped")):
        (tmp_path / name).write_text(text)
        assert_verdict(make(tmp_path / "card", SOURCES=[str(tmp_path / name)], PREVIEW=True), "held", name, word)


@pytest.mark.parametrize(
    ("today", "words"),
    [("2024-03-20", ["not in force"]), ("2024-03-21", []), ("2024-04-18", []), ("2024-04-19", ["29 days old"])],
)
def test_airspace_that_is_old_or_not_in_force_needs_a_look(world, today, words):
    state_date(world, "2024-03-21")
    assert_verdict(world.update(DATE=today), "look" if words else "ready", *words)
    assert today == "2024-03-21" or today not in (world.card / "ENIGMA" / "RECIPE.JSN").read_text()


def test_a_files_time_and_its_first_reading_prove_age_and_never_freshness(world):
    path = world.folder / "airspace.txt"
    os.utime(path, (4e9, 4e9))
    assert make(world.card)["VERDICT"] == "ready"
    assert_verdict(make(world.card, DATE=str(date.today() + timedelta(40))), "look", "at least 40 days old")
    os.utime(path, (0, 1_600_000_000))
    make(world.card)
    os.utime(path)
    assert_verdict(make(world.card), "look", "at least", "2020-09-13")


def test_an_old_list_of_points_is_listed_and_is_no_reason(world):
    os.utime(world.folder / "waypoints.csv", (0, 1_600_000_000))
    assert_verdict(make(world.card), "ready", "waypoints.csv", "at least")


@pytest.mark.parametrize(
    ("line", "level"),
    [
        ("PT0,Point 0,WAYPOINT,100,,40.03,11.75", "ready"),
        ("PT0,Point 0,WAYPOINT,100,,39.96,11.75", "look"),
        ("PT0,Point 0,WAYPOINT,100,,40.00,1", "look"),
        ("PT0,Other,WAYPOINT,100,,40.00,1", "look"),
    ],
)
def test_a_point_that_has_moved_over_two_miles_needs_a_look(world, line, level):
    world.waypoints["PT0"] = line
    assert_verdict(world.update(), level, *(["PT0", " NM"] if level == "look" else []))


@pytest.mark.parametrize("how", ["overruled", "undeleted", "not kept", "gone from the file"])
def test_something_of_the_pilots_that_goes_or_gives_way_needs_a_look(world, how):
    old = world.bytes()
    world.delete("airspaces", "AREA 1") if how == "undeleted" else world.edit("airspaces", "AREA 1", upper="FL50")
    if how == "gone from the file":
        world.put(old)
    elif how != "not kept":
        world.airspaces["AREA 1"] = openair("AREA 1", 8.25, upper="FL195")
    assert_verdict(world.update(KEEP=int(how == "not kept")), "look", "AREA 1")
    assert world.update()["VERDICT"] == "ready"


def test_an_error_needs_a_look_once_and_is_listed_after_that(world):
    world.waypoints = {"BAD": "BAD,Bad,WAYPOINT,100,,north,9.0", **world.waypoints}
    assert_verdict(world.update(), "look", "left out with an error", "BAD")
    world.waypoints = {"NEW": "NEW,New,WAYPOINT,100,,47.0,9.0", **world.waypoints}
    assert_verdict(world.update(), "ready", "BAD")


@pytest.mark.parametrize(
    ("kind", "service", "lower", "level"),
    [
        ("AIRPORT", "TWR", "2000 ft", "look"),
        ("MAJOR AIRPORT", "TWR", "2000 ft", "look"),
        ("AIRPORT", "TWR", "GND", "ready"),
        ("AIRPORT", "INFO", "2000 ft", "ready"),
        ("AIRFIELD", "TWR", "2000 ft", "ready"),
    ],
)
def test_a_towered_airport_with_no_airspace_from_the_surface_needs_a_look_once(world, kind, service, lower, level):
    world.airports["EGAA"], world.frequencies["EGAA"] = f"EGAA,Belfast,{kind},268,54.6,-6.2", f"EGAA,{service},118.3,"
    world.airspaces["OVER"] = openair("OVER", -6.3, 54.5, lower=lower)
    words = ["EGAA"] if level == "look" else []
    assert_verdict(world.update(), level, *words)
    assert_verdict(world.update(), "ready", *words)


def test_the_worst_reason_comes_first(world):
    world.waypoints["PT0"] = "PT0,Point 0,WAYPOINT,100,,39.9,11.75"
    withdraw(world, "AREA ", 10)
    assert [reason.item for reason in world.update()["ATTENTION"][:2]] == ["airspace.txt", "Moved"]


def test_make_card_says_that_it_skipped_the_test_by_country(world):
    result = make_card(world.card, countries="DE")
    assert (result.verdict, sum("skipped" in finding.message for finding in result.findings)) == ("ready", 1)


@pytest.mark.parametrize("harm", [b"", None], ids=["damaged", "missing"])
def test_the_counts_outlive_the_recipe(world, harm):
    path = world.card / "ENIGMA" / "RECIPE.JSN"
    path.unlink() if harm is None else path.write_bytes(harm)
    withdraw(world, "AREA ", 9)
    assert_verdict(world.make(), "held", "31 airspaces", "gave 40")


def test_a_source_that_is_taken_off_the_list_needs_a_look(world):
    assert_verdict(world.update(SOURCES=list(map(str, world.folder.glob("*.csv")))), "look", "40 of the card's 40")


def test_another_ceiling_does_not_hide_a_list_that_shrinks(world):
    withdraw(world, "PT", 50)
    assert_verdict(world.update(CEILING="FL100"), "held", "waypoints.csv", "150 points")


def test_most_points_moving_at_once_is_held(world):
    world.waypoints = {f"PT{n}": f"PT{n},Point {n},WAYPOINT,100,,11.75,{40 + n / 100:.2f}" for n in range(200)}
    assert_verdict(world.update(), "held", "200 points moved", "swapped")


def test_one_mistyped_latitude_does_not_put_its_list_in_doubt(world):
    world.waypoints["BAD"] = "BAD,Bad,WAYPOINT,100,,149.5,8.3"
    assert_verdict(world.update(), "look", "BAD")
    assert world.update()["VERDICT"] == "ready"


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_file_that_has_lost_only_its_last_line_ends_is_not_held(world, line_end):
    for cut in (lambda data: line_end.join([*data.splitlines(), b""]), bytes.rstrip):
        for path in world.folder.iterdir():
            path.write_bytes(cut(path.read_bytes()))
        assert_verdict(make(world.card), "ready")
