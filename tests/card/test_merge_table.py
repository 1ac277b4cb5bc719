"""Each row of the merge table in docs/history.md, for each kind of record."""

from typing import NamedTuple

import pytest

from helpers.world import World, openair


class Kind(NamedTuple):
    layer: str
    known: str  # A record of the sources.
    field: str
    values: tuple  # At first, as the pilot edits it, and as the source changes it.
    changed: str  # The source's line after its change.
    own: str
    own_in_source: str
    own_elsewhere: str


KINDS = [
    Kind(
        "airspaces",
        "AREA 1",
        "upper",
        ("FL95", "FL65", "FL195"),
        openair("AREA 1", 8.5, upper="FL195"),
        "MINE",
        openair("MINE", 12, 50, upper="FL195"),
        openair("MINE", 2, 44, upper="FL195"),
    ),
    Kind(
        "airports",
        "EDAB",
        "elev_ft",
        (600, 650, 700),
        "EDAB,Field B,AIRFIELD,700,48.2,8.0",
        "MINE",
        "MINE,Theirs,AIRFIELD,700,50.0,12.0",
        "MINE,Theirs,AIRFIELD,700,44.0,2.0",
    ),
    Kind(
        "waypoints",
        "PT1",
        "elev_ft",
        (101, 650, 700),
        "PT1,Point 1,WAYPOINT,700,,46.1,9.0",
        "MINE",
        "MINE,Theirs,WAYPOINT,700,,50.0,12.0",
        "MINE,Theirs,WAYPOINT,700,,44.0,2.0",
    ),
]


@pytest.fixture(params=KINDS, ids=lambda kind: kind.layer)
def kind(request):
    return request.param


@pytest.fixture
def world(tmp_path):
    made = World(tmp_path)
    assert made.make()["WARNINGS"] == 0
    yield made
    made.assert_settled()


def values(world, kind, key):
    return [row[kind.field] for row in world.rows(kind.layer, key)]


def give(world, kind, key, line):
    getattr(world, kind.layer)[key] = line


def add_own(world, kind):
    if kind.layer == "airspaces":
        world.add_area("MINE", "5000N01200E 5000N01212E 5012N01212E 5012N01200E", UPPER="FL65", TYPE="RESTRICTED")
    elif kind.layer == "airports":
        world.add_strip("MINE", "5000N01200E", ELEVATION="650 ft")
    else:
        world.add("waypoints", ident="MINE", name="Mine", type="WAYPOINT", elev_ft=650, wkt="POINT(12 50)")


def edit(world, kind):
    world.edit(kind.layer, kind.known, **{kind.field: kind.values[1]})


def test_untouched_records_follow_the_sources(world, kind):
    assert values(world, kind, kind.known) == [kind.values[0]]
    give(world, kind, kind.known, kind.changed)
    give(world, kind, kind.own, kind.own_in_source)
    result = world.update()
    assert (result["ADDED"], result["CHANGED"], result["REMOVED"], result["WARNINGS"]) == (1, 1, 0, 0)
    assert values(world, kind, kind.known) == values(world, kind, kind.own) == [kind.values[2]]
    world.withdraw(kind.known)
    assert world.update()["REMOVED"] == 1
    assert values(world, kind, kind.known) == []


def test_an_added_record_is_kept_byte_for_byte(world, kind):
    add_own(world, kind)
    before = world.bytes()
    result = world.update()
    assert (result["KEPT"], result["WARNINGS"]) == (1, 0)
    assert world.bytes() == before
    give(world, kind, kind.known, kind.changed)
    world.update()
    assert values(world, kind, kind.own) == [kind.values[1]]


def test_an_added_record_that_a_source_now_has_goes_in_once(world, kind):
    add_own(world, kind)
    give(world, kind, kind.own, kind.own_in_source)
    result = world.update()
    assert values(world, kind, kind.own) == [kind.values[2]]
    assert result.said("warning", "MINE", "You had added it")


def test_an_added_record_keeps_its_name_against_one_elsewhere(world, kind):
    add_own(world, kind)
    count = len(world.rows(kind.layer))
    give(world, kind, kind.own, kind.own_elsewhere)
    result = world.update()
    assert len(world.rows(kind.layer)) == count + 1
    if kind.layer == "airspaces":  # Many airspaces share a name.
        assert sorted(values(world, kind, kind.own)) == ["FL195", "FL65"]
    else:
        assert values(world, kind, kind.own) == [kind.values[1]]
        assert result.said("warning", "MINE", "keeps it")


def test_an_edit_stands_while_the_source_is_unchanged(world, kind):
    edit(world, kind)
    result = world.update()
    assert values(world, kind, kind.known) == [kind.values[1]]
    assert (result["KEPT"], result["WARNINGS"]) == (1, 0)
    assert result.said("info", kind.known, "Your edit stands", str(kind.values[1]))


def test_a_deletion_stands_while_the_source_is_unchanged(world, kind):
    world.delete(kind.layer, kind.known)
    for _ in range(2):
        result = world.update()
        assert values(world, kind, kind.known) == []
        assert result.said("warning" if kind.layer == "airspaces" else "info", kind.known, "You have deleted")


def test_a_changed_source_overrules_an_edit_and_quotes_it(world, kind):
    edit(world, kind)
    give(world, kind, kind.known, kind.changed)
    result = world.update()
    assert values(world, kind, kind.known) == [kind.values[2]]
    assert result.said("warning", kind.known, str(kind.values[1]))


def test_a_changed_source_brings_a_deleted_record_back(world, kind):
    world.delete(kind.layer, kind.known)
    give(world, kind, kind.known, kind.changed)
    result = world.update()
    assert values(world, kind, kind.known) == [kind.values[2]]
    assert result.said("warning", kind.known, "You had deleted it")


def test_an_edited_record_that_is_withdrawn_becomes_the_pilots(world, kind):
    edit(world, kind)
    world.withdraw(kind.known)
    result = world.update()
    assert values(world, kind, kind.known) == [kind.values[1]]
    assert result.said("warning", kind.known, "kept as your own")


def test_a_deleted_record_that_is_withdrawn_is_forgotten(world, kind):
    line = getattr(world, kind.layer)[kind.known]
    world.delete(kind.layer, kind.known)
    world.withdraw(kind.known)
    result = world.update()
    assert (result["KEPT"], result["WARNINGS"], values(world, kind, kind.known)) == (0, 0, [])
    give(world, kind, kind.known, line)
    world.update()
    assert values(world, kind, kind.known) == [kind.values[0]]


@pytest.mark.parametrize(("keep", "kept"), [(1, {"airports", "waypoints"}), (2, set())])
def test_keep_says_what_stays_and_names_what_goes(world, kind, keep, kept):
    add_own(world, kind)
    edit(world, kind)
    result = world.update(KEEP=keep)
    is_kept = kind.layer in kept
    assert values(world, kind, kind.own) == ([kind.values[1]] if is_kept else [])
    assert values(world, kind, kind.known) == [kind.values[is_kept]]
    assert result.said("warning", kind.own, "KEEP") == result.said("warning", kind.known, "KEEP") == (not is_kept)
