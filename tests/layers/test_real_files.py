"""Real CUP files, plans and FlightGear's world, with no setting, against a reading that is made here."""

import csv
import gzip
from collections import Counter
from xml.etree import ElementTree

import pytest

from helpers.layout import units
from helpers.running import Log, run
from helpers.stored import (
    AIRFIELD,
    AIRPORT,
    INTERSECTION,
    NDB,
    VOR,
    VORTAC,
    WAYPOINT,
    stored_airports,
    stored_points,
)

CUP_TYPES = {"2": AIRFIELD, "4": AIRFIELD, "5": AIRFIELD, "9": VOR, "10": NDB, "17": INTERSECTION, "19": 16}


def cup_units(text):
    whole, minutes = divmod(float(text[:-1]), 100)
    return units(whole + minutes / 60) * (-1 if text[-1] in "SW" else 1)


def feet(metres):
    return pytest.approx(float(metres.removesuffix("m") or 0) / 0.3048, abs=0.501)


@pytest.mark.parametrize("name", ["de.cup", "za.cup", "za_cape.cup"])
def test_every_point_of_a_cup_file_is_on_the_card(real_data, tmp_path, name):
    with (real_data / "cup" / name).open(encoding="utf-8", errors="replace") as file:
        given = list(csv.DictReader(file))
    result = run("makecard", SOURCES=[str(real_data / "cup" / name)], OUTPUT=tmp_path)
    points, fields = stored_points(tmp_path / "WAYPOINT.EWD"), stored_airports(tmp_path / "AIRPORTS.EWD")
    assert (result["WRITTEN"], result["SKIPPED"], result.messages("error")) == (len(given), 0, [])
    assert [(point.type, point.lat, point.lon) for point in points] == [
        (CUP_TYPES.get(row["style"], WAYPOINT), cup_units(row["lat"]), cup_units(row["lon"])) for row in given
    ]
    assert sorted(fields) == sorted(point.ident for point in points if point.type == AIRFIELD)
    codes = Counter(row["code"] for row in given)
    for row, point in zip(given, points):
        if codes[row["code"]] == 1 and 0 < len(row["code"]) <= 6:
            assert point.ident == row["code"]
        if row["name"].isascii():
            assert point.name == row["name"].strip()[:27].rstrip()
        if row["elev"][:1].isalpha():
            assert (point.data, result.said("warning", row["name"], row["elev"])) == (0, True)
        elif point.type in (WAYPOINT, AIRFIELD):
            assert point.data == feet(row["elev"])
        if point.type == AIRFIELD:
            field = fields[point.ident]
            assert [hertz for hertz, _ in field.frequencies] == [round(float(row["freq"] or 0) * 1e6)] * bool(
                row["freq"]
            )
            has_runway = float(row["rwlen"].removesuffix("m") or 0) or int(row["rwdir"] or 0)
            assert [(item[1], item[3]) for item in field.runways] == [(feet(row["rwlen"]), 0xFFFF)] * bool(has_runway)
    assert run("check", INPUT=tmp_path)["ERRORS"] == 0


def plan_points(path):
    """Identifier, type, elevation in metres, latitude and longitude."""
    root = ElementTree.parse(path).getroot()
    if root.tag == "LittleNavmap":
        return [
            (point.findtext("Ident"), point.findtext("Type"), None, *map(point.find("Pos").get, ("Lat", "Lon")))
            for point in root.iter("Waypoint")
        ]
    names = ("identifier", "type", "elevation", "lat", "lon")
    table = [[point.findtext(f"{{*}}{name}") for name in names] for point in root.findall(".//{*}waypoint")]
    return [next(row for row in table if row[0] == step.text) for step in root.findall(".//{*}waypoint-identifier")]


@pytest.mark.parametrize(("name", "count"), [("garmin.fpl", 6), ("utf16.fpl", 4), ("littlenavmap.lnmpln", 9)])
def test_every_point_of_a_plan_is_in_the_route(real_data, tmp_path, name, count):
    result = run("exportroute", INPUT=real_data / "plans" / name, OUTPUT=tmp_path / "PLAN")
    given, points = plan_points(real_data / "plans" / name), stored_points(tmp_path / "PLAN.ERT")
    assert (result["WRITTEN"], result["SKIPPED"], len(given), len(points)) == (count, 0, count, count)
    types = {"AIRPORT": AIRPORT, "VOR": VOR, "NDB": NDB, "WAYPOINT": INTERSECTION, "USER": WAYPOINT, "": WAYPOINT}
    for (ident, kind, metres, lat, lon), point in zip(given, points):
        assert (point.type, point.lat, point.lon) == (types[kind], units(float(lat)), units(float(lon)))
        assert point.data == (round(float(metres) / 0.3048) + 1000 if metres else 0)
        assert point.ident == ident or result.said("warning", f'"{point.ident}"')
    assert run("check", INPUT=tmp_path / "PLAN.ERT")["ERRORS"] == 0


def rows_of(path, starts=b""):
    with gzip.open(path) as file:
        lines = file.read().splitlines()[2:]
    return [row for line in lines if line.startswith(starts) and len(row := line.decode("latin-1").split()) > 1]


def nearest(degrees):
    """In units. A tie may go either way."""
    return {units(float(degrees) + nudge) for nudge in (-1e-10, 1e-10)}


def world_airports(folder):
    """The rows of each open airport by their code, and the count of closed ones."""
    airports, closed = {}, 0
    for row in rows_of(folder / "apt.dat.gz", (b"1 ", b"16 ", b"17 ", b"100 ", b"101 ", b"102 ", b"5")):
        if row[0] in ("1", "16", "17"):
            current = {"elevation": int(row[1]), "runways": [], "frequencies": []}
            is_closed = "[X]" in row or "Closed" in row[-1]
            closed += is_closed
            airports.update({} if is_closed else {row[4]: current})
        else:
            current["frequencies" if row[0][0] == "5" else "runways"].append(row)
    return airports, closed


def test_flightgears_world_becomes_a_card(real_data, tmp_path):
    folder, steps, log = real_data / "flightgear", [], Log()
    log.progressChanged.connect(steps.append)
    result = run("makecard", log, SOURCES=[str(folder)], OUTPUT=tmp_path)
    assert max(after - before for before, after in zip([0, *steps], [*steps, 100])) < 15
    (given, closed), navaids = world_airports(folder), rows_of(folder / "nav.dat.gz")
    fixes = rows_of(folder / "fix.dat.gz")
    points, fields = stored_points(tmp_path / "WAYPOINT.EWD"), stored_airports(tmp_path / "AIRPORTS.EWD")
    # Glide slopes, and the DMEs of a VOR or an ILS, are no points.
    parts = sum(row[0] in ("6", "12") for row in navaids)
    count = len(given) + len(navaids) - parts + len(fixes)
    assert (result["WRITTEN"], len(points), result["SKIPPED"]) == (count, count, closed + parts)

    assert {ident: field.elevation for ident, field in fields.items()} == {
        ident: airport["elevation"] for ident, airport in given.items()
    }
    lacking = [ident for ident, field in fields.items() if len(field.runways) != len(given[ident]["runways"])]
    assert (lacking, result.said("error", "NTTE", "displaced threshold")) == (["NTTE"], True)
    for ident, field in fields.items():
        assert [hertz // 10_000 for hertz, _ in field.frequencies] == [
            int(row[1]) for row in given[ident]["frequencies"]
        ]
    assert (127_325_000, b"TWR") in fields["EDDF"].frequencies
    # Frankfurt's 07L is 2,800 by 45 m, and starts at 50.037054 N, 8.497078 E.
    expected = (9186, 148, 70, b"CONCRETE", units(50.037054), units(8.497078))
    assert fields["EDDF"].runways[1][1:7] == pytest.approx(expected, abs=3)

    stored = {(point.ident, *point[2:]) for point in points}
    samples = [
        *((row[7], NDB, int(row[4]), *row[1:3]) for row in navaids if row[0] == "2" and row[-1] == "NDB"),
        *((row[7], VORTAC, int(row[4]) * 10, *row[1:3]) for row in navaids if row[0] == "3" and row[-1] == "VORTAC"),
        *((row[2], INTERSECTION, 0, *row[:2]) for row in fixes),
    ]
    for *values, lat, lon in (sample for sample in samples if sample[0].isascii()):
        assert any((*values, north, east) in stored for north in nearest(lat) for east in nearest(lon)), values
    assert run("check", INPUT=tmp_path)["ERRORS"] == 0
