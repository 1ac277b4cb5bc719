"""What the chart and the tables show."""

from collections import Counter

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsLabelPosition,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize

import processing

from enigma_efis.enigma_provider.gui import opening
from enigma_efis.enigma_provider.layers import schemas
from helpers.cards import World
from helpers.running import column, points, run
from helpers.world import openair

SCHEMAS = [item for item in vars(schemas).values() if isinstance(item, schemas.Schema)]


def labels_at_half_a_million(card, crs, east, north):
    """Those of airspace, and all others."""
    layers = {layer.id(): layer for layer in opening.add_card(card, QgsProject.instance())}
    settings = QgsMapSettings()
    settings.setLayers([layer for layer in layers.values() if layer.isSpatial()])
    settings.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
    settings.setOutputSize(QSize(1200, 800))
    settings.setOutputDpi(96)
    settings.setExtent(QgsRectangle(east - 79_375, north - 52_915, east + 79_375, north + 52_915))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    assert settings.scale() == pytest.approx(500_000, rel=0.01)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    results = job.takeLabelingResults()
    labels = [QgsLabelPosition(label) for label in results.labelsWithinRect(settings.extent())]
    of_airspace = [label for label in labels if layers[label.layerID].name() == "Airspace"]
    return of_airspace, [label for label in labels if layers[label.layerID].name() != "Airspace"]


def test_small_areas_and_shelves_cannot_be_taken_for_one_another(tmp_path):
    """Three airspaces around 47.5 N 9 E, which is 500000 E 5260730 N in UTM. The zone is 20 km by 30."""
    world = World(tmp_path)
    world.airspaces = {
        "shelf": openair("SHELF", 8.7, 47.2, 0.6, "C", "2500 ft MSL", "FL100"),
        "zone": openair("ZONE", 8.865, 47.365, 0.27, "CTR", "GND", "2500 ft MSL"),
        "palace": openair("PALACE", 8.99, 47.49, 0.02, "P", "GND", "FL180"),
    }
    world.make()
    labels, _ = labels_at_half_a_million(world.card, "EPSG:32632", 500_000, 5_260_730)
    boxes = {label.labelText.split()[0]: label.labelRect for label in labels}
    assert "PALACE\nGND – FL180" in [label.labelText for label in labels]
    assert not boxes["ZONE"].intersects(QgsRectangle(499_250, 5_259_620, 500_750, 5_261_840))
    assert not boxes["SHELF"].intersects(QgsRectangle(490_500, 5_246_500, 509_500, 5_275_000))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("limits", "shown"),
    [
        ([("GND", "FL85"), ("GND", "FL120")], "FL120\n———\nGND"),
        ([("2500 ft MSL", "FL65"), ("FL65", "FL100")], "FL65\n———\n2500"),
    ],
)
def test_with_room_for_one_label_the_stricter_limits_are_shown(tmp_path, order, limits, shown):
    world = World(tmp_path)
    world.airspaces = {name: openair(name, 8.95, 47.46, 0.08, "W", *pair) for name, pair in zip("AB", limits[::order])}
    world.make()
    labels, _ = labels_at_half_a_million(world.card, "EPSG:32632", 500_000, 5_260_730)
    assert [label.labelText for label in labels] == [shown]


def test_london_at_half_a_million(real_data, tmp_path):
    sources = [str(real_data / name) for name in ("openair/uk_asselect.txt", "ourairports/airports.csv")]
    run("makecard", SOURCES=sources, COUNTRIES="GB", OUTPUT=tmp_path)
    of_airspace, others = labels_at_half_a_million(tmp_path, "EPSG:32630", 694_375, 5_708_915)
    assert len({label.featureId for label in of_airspace}) >= 20
    texts = Counter(label.labelText for label in others)
    assert [texts[ident] for ident in ("EGLL", "EGKK", "EGKB", "EGTR")] == [1, 1, 1, 1]
    assert not [text for text in texts if text.startswith("GB0")]


@pytest.mark.parametrize("schema", SCHEMAS, ids=lambda schema: schema.name)
def test_aliases_are_distinct(schema):
    assert len({field.alias for field in schema.fields} - {""}) == len(schema.fields)


def test_a_report_is_named_after_its_run_and_has_errors_first(tmp_path):
    source = points({"ident": "MUCHTOOLONG"}, {"ident": "NONE", "wkt": None})
    given = {"INPUT": source, "OUTPUT": str(tmp_path / "A.EWD"), "REPORT": "memory:"}
    processing.runAndLoadResults("enigma:exportwaypoints", given)
    (report,) = (layer for layer in QgsProject.instance().mapLayers().values() if not layer.isSpatial())
    assert report.name().startswith("Report: Export waypoints")
    assert column(report, "severity")[:2] == ["error", "warning"]
