"""A layer is a card's source as QGIS shows it."""

import shutil
import zipfile

import pytest
from qgis import core

import processing

from enigma_efis.enigma_provider.layers import schemas
from helpers.cards import World
from helpers.input_files import made, on_card
from helpers.layout import saved
from helpers.running import Log, airspaces, feature_for, layer, load, opened, points, run
from helpers.stored import all_files

STRIPS = (
    {"ident": "AAA", "name": "Oak", "type": "AIRFIELD", "elev_ft": 100, "wkt": "POINT(8 47)"},
    {"ident": "BBB", "name": "Elm", "type": "AIRFIELD", "elev_ft": 200, "wkt": "POINT(8.5 47.5)"},
)


@pytest.fixture
def project():
    yield core.QgsProject.instance()
    core.QgsProject.instance().clear()


def in_a_file(source, path, name="strips"):
    processing.run("native:savefeatures", {"INPUT": source, "OUTPUT": str(path)})
    return core.QgsVectorLayer(str(path), name, "ogr")


def has_copies(folder):
    return (folder / "card/ENIGMA/LAYERS.ZIP").exists()


def idents(folder):
    return [ident for (ident,) in on_card(folder, "waypoints", "ident")]


def test_a_layer_that_is_just_its_file_follows_that_file(tmp_path):
    strips = in_a_file(points(STRIPS[0]), tmp_path / "s.gpkg")
    made(tmp_path, strips)
    assert strips.dataProvider().addFeatures([feature_for(strips, STRIPS[1])])[0]
    del strips
    made(tmp_path)
    assert (idents(tmp_path), has_copies(tmp_path)) == (["AAA", "BBB"], False)


@pytest.mark.parametrize("given_as", [lambda it: it, core.QgsVectorLayer.id, core.QgsVectorLayer.source])
def test_a_corrected_crs_counts(tmp_path, project, given_as):
    # The central meridian of UTM zone 33 is 15 E, and that of zone 32 is 9 E.
    wrong = points({**STRIPS[0], "wkt": "POINT(500000 5316300)"}, crs="EPSG:32632")
    strips = project.addMapLayer(in_a_file(wrong, tmp_path / "s.shp"))
    strips.setCrs(core.QgsCoordinateReferenceSystem("EPSG:32633"))
    made(tmp_path, given_as(strips))
    project.clear()
    made(tmp_path)
    assert on_card(tmp_path, "waypoints", "lat", "lon") == [(48, 15)]


def test_a_filter_counts(tmp_path):
    strips = in_a_file(points(*STRIPS), tmp_path / "s.gpkg")
    strips.setSubsetString("ident = 'BBB'")
    made(tmp_path, strips)
    assert idents(tmp_path) == ["BBB"]
    made(tmp_path / "by text", f"{tmp_path / 's.gpkg'}|subset=ident = 'AAA'")
    assert idents(tmp_path / "by text") == ["AAA"]


def test_unsaved_edits_count(tmp_path):
    strips = in_a_file(points(STRIPS[0]), tmp_path / "s.gpkg")
    strips.startEditing()
    strips.addFeature(feature_for(strips, STRIPS[1]))
    made(tmp_path, strips)
    strips.rollBack()
    assert idents(tmp_path) == ["AAA", "BBB"]


def test_joined_and_virtual_fields_count(tmp_path, project):
    strips = project.addMapLayer(in_a_file(points({"ident": "AAA"}), tmp_path / "s.gpkg"))
    join = core.QgsVectorLayerJoinInfo()
    join.setJoinLayer(project.addMapLayer(layer("None", [{"key": "AAA", "elev_m": 100}])))
    join.setJoinFieldName("key")
    join.setTargetFieldName("ident")
    join.setPrefix("")
    assert strips.addJoin(join)
    strips.addExpressionField("'Field ' || ident", schemas.Field("name", schemas.TEXT, "").for_qgis())
    made(tmp_path, strips)
    assert on_card(tmp_path, "waypoints", "name", "elev_ft") == [("Field AAA", 328)]


def test_a_layer_in_a_database(tmp_path):
    writer, path = core.QgsVectorFileWriter, str(tmp_path / "club.sqlite")
    options = writer.SaveVectorOptions()
    options.driverName, options.datasourceOptions, options.layerName = "SQLite", ["SPATIALITE=YES"], "strips"
    writer.writeAsVectorFormatV3(points(*STRIPS), path, core.QgsCoordinateTransformContext(), options)
    strips = core.QgsVectorLayer(f"dbname='{path}' table=\"strips\" (GEOMETRY)", "Club", "spatialite")
    made(tmp_path, strips)
    assert (idents(tmp_path), has_copies(tmp_path)) == (["AAA", "BBB"], True)


def test_updates_use_the_copy_until_a_layer_of_that_name_is_given_again(tmp_path):
    zones = airspaces({"wkt": "POLYGON((0 0, 111319.49 0, 0 111325.14, 0 0))"}, crs="EPSG:3857")
    zones.setName("Zones / 2")
    made(tmp_path, points(STRIPS[0]), zones)
    shutil.move(tmp_path / "card", (moved := tmp_path / "moved") / "card")
    before = all_files(moved)
    assert [made(moved)[name] for name in ("ADDED", "REMOVED", "CHANGED", "WRITTEN")] == [0, 0, 0, 2]
    assert all_files(moved) == before
    made(moved, points(*STRIPS), "layer://Zones / 2")
    made(moved)
    assert (idents(moved), on_card(moved, "airspaces", "name")) == (["AAA", "BBB"], [("TEST",)])
    run("restorecard", CARD=moved / "card", VERSION=1)
    made(moved)
    assert idents(moved) == ["AAA"]


def test_two_layers_of_one_name_both_count(tmp_path):
    made(tmp_path, points(STRIPS[0]), points(STRIPS[1]))
    made(tmp_path)
    assert idents(tmp_path) == ["AAA", "BBB"]


def test_a_mapping_goes_by_the_layers_name(tmp_path):
    made(
        tmp_path, points({"ident": "A", "up": 100}), mapping={"test layer": {"elev_ft": {"column": "up", "unit": "m"}}}
    )
    made(tmp_path)
    assert on_card(tmp_path, "waypoints", "elev_ft") == [(328,)]


@pytest.mark.parametrize("damage", [None, b"{", b'{"format": 1, "fields": ["a"], "ids": [1], "columns": [[]]}'])
def test_a_copy_that_is_damaged_or_missing_stops_the_update(tmp_path, damage):
    made(tmp_path, points(*STRIPS))
    with zipfile.ZipFile(tmp_path / "card/ENIGMA/LAYERS.ZIP", "w") as copies:
        copies.writestr("test layer.json" if damage else "other.json", damage or b"")
    with pytest.raises(core.QgsProcessingException, match=r'copy of the layer "test layer".*Give the layer again'):
        made(tmp_path)
    assert idents(tmp_path) == ["AAA", "BBB"]


def test_a_copy_that_is_no_zip_is_taken_from_the_history(tmp_path):
    made(tmp_path, points(*STRIPS))
    saved(tmp_path / "card/ENIGMA", "LAYERS.ZIP", b"PK")
    assert made(tmp_path)["WRITTEN"] == 2


def test_a_models_step_feeds_the_card(tmp_path):
    model, source = core.QgsProcessingModelAlgorithm("card", "tests"), core.QgsProcessingModelChildParameterSource
    strips = str(in_a_file(points(*STRIPS), tmp_path / "s.gpkg").source())
    steps = {
        "native:extractbyexpression": {"INPUT": strips, "EXPRESSION": "elev_ft > 150"},
        "enigma:makecard": {"OUTPUT": str(tmp_path / "card")},
    }
    for number, (algorithm, values) in enumerate(steps.items()):
        step = core.QgsProcessingModelChildAlgorithm(algorithm)
        step.setChildId(f"step{number}")
        for name, value in values.items():
            step.addParameterSources(name, [source.fromStaticValue(value)])
        if number:
            step.addParameterSources("SOURCES", [source.fromChildOutput("step0", "OUTPUT")])
            output = core.QgsProcessingModelOutput("card")
            output.setChildId("step1")
            output.setChildOutputName("OUTPUT")
            step.setModelOutputs({"card": output})
        model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    processing.run(model, {model.destinationParameterDefinitions()[0].name(): str(tmp_path / "card")}, feedback=Log())
    made(tmp_path)
    assert idents(tmp_path) == ["BBB"]


def test_a_raster_is_refused(tmp_path):
    raster = core.QgsRasterLayer(
        str(saved(tmp_path, "r.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n"))
    )
    with pytest.raises(core.QgsProcessingException, match="is no vector layer"):
        made(tmp_path, raster)


def test_a_cards_layers_in_one_geopackage_give_the_same_card(tmp_path):
    world = World(tmp_path)
    world.make()
    airports = load("airports", world.card / "AIRPORTS.EWD", WAYPOINTS=world.card / "WAYPOINT.EWD")
    layers = {name.lower(): airports[name] for name in ("RUNWAYS", "FREQUENCIES", "SECTIONS")}
    layers.update(airports=airports["OUTPUT"], airspaces=load("airspace", world.card / "AIRSPACE.EVD")["OUTPUT"])
    layers.update(waypoints=load("waypoints", world.card / "WAYPOINT.EWD")["OUTPUT"])
    for name, each in layers.items():
        each.setName(name)
    processing.run("native:package", {"LAYERS": list(layers.values()), "OUTPUT": str(tmp_path / "all.gpkg")})
    assert made(tmp_path / "again", tmp_path / "all.gpkg")["VERDICT"] == "ready"
    for name in ("AIRSPACE.EVD", "AIRPORTS.EWD", "WAYPOINT.EWD"):
        assert (tmp_path / "again/card" / name).read_bytes() == (world.card / name).read_bytes(), name


def test_delimited_text_in_another_crs_by_its_source(tmp_path):
    path = saved(tmp_path, "utm.csv", "ident,Rechts,Hoch\nAAA,500000,5316300\n")
    made(tmp_path, f"{path.as_uri()}?type=csv&xField=Rechts&yField=Hoch&crs=EPSG:32633")
    assert on_card(tmp_path, "waypoints", "lat", "lon") == [(48, 15)]


def test_a_layer_that_shows_less_than_its_file_holds_says_so(tmp_path):
    made(tmp_path / "first", points(*STRIPS))
    airports = opened(tmp_path / "first/card/AIRPORTS.EWD", "airports")
    airports.setSubsetString("ident = 'AAA'")
    assert made(tmp_path, airports).said("warning", "has no runways")
    assert idents(tmp_path) == ["AAA"]


def test_a_file_that_becomes_a_layer_does_not_lose_its_mapping_in_silence(tmp_path):
    strips = in_a_file(points({"ident": "A", "elev": 100}), tmp_path / "s.gpkg")
    made(tmp_path, strips, mapping={"s.gpkg": {"unit": "m"}})
    strips.setSubsetString("elev > 0")
    assert made(tmp_path, strips)["VERDICT"] == "held"
