"""A preview that is then written is not worked out again, unless anything about it may have changed."""

import gc
import os
import shutil
import time
import weakref

import pytest
from qgis.core import QgsProcessingException

from enigma_efis.enigma_provider.card.update import planning
from enigma_efis.enigma_provider.support import files
from helpers.layout import waypoint
from helpers.running import rows, run
from helpers.world import openair


@pytest.fixture
def sources_read(world, monkeypatch):
    read, read_text_bytes = [], files.read_text_bytes
    monkeypatch.setattr(files, "read_text_bytes", lambda path: read.append(path.name) or read_text_bytes(path))
    world.airspaces["NEW"] = openair("NEW", 12, lower="FL95", upper="FL65")
    world.withdraw("PT1")
    world.write_sources()
    return read


def make(card, **parameters):
    return run("makecard", OUTPUT=card, CHANGES="memory:", **parameters)


def previewed(world, **parameters):
    return {"EXPECTED": make(world.card, PREVIEW=True, **parameters)["FINGERPRINT"]}


def test_it_gives_what_a_run_of_its_own_would(world, sources_read):
    twin = shutil.copytree(world.card, world.card.with_name("twin"))
    alone, before = make(twin), world.bytes()
    expected = previewed(world)
    assert (world.bytes(), "airspace.txt" in sources_read) == (before, True)
    sources_read.clear()
    written = make(world.card, **expected)
    assert sources_read == []
    assert world.bytes() == {path.name: path.read_bytes() for path in twin.glob("*.E?D")} != before
    names = "ADDED REMOVED CHANGED KEPT WRITTEN SKIPPED WARNINGS VERDICT FINGERPRINT".split()
    assert [written[name] for name in names] == [alone[name] for name in names]
    assert (written.report, rows(written["CHANGES"])) == (alone.report, rows(alone["CHANGES"]))
    assert (written["ADDED"], written["REMOVED"], written["WARNINGS"] > 0) == (1, 1, True)
    world.assert_settled()


def with_its_time_kept(path, change):
    status = path.stat()
    path.write_bytes(change(path.read_bytes()))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


CHANGES = {
    "a source": lambda world: with_its_time_kept(world.folder / "airspace.txt", lambda it: it.replace(b"NEW", b"OLD")),
    "a new source": lambda world: (world.folder / "more.txt").write_text(openair("MORE", 14)),
    "the instrument": lambda world: with_its_time_kept(
        world.path("waypoints"), lambda it: it[:-48] + waypoint(b"MINE")
    ),
    "a form": lambda world: world.add_area(),
}


@pytest.mark.parametrize("what", CHANGES)
def test_a_change_since_then_is_refused(world, sources_read, what):
    expected = previewed(world)
    CHANGES[what](world)
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match="since the preview"):
        make(world.card, **expected)
    assert world.bytes() == before


def test_other_choices_are_worked_out(world, sources_read):
    with pytest.raises(QgsProcessingException, match="since the preview"):
        make(world.card, CEILING="FL50", **previewed(world))


def test_it_is_written_once(world, sources_read):
    make(world.card, **(expected := previewed(world)))
    with pytest.raises(QgsProcessingException, match="since the preview"):
        make(world.card, **expected)


def test_a_held_preview_stays_held(world, sources_read):
    (world.folder / "airspace.txt").write_text(openair("ALONE", 12))
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match="is held"):
        make(world.card, HOLD=True, **previewed(world))
    assert world.bytes() == before


def test_what_is_kept_does_not_keep_the_run(world, sources_read):
    from qgis.core import QgsProcessingFeedback

    import processing

    parameters, feedback = {"OUTPUT": str(world.card), "PREVIEW": True}, QgsProcessingFeedback()
    processing.run("enigma:makecard", parameters, feedback=feedback)
    left, feedback = weakref.ref(feedback), None
    gc.collect()
    assert left() is None


def test_a_source_that_changes_during_the_preview_is_noticed(world, sources_read, monkeypatch):
    plan = planning.plan

    def while_a_download_ends(*arguments):
        time.sleep(0.02)  # A file's time may lag the clock.
        CHANGES["a source"](world)
        return plan(*arguments)

    monkeypatch.setattr(planning, "plan", while_a_download_ends)
    with pytest.raises(QgsProcessingException, match="since the preview"):
        make(world.card, **previewed(world))
