"""The window's thread reads no whole file for the pilot's jobs. `reading_in_window.py` does the clicking."""

import json
import time
from pathlib import Path
from unittest import mock

import pytest
from qgis.core import QgsApplication

from enigma_efis.enigma_provider.card.build import make_card
from enigma_efis.enigma_provider.gui.panel.jobs import Job
from enigma_efis.processing import current_run
from helpers.cards import World
from helpers.running import opened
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


def updated_in_the_background(world, meanwhile):
    """Gives how many airspaces the open layer then has. `meanwhile` happens once the write has been read ahead."""
    layer, ended = opened(world.path("airspaces")), []
    world.airspaces["NEW"] = openair("NEW", 12)
    world.write_sources()
    job, layers_ahead = Job("makecard", {"OUTPUT": str(world.card)}, {}), current_run.layers_ahead
    with mock.patch.object(current_run, "layers_ahead", lambda *given: (layers_ahead(*given), meanwhile(job))[0]):
        job.start(lambda: ended.append(job.failure))
        while not ended:
            QgsApplication.processEvents()
            time.sleep(0.01)
    assert ended == [None]
    return layer.featureCount()


def test_a_cancel_that_comes_after_the_write_leaves_no_old_layer(world):
    assert updated_in_the_background(world, lambda job: job.log.cancel()) == 7


def test_what_was_read_ahead_gives_way_to_a_later_write(world):
    def write_again(_):
        (world.folder / "more.txt").write_text(openair("MORE", 14))
        make_card(world.card)

    assert updated_in_the_background(world, write_again) == 8
