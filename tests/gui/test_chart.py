"""What the chart and the tables show."""

from collections import Counter
from unittest.mock import Mock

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
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QComboBox, QLabel

import processing

from enigma_efis.enigma_provider.chart import heights, styles
from enigma_efis.enigma_provider.gui import opening
from enigma_efis.enigma_provider.gui.chart_bar import ChartBar
from enigma_efis.enigma_provider.layers import schemas
from helpers.cards import World
from helpers.running import airspaces, column, points, run
from helpers.world import openair

SCHEMAS = [item for item in vars(schemas).values() if isinstance(item, schemas.Schema)]


def labels_at(card, crs, east, north, scale=500_000):
    """Those of airspace, and all others."""
    layers = {layer.id(): layer for layer in opening.add_card(card, QgsProject.instance())}
    opening.supply_facts(QgsProject.instance())
    settings = QgsMapSettings()
    settings.setLayers([layer for layer in layers.values() if layer.isSpatial()])
    settings.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
    settings.setOutputSize(QSize(1200, 800))
    settings.setOutputDpi(96)
    across, up = (pixels / 96 * 0.0254 * scale for pixels in (600, 400))
    settings.setExtent(QgsRectangle(east - across, north - up, east + across, north + up))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    assert settings.scale() == pytest.approx(scale, rel=0.01)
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
    labels, _ = labels_at(world.card, "EPSG:32632", 500_000, 5_260_730)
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
    labels, _ = labels_at(world.card, "EPSG:32632", 500_000, 5_260_730)
    assert [label.labelText for label in labels] == [shown]


def test_london_at_half_a_million(real_data, tmp_path):
    sources = [str(real_data / name) for name in ("openair/uk_asselect.txt", "ourairports/airports.csv")]
    run("makecard", SOURCES=sources, COUNTRIES="GB", OUTPUT=tmp_path)
    of_airspace, others = labels_at(tmp_path, "EPSG:32630", 694_375, 5_708_915)
    assert len({label.featureId for label in of_airspace}) >= 20
    texts = Counter(label.labelText.split("\n")[0] for label in others)
    assert [texts[ident] for ident in ("EGLL", "EGKK", "EGKB", "EGTR")] == [1, 1, 1, 1]
    assert not [text for text in texts if text.startswith("GB0")]


def test_birmingham_and_bristol_are_named_at_two_million(real_data, tmp_path):
    sources = [str(real_data / name) for name in ("openair/uk_asselect.txt", "ourairports")]
    run("makecard", SOURCES=sources, COUNTRIES="GB", OUTPUT=tmp_path)
    _, others = labels_at(tmp_path, "EPSG:32630", 595_000, 5_780_000, 2_000_000)
    assert {"Birmingham", "Bristol", "Cardiff", "London\nHeathrow"} <= {label.labelText for label in others}


@pytest.mark.parametrize(
    ("scale", "shown"),
    [(2_000_000, "Lakeside"), (500_000, "EDAA\nLakeside"), (250_000, "EDAA\nLakeside\n1400 ft  TWR 118.105")],
)
def test_an_airport_says_more_as_the_map_comes_nearer(tmp_path, scale, shown):
    world = World(tmp_path)
    world.airports = {"EDAA": "EDAA,Lakeside International Airport,AIRPORT,1400,47.5,9"}
    world.runways = {"EDAA": "EDAA,09/27,8000,150,ASPHALT"}
    world.frequencies = {1: "EDAA,ATIS,125.500,", 2: "EDAA,TWR,257.800,", 3: "EDAA,TWR,118.105,"}
    world.make()
    _, others = labels_at(world.card, "EPSG:32632", 500_000, 5_260_730, scale)
    assert [label.labelText for label in others] == [shown]


def test_a_small_zone_has_its_limits_beside_its_airfield(tmp_path):
    world = World(tmp_path)
    world.airports["EDAA"] = "EDAA,Lakeside,AIRFIELD,1400,47.5,9"
    world.airspaces = {"zone": "AC CTR\nAN LAKESIDE ATZ\nAL SFC\nAH 3400 ft MSL\nV X=47:30:00 N 009:00:00 E\nDC 2\n"}
    world.make()
    of_airspace, others = labels_at(world.card, "EPSG:32632", 500_000, 5_260_730)
    assert [label.labelText for label in of_airspace] == ["ATZ\nSFC – 3400"]
    assert "EDAA" in [label.labelText for label in others]


@pytest.mark.parametrize(
    ("kind", "letter", "name", "remark", "legend"),
    [
        ("CTR", "", "OXFORD ATZ", "", "Traffic zone (ATZ, HTZ, TIZ)"),
        ("CTR", "C", "RAND", "ATZ", "Traffic zone of class A to D"),
        ("CTR", "", "BENSON", "MATZ", "Military traffic zone (MATZ)"),
        ("CTR", "G", "Egelsbach TMZ", "RMZ; H24", "Radio mandatory zone (RMZ)"),
        ("CTA", "E", "STANSTED", "TMZ", "Transponder mandatory zone (TMZ)"),
        ("CTR", "D", "LAAGE, else RMZ", "", "Control zone (CTR)"),
        ("CTR", "", "KATZ", "", "Control zone (CTR)"),
        ("CTA", "D", "SOLENT", "", "Class D"),
        ("DANGER", "", "ATZ DROP ZONE", "", "Danger area"),
    ],
)
def test_zones_have_their_own_looks(kind, letter, name, remark, legend):
    layer = airspaces({"type": kind, "class": letter, "name": name, "exception": remark, "times": ""})
    styles.apply(layer, schemas.AIRSPACES)
    assert [category.label() for category in layer.renderer().categories()] == [legend, "Other type"]


@pytest.mark.parametrize(
    ("height", "hidden"),
    [("FL100", ["FL105", "12000 ft AMSL"]), ("3000 ft", ["FL100", "FL105", "11000 ft AMSL", "12000 ft AMSL"])],
)
def test_in_doubt_an_airspace_is_drawn(height, hidden):
    floors = ["GND", "FL45", "FL100", "FL105", "11000 ft AMSL", "12000 ft AMSL", "3500 ft AGL", "NOTAM", "high", None]
    assert list(heights.floors_above(airspaces(*({"lower": it} for it in floors)), height)) == hidden


def test_at_first_the_chart_is_shown_up_to_the_cards_ceiling(world):
    world.airspaces["high"] = openair("HIGH", 10, 49, lower="FL115", upper="FL195")
    world.update(CEILING="FL120")
    canvas = QgsMapCanvas()
    bar = ChartBar(Mock(mapCanvas=lambda: canvas))
    canvas.setLayers([layer for layer in opening.add_card(world.card, QgsProject.instance()) if layer.isSpatial()])
    shown = bar.findChild(QComboBox).currentText(), canvas.findChild(QLabel, "EnigmaChartWords").text()
    bar.remove()
    assert shown == ("FL120", "No airspace is hidden.\nThe card was made up to FL120, and lacks what starts higher.")


@pytest.mark.parametrize("schema", SCHEMAS, ids=lambda schema: schema.name)
def test_aliases_are_distinct(schema):
    assert len({field.alias for field in schema.fields} - {""}) == len(schema.fields)


def test_a_report_is_named_after_its_run_and_has_errors_first(tmp_path):
    source = points({"ident": "MUCHTOOLONG"}, {"ident": "NONE", "wkt": None})
    given = {"INPUT": source, "OUTPUT": str(tmp_path / "A.EWD"), "REPORT": "memory:"}
    processing.runAndLoadResults("enigma:exportwaypoints", given)
    (report,) = (layer for layer in QgsProject.instance().mapLayers().values() if not layer.isSpatial())
    assert report.name().startswith("Report: Export waypoints")
    assert report.customProperty("skipMemoryLayersCheck")
    assert column(report, "severity")[:2] == ["error", "warning"]
