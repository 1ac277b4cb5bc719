"""A whole card in one step."""

import os

import pytest
from qgis.core import QgsProcessingException

from helpers.layout import saved
from helpers.running import airspaces, column, layer, load, points, rows, run
from helpers.stored import stored_points
from helpers.world import openair


def fields():
    return points(
        {"ident": "LONG-IDENT", "name": "Long Field", "type": "AIRFIELD", "elev_ft": 900},
        {"ident": "HOME", "name": "Home", "type": "AIRPORT", "elev_ft": 100},
    )


def listing(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_every_airport_is_a_waypoint_of_the_same_identifier(tmp_path):
    own = points(
        {"ident": "HOME", "name": "My house", "elev_ft": 1, "wkt": "POINT(9 48)"},
        {"ident": "LONGID", "elev_ft": 1},
        {"ident": "LOST", "wkt": None},
    )
    result = run(
        "exportcard",
        AIRSPACE=[airspaces({}, {"name": "TWO"}), airspaces({"name": "THREE", "lower": "FL50"})],
        AIRPORTS=fields(),
        RUNWAYS=layer("None", [{"airport": "LONG-IDENT", "runway": "09"}]),
        WAYPOINTS=[own, points({"ident": "HOME", "type": "NDB", "freq_khz": 385})],
        OUTPUT=tmp_path / "new" / "card",
    )
    card = tmp_path / "new" / "card"
    assert (sorted(listing(card)), result["OUTPUT"]) == (["AIRPORTS.EWD", "AIRSPACE.EVD", "WAYPOINT.EWD"], str(card))
    assert (result["WRITTEN"], result["SKIPPED"]) == (3 + 2 + 3, 1)
    found = load("airports", card / "AIRPORTS.EWD", WAYPOINTS=card / "WAYPOINT.EWD")
    idents = {row["name"]: row["ident"] for row in rows(found["OUTPUT"])}
    assert idents["Home"] == "HOME"
    assert column(found["RUNWAYS"], "airport") == [idents["Long Field"]]
    every = column(load("waypoints", card / "WAYPOINT.EWD")["OUTPUT"], "ident")
    assert (len(set(every[:4])), every[3:]) == (4, ["LONGID", "HOME"])
    assert run("check", INPUT=card).report == []


def test_a_card_that_was_read_is_written_again_as_it_was(tmp_path):
    run("exportcard", AIRPORTS=fields(), WAYPOINTS=[points({"ident": "HILL", "elev_ft": 1})], OUTPUT=tmp_path / "1")
    again = {
        "AIRPORTS": load("airports", tmp_path / "1/AIRPORTS.EWD")["OUTPUT"],
        "WAYPOINTS": [load("waypoints", tmp_path / "1/WAYPOINT.EWD")["OUTPUT"]],
    }
    result = run("exportcard", **again, OUTPUT=tmp_path / "2")
    assert (result["WRITTEN"], result["SKIPPED"]) == (3, 2)
    assert listing(tmp_path / "1")["AIRPORTS.EWD"] == listing(tmp_path / "2")["AIRPORTS.EWD"]
    first, second = (rows(load("waypoints", tmp_path / name / "WAYPOINT.EWD")["OUTPUT"]) for name in "12")
    assert sorted(first, key=str) == sorted(second, key=str)


def test_only_files_with_input_are_replaced_and_each_is_kept(tmp_path):
    saved(tmp_path, "airspace.evd", b"old airspace")
    saved(tmp_path, "WAYPOINT.EWD", b"old points")
    run("exportcard", AIRSPACE=[airspaces({})], OUTPUT=tmp_path)
    files = listing(tmp_path)
    assert files.pop("airspace.evd").startswith(b"\x01\x00\xff\xff")
    assert files == {"airspace.BAK": b"old airspace", "WAYPOINT.EWD": b"old points"}
    assert run("exportcard", AIRPORTS=fields(), OUTPUT=tmp_path).said("warning", "WAYPOINT.BAK")


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        (lambda: {"WAYPOINTS": [points({"wkt": None})]}, "no records for WAYPOINT.EWD"),
        (lambda: {"WAYPOINTS": [points({}, {"wkt": None})], "STRICT": True}, "STRICT"),
        (lambda: {"RUNWAYS": layer("None", [{"airport": "A"}])}, "need their airports"),
        (lambda: {"AIRPORTS": fields()}, "is a folder"),
        (lambda: {"AIRSPACE": None}, "nothing to write"),
    ],
)
def test_nothing_is_replaced_unless_everything_is_ready(tmp_path, inputs, cause):
    saved(tmp_path, "AIRSPACE.EVD", b"old")
    (tmp_path / "AIRPORTS.EWD").mkdir()
    with pytest.raises(QgsProcessingException, match=cause):
        run("exportcard", **{"AIRSPACE": [airspaces({})], **inputs()}, OUTPUT=tmp_path)
    assert listing(tmp_path) == {"AIRSPACE.EVD": b"old"}


@pytest.mark.parametrize("failing", [2, 3, 4])
def test_a_rename_that_fails_puts_back_what_was_replaced(tmp_path, monkeypatch, failing):
    old = {"AIRSPACE.EVD": b"old airspace", "WAYPOINT.EWD": b"old points"}
    for name, data in old.items():
        saved(tmp_path, name, data)
    calls, rename = [], os.replace

    def as_if_open_on_windows(source, target):
        calls.append(target)
        if len(calls) == failing:
            raise PermissionError(13, "Access is denied")
        rename(source, target)

    monkeypatch.setattr(os, "replace", as_if_open_on_windows)
    with pytest.raises(QgsProcessingException, match="access is denied"):
        run("exportcard", AIRSPACE=[airspaces({})], AIRPORTS=fields(), OUTPUT=tmp_path)
    assert listing(tmp_path) == old


def test_a_cards_old_waypoints_do_not_double_what_it_was_made_from(tmp_path):
    fields = points({"name": "Flensburg-Sonwik", "type": "HELIPORT"}, {"name": "Flensburg-Süd", "type": "HELIPORT"})
    own = points({"ident": "FARM"}, {"ident": "RAIL BRIDGE", "name": "Bridge", "wkt": "POINT(9 47)"})
    run("exportcard", AIRPORTS=fields, WAYPOINTS=[own], OUTPUT=tmp_path)
    first = {path: path.read_bytes() for path in tmp_path.iterdir()}
    again = run("exportcard", AIRPORTS=fields, WAYPOINTS=[own, str(tmp_path / "WAYPOINT.EWD")], OUTPUT=tmp_path)
    assert {path: path.read_bytes() for path in first} == first
    assert (again["WRITTEN"], again["SKIPPED"]) == (4, 4)


def test_runways_that_a_card_loses_are_named(tmp_path):
    fields, runways = points({"ident": "A"}), layer("None", [{"airport": "A", "runway": "09"}])
    run("exportcard", AIRPORTS=fields, RUNWAYS=runways, OUTPUT=tmp_path)
    assert run("exportcard", AIRPORTS=fields, OUTPUT=tmp_path).said("warning", "The old file has runways")


def test_what_two_files_have_goes_in_once_as_from_makecard(tmp_path):
    airport = "ident,name,type,elev_ft,latitude,longitude\nEDFE,Egelsbach,AIRPORT,385,49.96,8.64\n"
    areas = [str(saved(tmp_path, f"{name}.txt", openair("RANGE"))) for name in "ab"]
    tables = [str(saved(tmp_path, f"fields/{name}_airports.csv", airport)) for name in "ab"]
    result = run("exportcard", AIRSPACE=areas, AIRPORTS=tmp_path / "fields", OUTPUT=tmp_path / "exported")
    run("makecard", SOURCES=areas + tables, OUTPUT=tmp_path / "made")
    assert (result["WRITTEN"], result["SKIPPED"]) == (2, 2)
    assert [point.ident for point in stored_points(tmp_path / "exported/WAYPOINT.EWD")] == ["EDFE"]
    assert listing(tmp_path / "exported") == listing(tmp_path / "made")
