"""Real downloads, exported with no parameter but their layers. Expected values are read from the files themselves."""

import csv
import json
import re
from collections import Counter

import pytest
from qgis.core import QgsVectorLayer

from helpers.input_files import made, on_card
from helpers.running import column, load, rows, run, through


def properties(path):
    return [feature["properties"] for feature in json.loads(path.read_text("utf-8"))["features"]]


def exported(kind, path, tmp_path):
    written, read = through(kind, QgsVectorLayer(str(path)), tmp_path)
    assert written["WRITTEN"] + written["SKIPPED"] == len(properties(path))
    assert read["WRITTEN"] == written["WRITTEN"]
    assert run("check", INPUT=written["OUTPUT"])["ERRORS"] == 0
    return written, read


def test_openaip_airspace(real_data, tmp_path):
    path = real_data / "polygons/openaip_de_asp.geojson"
    written, read = exported("airspace", path, tmp_path)
    found, given = rows(read["OUTPUT"]), properties(path)
    assert written["WRITTEN"] == 735

    def limit(value):
        if value["unit"] == 6:
            return "UNL" if value["value"] == 999 else f"FL{value['value']}"
        feet = round(value["value"] / 0.3048) if value["unit"] == 0 else value["value"]
        return (
            "GND"
            if (feet, value["referenceDatum"]) == (0, 0)
            else f"{feet} ft {('AGL', 'AMSL')[value['referenceDatum']]}"
        )

    def class_of(row):
        return row["class"] or next(iter(re.findall(r"Class (\w)", row["exception"] or "")), None)

    assert Counter((class_of(row), row["lower"], row["upper"]) for row in found) == Counter(
        (dict(enumerate("ABCDEFG")).get(item["icaoClass"]), limit(item["lowerLimit"]), limit(item["upperLimit"]))
        for item in given
    )
    names = {1: "RESTRICTED", 2: "DANGER", 4: "CTR", 5: "CTA", 6: "CTR", 7: "TMA", 21: "ALERT", 33: "FIR"}
    expected = Counter(
        (item["name"], names[item["type"]]) for item in given if item["type"] in names and item["name"].isascii()
    )
    assert not expected - Counter((row["name"], row["type"]) for row in found)
    corridor = next(row for row in found if row["name"] == 'KORRIDOR "F"')
    assert (corridor["freq1_mhz"], corridor["comm_name"], corridor["exception"]) == (
        130.655,
        "HOPPSTADTEN RADIO",
        "VFR sector; Class G",
    )
    assert sum(row["type"] == "DANGER" and row["exception"] == "parachuting" for row in found) == 89


def test_openaip_airports(real_data, tmp_path):
    path = real_data / "polygons/openaip_de_apt.geojson"
    written, read = exported("airports", path, tmp_path)
    closed = [item for item in properties(path) if item["type"] == 8]
    assert written["SKIPPED"] == len(closed) == sum("It is closed" in message for message in written.messages("info"))
    frankfurt = next(item for item in properties(path) if item.get("icaoCode") == "EDDF")
    assert next(row["elev_ft"] for row in rows(read["OUTPUT"]) if row["ident"] == "EDDF") == round(
        frankfurt["elevation"]["value"] / 0.3048
    )
    assert [row["freq_mhz"] for row in rows(read["FREQUENCIES"]) if row["airport"] == "EDDF"] == [
        float(item["value"]) for item in frankfurt["frequencies"]
    ]
    runways = {row["runway"]: row for row in rows(read["RUNWAYS"]) if row["airport"] == "EDDF"}
    assert set(runways) == {"07/25", "07L/25R", "07R/25L", "18/36"}
    assert (runways["07L/25R"]["length_ft"], runways["07L/25R"]["bearing"]) == (9186, None)


@pytest.mark.parametrize(("letter", "count", "types"), [("b", 355, {"TMA"}), ("d", 566, {"CTR", "CTA"})])
def test_faa_2014(real_data, tmp_path, letter, count, types):
    path = real_data / f"polygons/faa_2014_class_{letter}.geojson"
    written, read = exported("airspace", path, tmp_path)
    found = rows(read["OUTPUT"])
    assert written["WRITTEN"] == count
    assert {row["class"] for row in found} == {letter.upper()}
    assert {row["type"] for row in found} <= types
    assert Counter((row["name"], row["lower_ft"], row["upper"]) for row in found) == Counter(
        (
            item["NAME"].strip(),
            None if item["LOWALT"] == "ARC2 2R" else int(item["LOWALT"].replace("SFC", "0")),
            f"{int(item['HIGHALT'])} ft AMSL",
        )
        for item in properties(path)
    )


def test_faa_today(real_data, tmp_path):
    found = rows(exported("airspace", real_data / "polygons/faa_prohibited_dc.geojson", tmp_path)[1]["OUTPUT"])
    assert [(row["type"], row["class"], row["lower"]) for row in found] == [("PROHIBITED", None, "GND")] * 4
    assert {row["name"]: row["upper"] for row in found}["P-40"] == "5000 ft AMSL"


def test_ourairports_through_a_card(real_data, tmp_path):
    names = {"AIRPORTS": "airports", "RUNWAYS": "runways", "FREQUENCIES": "airport-frequencies", "WAYPOINTS": "navaids"}
    layers = {key: QgsVectorLayer(str(real_data / f"ourairports/{name}.csv"), name) for key, name in names.items()}
    written = run("exportcard", **{**layers, "WAYPOINTS": [layers["WAYPOINTS"]]}, OUTPUT=tmp_path)
    assert written["WRITTEN"] + written["SKIPPED"] == 73_623 + 11_018
    with (real_data / "ourairports/airports.csv").open(encoding="utf-8") as file:
        closed = sum(row["type"] == "closed" for row in csv.DictReader(file))
    left_out = [
        row
        for row in written.report
        if row["severity"] != "warning" and row["location"].startswith(("airports,", "navaids,"))
    ]
    assert written["SKIPPED"] == len(left_out) == closed

    found = load("airports", tmp_path / "AIRPORTS.EWD", WAYPOINTS=tmp_path / "WAYPOINT.EWD")
    fact = next(row for row in rows(found["OUTPUT"]) if row["ident"] == "FACT")
    assert (fact["elev_ft"], fact["type"], fact["name"]) == (151, "MAJOR AIRPORT", "Cape Town International Air")
    assert [row["runway"] for row in rows(found["RUNWAYS"]) if row["airport"] == "FACT"] == ["01/19", "16/34"]
    points = rows(load("waypoints", tmp_path / "WAYPOINT.EWD")["OUTPUT"])
    fields = Counter(row["ident"] for row in points if row["elev_ft"] is not None)
    assert fields == Counter(set(column(found["OUTPUT"], "ident")))
    assert ("VORTAC", 113_200) in [(row["type"], row["freq_khz"]) for row in points if row["ident"] == "ABQ"]
    assert run("check", INPUT=tmp_path)["ERRORS"] == 0


@pytest.mark.parametrize("folder", ["cup", "openair", "polygons", "ourairports", "flightgear"])
def test_no_clean_file_is_in_doubt(real_data, tmp_path, folder):
    """Each has other countries beside it, and mostly lies outside the chosen one."""
    sources = [real_data / folder, real_data / "openair/ch_shv.txt", real_data / "cup/za_cape.cup"]
    result = run("makecard", SOURCES=list(map(str, sources)), COUNTRIES="CH, ZA", PREVIEW=True, OUTPUT=tmp_path)
    assert result["VERDICT"] != "held", result.log


def test_stale_identifiers_of_ourairports_are_corrected(real_data, tmp_path):
    with (real_data / "ourairports/airports.csv").open(encoding="utf-8") as file:
        given = [row for row in csv.DictReader(file) if row["ident"] in ("EGXG", "SAOL", "SASQ")]
    made(tmp_path, real_data / "ourairports/airports.csv", COUNTRIES="GB, AR")
    latitudes = dict(on_card(tmp_path, "airports", "ident", "lat"))
    assert len(given) == 3
    assert "EGXG" not in latitudes
    for row in given:
        assert latitudes[row["gps_code"]] == pytest.approx(float(row["latitude_deg"]), abs=1e-4)
