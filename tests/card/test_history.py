"""Versions: what makes one, which are kept, and going back."""

import random
import re
from datetime import datetime, timedelta
from unittest import mock

import pytest

from enigma_efis.enigma_provider.card.history import packing, versions, writing
from enigma_efis.enigma_provider.card.on_disk import status_words
from helpers.histories import change_sources, history, large_card, whole_card
from helpers.layout import waypoint
from helpers.stored import all_files


def test_each_write_is_a_version_that_comes_back_exactly(world):
    states = [whole_card(world)]
    change_sources(world, 1)
    route = {"TRIP.ERT": waypoint(b"FROM") + waypoint(b"TO", lat=48)}
    for write in (world.add_area, lambda: world.export(route), lambda: world.delete("waypoints", "PT1"), world.update):
        write()
        states.append(whole_card(world))
    assert [action.split()[0] for action in world.versions().values()] == ["Made", "Added", "Wrote", "Saved", "Update:"]
    for number in (1, 5, 3, 2, 4):
        world.restore(number)
        assert whole_card(world) == states[number - 1]
    assert list(world.versions()) == list(range(1, 11))
    assert all(re.fullmatch(r"\w{1,8}(\.\w{3})?", path.name) for path in world.card.rglob("*"))


def test_large_files_are_stored_as_differences_and_come_back_exactly(world):
    states = {step + 2: large_card(world, step) for step in range(30)}
    size = len(states[2]["AIRSPACE.EVD"])
    assert sum(path.stat().st_size for path in history(world).iterdir()) < 7 * size > 7 * 300_000
    for number in (12, 26, 27, 31):
        world.restore(number)
        assert world.bytes() == states[number]


@pytest.mark.parametrize("seed", range(20))
def test_any_two_files_give_a_difference_that_unpacks(tmp_path, seed):
    chance = random.Random(seed)
    parts = [bytes(chance.choices(range(chance.choice((1, 4, 256))), k=chance.randrange(3000))) for _ in range(30)]
    earlier, data = (b"".join(chance.choices(parts, k=chance.randrange(40))) for _ in range(2))
    (tmp_path / "A.ZIP").write_bytes(packing.packed([("A", data, earlier)])[0])
    assert packing.unpacked(tmp_path / "A.ZIP", earlier) == data


def test_the_versions_before_updates_outlive_the_updates_own(world):
    for step in range(2):
        change_sources(world, step)
        world.update()
        world.add_area(f"AFTER {step}")
    for step in range(21):
        world.edit("waypoints", "PT1", elev_ft=500 + step)
    assert list(world.versions()) == [1, 3, *range(7, 27)]


def test_going_back_names_a_deletion_of_a_record_that_has_changed_since(world):
    change_sources(world, 1)
    world.update()
    world.delete("airspaces", "AREA 0")
    assert world.restore(1).said("warning", "AREA 0", "deleted by you")


def test_going_back_names_each_own_item_that_goes(world):
    world.add_area("STAYS")
    world.add_area("GOES")
    world.add_strip()
    world.edit("runways", "EDAB", length_ft=2400)
    world.delete("waypoints", "PT1")
    world.export({"TRIP.ERT": waypoint(b"FROM")})
    world.on_instrument(None, waypoint(b"MARK", lat=44))
    named = {message.split(" | ")[0] for message in world.restore(2).messages("warning")}
    assert named == {"GOES", "FARM", "EDAB", "PT1", "TRIP.ERT", "MARK"}
    assert (world.update()["WARNINGS"], list(world.origins())) == (0, ["STAYS"])


def test_withdrawn_airspace_is_not_the_pilots_after_going_back(world):
    world.withdraw("AREA 1")
    world.update()
    world.restore(1)
    assert (world.update()["REMOVED"], world.origins()) == (1, {})


def test_a_write_that_changes_nothing_makes_no_version(world):
    before = all_files(world.card)
    world.update()
    world.restore(1)
    world.export(world.bytes())
    assert all_files(world.card) == before


def test_what_was_changed_elsewhere_is_a_version_of_its_own(world):
    other = world.another_card(airspaces={"AREA 1": ""})
    world.put(other)
    assert "AIRSPACE.EVD changed since the last update" in status_words(world.card)
    world.update()
    assert world.versions()[2] == "Changed elsewhere: AIRSPACE.EVD"
    world.restore(2)
    assert world.bytes() == other


def test_equal_files_are_stored_once(world):
    world.add_area()
    stored = set(history(world).iterdir())
    world.restore(1)
    world.restore(2)
    assert set(history(world).iterdir()) == stored


def test_which_versions_are_kept(world):
    """Sixteen months of an update and two edits each, and then twenty edits on one day."""
    times = (datetime.now() + timedelta(days=31 * (step // 3) if step < 48 else 31 * 15) for step in range(1000))
    with mock.patch.object(writing, "datetime", mock.Mock(now=lambda: next(times).replace(day=1))):
        months = {1: datetime.now().strftime("%Y%m")}
        for step in range(68):
            change_sources(world, step)
            world.update() if step < 48 and step % 3 == 0 else world.edit("waypoints", "PT1", elev_ft=500 + step)
            months[step + 2] = f"{versions.read(world.card).versions[-1].time:%Y%m}"
    last_of_month = {month: number for number, month in months.items()}
    before_updates = [step + 1 for step in range(33, 48, 3)]
    assert set(world.versions()) == {1, *range(50, 70), *before_updates, *sorted(last_of_month.values())[-13:]}
    in_use = {digest for it in versions.read(world.card).versions for digest in it.files.values()}
    assert len(list(history(world).iterdir())) == len(in_use) + 1
    assert world.origins() == {"PT1": "edited by you"}


def test_past_the_size_limit_the_middle_ones_go(world, monkeypatch):
    monkeypatch.setattr(versions, "MOST_BYTES", 15_000)
    for step in range(12):
        change_sources(world, step)
        world.update()
    first, *rest = world.versions()
    assert (first, rest) == (1, list(range(rest[0], 14)))
    assert 2 < rest[0] < 13
    assert sum(path.stat().st_size for path in history(world).glob("????????.ZIP")) <= 15_000
