"""The forms for NOTAMs and routes in the real window. `briefing_in_window.py` does the clicking."""

import json
from pathlib import Path

import pytest

from helpers.layout import saved
from helpers.notams import LAYOUTS, SQUARE, notam
from helpers.other_formats import garmin_plan
from helpers.running import run
from helpers.world import openair
from profiles import Profile

THREE = ["H0001/68 PARACHUTING", "H0003/68 PARACHUTING", "J0002/68 RESTRICTED AREA"]


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pilot")
    run("makecard", SOURCES=[str(saved(folder, "uk.txt", openair("RANGE", -2, 53)))], OUTPUT=folder / "card")
    three = notam() + notam(SQUARE, "J0002/68", code="RTCA") + LAYOUTS["British"].format(number="H0003/68")
    saved(folder, "three.txt", three)
    large = notam("PJE", "H0006/68", circle="5157N00127W099")
    saved(folder, "more.txt", notam(number="H0004/68") + notam(number="H0005/68", end="2002011600") + large)
    saved(folder, "plan.fpl", garmin_plan((4, 2, 0)))
    profile = Profile(tmp_path_factory.mktemp("profile")).install_zip()
    done = profile.in_window(Path(__file__).parent / "briefing_in_window.py", ENIGMA_FOLDER=folder)
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "seen.json").read_text())


def test_three_actions_lead_from_the_clipboard_to_the_card(seen):
    pasted = seen["pasted"]
    assert pasted["actions"] == ["Enigma_addnotams", "paste", "EnigmaFormSubmit"]
    assert (pasted["card"], pasted["said"][0]) == ([*THREE, "RANGE"], "success")


def test_the_list_has_limits_and_times_and_what_is_not_drawn(seen):
    rows = seen["more"]["rows"]
    assert [row.split()[0] for row in rows] == ["Areas", "H0004/68", "H0005/68", "Not", "H0006/68"]
    assert "SFC to FL120\n2020-01-01 09:00 to 2068-02-01 16:00 UTC" in rows[1]
    assert seen["more"]["said"][0] == "warning"


def test_an_unticked_area_is_neither_on_the_map_nor_on_the_card(seen):
    more = seen["more"]
    assert (more["map"], more["after"]) == (["H0005/68 PARACHUTING"], [])
    assert set(more["card"]) == {*THREE, "RANGE", "H0005/68 PARACHUTING"}


def test_one_click_removes_what_is_marked_as_ended(seen):
    assert seen["ended"] == {"marked": ["H0005/68 PARACHUTING, ENDED"], "card": [*THREE, "RANGE"]}


def test_a_dropped_plan_becomes_a_route_and_no_source(seen):
    assert ("It is on the card" in seen["routes"]["plan"][1], seen["routes"]["sources"]) == (True, 1)


def test_a_route_through_a_restricted_area_gets_no_green_tick(seen):
    severity, words = seen["routes"]["through"]
    assert (severity, words.splitlines()[1].split(":")[0]) == ("warning", "J0002/68 RESTRICTED AREA")
