"""`restorecard`, `HOLD` and the verdict through the algorithms, also on real countries."""

import json
import os
import shutil
from datetime import datetime, timedelta

import pytest
from qgis.core import QgsProcessingException, QgsProject

from helpers.running import airspaces, column, opened, points, rows, run
from helpers.stored import all_files, stored_points
from helpers.world import openair


def test_versions_are_listed_and_one_is_previewed_and_restored(world):
    before = world.bytes()
    world.withdraw("AREA 1")
    world.update()
    world.add_strip()
    run("planroute", CARD=world.card, ROUTE="EDAA EDAB", OUTPUT=world.card / "TRIP.ERT")
    layer = QgsProject.instance().addMapLayer(opened(world.path("airspaces")))
    files, listed = all_files(world.card), rows(run("restorecard", CARD=world.card, VERSIONS="memory:")["VERSIONS"])
    assert [(row["version"], row["airspaces"], row["airports"], row["waypoints"]) for row in listed] == [
        (1, 6, 6, 12),
        (2, 5, 6, 12),
        (3, 5, 7, 13),
        (4, 5, 7, 13),
    ]
    assert listed[2]["action"] == "Added the airfield FARM"
    assert abs(datetime.fromisoformat(listed[0]["time"]) - datetime.now()) < timedelta(minutes=10)
    preview = run("restorecard", CARD=world.card, VERSION=1, PREVIEW=True, CHANGES="memory:")
    assert (column(preview["CHANGES"], "item"), all_files(world.card)) == (["AREA 1", "FARM"], files)
    result = run("restorecard", CARD=world.card, VERSION=1, VERSIONS="memory:")
    assert result.said("warning", "FARM") and result.said("warning", "TRIP.ERT")
    assert column(result["VERSIONS"], "action")[-1] == "Went back to version 1"
    assert (world.bytes(), layer.featureCount(), (world.card / "TRIP.ERT").exists()) == (before, 6, False)
    assert "Eject the card" in result.log


@pytest.mark.parametrize("number", [0, 2, -1])
def test_a_version_that_is_not_there_is_refused(world, number):
    with pytest.raises(QgsProcessingException, match=r"no such version\. It has 1"):
        run("restorecard", CARD=world.card, VERSION=number)


def test_replacing_one_of_a_cards_files_starts_its_history_and_no_other_file_does(tmp_path):
    for name in ("OTHER.EWD", "WAYPOINT.EWD"):
        for ident in "AB":
            assert not (tmp_path / "ENIGMA" / "HISTORY").exists()
            run("exportwaypoints", INPUT=points({"ident": ident}), OUTPUT=tmp_path / name)
    assert [path.parent.name for path in (tmp_path / "ENIGMA" / "BACKUP").rglob("*.BAK")] == ["OTHER"]
    run("restorecard", CARD=tmp_path, VERSION=1)
    assert [stored_points(tmp_path / name)[0].ident for name in ("WAYPOINT.EWD", "OTHER.EWD")] == ["A", "B"]


def test_the_sources_floor_wins_over_an_exports(world):
    outline = "POLYGON((8.5 47, 8.7 47, 8.7 47.2, 8.5 47.2, 8.5 47))"
    run("exportcard", AIRSPACE=[airspaces({"name": "AREA 1", "lower": "5000 ft", "wkt": outline})], OUTPUT=world.card)
    assert world.update().said("warning", "AIRSPACE.EVD", "changed elsewhere")
    assert [row["lower"] for row in world.rows("airspaces")] == ["GND"] * 6


def test_hold_writes_nothing_and_fails_with_the_reasons(world):
    before, page = all_files(world.card), world.folder.parent / "summary.html"
    world.airspaces = {"AREA 0": world.airspaces["AREA 0"]}
    with pytest.raises(QgsProcessingException, match=r"held.*airspace.txt: It gives 1 airspace, and gave 6"):
        world.update(HOLD=True)
    assert all_files(world.card) == before
    result = world.update(ATTENTION="memory:", SUMMARY=page)
    assert (result["VERDICT"], len(world.rows("airspaces"))) == ("held", 1)
    assert column(result["ATTENTION"], "item") == ["airspace.txt"]
    text = page.read_text("utf-8")
    assert text.index("Held") < text.index("gave 6 last time") < text.index("What changed")
    assert world.update(HOLD=True)["VERDICT"] == "ready"


def test_a_date_that_is_none_is_refused(world):
    with pytest.raises(QgsProcessingException, match=r"DATE is .19.03.2026., which is no date"):
        world.update(DATE="19.03.2026")


def test_a_chosen_country_with_no_airspace_needs_a_look_once(world):
    """The first areas lie in Switzerland, and this one at Kassel."""
    world.airspaces["KASSEL"] = openair("KASSEL", 9.4, 51.2)
    for level in ("look", "ready"):
        result = world.update(COUNTRIES="DE, CH, FR", ATTENTION="memory:")
        assert (result["VERDICT"], column(result["ATTENTION"], "item")) == (level, ["France"])
    assert world.update(COUNTRIES="DE, CH, PL", EXTENT="7,12,45,52 [EPSG:4326]")["VERDICT"] == "ready"


@pytest.mark.parametrize(("name", "is_said"), [("A.ERT", True), ("A.RTE", False)])
def test_an_altitude_change_that_is_stored_with_the_offset_is_warned_of(tmp_path, name, is_said):
    route = points(
        {"ident": "A", "type": "AIRPORT", "elev_ft": 1}, {"ident": "UP", "type": "ALTITUDE CHANGE", "elev_ft": 4500}
    )
    assert run("exportroute", INPUT=route, OUTPUT=tmp_path / name).said("warning", "UP", "4500", "5500") == is_said


def test_the_british_file_lacks_northern_ireland_and_a_cut_of_it_is_held(tmp_path, real_data):
    source = shutil.copy(real_data / "openair/uk_asselect.txt", tmp_path)
    given = {"SOURCES": [source, str(real_data / "ourairports")], "COUNTRIES": "GB", "ATTENTION": "memory:"}
    first = run("makecard", OUTPUT=tmp_path / "card", **given)
    assert any("EGAA" in message and "EGLL" not in message for message in column(first["ATTENTION"], "message")[:3])
    whole = (real_data / "openair/uk_asselect.txt").read_bytes()
    (tmp_path / "uk_asselect.txt").write_bytes(whole[: len(whole) * 3 // 4])
    assert run("makecard", OUTPUT=tmp_path / "card", PREVIEW=True)["VERDICT"] == "held"


@pytest.mark.parametrize("separator", ["", "\x1e"])
def test_a_sequence_of_features_that_ends_inside_one_is_held(tmp_path, separator):
    def line(west):
        ring = [[west, 47], [west + 0.5, 47], [west + 0.5, 47.5], [west + 0.2, 47.6], [west, 47.5], [west, 47]]
        values = {"name": f"A{west}", "type": "DANGER", "lower": "GND", "upper": "FL50"}
        feature = {"type": "Feature", "properties": values, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        return f"{separator}{json.dumps(feature)}\n"

    source, text = tmp_path / f"a.geojson{'s' if separator else 'l'}", "".join(map(line, range(20)))
    for cut, level in ((0, "ready"), (1, "ready"), (25, "held"), (120, "held")):
        source.write_text(text[: len(text) - cut])
        assert run("makecard", SOURCES=[str(source)], OUTPUT=tmp_path / "card", PREVIEW=True)["VERDICT"] == level


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such names")
def test_a_change_is_a_version_whatever_the_routes_that_follow_it_are_called(world):
    world.add_strip()
    run("planroute", CARD=world.card, ROUTE="EDAA FARM", OUTPUT=(route := world.card / "home->farm.ERT"))
    run("changeitem", CARD=world.card, ITEM="FARM", POSITION="4900N00900E")
    assert world.versions()[3] == "Changed FARM"
    assert (world.update()["CHANGED"], stored_points(route)[1].lat) == (0, 49 * 180_000)
