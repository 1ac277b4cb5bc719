"""Writers that meet, and writes that are killed or fail."""

import json
import os
import shutil
import threading
from unittest import mock

import pytest

from enigma_efis.enigma_provider.card.on_disk import status_words
from enigma_efis.enigma_provider.support import EnigmaError, Progress, locking
from helpers.histories import change_sources
from helpers.layout import waypoint
from helpers.stored import all_files
from helpers.world import killed_at, run_writers, start_writer


def test_processes_that_write_at_once_lose_nothing(world):
    change_sources(world, 1)
    world.write_sources()
    strips = [start_writer(world.card, "strip", f"FARM{n}", f"5{n}, 8") for n in range(3)]
    assert run_writers(start_writer(world.card, "update"), *strips) == ["written"] * 4
    assert world.rows("airports", "EDAA")[0]["elev_ft"] == 1005
    assert world.origins() == {f"FARM{n}": "added by you" for n in range(3)}
    assert len(world.versions()) == 5
    world.assert_settled()


def test_threads_that_write_at_once_lose_nothing(world):
    threads = [threading.Thread(target=world.add_strip, args=(f"FARM{n}", f"5{n}, 8")) for n in range(8)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert len(world.origins()) == 8


def test_a_second_writer_is_refused_in_the_end(world, monkeypatch):
    monkeypatch.setattr(locking, "WAIT_SECONDS", 0.1)
    refusals = []
    with locking.locked(world.card, Progress()):
        thread = threading.Thread(target=lambda: refusals.append(pytest.raises(EnigmaError, world.add_area)))
        thread.start()
        thread.join()
    assert refusals[0].match("Another run is writing")


def test_a_killed_runs_lock_is_taken_over_and_its_files_are_swept_up(world):
    assert run_writers(start_writer(world.card, "strip", "LOST", "50, 8", killed_at=0)) == [""]
    assert list(world.card.rglob("*.tmp"))
    world.add_strip()
    assert (list(world.origins()), list(world.card.rglob("*.tmp")), list(world.card.glob("*.LCK"))) == (
        ["FARM"],
        [],
        [],
    )


def test_after_a_kill_at_any_step_the_status_is_true_and_the_instruments_point_stays(world, tmp_path):
    recipe = world.card / "ENIGMA" / "RECIPE.JSN"
    recipe.write_text(json.dumps({**json.loads(recipe.read_text()), "date": "2020-01-01"}))
    world.on_instrument(None, waypoint(b"MARK", lat=44))
    world.edit("airspaces", "AREA 0", upper="FL50")
    world.on_instrument(None, waypoint(b"MARK2", lat=43))
    change_sources(world, 1)
    shutil.copytree(world.card, tmp_path / "before")
    for step in range(30):
        with killed_at(step, world.card) as saved:
            world.update()
            was_killed, new = saved.exists(), world.bytes()
        is_whole = world.bytes() == new
        assert is_whole or "today" not in status_words(world.card)
        assert is_whole or world.update().said("warning", "AREA 0", "You had edited it")
        world.update()
        assert (world.bytes(), list(world.origins())) == (new, ["MARK", "MARK2"])
        shutil.rmtree(world.card)
        shutil.copytree(tmp_path / "before", world.card)
        if not was_killed:
            break
    assert 10 < step < 29


@pytest.mark.parametrize("is_pulled", [False, True], ids=["a rename fails", "the card is pulled"])
def test_a_write_that_fails_at_any_step_says_what_is_so(world, tmp_path, is_pulled):
    change_sources(world, 1)
    shutil.copytree(world.card, tmp_path / "before")
    old, replace, said = all_files(world.card), os.replace, set()
    for step in range(30):
        steps = iter(range(100))

        def failing(*paths, step=step, steps=steps):
            if (now := next(steps)) == step or (is_pulled and now > step):
                raise OSError(5, "Input/output error")
            replace(*paths)

        try:
            with mock.patch("os.replace", failing):
                world.update()
            break
        except EnigmaError as error:
            said.add(is_unchanged := "unchanged" in str(error))
            assert all_files(world.card) == old if is_unchanged else "interrupted" in status_words(world.card)
        shutil.rmtree(world.card)
        shutil.copytree(tmp_path / "before", world.card)
    assert said == ({True, False} if is_pulled else {True})
    world.assert_settled()
