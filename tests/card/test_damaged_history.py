"""A history that is damaged, or someone else's."""

import json
import os
import shutil
import zipfile
from pathlib import Path
from unittest import mock

import pytest

from enigma_efis.enigma_provider.card.history import versions
from enigma_efis.enigma_provider.support import EnigmaError
from helpers.histories import flipped, history, large_card
from helpers.layout import waypoint
from helpers.other_formats import zipped
from helpers.stored import all_files
from helpers.world import openair

HARMS = {"cut": lambda data: data[:-20], "empty": lambda _: b"", "flipped": flipped, "gone": None}


@pytest.mark.parametrize("harm", HARMS)
@pytest.mark.parametrize(
    "pattern", ["HISTORY/INDEX.ZIP", "HISTORY/????????.ZIP", "OWN.ZIP", "BASE.ZIP", "**/[!B]*.ZIP"]
)
def test_a_damaged_history_is_said_and_stops_nothing(world, pattern, harm):
    world.add_area()
    world.edit("airspaces", "AREA 1", upper="FL50")
    world.delete("waypoints", "PT1")
    for path in list((world.card / "ENIGMA").glob(pattern)):
        data = path.read_bytes()
        path.unlink()
        if HARMS[harm]:
            path.write_bytes(HARMS[harm](data) if path.parent.name == "HISTORY" else HARMS[harm](data[:200]))
    world.airspaces["NEW"] = openair("NEW", 20)
    result = world.update()
    assert result.said("warning", "history")
    assert (result["ADDED"], result["REMOVED"], result["CHANGED"]) == (1, 0, 0)
    updated, number = world.bytes(), max(world.versions())
    assert not world.add_strip().said("warning", "history")
    world.restore(number)
    assert world.bytes() == updated


def with_index(world, change):
    with zipfile.ZipFile(history(world) / "INDEX.ZIP") as archive:
        index = json.loads(archive.read("INDEX.JSN"))
    change(index)
    (history(world) / "INDEX.ZIP").write_bytes(zipped({"INDEX.JSN": json.dumps(index)}))


@pytest.mark.parametrize(
    "name", ["../OUT.ERT", "..\\OUT.ERT", "/OUT.ERT", "C:OUT.ERT", "ENIGMA/X.ERT", "A.BAT", "NUL.ERT"]
)
def test_a_history_names_no_other_path(world, name):
    world.add_area()
    with_index(world, lambda index: (files := index["versions"][0]["files"]).update({name: files["WAYPOINT.EWD"]}))
    before = all_files(world.card.parent)
    with pytest.raises(EnigmaError, match="no such version"):
        world.restore(1)
    assert all_files(world.card.parent) == before
    assert world.update().said("warning", "history was damaged")


def test_a_stored_file_that_unpacks_past_the_limit_is_not_unpacked(world, monkeypatch):
    world.add_area()
    bomb, known = zipped({"AIRSPACE.EVD": bytes(300 * 1024**2)}), versions.read(world.card)
    digest = known.versions[0].files["AIRSPACE.EVD"]
    known.stored_path(digest).write_bytes(bomb)
    with_index(world, lambda index: index["zips"][digest].update(size=len(bomb)))
    read = zipfile.ZipExtFile.read
    monkeypatch.setattr(
        zipfile.ZipExtFile, "read", lambda member, *size: pytest.fail() if member._left > 2**20 else read(member, *size)
    )
    with pytest.raises(EnigmaError, match=r"copy of AIRSPACE.EVD in version 1 .* is damaged"):
        world.restore(1)


@pytest.mark.skipif(os.name == "nt", reason="Links need a privilege on Windows")
def test_no_link_leads_a_write_off_the_card(world, tmp_path):
    world.export({"TRIP.ERT": waypoint(b"FROM")})
    (outside := tmp_path / "outside").mkdir()
    (outside / "AAAAAAAA.ZIP").write_bytes(b"theirs")
    (world.card / "TRIP.ERT").unlink()
    (world.card / "TRIP.ERT").symlink_to(outside / "AAAAAAAA.ZIP")
    with pytest.raises(EnigmaError, match="leads off the card"):
        world.restore(2)
    shutil.rmtree(history(world))
    history(world).symlink_to(outside)
    world.add_area()
    assert all_files(outside) == {outside / "AAAAAAAA.ZIP": b"theirs"}


def test_a_write_does_not_build_on_a_damaged_file(world):
    large_card(world, 0)
    largest = max(history(world).iterdir(), key=lambda path: path.stat().st_size)
    before = large_card(world, 1)
    largest.write_bytes(flipped(largest.read_bytes()))
    assert world.add_area().said("warning", "history was damaged", "2 versions")
    world.restore(max(world.versions()) - 1)
    assert world.bytes() == before


def test_an_index_that_is_held_for_a_moment_is_not_damaged(world):
    world.add_area()
    open_file, refusals = Path.open, [PermissionError(13, "In use")]

    def refusing_once(path, *arguments, **options):
        if path.name == "INDEX.ZIP" and refusals:
            raise refusals.pop()
        return open_file(path, *arguments, **options)

    with mock.patch.object(Path, "open", refusing_once):
        assert not world.add_strip().said("warning", "history")
    assert (refusals, list(world.versions())) == ([], [1, 2, 3])


@pytest.mark.parametrize("harm", ["cut", "gone"])
def test_a_harmed_base_is_mended_by_any_write(world, harm):
    world.delete("airspaces", "AREA 1")
    base = world.card / "ENIGMA" / "BASE.ZIP"
    base.write_bytes(base.read_bytes()[:100]) if harm == "cut" else base.unlink()
    assert world.add_area().said("warning", "BASE.ZIP", "comes from the card's history")
    world.withdraw("AREA 2")
    world.update()
    assert world.names("airspaces") == ["AREA 0", "AREA 3", "AREA 4", "AREA 5", "NOTAM"]
