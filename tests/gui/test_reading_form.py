"""The form "How it is read" in the real window. `answering_in_window.py` does the clicking, and types no JSON."""

import json
from pathlib import Path

import pytest

from helpers import unclear_files
from helpers.input_files import geojson, point
from helpers.layout import saved
from helpers.running import coordinates, load, rows, shapes
from profiles import Profile


def points_on(card):
    layer = load("waypoints", card / "WAYPOINT.EWD")["OUTPUT"]
    places = [tuple(round(part, 3) for part in coordinates(shape)[0]) for shape in shapes(layer)]
    return {row["name"]: (*place, row["elev_ft"]) for row, place in zip(rows(layer), places)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("answers")


@pytest.fixture(scope="module")
def days(folder, tmp_path_factory):
    profile, seen = Profile(tmp_path_factory.mktemp("profile")).install_zip(), {}
    first = {
        "no-header.csv": unclear_files.NO_HEADER,
        "dms-columns.csv": unclear_files.DMS_COLUMNS,
        "metres.txt": unclear_files.METRES,
        "x/p.csv": "name,lat,lon,elev\nX,47.5,8.5,100\n",
        "y/p.csv": "name,lat,lon,elev\nY,47.6,8.6,100\n",
    }
    three = ((point(8 + at), {"ident": ident}) for at, ident in enumerate("ABC"))
    geojson(folder, *three).rename(folder / "three.geojson")
    later = {
        "no-header.csv": first["no-header.csv"] + "Top Field,TOP,A#,Runway,30,51 45.000N 001 00.000W,\n",
        "dms-columns.csv": first["dms-columns.csv"] + "LA LOMA,10,24,0,0,103,0,36\n",
    }
    changed = {"no-header.csv": later["no-header.csv"].replace(",A", ",GB,A")}
    for day, files in {"first": first, "later": later, "changed": changed}.items():
        for name, text in files.items():
            saved(folder, name, text)
        done = profile.in_window(Path(__file__).parent / "answering_in_window.py", ENIGMA_FOLDER=folder, ENIGMA_DAY=day)
        assert done.returncode == 0, done.stderr
        seen[day] = json.loads((folder / f"{day}.json").read_text())
    return seen


def test_a_table_with_no_header_reaches_a_card(days, folder):
    seen = days["first"]["with_no_header"]
    assert "no header" in seen["refusal"]
    assert "{" not in seen["refusal"]
    assert "no header" in seen["offered"]["question"]
    row = seen["answered"]["rows"][1]
    assert [row[it] for it in ("Identifier", "Lies in", "Elevation")] == ["LAC", "United Kingdom", "295 ft"]
    assert row["Frequency"] == "129.825 MHz"
    assert seen["verdict"].startswith("Ready")
    assert points_on(folder / "strips")["Mill Weir"] == (-1.25, 51.51, 394)


def test_degrees_with_no_side_reach_mexico(days, folder):
    seen = days["first"]["with_no_side"]
    assert seen["held"].startswith("Held")
    assert [seen[step]["rows"][0]["Lies in"] for step in ("offered", "answered")] == ["China", "Mexico"]
    assert seen["verdict"].startswith("Ready")
    assert points_on(folder / "mexico")["LOS PINOS"] == (-104.505, 26.26, 3609)


def test_a_question_that_is_cancelled_settles_nothing_and_can_be_opened_again(days):
    seen = days["first"]["with_metres"]
    assert seen["cancelled"].startswith("Held")
    assert seen["answered"]["rows"][0]["Lower"] == "1476 ft AMSL"
    assert seen["verdict"].startswith("Ready")


def test_a_temporary_layer_is_a_source_and_outlives_its_project(days, folder):
    assert days["first"]["with_a_temporary_layer"]["shown"]["rows"][0]["Lies in"] == "Germany"
    assert points_on(folder / "layer") == {"Home farm": (10, 50, 328)}


def test_the_panel_follows_a_layers_filter(days):
    assert days["first"]["with_a_later_filter"] == [[["three.geojson"], 3], [["Three"], 1], [["Three"], 2]]


def test_an_answer_is_for_one_of_two_files_of_the_same_name(days, folder):
    assert days["first"]["with_namesakes"]["verdict"].startswith("Ready")
    assert points_on(folder / "namesakes") == {"X": (8.5, 47.5, 100), "Y": (8.6, 47.6, 328)}


def test_next_months_update_asks_nothing(days, folder):
    for seen in days["later"].values():
        assert not seen["asked"]
        assert seen["verdict"].startswith("Ready")
        assert "The card is written" in seen["written"]
    assert points_on(folder / "mexico")["LA LOMA"] == (-103.01, 24, 33)


def test_a_new_column_stops_the_update_until_it_is_answered(days, folder):
    seen = days["changed"]
    assert "it had 7 columns and no header, and now has 8" in seen["refusal"]
    assert seen["offered"]["rows"][0]["Column 3"] == "GB"
    assert "as they are written" in seen["offered"]["state"]
    assert seen["verdict"].startswith("Ready")
    assert points_on(folder / "strips")["Top Field"] == (-1, 51.75, 98)
