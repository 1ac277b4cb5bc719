"""Units and tiles as tools, findings on the map, the exports' extent, and what a run adds to the project."""

import json
import subprocess
from unittest.mock import Mock

import pytest
from qgis import core
from qgis.core import QgsExpression, QgsGeometry, QgsProcessingException, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtTest import QTest

import processing

from enigma_efis.enigma_provider.gui.arrivals import Arrivals
from helpers import layout
from helpers.layout import saved, waypoint
from helpers.running import Log, airspaces, column, coordinates, load, opened, points, rows, run, shapes
from helpers.stored import stored_airports, stored_points
from helpers.world import openair
from profiles import Profile, qgis_process

BOOMERANG = "POLYGON((8 47, 9 47, 9 47.1, 8.1 47.1, 8.1 48, 8 48, 8 47))"
AROUND_8_47 = "7.5,8.5,46.5,47.5 [EPSG:4326]"


def evaluated(text):
    expression = QgsExpression(text)
    value = expression.evaluate()
    return expression.evalErrorString() or (None if value == core.NULL else value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("enigma_units(47.5)", 8_550_000),
        ("enigma_units(-180)", -32_400_000),
        ("enigma_units('0.0000030')", 1),
        ("enigma_degrees(-8550000)", -47.5),
        ("enigma_degrees(enigma_units(8.123456)) * 180000", 1_462_222),
        ("enigma_units(NULL)", None),
        ("enigma_tiles(NULL)", None),
        # Rows of 36 from the north pole and the date line. A tile has all within 5 degrees of it.
        ("enigma_tiles(geom_from_wkt('POLYGON((8 47, 9 47, 9 48, 8 47))'))", [126, 127, 162, 163]),
        ("enigma_tiles(geom_from_wkt('POLYGON((179 1, -179 1, -179 2, 179 1))'))", [288, 323, 324, 359]),
    ],
)
def test_an_expression_function(text, expected):
    assert evaluated(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("enigma_units(450000)", "no number from -360 to 360"),
        ("enigma_degrees('north')", "no number"),
        ("enigma_tiles(5)", "no geometry"),
        ("enigma_tiles(make_point(8, 47))", "no polygon"),
        ("enigma_tiles(buffer(make_point(450000, 5200000), 100))", "no polygon on the globe"),
    ],
)
def test_a_value_that_does_not_fit_is_an_error(text, words):
    assert words in evaluated(text)


def test_the_functions_work_on_the_command_line(tmp_path):
    given = ["--INPUT=" + str(saved(tmp_path, "a.csv", "lat,x\n47.5,1\n")), "--OUTPUT=" + str(tmp_path / "b.csv")]
    given += ["--FIELD_NAME=units", "--FIELD_TYPE=1", '--FORMULA=enigma_units("lat")', "--json"]
    command = [qgis_process(), "run", "native:fieldcalculator", *given]
    said = subprocess.check_output(command, env=Profile(tmp_path / "profile").install_zip().environment, text=True)
    assert "OUTPUT" in json.loads(said[said.index("{") :])["results"]
    assert "8550000" in (tmp_path / "b.csv").read_text()


def test_the_tile_grid_has_what_an_export_writes(tmp_path):
    source = airspaces({}, {"name": "FAR", "wkt": "POLYGON((-60 -30, -30 -30, -30 0, -60 -30))"})
    run("exportairspace", INPUT=source, OUTPUT=(path := tmp_path / "A.EVD"))
    tiles = layout.read_tiles(path.read_bytes())
    expected = {tile: (len(records), sum(len(it["bytes"]) + 8 for it in records)) for tile, records in tiles.items()}
    for given in (source, path):
        grid = rows(run("tilegrid", INPUT=given, OUTPUT="memory:")["OUTPUT"])
        assert {it["tile"]: (it["airspaces"], it["bytes"]) for it in grid if it["airspaces"]} == expected
    empty = run("tilegrid", OUTPUT="memory:")["OUTPUT"]
    assert (column(empty, "tile"), set(column(empty, "airspaces"))) == (list(range(648)), {0})
    assert shapes(empty)[162].boundingBox() == core.QgsRectangle(0, 40, 10, 50)


def test_the_exports_take_what_meets_the_extent_whole(tmp_path):
    areas = airspaces({}, {"name": "FAR", "wkt": "POLYGON((20 47, 21 47, 21 48, 20 47))"})
    sites = points({"ident": "IN"}, {"ident": "OUT", "wkt": "POINT(20 47)"})
    result = run("exportcard", AIRSPACE=[areas], AIRPORTS=sites, EXTENT=AROUND_8_47, OUTPUT=tmp_path / "card")
    assert (result["WRITTEN"], result["SKIPPED"]) == (2, 2)
    for kind, source, name in ("airspace", areas, "A.EVD"), ("airports", sites, "A.EWD"), ("waypoints", sites, "W.EWD"):
        assert run(f"export{kind}", INPUT=source, EXTENT=AROUND_8_47, OUTPUT=tmp_path / name)["SKIPPED"] == 1
    assert [shape.area() for shape in shapes(load("airspace", tmp_path / "A.EVD")["OUTPUT"])] == [1]
    assert list(stored_airports(tmp_path / "A.EWD")) == [it.ident for it in stored_points(tmp_path / "W.EWD")] == ["IN"]


def test_an_extent_may_cross_the_date_line_and_needs_a_known_crs(tmp_path):
    sites = points(*({"ident": f"P{at}", "wkt": f"POINT({east} 10)"} for at, east in enumerate((179.5, -179.5, 0))))
    run("exportwaypoints", INPUT=sites, EXTENT="179,-179,9,11 [EPSG:4326]", OUTPUT=(path := tmp_path / "A.EWD"))
    assert [it.ident for it in stored_points(path)] == ["P0", "P1"]
    with pytest.raises(QgsProcessingException, match="CRS is not known"):
        run("exportwaypoints", INPUT=sites, EXTENT="0,1,9,11 [EPSG:99999]", OUTPUT=path)


def test_a_route_is_never_cut_to_the_extent(tmp_path):
    across = points({"ident": "A", "wkt": "POINT(7 47)"}, {"ident": "B", "wkt": "POINT(9 47)"})
    assert run("exportroute", INPUT=across, EXTENT=AROUND_8_47, OUTPUT=tmp_path / "A.RTE")["WRITTEN"] == 2
    with pytest.raises(QgsProcessingException, match="lies outside EXTENT"):
        run("exportroute", INPUT=across, EXTENT="0,1,0,1", OUTPUT=tmp_path / "B.RTE")


def test_a_strict_check_fails_on_an_error_and_leaves_its_report(tmp_path):
    cut, odd = saved(tmp_path, "A.EWD", waypoint() + b"x"), saved(tmp_path, "B.EWD", waypoint(kind=15, data=5))
    with pytest.raises(QgsProcessingException, match=r"NOT sound.*byte 48"):
        run("check", INPUT=cut, STRICT=True, REPORT=tmp_path / "report.csv")
    assert "byte 48" in (tmp_path / "report.csv").read_text()
    assert (run("check", INPUT=cut)["ERRORS"], run("check", INPUT=odd, STRICT=True)["WARNINGS"]) == (1, 1)


def places(result):
    assert all(row in result.report for row in rows(result["FINDINGS"]))
    found = zip(column(result["FINDINGS"], "item"), map(coordinates, shapes(result["FINDINGS"])))
    return {item: position for item, (position,) in found}


def test_findings_lie_at_their_records(tmp_path):
    saved(tmp_path, "in/airports.csv", "ident,elev_ft,lat,lon\nTWIN,5,10,20\nTWIN,high,11,21\nLOST,5,north,8\n")
    saved(tmp_path, "in/runways.csv", "airport,runway,length_ft\nTWIN,09C,900\n")
    saved(tmp_path, "in/zones.txt", openair("ZONE", upper="high") + openair("ZONE", 30))
    saved(tmp_path, "in/a.cup", 'name,code,country,lat,lon,elev,style\n"Hill",HILL,,4530.000N,00715.000E,tall,1\n')
    sources = [str(tmp_path / "in"), airspaces({"name": "BENT", "lower": "low", "wkt": BOOMERANG})]
    result = run("makecard", SOURCES=sources, OUTPUT=tmp_path / "card", FINDINGS="memory:")
    found = places(result)
    assert QgsGeometry.fromWkt(BOOMERANG).contains(core.QgsPointXY(*found.pop("BENT")))
    assert found.pop("ZONE") == pytest.approx((8.1, 47.1))
    assert found == {"TWIN": (21, 11), "TWIN 09C": (20, 10), "Hill": (7.25, 45.5), "HILL Hill": (7.25, 45.5)}
    assert result.said("error", "LOST")


def test_findings_of_the_imports_the_check_and_the_forms(tmp_path, world):
    zones = saved(tmp_path, "zones.txt", openair("ZONE", upper="high"))
    result = load("openair", zones, FINDINGS="memory:", CRS="EPSG:3857")
    assert shapes(result["OUTPUT"])[0].contains(core.QgsPointXY(*places(result)["ZONE"]))
    odd = saved(tmp_path, "A.EWD", waypoint() + waypoint(b"ODD", kind=15, data=5, lat=3, lon=4))
    assert places(run("check", INPUT=odd, FINDINGS="memory:")) == {"ODD": (4, 3)}
    farm = {"IDENT": "FARM", "NAME": "Farm", "POSITION": "48.1, 8.1", "ELEVATION": "100"}
    assert places(run("addairfield", CARD=world.card, FINDINGS="memory:", **farm)) == {"FARM": (8.1, 48.1)}
    assert places(world.update(FINDINGS="memory:")) == {"FARM": (8.1, 48.1)}


def loaded():
    layers = QgsProject.instance().mapLayers().values()
    return sorted(layer.name().partition(",")[0] for layer in layers)


def test_a_run_that_loads_its_results_opens_each_layer_once_and_no_empty_report(tmp_path):
    given = {"AIRSPACE": [airspaces({})], "OUTPUT": str(tmp_path), "REPORT": "memory:", "FINDINGS": "memory:"}
    run("exportcard", **given)
    assert loaded() == []
    for _ in range(2):
        processing.runAndLoadResults("enigma:exportcard", dict(given))
    assert loaded() == ["AIRSPACE"]
    (layer,) = QgsProject.instance().mapLayers().values()
    assert (layer.providerType(), layer.labelsEnabled()) == ("enigma", True)


def test_an_export_in_a_model_adds_no_layer(tmp_path):
    model, step = core.QgsProcessingModelAlgorithm(), core.QgsProcessingModelChildAlgorithm("enigma:exportwaypoints")
    step.setChildId("export")
    for name, path in {"INPUT": saved(tmp_path, "A.EWD", waypoint()), "OUTPUT": tmp_path / "B.EWD"}.items():
        step.addParameterSources(name, [core.QgsProcessingModelChildParameterSource.fromStaticValue(str(path))])
    model.addChildAlgorithm(step)
    context = core.QgsProcessingContext()
    context.setProject(QgsProject.instance())
    assert model.run({}, context, Log())[1]
    assert context.layersToLoadOnCompletion() == {}


def test_a_project_keeps_its_style_after_a_choice_of_layers_that_was_cancelled(world):
    project, arrivals = QgsProject.instance(), Arrivals(Mock())
    project.addMapLayer(opened(world.card / "AIRSPACE.EVD", "airspaces"))
    assert project.write(saved_as := str(world.folder / "mine.qgz"))
    core.QgsProviderRegistry.instance().querySublayers(str(world.card / "AIRSPACE.EVD"))
    assert project.read(saved_as)
    QTest.qWait(200)
    sip.delete(arrivals)
    assert [layer.renderer().type() for layer in project.mapLayers().values()] == ["singleSymbol"]


def test_qgis_is_told_a_files_layers_but_not_in_a_quick_scan(world):
    def names(path, *flags):
        return [it.name() for it in core.QgsProviderRegistry.instance().querySublayers(str(path), *flags)]

    assert names(world.card / "AIRPORTS.EWD") == ["airports", "runways", "frequencies", "sections"]
    assert names(world.folder / "airspace.txt") == ["airspaces"]
    assert names(world.card / "AIRPORTS.EWD", core.Qgis.SublayerQueryFlag.FastScan) == []
    assert (
        names(saved(world.folder, "notes.txt", "Buy oil")) == names(world.folder / "none.EVD") == names("x" * 300) == []
    )


def test_a_selection_reaches_gdals_algorithms(world):
    layer = QgsProject.instance().addMapLayer(opened(world.card / "AIRSPACE.EVD"))
    layer.selectAll()
    algorithm, context = (
        core.QgsApplication.processingRegistry().createAlgorithmById("gdal:convertformat"),
        core.QgsProcessingContext(),
    )
    context.setProject(QgsProject.instance())
    given = {
        "INPUT": core.QgsProcessingFeatureSourceDefinition(layer.id(), True),
        "OUTPUT": str(world.folder / "a.gpkg"),
    }
    arguments = " ".join(algorithm.getConsoleCommands(given, context, Log()))
    (copy,) = [word for word in arguments.split() if word.endswith("INPUT.gpkg")]
    assert core.QgsVectorLayer(copy).featureCount() == 6
