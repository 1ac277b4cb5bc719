"""The panel in the real window, from a fresh profile. `piloting_in_window.py` does the clicking."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

from helpers.world import openair
from profiles import Profile

TABLES = ("airports", "runways", "airport-frequencies", "navaids")
AIRPORTS = """id,ident,type,name,latitude_deg,longitude_deg,elevation_ft,continent,iso_country,iso_region,gps_code
1,EDFE,medium_airport,Egelsbach,49.96,8.64,384,EU,DE,DE-HE,EDFE
2,LSZH,large_airport,Zurich,47.46,8.55,1417,EU,CH,CH-ZH,LSZH
"""


def put_sources(folder):
    """Germany's real files where they are at hand, and else small ones."""
    if real := os.environ.get("ENIGMA_REAL_DATA"):
        shutil.copy(Path(real, "openair/de_daec_2026.txt"), folder / "airspace.txt")
        for name in TABLES:
            shutil.copy(Path(real, f"ourairports/{name}.csv"), folder)
    else:
        (folder / "airspace.txt").write_text(openair("NORTH", 9, 54) + openair("SOUTH", 11, 47.5))
        (folder / "airports.csv").write_text(AIRPORTS)


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pilot")
    for name in ("card", "sources"):
        (folder / name).mkdir()
    put_sources(folder / "sources")
    profile = Profile(tmp_path_factory.mktemp("profile")).install_zip()
    source, seen = folder / "sources/airspace.txt", []
    whole = source.read_bytes()
    cables = "".join(f"AC Q\nAN CABLE {n}\nAL GND\nAH FL50\nDP 50:00:00 N 010:00:00 E\n" for n in range(5))
    twins = "".join(openair(f"TWIN {n} Ä", 7 + n / 100, 50, 0.005) for n in range(250))
    editions = {
        "first": whole,
        "later": whole + ("\n" + openair("NEW RANGE", 10, 51) + cables).encode(),
        "bad": twins.encode() + whole[: whole.rindex(b"DP ", 0, len(whole) * 6 // 10) + 8],
    }
    for day, edition in editions.items():
        source.write_bytes(edition)
        done = profile.in_window(Path(__file__).parent / "piloting_in_window.py", ENIGMA_FOLDER=folder, ENIGMA_DAY=day)
        assert done.returncode == 0, done.stderr
        seen.append(json.loads((folder / f"{day}.json").read_text()))
    return seen


def test_a_first_card_is_counts_by_source(days):
    groups = days[0]["groups"]
    assert "Changes" not in groups
    assert any(re.fullmatch(r"airspace.txt: \d+ airspaces", row) for row in groups["A new card, from these files"])
    drawn = days[0]["layers"]
    counts = f"{drawn['Airports']:,} airports?, {drawn['Waypoints'] - drawn['Airports']:,} other"
    assert re.search(counts, days[0]["preview"])


def test_a_held_card_is_not_written_by_one_click(days):
    bad = days[2]
    assert bad["verdict"].startswith("Held")
    assert next(iter(bad["groups"])) == "Reasons"
    assert "ends inside a record" in bad["groups"]["Reasons"][0]
    assert bad["unchanged after one click"]
    assert "though it was held" in bad["written"]


def test_a_bad_update_is_undone_in_two_clicks_and_chart_and_status_follow(days):
    bad = days[2]
    assert bad["clicks"] == ["EnigmaHistory", "EnigmaRestore"]
    assert re.search(r"\d+ added, 250 removed", bad["offered"])
    assert bad["restored"]
    assert bad["layers"]["Airspace"] == bad["before"] != bad["held"]
    assert bad["status"] == bad["status before"]
    assert not [name for name in bad["layers"] if name.startswith("Preview")]


def test_the_preview_goes_to_the_cards_area(days):
    """That is 150 NM around Egelsbach by then."""
    assert days[2]["centre"] == pytest.approx([8.64, 49.96], abs=0.5)


def test_a_folded_row_shows_all_its_records(days):
    count, marked, words = days[2]["folded"]
    assert 250 <= marked <= count  # An airport may have several of the rows.
    assert words.endswith("They are marked on the map.")


def test_a_deletion_is_listed_apart_and_taken_back(days):
    rows, button = days[2]["taken back"]
    assert rows == ["Added by you (1)", "FARM", "Your edits and deletions (1)", "NEW RANGE, deleted by you"]
    assert button == "Take it back"


def test_from_a_fresh_profile_to_a_card_on_the_map(days):
    first = days[0]
    assert 5 <= len(first["actions"]) <= 8, first["actions"]
    assert "Nothing is written yet" in first["preview"]
    assert first["files after the preview"] == []
    assert "The check found no error" in first["written"]
    assert {"Airspace", "Waypoints", "Land and sea (a rough sketch)"} <= set(first["drawn"])
    assert 0 < first["layers"]["Airports"] < 2000
    assert "OurAirports airports" in first["recognised"]
    assert first["crs"] == "EPSG:32632"
    assert first["size"] == [1366, 728]
    assert not {"Airspace", "Waypoints"} & set(first["expanded"])


def test_own_items_go_in_through_the_forms(days):
    first = days[0]
    assert "radius of 3 NM" in first["area"][-1]
    warned, added = first["strip"]
    assert warned.startswith('Nothing is written yet.\n"Elevation" has no unit')
    assert added.startswith("It is on the card.\nUnderstood FARM")
    assert {"CHECK.HTM", "AIRSPACE.EVD"} <= set(first["test card"])
    assert "It is on the card" in first["route"][-1]
    assert first["above"] == ["GND", "FL50", "NOTAM"]


def test_the_next_start_updates_in_two_clicks(days):
    first, later, _ = days
    assert later["actions"] == ["EnigmaPreview", "EnigmaConfirm"]
    assert "last updated" in later["status"]
    assert later["preview"].startswith("1 added, 0 removed, 0 changed. 2 items of your own kept.")
    assert later["layers"]["Airspace"] == first["layers"]["Airspace"] + 2
    assert later["layers"]["ROUTE000 route"] == 2


def test_a_change_is_zoomed_to(days):
    text, zoom = days[1]["zoomed"]
    assert text.startswith("NEW RANGE: added")
    assert zoom < 0.2


def test_rows_with_the_same_words_are_folded(days):
    ((text, rows),) = (item for item in days[1]["urgent"].items() if "only one point" in item[0])
    assert text.startswith("5 records: ")
    assert [row[:7] for row in rows] == [f"CABLE {n}" for n in range(5)]
    assert all("airspace.txt, line" in row for row in rows)


def test_every_change_can_be_reached(days):
    title, listed = days[2]["all_changes"]
    assert title == f"Changes ({listed:,})"


def test_own_items_are_changed_and_removed_without_the_pencil(days):
    seen = days[1]["items"]
    assert seen["listed"] == ["NOTAM", "FARM", "ROUTE000.ERT"]
    assert seen["changed"] == ["Home farm", 1650, ["FARM", "493600N 0084800E", "400 ft", "1500 ft"]]
    assert seen["planned again"] == ["FARM EDFE", "ROUTE000"]
    assert seen["said"].startswith('It is off the card.\nUnderstood "Item" as the airspace NOTAM')
    assert seen["layers"]["Airspace"] == days[1]["layers"]["Airspace"] - 1
    assert "ROUTE000 route" not in seen["layers"]
    assert [name for name in seen["files"] if name.startswith("ROUTE")] == ["ROUTE000.BAK"]


def test_a_pick_replaces_what_it_corrects(days):
    circle, corner, whole = days[1]["items"]["picked"]
    assert circle == ["3", "NM", "RADIUS", "OF", "PICK"]
    assert corner == ["4900N00800E", "PICK", "4901N00801E"]
    assert whole == ["PICK", "PICK"]


def test_a_form_works_from_the_keyboard(days):
    stops, message = days[1]["keyboard"]
    assert stops == ["TYPE", "LOWER", "UPPER", "OUTLINE", "EnigmaPick", "TIMES", "EnigmaFormSubmit", "EnigmaFormClose"]
    assert "several items of a NOTAM" in message


def test_the_wheel_does_not_change_what_is_kept(days):
    assert days[1]["keep"] == 0


def test_a_place_is_named_and_remembered(days):
    said, remembered = days[1]["around"]
    assert 'Understood "Around a place" as EDFE' in said
    assert remembered == ["Around a place", "Egelsbach", 150]


def test_an_airports_form_shows_its_figures(days):
    tabs, is_in_sight = days[0]["airport form"]
    assert tabs == ["Airport", "Runways", "Frequencies", "Sections"]
    assert is_in_sight


def test_a_card_that_is_pulled_out_is_not_made_anew(days):
    writing, previewing, exists = days[1]["pulled out"]
    assert "nothing was written" in writing
    assert "card is gone" in previewing
    assert not exists


def test_an_error_is_shown_and_unloading_leaves_nothing(days):
    assert days[1]["error"].startswith('"Countries" has "Germani", which is no country. Did you mean Germany?')
    assert days[1]["left behind"] == []
