"""Cards that earlier releases wrote, at their first write with a history."""

import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from helpers.histories import history
from helpers.layout import waypoint
from helpers.other_formats import zipped
from helpers.stored import all_contents, all_files
from helpers.world import World, make

RELEASED = Path(__file__).resolve().parents[1] / "released"


@pytest.mark.parametrize("harm", ["empty", "gone"])
def test_a_lost_file_of_the_second_release_is_named_and_its_backup_is_used_and_kept(tmp_path, harm):
    world = World(tmp_path)
    shutil.copytree(RELEASED / "0.2.0" / "card", world.card)
    whole = world.path("airspaces").read_bytes()
    (world.card / "AIRSPACE.BAK").write_bytes(whole)
    world.path("airspaces").write_bytes(b"") if harm == "empty" else world.path("airspaces").unlink()
    result = make(world.card)
    assert result["VERDICT"] == "look"
    assert result.said("warning", "AIRSPACE.EVD", "may be lost", "AIRSPACE.BAK")
    assert world.origins()["NOTAM"] == "of unknown origin"
    world.add_area("LATER")
    assert whole in all_contents(world.card)


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_released_card_gains_a_history_and_loses_nothing(tmp_path, release):
    world = World(tmp_path)
    shutil.copytree(RELEASED / release / "card", world.card)
    (world.card / "AIRSPACE.BAK").write_bytes(b"an earlier backup")
    (world.card / "ENIGMA" / "BACKUP").mkdir(parents=True)
    (world.card / "ENIGMA" / "BACKUP" / "FIRST.BAK").write_bytes(b"the first")
    before, contents, origins = world.bytes(), set(all_files(world.card).values()), world.origins()
    world.add_area("LATER")
    assert list(world.versions().values()) == ["As the card was found", "Added the area LATER"]
    assert world.origins() == {**origins, "LATER": "added by you"}
    assert contents <= all_contents(world.card)
    world.restore(1)
    assert (world.bytes(), world.origins()) == (before, origins)


@pytest.mark.parametrize("since", ["nothing", "a new point", "a lost file"])
def test_what_counted_as_the_pilots_on_a_card_of_the_second_release_stays_so(tmp_path, since):
    world = World(tmp_path)
    shutil.copytree(RELEASED / "0.2.0" / "card", world.card)
    expected = {"NOTAM": "added by you", "FARM": "added by you", "EDAB": "edited by you", "PT2": "deleted by you"}
    if since == "a new point":
        world.on_instrument(None, waypoint(b"MARK"))
        expected["MARK"] = "added by you"
    elif since == "a lost file":
        world.path("airports").unlink()
        del expected["EDAB"]
    make(world.card)
    assert world.origins() == expected


def test_a_navaids_frequency_that_the_second_release_took_for_an_edit_is_warned_of(tmp_path):
    world = World(tmp_path)
    world.waypoints["VOR"] = "VOR,Beacon,VOR,,117500,45.0,7.0"
    world.make()
    world.on_instrument(b"VOR", waypoint(b"VOR", b"Beacon", kind=15, data=113_200, lat=45, lon=7))
    shutil.rmtree(history(world))
    (world.card / "ENIGMA" / "OWN.ZIP").unlink()
    written = {name: hashlib.sha256(data).hexdigest()[:24] for name, data in world.bytes().items()}
    with zipfile.ZipFile(base := world.card / "ENIGMA" / "BASE.ZIP") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    state = {"version": 1, "altitude_offset_ft": 0, "written": written}
    base.write_bytes(zipped({**members, "STATE.JSN": json.dumps(state)}))
    assert all(world.update().said("warning", "VOR", "117.500 MHz, now 113.200") for _ in range(2))
