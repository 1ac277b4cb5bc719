"""What the chart and the tables show."""

from collections import Counter

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize

import processing

from enigma_efis.enigma_provider.gui import opening
from enigma_efis.enigma_provider.intake import schemas
from helpers.running import column, points, run

SCHEMAS = [item for item in vars(schemas).values() if isinstance(item, schemas.Schema)]


def test_london_at_half_a_million(real_data, tmp_path):
    sources = [str(real_data / name) for name in ("openair/uk_asselect.txt", "ourairports/airports.csv")]
    run("makecard", SOURCES=sources, COUNTRIES="GB", OUTPUT=tmp_path)
    layers = {layer.id(): layer for layer in opening.add_card(tmp_path, QgsProject.instance())}
    settings = QgsMapSettings()
    settings.setLayers([layer for layer in layers.values() if layer.isSpatial()])
    settings.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:32630"))
    settings.setOutputSize(QSize(1200, 800))
    settings.setOutputDpi(96)
    settings.setExtent(QgsRectangle(615_000, 5_656_000, 773_750, 5_761_830))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    assert settings.scale() == pytest.approx(500_000, rel=0.01)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    results = job.takeLabelingResults()
    labels = results.labelsWithinRect(settings.extent())
    assert len({label.featureId for label in labels if layers[label.layerID].name() == "Airspace"}) >= 20
    texts = Counter(label.labelText for label in labels if layers[label.layerID].name() != "Airspace")
    assert [texts[ident] for ident in ("EGLL", "EGKK", "EGKB", "EGTR")] == [1, 1, 1, 1]
    assert not [text for text in texts if text.startswith("GB0")]


@pytest.mark.parametrize("schema", SCHEMAS, ids=lambda schema: schema.name)
def test_aliases_are_distinct(schema):
    assert len({field.alias for field in schema.fields} - {""}) == len(schema.fields)


def test_a_report_is_named_after_its_run_and_has_errors_first(tmp_path):
    source = points({"ident": "MUCHTOOLONG"}, {"ident": "NONE", "wkt": None})
    given = {"INPUT": source, "OUTPUT": str(tmp_path / "A.EWD"), "REPORT": "memory:"}
    processing.runAndLoadResults("enigma:exportwaypoints", given)
    (report,) = QgsProject.instance().mapLayers().values()
    assert report.name().startswith("Report: Export waypoints")
    assert column(report, "severity")[:2] == ["error", "warning"]
