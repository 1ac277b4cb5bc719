"""Replacing and editing files loses nothing in silence."""

import os
import resource
import signal
import zipfile
from contextlib import contextmanager

import pytest
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
)

from enigma_efis.enigma_provider.gui.opening import add_file
from enigma_efis.enigma_provider.support import limits
from helpers import layout
from helpers.input_files import openair, written
from helpers.layout import saved, waypoint
from helpers.running import Log, column, feature_for, load, opened, points, run
from helpers.stored import all_contents

OWN = waypoint(b"MINE", b"My strip", data=900, lon=10) + waypoint(b"LAKE", b"My lake", data=800, lon=9)


def new_points(*idents):
    return points(*({"ident": ident, "elev_ft": 1} for ident in idents))


def in_project(path):
    return QgsProject.instance().addMapLayer(opened(path))


@pytest.mark.parametrize("idents", [["A", "A"], [f"P{number}" for number in range(14)]], ids=["same input", "many"])
def test_the_original_outlives_every_export(tmp_path, idents):
    saved(tmp_path, "WAYPOINT.EWD", OWN)
    versions = []
    for ident in idents:
        run("exportcard", WAYPOINTS=[new_points(ident)], OUTPUT=tmp_path)
        versions.append((tmp_path / "WAYPOINT.EWD").read_bytes())
    assert {OWN, *versions[-12:]} <= all_contents(tmp_path)
    assert (tmp_path / "WAYPOINT.BAK").read_bytes() == (OWN if len(idents) == 2 else versions[-2])


@pytest.mark.parametrize("renames", range(10))
def test_the_original_outlives_an_export_that_is_killed(tmp_path, monkeypatch, renames):
    card, killed = tmp_path / "card", tmp_path / "killed"
    saved(card, "WAYPOINT.EWD", OWN)
    states, replace = [], os.replace

    def photographed(*arguments):
        states.append({path.relative_to(card): path.read_bytes() for path in card.rglob("*") if path.is_file()})
        replace(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", photographed)
        run("exportcard", AIRPORTS=new_points("A"), OUTPUT=card)
    for name, data in states[renames].items():
        saved(killed, name, data)
    for ident in "BC":
        run("exportcard", AIRPORTS=new_points(ident), OUTPUT=killed)
    run("restorecard", CARD=killed, VERSION=1)
    assert (killed / "WAYPOINT.EWD").read_bytes() == OWN


def test_runways_that_an_export_loses_are_counted(tmp_path):
    old = layout.airports(layout.airport(b"XAAA", runways=[layout.runway(9), layout.runway(3)]))
    path = saved(tmp_path, "AIRPORTS.EWD", old)
    assert run("exportairports", INPUT=new_points("XAAA"), OUTPUT=path).said("warning", "runways", "2 in all")
    assert (tmp_path / "AIRPORTS.BAK").read_bytes() == old


@pytest.mark.parametrize("algorithm", ["exportwaypoints", "exportcard"])
def test_lost_waypoints_come_first_in_the_log(tmp_path, algorithm):
    path = saved(tmp_path, "WAYPOINT.EWD", OWN)
    source = points(*({"ident": f"P{number}", "elev_ft": "high"} for number in range(53)))
    given = {"INPUT": source, "OUTPUT": path} if algorithm == "exportwaypoints" else {"WAYPOINTS": [source]}
    result = run(algorithm, **{"OUTPUT": tmp_path, **given})
    assert result.said("warning", "waypoints", "2 in all", "MINE", "LAKE")
    assert result.log.index("MINE") < result.log.index('"high"')
    assert (tmp_path / "WAYPOINT.BAK").read_bytes() == OWN


def test_open_layers_follow_an_export(tmp_path):
    path = saved(tmp_path, "WAYPOINT.EWD", OWN)
    layer = in_project(path)
    run("exportcard", WAYPOINTS=[layer, new_points("NEW")], OUTPUT=tmp_path)
    QgsApplication.processEvents()
    assert column(layer, "ident") == ["MINE", "LAKE", "NEW"]
    assert written("waypoints", layer, tmp_path, "ident")[1] == [("MINE",), ("LAKE",), ("NEW",)]


def test_a_stale_layer_is_refused(tmp_path):
    path = saved(tmp_path, "WAYPOINT.EWD", OWN)
    layer = in_project(path)
    layer.startEditing()
    layer.addFeature(feature_for(layer, {"ident": "EDIT", "type": "WAYPOINT", "wkt": "POINT(7 47)"}))
    newer = saved(tmp_path, "WAYPOINT.EWD", OWN + waypoint(b"NEWER")).read_bytes()
    with pytest.raises(QgsProcessingException, match="changed"):
        run("exportcard", WAYPOINTS=[layer], OUTPUT=tmp_path)
    assert path.read_bytes() == newer
    layer.rollBack()


@pytest.mark.parametrize("provider", ["memory", "enigma"])
def test_an_export_outlives_its_layer(tmp_path, provider):
    idents = [f"P{number}" for number in range(570)]
    path = saved(tmp_path, "IN.EWD", b"".join(waypoint(ident.encode()) for ident in idents))
    project = QgsProject.instance()
    layer_id = project.addMapLayer(new_points(*idents) if provider == "memory" else opened(path)).id()
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("enigma:exportwaypoints")
    parameters, context, log = {"INPUT": layer_id, "OUTPUT": str(tmp_path / "OUT.EWD")}, QgsProcessingContext(), Log()
    context.setProject(project)
    assert algorithm.prepare(parameters, context, log)
    project.removeMapLayer(layer_id)
    assert algorithm.runPrepared(parameters, context, log)["WRITTEN"] == 570
    algorithm.postProcess(context, log)
    assert column(opened(tmp_path / "OUT.EWD"), "ident") == idents


def test_an_edit_never_lands_on_the_next_point(tmp_path):
    path = saved(tmp_path, "WAYPOINT.EWD", b"".join(waypoint(ident, ident) for ident in (b"A", b"B", b"C")))
    deleting, with_form = in_project(path), in_project(path)
    with_form.startEditing()
    shown = next(feature for feature in with_form.getFeatures() if feature["ident"] == "B")
    deleting.startEditing()
    deleting.deleteFeature(next(deleting.getFeatures()).id())
    assert deleting.commitChanges()
    QgsApplication.processEvents()
    with_form.changeAttributeValue(shown.id(), with_form.fields().lookupField("name"), "Edited")
    is_saved = with_form.commitChanges()
    assert column(opened(path), "name") == ["Edited" if is_saved else "B", "C"]
    with_form.rollBack()


@pytest.mark.parametrize("output", ["OUTPUT", "REPORT"])
def test_an_output_is_never_the_input(tmp_path, output):
    text = "ident,lat,lon\nA,47,8\n"
    path = saved(tmp_path, "p.csv", text)
    with pytest.raises(QgsProcessingException, match=r"p\.csv"):
        run("exportwaypoints", INPUT=path, **{"OUTPUT": tmp_path / "OUT.EWD", output: path})
    assert path.read_text() == text


@contextmanager
def small_disk(size):
    """The system refuses to let a file grow past `size`."""
    before, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize(("output", "name"), [("OUTPUT", "a.gpkg"), ("OUTPUT", "a.geojson"), ("REPORT", "a.csv")])
def test_an_import_on_a_full_disk(tmp_path, capfd, output, name):
    circle = "V X=47:00:00 N 010:00:00 E\nDC 5"
    text = "".join(openair(f"{number} {'Z' * 200}", upper=f"high {number}", outline=circle) for number in range(700))
    path = saved(tmp_path, "a.txt", text)
    with pytest.raises(QgsProcessingException, match="written"), small_disk(150_000):
        load("openair", path, **{output: tmp_path / name})


def test_an_edit_of_a_text_keeps_the_points_bytes(tmp_path):
    nested = layout.square(size=3) + layout.square(9, 48)
    path = saved(tmp_path, "AIRSPACE.EVD", layout.linear(layout.airspace(points=nested)))
    before = layout.read_list(path.read_bytes())[0]
    layer = opened(path)
    layer.startEditing()
    layer.changeAttributeValue(next(layer.getFeatures()).id(), layer.fields().lookupField("times"), "H24")
    assert layer.commitChanges()
    after = layout.read_list(path.read_bytes())[0]
    assert b"H24" in after["bytes"]
    assert after["bytes"][-8 * len(nested) - 4 :] == before["bytes"][-8 * len(nested) - 4 :]


def test_too_many_rows_are_refused_before_any_is_read(tmp_path):
    # The open quotation mark would be the cause if the rows were read first.
    path = saved(tmp_path, "p.csv", b'ident,lat,lon\n"A"x,1,1\n' + b"A,1,1\n" * (limits.RECORDS + 100_000))
    with pytest.raises(QgsProcessingException, match="more rows than the limit"):
        written("waypoints", path, tmp_path)


def test_markup_in_a_map_tip_is_text(tmp_path):
    path = saved(tmp_path, "AIRSPACE.EVD", layout.linear(layout.airspace(b"<b>x</b>")))
    (layer,) = add_file(path, QgsProject.instance())
    context = QgsExpressionContext()
    context.setFeature(next(layer.getFeatures()))
    assert "&lt;b&gt;x&lt;/b&gt;" in QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)


@pytest.mark.parametrize("name", ["p.csv", "p.ods", "p.xlsx"])
def test_a_formula_is_saved_as_text_and_reads_back(tmp_path, name):
    airports = layout.airports(layout.airport(b"XAAA", frequencies=[layout.frequency(remark=b"=1+1")]))
    load("airports", saved(tmp_path, "AIRPORTS.EWD", airports), FREQUENCIES=tmp_path / name)
    if name.endswith("csv"):
        assert "'=1+1" in (tmp_path / name).read_text()
    else:
        with zipfile.ZipFile(tmp_path / name) as archive:
            cells = b"".join(map(archive.read, archive.namelist()))
        assert b"table:formula" not in cells
        assert b"<f>" not in cells
    run("exportairports", INPUT=new_points("XAAA"), FREQUENCIES=tmp_path / name, OUTPUT=tmp_path / "B.EWD")
    assert column(load("airports", tmp_path / "B.EWD")["FREQUENCIES"], "remark") == ["=1+1"]


def test_check_finds_an_airport_far_from_its_waypoint(tmp_path):
    saved(tmp_path, "AIRPORTS.EWD", layout.airports(layout.airport(b"XAAA")))
    saved(tmp_path, "WAYPOINT.EWD", waypoint(b"XAAA", kind=1, data=1400, lat=47.072))
    assert run("check", INPUT=tmp_path).said("error", "XAAA", "km")


def test_check_finds_each_airspace_twice(tmp_path):
    saved(tmp_path, "AIRSPACE.EVD", layout.linear(*[layout.airspace(b"ONE"), layout.airspace(b"TWO")] * 2))
    result = run("check", INPUT=tmp_path)
    assert result.said("warning", "ONE")
    assert result.messages("error") == []
