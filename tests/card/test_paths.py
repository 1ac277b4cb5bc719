"""Cards and sources that move, and the drives and names that users have."""

import json
import os
import shutil
import threading
from pathlib import Path

import pytest

from enigma_efis.enigma_provider.card.build import make_card
from enigma_efis.enigma_provider.support import EnigmaError, Progress, files
from helpers.world import make, openair


def add_area(path):
    with path.open("a") as file:
        file.write(openair("NEW", 20))


@pytest.mark.parametrize("source", ["sources", "sources/airspace.txt", "."])
def test_a_copied_folder_reads_the_sources_beside_it(world, tmp_path_factory, source):
    make(world.card, SOURCES=[str(world.card.parent / source)])
    copy = Path(shutil.copytree(world.card.parent, tmp_path_factory.mktemp("other") / "copy"))
    add_area(copy / "sources" / "airspace.txt")
    assert make(copy / "card")["ADDED"] == 1
    assert make(world.card)["ADDED"] == 0


def test_a_card_that_is_copied_alone_reads_its_old_sources(world, tmp_path_factory):
    make(world.card, SOURCES=[str(world.card.parent)])
    copy = Path(shutil.copytree(world.card, tmp_path_factory.mktemp("other") / "card"))
    add_area(world.folder / "airspace.txt")
    assert make(copy)["ADDED"] == 1


@pytest.mark.parametrize("location", ["/Users/pilot/Flying/Sources", "Q:\\Flying\\Sources"])
def test_a_folder_from_another_system_reads_the_sources_beside_it(world, location):
    path = world.card / "ENIGMA" / "RECIPE.JSN"
    recipe = json.loads(path.read_text())
    recipe["sources"][0].update(location=location, beside="../Sources")
    path.write_text(json.dumps(recipe))
    add_area(world.folder / "airspace.txt")
    result = make(world.card)
    assert (result["ADDED"], result["VERDICT"]) == (1, "ready")


@pytest.mark.parametrize("letter", ["\u202f", "\u3000", "\u200b", "\xad", "\U0001f6e9"])
def test_any_letter_may_be_in_a_sources_path(tmp_path, letter):
    (folder := tmp_path / f"at 9{letter}AM").mkdir()
    (path := folder / f"air{letter}space.txt").write_text(openair("ONE"))
    make_card(tmp_path / "card", folder)
    add_area(path)
    assert make_card(tmp_path / "card").added == 1


def test_a_drive_with_no_file_ids(world, monkeypatch):
    stat = os.stat

    def without_ids(*arguments, **more):
        found = stat(*arguments, **more)
        return os.stat_result((found.st_mode, 0, *found[2:]), {"st_mtime": found.st_mtime})

    monkeypatch.setattr(os, "stat", without_ids)
    add_area(world.folder / "airspace.txt")
    assert make(world.card)["ADDED"] == 1
    with pytest.raises(EnigmaError, match="the card's own file"):
        make(world.card, SOURCES=[str(world.path("airspaces"))])


@pytest.mark.parametrize(
    "name", ["$RECYCLE.BIN/S-1-5", "$Recycle.Bin", "RECYCLER", "FOUND.000", "lost+found", ".Trashes"]
)
def test_what_a_system_keeps_at_a_drives_root_is_no_source(world, name):
    (world.folder / name).mkdir(parents=True)
    (world.folder / name / "$R1.txt").write_text(openair("DELETED", 20))
    assert world.update()["ADDED"] == 0


@pytest.mark.skipif(os.name != "nt", reason="Only Windows has drive letters")
def test_a_typed_drive_is_its_root(world, monkeypatch):
    monkeypatch.chdir(world.card)
    with pytest.raises(EnigmaError, match=rf"{world.card.drive}\\ has no recipe"):
        make_card(world.card.drive, preview=True)


def test_the_warning_of_navidata_names_the_waypoints_too(world):
    (world.card / "Navidata.ewd").write_bytes(b"NAVIDATA" + bytes(100))
    assert world.update().said("warning", "Navidata.ewd", "AIRSPACE.EVD", "WAYPOINT.EWD")


@pytest.mark.parametrize("moved", ["outline", "point"])
def test_a_new_record_that_moves_after_the_preview_is_refused(world, moved):
    world.airspaces["NEW"], world.waypoints["NEW"] = openair("NEW", 20), "NEW,New,VOR,,113200,44.0,2.0"
    expected, before = world.update(PREVIEW=True)["FINGERPRINT"], world.bytes()
    if moved == "outline":
        world.airspaces["NEW"] = openair("NEW", 21)
    else:
        world.waypoints["NEW"] = "NEW,New,VOR,,113200,44.0,2.5"
    with pytest.raises(EnigmaError, match="since the preview"):
        world.update(EXPECTED=expected)
    assert world.bytes() == before


def test_a_write_waits_for_a_reader_of_the_file(tmp_path):
    """Windows replaces no file that is open."""
    path = tmp_path / "WAYPOINT.EWD"
    path.write_bytes(b"old")
    with path.open("rb") as reader:
        (closing := threading.Timer(0.3, reader.close)).start()
        files.replace_all({path: [b"new"]}, Progress(), False)
        closing.join()
    assert path.read_bytes() == b"new"
