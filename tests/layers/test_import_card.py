"""A card as one GeoPackage, and back."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from qgis.core import (
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from helpers import german_card, layout
from helpers.layout import saved, waypoint
from helpers.running import column, feature_for, load, rows, run
from helpers.stored import stored_airports, stored_points

NAMES = ("AIRSPACE.EVD", "AIRPORTS.EWD", "WAYPOINT.EWD")
PICTURE = b"BM" + bytes(range(200))


def files_of(card):
    return {name: (card / name).read_bytes() for name in NAMES if (card / name).exists()}


def packed(card, **parameters):
    path = card.with_name("club.gpkg")
    return path, run("importcard", CARD=card, OUTPUT=path, **parameters)


def made_of(package, **parameters):
    shutil.rmtree(card := package.with_name("again"), ignore_errors=True)
    return card, run("makecard", SOURCES=[str(package)], OUTPUT=card, **parameters)


def layer_of(package, name):
    layer = QgsVectorLayer(f"{package}|layername={name}", name, "ogr")
    assert layer.isValid(), name
    return layer


def edit(package, table, condition, wkt=None, **values):
    layer = layer_of(package, table)
    feature = next(layer.getFeatures(condition))
    layer.startEditing()
    for field, value in values.items():
        assert layer.changeAttributeValue(feature.id(), layer.fields().lookupField(field), value)
    assert not wkt or layer.changeGeometry(feature.id(), QgsGeometry.fromWkt(wkt))
    assert layer.commitChanges()


def airspaces_on(card):
    tiles = layout.read_tiles((card / "AIRSPACE.EVD").read_bytes())
    return {record["bytes"]: record["name"] for records in tiles.values() for record in records}


@pytest.fixture
def odd_card(tmp_path):
    """Linear, with the altitude offset, a clockwise ring, a picture, and an airfield that is only a waypoint."""
    clockwise = [*layout.ring((9, 48), (9, 47), (8, 47), (8, 48), (9, 48)), layout.SEPARATOR]
    saved(tmp_path, "card/AIRSPACE.EVD", layout.linear(layout.airspace(b"ONE", points=clockwise), layout.airspace()))
    runway = layout.runway(bearing=90, approach=layout.thresholds())
    radio, sections = layout.frequency(124_270_000), [(5, PICTURE)]
    fields = layout.airport(b"LSAA", frequencies=[radio], runways=[runway], sections=sections), layout.airport(b"ZZ", 0)
    saved(tmp_path, "card/AIRPORTS.EWD", layout.airports(*fields))
    points = [
        waypoint(b"VOR", b"First", 15, 113_200),
        waypoint(b"ZZ", b"No type", 0, 2400),
        waypoint(b"STRIP", b"Only a point", 4, 1500, lat=46),
        waypoint(b"LSAA", b"Airport", 1, 2400),
        waypoint(b"LSAA", b"At the airport", 7),
        waypoint(b"NOALT", b"", 0, 0, lat=45),
    ]
    saved(tmp_path, "card/WAYPOINT.EWD", b"".join(points))
    return tmp_path / "card"


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:2056", "EPSG:3857"])
def test_it_makes_the_same_files(odd_card, crs):
    package, result = packed(odd_card, CRS=crs)
    assert layer_of(package, "airspaces").crs().authid() == crs
    assert files_of(made_of(package)[0]) == files_of(odd_card)
    assert (result["WRITTEN"], result.report, "byte for byte" in result.log) == (8, [], True)


def test_each_airport_is_there_once_and_each_route_has_its_name(odd_card):
    saved(odd_card, "OUT.ERT", waypoint(b"A") + waypoint(b"B", lat=48) + waypoint(b"C", lat=49))
    saved(odd_card, "BACK.RTE", waypoint(b"C", lat=49) + waypoint(b"A"))
    saved(odd_card, "OZI.RTE", "OziExplorer Route File Version 1.0\r\nWGS 84\r\n")
    package, result = packed(odd_card)
    assert column(layer_of(package, "airports"), "ident") == ["ZZ", "LSAA"]
    assert column(layer_of(package, "waypoints"), "ident") == ["VOR", "STRIP", "LSAA", "NOALT"]
    assert column(layer_of(package, "sections"), "data") == [PICTURE]
    points = [(row["route"], row["seq"], row["ident"]) for row in rows(layer_of(package, "route"))]
    assert points == [("BACK.RTE", 1, "C"), ("BACK.RTE", 2, "A"), *(("OUT.ERT", *it) for it in enumerate("ABC", 1))]
    assert column(layer_of(package, "legs"), "route") == ["BACK.RTE", "OUT.ERT", "OUT.ERT"]
    assert result.said("warning", "OZI.RTE", "was not read")
    assert files_of(made_of(package)[0]) == files_of(odd_card)


def test_what_the_run_says_of_the_layout_wins(odd_card):
    card, _ = made_of(packed(odd_card)[0], TILED=True, ALTITUDE_OFFSET=1)
    assert sorted(airspaces_on(card).values()) == ["ONE", "TEST"]
    assert stored_points(card / "WAYPOINT.EWD")[3].data == 1400


def test_an_edited_outline_and_a_new_point_reach_the_card(world):
    package, _ = packed(world.card)
    edit(package, "airspaces", "name = 'AREA 2'", "MULTIPOLYGON(((1 1, 2 1, 2 2, 1 1)))")
    points = layer_of(package, "waypoints")
    assert points.dataProvider().addFeature(feature_for(points, {"ident": "NEW", "elev_ft": 5, "wkt": "POINT(8 47)"}))
    card, _ = made_of(package)
    (new,) = airspaces_on(card).keys() - airspaces_on(world.card).keys()
    assert new.endswith(layout.i32(*(it for point in layout.ring((2, 2), (1, 1)) for it in point), *layout.SEPARATOR))
    assert files_of(card)["WAYPOINT.EWD"] == files_of(world.card)["WAYPOINT.EWD"] + waypoint(b"NEW", data=5)


def test_a_limit_that_is_edited_takes_its_figure_along(world):
    package, _ = packed(world.card)
    for name, limit in (("AREA 0", "FL65"), ("AREA 1", "1500 ft AGL"), ("AREA 2", "500 m")):
        edit(package, "airspaces", f"name = '{name}'", lower=limit)
    figures = {row["name"]: row["lower_ft"] for row in rows(layer_of(package, "airspaces"))}
    assert [figures[f"AREA {number}"] for number in range(4)] == [6500, 1500, None, 0]
    assert made_of(package)[1].messages("warning") == []


def test_its_styles_need_neither_the_plugin_nor_this_computer(world):
    package, _ = packed(world.card)
    with closing(sqlite3.connect(package)) as database:
        styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault"))
    assert len(styles) == 6
    assert not [name for name, style in styles.items() if "enigma_can" in style or "fontFamily" in style]
    assert b"enigma-" not in package.read_bytes()  # The temporary folder.
    shutil.move(package, moved := world.folder / package.name)
    project = QgsProject.instance()
    assert project.read(f"geopackage:{moved}?projectName=Chart")
    (airports,), (airspaces,) = map(project.mapLayersByName, ("airports", "airspaces"))
    (runways,) = project.relationManager().relationsByName("Runways")
    assert [it["runway"] for it in runways.getRelatedFeatures(next(airports.getFeatures()))] == ["09/27"]
    assert set(QgsVectorLayerUtils.getValues(airspaces, airspaces.renderer().classAttribute())[0]) == {"RESTRICTED"}


def test_what_would_come_back_otherwise_is_said(tmp_path):
    saved(tmp_path, "card/WAYPOINT.EWD", waypoint(b"HOME", "Zürich".encode("cp1252"), data=5))
    assert packed(tmp_path / "card")[1].said("warning", "another WAYPOINT.EWD", "HOME", "Zurich")
    saved(tmp_path, "card/WAYPOINT.EWD", waypoint(b"HOME", data=5, filler=b"x"))
    assert packed(tmp_path / "card")[1].said("info", "not the same bytes")


def test_an_airport_that_lags_behind_its_waypoint_follows_it(odd_card):
    data = (odd_card / "WAYPOINT.EWD").read_bytes()
    saved(odd_card, "WAYPOINT.EWD", layout.patched(data, 3 * 48, layout.i32(layout.units(47.01))))
    package, result = packed(odd_card)
    assert result.said("warning", "LSAA", "as its waypoint has it")
    assert next(layer_of(package, "airports").getFeatures("ident = 'LSAA'")).geometry().asPoint().y() == 47.01


def test_a_damaged_card_gives_what_is_whole_or_with_strict_nothing(odd_card):
    saved(odd_card, "WAYPOINT.EWD", (odd_card / "WAYPOINT.EWD").read_bytes()[:-5])
    with pytest.raises(QgsProcessingException, match="STRICT"):
        packed(odd_card, STRICT=True)
    assert not odd_card.with_name("club.gpkg").exists()
    result = packed(odd_card)[1]
    assert (result["WRITTEN"], result["SKIPPED"], result.said("error", "WAYPOINT.EWD", "cut short")) == (7, 1, True)


def test_it_replaces_only_its_own_kind_of_file(world):
    package, _ = packed(world.card)
    packed(world.card)
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    QgsProject.instance().addMapLayer(layer_of(package, "airspaces"))
    with pytest.raises(QgsProcessingException, match="is open in this project"):
        packed(world.card, context=context)
    QgsProject.instance().clear()
    with pytest.raises(QgsProcessingException, match="finds no project"):
        run("importcard", CARD=world.card, OUTPUT=world.folder / "a#1.gpkg")
    saved(package.parent, "club.gpkg-wal", b"")
    with pytest.raises(QgsProcessingException, match="is open in a program"):
        packed(world.card)
    load("waypoints", world.card / "WAYPOINT.EWD", OUTPUT=(mine := world.folder / "mine.gpkg"))
    before = mine.read_bytes()
    with pytest.raises(QgsProcessingException, match="other layers, which would be lost: mine"):
        run("importcard", CARD=world.card, OUTPUT=mine)
    assert mine.read_bytes() == before
    with pytest.raises(QgsProcessingException, match="Choose a card's folder"):
        run("importcard", CARD=world.folder, OUTPUT=world.folder / "none.gpkg")


def test_an_empty_file_is_named(world):
    saved(world.card, "AIRSPACE.EVD", b"")
    assert packed(world.card)[1].said("warning", "AIRSPACE.EVD", "is empty")
    assert run("convert", CARD=world.card, OUTPUT=world.folder / "a.kml").said("warning", "AIRSPACE.EVD", "is empty")


def test_the_airports_import_finds_the_names_beside_it(world):
    assert column(load("airports", world.card / "AIRPORTS.EWD")["OUTPUT"], "name")[:2] == ["Field A", "Field B"]


@pytest.mark.parametrize(("country", "ident", "crs"), [("GB", "EGTK", "EPSG:27700"), ("DE", "EDFE", "EPSG:25832")])
def test_a_real_card_comes_back_the_same_also_after_an_edit(real_data, tmp_path, country, ident, crs):
    british = [str(real_data / name) for name in ("openair/uk_asselect.txt", "openaip/gb_airports.json", "ourairports")]
    card = tmp_path / "card"
    run(
        "makecard",
        SOURCES=british if country == "GB" else german_card.sources(real_data),
        COUNTRIES=country,
        OUTPUT=card,
    )
    for system in (crs, "EPSG:4326"):
        package, _ = packed(card, CRS=system)
        assert files_of(made_of(package)[0]) == files_of(card)
    edit(package, "airspaces", "fid = 100", name="EDITED")
    edit(package, "airports", f"ident = '{ident}'", name="Edited", elev_ft=77)
    again, _ = made_of(package)
    old, new = airspaces_on(card), airspaces_on(again)
    assert ([new[key] for key in new.keys() - old.keys()], len(old.keys() - new.keys())) == (["EDITED"], 1)
    points = zip(stored_points(card / "WAYPOINT.EWD"), stored_points(again / "WAYPOINT.EWD"))
    assert [(it.ident, it.name, it.data) for was, it in points if it != was] == [(ident, "Edited", 77)]
    assert sum(map(int.__ne__, files_of(card)["AIRPORTS.EWD"], files_of(again)["AIRPORTS.EWD"])) <= 2
    assert stored_airports(again / "AIRPORTS.EWD")[ident].elevation == 77
