"""The window's thread reads no whole file for the pilot's jobs. `reading_in_window.py` does the clicking."""

import json
from pathlib import Path

import pytest

from helpers.cards import World
from helpers.world import openair
from profiles import Profile


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    world = World(folder := tmp_path_factory.mktemp("work"))
    world.make()
    world.airspaces["NEW"] = openair("NEW", 12)
    world.write_sources()
    profile, script = Profile(folder / "profile").install_zip(), Path(__file__).parent / "reading_in_window.py"
    done = profile.in_window(script, ENIGMA_CARD=world.card, ENIGMA_SOURCES=world.folder)
    assert done.returncode == 0, done.stderr
    return json.loads((world.card.parent / "seen.json").read_text())


@pytest.mark.parametrize(
    ("step", "layer", "airspaces"),
    [
        ("choose", "", None),
        ("show", "Airspace", 6),
        ("preview", "Airspace", 6),
        ("write", "Airspace", 7),
        ("drop", "airspace", 7),
    ],
)
def test_the_files_are_read_in_the_background(seen, step, layer, airspaces):
    assert (seen[step]["threads"], seen[step]["layers"].get(layer)) == (["background"], airspaces)


def test_the_status_follows_the_card(seen):
    assert [seen[step]["status"].split(",")[0] for step in ("choose", "write")] == ["6 airspaces", "7 airspaces"]


def test_dropped_files_open_in_their_order(seen):
    assert seen["order"] == ["WAYPOINT", "airspace"]
