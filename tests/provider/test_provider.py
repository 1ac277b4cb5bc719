"""Layers that point at an Enigma file."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

import headless
from enigma_efis.enigma_provider.gui.opening import add_file
from helpers import layout
from helpers.layout import saved, waypoint
from helpers.running import column, feature_for, load, opened, rows, run, shapes

POINTS = waypoint(b"ALPHA", lon=8) + waypoint(b"BRAVO", lon=9, data=500) + waypoint(b"CHARLY", lon=10, data=900)
AIRSPACES = layout.linear(layout.airspace(b"WEST"), layout.airspace(b"EAST", 35, layout.square(west=12)))
AIRPORTS = layout.airports(
    layout.airport(
        b"ALPHA",
        frequencies=[layout.frequency()],
        runways=[layout.runway(bearing=90, approach=layout.thresholds())],
        sections=[(0, b"Cows\0"), (6, b"\xff\xd8")],
    )
)


@pytest.mark.parametrize(
    ("name", "data", "kind", "layer_name", "output"),
    [
        ("A.EVD", AIRSPACES, "airspace", "airspaces", "OUTPUT"),
        ("A.EWD", POINTS, "waypoints", "waypoints", "OUTPUT"),
        ("A.ERT", POINTS, "route", "route", "OUTPUT"),
        ("A.ERT", POINTS, "route", "legs", "LEGS"),
        ("A.EWD", AIRPORTS, "airports", "airports", "OUTPUT"),
        *(("A.EWD", AIRPORTS, "airports", part, part.upper()) for part in ("runways", "frequencies", "sections")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_layer_equals_the_import(tmp_path, name, data, kind, layer_name, output):
    path = saved(tmp_path, name, data)
    layer, imported = opened(path, layer_name), load(kind, path)[output]
    assert rows(layer) == rows(imported) != []
    assert [shape.asWkt() for shape in shapes(layer)] == [shape.asWkt() for shape in shapes(imported)]
    assert (layer.wkbType(), layer.extent()) == (imported.wkbType(), imported.extent())
    assert not layer.isSpatial() or layer.crs() == QgsCoordinateReferenceSystem("EPSG:4326")
    if output == "OUTPUT":
        assert rows(opened(path)) == rows(layer)


def test_filter_selection_and_identify(tmp_path):
    layer = opened(saved(tmp_path, "A.EWD", POINTS))
    hits = layer.getFeatures(QgsFeatureRequest(QgsRectangle(8.9, 46.9, 9.1, 47.1)))
    assert [feature["ident"] for feature in hits] == ["BRAVO"]
    assert layer.setSubsetString('"elev_ft" > 0')
    assert (layer.featureCount(), layer.extent().xMinimum()) == (2, 9)
    assert not layer.setSubsetString("elev_ft >")
    assert column(layer.clone(), "ident") == ["BRAVO", "CHARLY"]
    layer.selectByExpression("ident = 'CHARLY'")
    QgsProject.instance().addMapLayer(layer)
    run("exportwaypoints", INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), True), OUTPUT=tmp_path / "B.EWD")
    assert (tmp_path / "B.EWD").read_bytes() == POINTS[96:]


def test_a_source_is_an_algorithms_input(tmp_path):
    path = saved(tmp_path, "A.EVD", AIRSPACES)
    run("exportairspace", INPUT=f"enigma://{path}|layername=airspaces", TILED=False, OUTPUT=tmp_path / "B.EVD")
    assert [record["name"] for record in layout.read_list((tmp_path / "B.EVD").read_bytes())] == ["WEST", "EAST"]


def test_reload_shows_a_changed_file(tmp_path):
    path = saved(tmp_path, "A.EWD", POINTS)
    layer = opened(path)
    layer.setSubsetString("ident <> 'ALPHA'")
    path.write_bytes(POINTS + waypoint(b"DELTA", lon=11))
    layer.reload()
    assert column(layer, "ident") == ["BRAVO", "CHARLY", "DELTA"]
    assert layer.extent().xMaximum() == 11
    path.unlink()
    layer.reload()
    assert layer.featureCount() == 0
    assert "cannot be read" in layer.dataComment()
    path.write_bytes(POINTS + waypoint(b"DELTA", lon=11))
    layer.reload()
    assert layer.featureCount() == 3


@pytest.mark.parametrize(
    ("data", "suffix", "cause"),
    [
        (None, "", "cannot be read"),
        (b"NAVIDATA" + bytes(99), "", "Navidata"),
        (POINTS, "|layername=runways", 'no layer "runways"'),
    ],
    ids=["missing", "Navidata", "unknown layer"],
)
def test_an_invalid_layer_has_the_cause(tmp_path, data, suffix, cause):
    path = saved(tmp_path, "A.EWD", data) if data else tmp_path / "A.EWD"
    layer = QgsVectorLayer(f"{path}{suffix}", "", "enigma")
    assert not layer.isValid()
    assert cause in layer.dataProvider().error().summary()


REOPEN = """
import json, sys, headless
headless.start()
from qgis.core import QgsProject
project = QgsProject.instance()
project.read(sys.argv[1])
layers = {
    layer.name(): [layer.isValid(), layer.featureCount(), layer.source(), layer.labelsEnabled()]
    for layer in project.mapLayers().values()
}
relations = [relation.isValid() for relation in project.relationManager().relations().values()]
print(json.dumps([layers, relations]))
project.clear()
"""


@pytest.mark.parametrize("project_name", ["chart.qgz", "chart.qgs"])
def test_a_moved_project_opens_in_a_new_process(tmp_path, project_name):
    folder, project = tmp_path / "före flytt", QgsProject.instance()
    files = {"AIRSPACE.EVD": AIRSPACES, "AIRPORTS.EWD": AIRPORTS, "WAYPOINT.EWD": POINTS, "trip.ert": POINTS}
    for name, data in files.items():
        add_file(saved(folder / "card", name, data), project)
    project.mapLayersByName("WAYPOINT")[0].setSubsetString("ident || '/x' <> 'ALPHA/x'")
    assert project.write(str(folder / project_name))
    project.clear()
    moved = folder.rename(tmp_path / "moved")
    command = [sys.executable, "-c", REOPEN, moved / project_name]
    done = subprocess.run(command, cwd=headless.ROOT / "scripts", capture_output=True, text=True)
    layers, relations = json.loads(done.stdout)
    assert {name: layer[1] for name, layer in layers.items() if layer[0]} == {
        "AIRSPACE": 2,
        "AIRPORTS airports": 1,
        "AIRPORTS runways": 1,
        "AIRPORTS frequencies": 1,
        "AIRPORTS sections": 2,
        "WAYPOINT": 2,
        "trip route": 3,
        "trip legs": 2,
    }
    assert all(layer[2].startswith(str(moved / "card")) for layer in layers.values())
    assert layers["AIRSPACE"][3]
    assert relations == [True] * 3


def test_forms_have_aliases_lists_and_constraints(tmp_path):
    (layer,) = add_file(saved(tmp_path, "A.EWD", POINTS), QgsProject.instance())
    index = layer.fields().lookupField
    assert layer.attributeAlias(index("elev_ft")) == "Elevation (ft)"
    assert len(layer.editorWidgetSetup(index("type")).config()["map"]) == 27
    for name, good, bad in (
        ("ident", "SIXSIX", "SEVEN77"),
        ("name", "N" * 27, "N" * 28),
        ("freq_khz", 113_250, 11_325),
    ):
        features = [feature_for(layer, {name: value}) for value in (good, bad)]
        assert [QgsVectorLayerUtils.validateAttribute(layer, item, index(name))[0] for item in features] == [
            True,
            False,
        ]


def test_symbols_need_no_file(tmp_path):
    for name, data in {"A.EVD": AIRSPACES, "A.EWD": AIRPORTS, "A.ERT": POINTS}.items():
        add_file(saved(tmp_path, name, data), QgsProject.instance())
    assert QgsProject.instance().write(str(tmp_path / "chart.qgs"))
    symbols = ElementTree.parse(tmp_path / "chart.qgs").iterfind(".//renderer-v2//symbol/layer")
    assert {symbol.get("class") for symbol in symbols} == {"SimpleFill", "SimpleLine", "SimpleMarker"}


@pytest.mark.parametrize("suffix", ["", "|layername=waypoints"])
def test_a_plain_path_is_an_exports_input(tmp_path, suffix):
    run("exportcard", WAYPOINTS=[f"{saved(tmp_path, 'A.EWD', POINTS)}{suffix}"], OUTPUT=tmp_path / "card")
    assert (tmp_path / "card/WAYPOINT.EWD").read_bytes() == POINTS
