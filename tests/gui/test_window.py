"""The packaged plugin in the real QGIS window. `dropping_in_window.py` does the dropping."""

import json
from pathlib import Path

import pytest

from helpers import layout
from helpers.layout import saved, waypoint
from helpers.world import openair
from profiles import Profile

POINTS = waypoint(b"LSXX", b"Testfeld", kind=2) + waypoint(b"TST", kind=15, data=113_200, lat=47.9, lon=8)
RUNWAY = layout.runway(bearing=90, approach=layout.thresholds(lon=8.005, east=3600))
PLAN = """<?xml version="1.0"?><flight-plan xmlns="http://www8.garmin.com/xmlschemas/FlightPlan/v1"><waypoint-table>
<waypoint><identifier>ONE</identifier><type>USER WAYPOINT</type><lat>47.25</lat><lon>8</lon></waypoint>
<waypoint><identifier>TWO</identifier><type>USER WAYPOINT</type><lat>47.45</lat><lon>8</lon></waypoint></waypoint-table>
<route>
<route-point><waypoint-identifier>TWO</waypoint-identifier><waypoint-type>USER WAYPOINT</waypoint-type></route-point>
<route-point><waypoint-identifier>ONE</waypoint-identifier><waypoint-type>USER WAYPOINT</waypoint-type></route-point>
</route></flight-plan>"""
FILES = {
    "AIRSPACE.EVD": layout.tiled({tile: [layout.airspace(b"TEST CTR")] for tile in (126, 127, 162, 163)}),
    "AIRPORTS.EWD": layout.airports(layout.airport(b"LSXX", 2, frequencies=[layout.frequency()], runways=[RUNWAY])),
    "WAYPOINT.EWD": POINTS,
    "trip.ert": waypoint(b"FROM", lat=47, lon=9) + waypoint(b"TO", lat=48, lon=9),
    "foreign.rte": b"OziExplorer Route File Version 1.0\r\nWGS 84\r\n",
    "Navidata.ewd": b"NAVIDATA" + bytes(200),
    "EMPTY.EVD": b"",
    "CUT.EWD": POINTS[:-10],
    "OLD.BAK": POINTS,
    "notes.txt": b"Buy oil\n",
    "pilot/zones.txt": openair("RANGE", 8.5, 47.2).encode(),
    "pilot/fields.cup": b'name,code,country,lat,lon,elev,style\n"Birrfeld",LSZF,CH,4726.600N,00814.000E,396m,2\n',
    "pilot/plan.fpl": PLAN.encode(),
}


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("card")
    (folder / "pilot").mkdir()
    for name, data in FILES.items():
        saved(folder, name, data)
    profile = Profile(tmp_path_factory.mktemp("profile")).install_zip()
    done = profile.in_window(Path(__file__).parent / "dropping_in_window.py", ENIGMA_FOLDER=folder)
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "seen.json").read_text())


def ours(state):
    return [message for message in state["messages"] if message.startswith("Enigma EFIS")]


def test_several_files_at_once(seen):
    card = seen["card"]
    assert {name: (layer["count"], layer["renderer"], layer["editable"]) for name, layer in card["layers"].items()} == {
        "AIRSPACE": (1, "categorizedSymbol", True),
        "AIRPORTS airports": (1, "categorizedSymbol", True),
        "AIRPORTS runways": (1, "singleSymbol", True),
        "AIRPORTS frequencies": (1, None, True),
        "AIRPORTS sections": (0, None, True),
        "WAYPOINT": (2, "categorizedSymbol", True),
        "trip route": (2, "categorizedSymbol", True),
        "trip legs": (1, "singleSymbol", False),
    }
    assert {layer["provider"] for layer in card["layers"].values()} == {"enigma"}
    assert card["groups"] == {"AIRPORTS.EWD": 4, "trip.ert": 2}
    assert card["relations"] == ["Frequencies", "Runways", "Sections"]
    assert ours(card) == []


def test_labels_are_drawn_and_the_legend_has_names(seen):
    layers = seen["card"]["layers"]
    assert set(layers["AIRSPACE"]["labels"]) == {"TEST CTR\nFL95\nSFC"}
    assert "TST 113.2" in layers["WAYPOINT"]["labels"]
    assert sorted(layers["trip route"]["labels"]) == ["1. FROM", "2. TO"]
    assert layers["trip legs"]["labels"] == ["60 NM  360°T"]
    assert layers["AIRSPACE"]["legend"][:-1] == ["Control zone (CTR)"]
    assert layers["WAYPOINT"]["legend"] == ["Major airport", "VOR", "Other type"]
    assert [label for layer in layers.values() for label in layer["labels"] if "LSXX" in label] == ["LSXX\nTestfeld"]
    close = seen["airfield"]["layers"]
    assert close["AIRPORTS airports"]["labels"] == ["LSXX\nTestfeld\n1400 ft  TWR 118.100"]
    assert close["AIRPORTS runways"]["labels"] == ["09/27  3000 ft  GRASS"]


def test_a_foreign_route_is_left_to_qgis(seen):
    assert ours(seen["foreign.rte"]) == []
    assert "enigma" not in [layer["provider"] for layer in seen["foreign.rte"]["layers"].values()]


def test_a_text_file_that_is_not_ours_is_left_to_qgis(seen):
    assert ours(seen["notes.txt"]) == []
    assert "enigma" not in [layer["provider"] for layer in seen["notes.txt"]["layers"].values()]


def test_a_folder_opens_as_one_group_and_a_backup_read_only(seen):
    assert list(seen["."]["groups"].values()) == [8]
    assert [(layer["count"], layer["editable"]) for layer in seen["OLD.BAK"]["layers"].values()] == [(2, False)]


def test_other_programs_files_are_drawn_and_found_again_in_a_moved_project(seen):
    layers = seen["project"]["layers"].values()
    labels = "|".join(label for layer in layers for label in layer["labels"])
    assert all(word in labels for word in ("RANGE", "LSZF", "1. TWO", "2. ONE")), labels
    assert {(layer["provider"], layer["editable"]) for layer in layers} == {("enigma", False)}


def test_only_an_empty_project_is_set_up(seen):
    assert seen["OLD.BAK"]["crs"] == "EPSG:32632"
    assert (seen["own project"]["crs"], seen["own project"]["count"]) == ("EPSG:2056", 2)


def test_navidata_is_named(seen):
    (message,) = ours(seen["Navidata.ewd"])
    assert "Navidata.ewd is a Navidata file" in message
    assert seen["Navidata.ewd"]["layers"] == {}


def test_an_empty_file_can_be_edited(seen):
    layer = seen["EMPTY.EVD"]["layers"]["EMPTY"]
    assert (layer["count"], layer["editable"], ours(seen["EMPTY.EVD"])) == (0, True, [])


def test_a_cut_file_opens_what_is_whole_and_says_so(seen):
    layer, (message,) = seen["CUT.EWD"]["layers"]["CUT"], ours(seen["CUT.EWD"])
    assert (layer["count"], layer["editable"]) == (1, False)
    assert "CUT.EWD is damaged" in message
    assert "byte 48" in message


def test_the_browser_lists_and_opens_the_files(seen):
    assert seen["browser"]["icons"] == {
        "AIRSPACE.EVD": "airspace",
        "EMPTY.EVD": "airspace",
        "AIRPORTS.EWD": "airports",
        "WAYPOINT.EWD": "waypoints",
        "CUT.EWD": "waypoints",
        "OLD.BAK": "waypoints",
        "trip.ert": "route",
    }
    assert seen["browser"]["groups"] == {"trip.ert": 2}
    assert seen["browser"]["layers"]["AIRSPACE"]["renderer"] == "categorizedSymbol"


def test_an_algorithms_outputs_are_styled(seen):
    labels = [label for layer in seen["toolbox"]["layers"].values() for label in layer["labels"]]
    assert sorted(labels) == ["1. FROM", "2. TO", "60 NM  360°T"]


def test_the_menu_leads_to_the_matching_export(seen):
    assert seen["exports"] == [
        ["enigma:exportairspace", {"INPUT": "AIRSPACE"}],
        ["enigma:exportairports", {"INPUT": "AIRPORTS airports", "RUNWAYS": "AIRPORTS runways"}],
    ]


def test_disabling_and_enabling_leaves_one_of_everything(seen):
    assert (seen["disabled"]["layers"], seen["actions when disabled"]) == ({}, 0)
    assert (seen["enabled"]["layer count"], len(ours(seen["enabled"])), seen["actions when enabled"]) == (2, 1, 1)
