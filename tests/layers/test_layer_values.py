"""Values keep their meaning on their way through QGIS's expressions, tools and formats."""

import json
import math

import pytest
from qgis import core

from enigma_efis.enigma_provider.chart import styles
from enigma_efis.enigma_provider.layers import qgis_opener, schemas
from enigma_efis.enigma_provider.support import limits
from helpers import layout
from helpers.input_files import box, doubts, kml, made, on_card, placemark, written
from helpers.layout import saved
from helpers.running import airspaces, column, layer, load, opened, points, rows, run

SQUARE = "POLYGON((8 47, 9 47, 9 48, 8 47))"


def zone(**fields):
    return layer("Polygon", [{"name": "A", "type": "CTR", "lower": "GND", "wkt": SQUARE, **fields}])


@pytest.mark.parametrize(
    ("fields", "limit"),
    [
        ({"top_m": 1000}, "3281 ft AMSL"),
        ({"z9_m_agl": 1000}, "3281 ft AGL"),
        ({"top": 1000, "top_unit": "M", "top_datum": "AGL"}, "3281 ft AGL"),
        ({"roof": 95, "roof_uom": "FL"}, "FL95"),
    ],
)
def test_a_bare_field_keeps_its_unit_and_datum(tmp_path, fields, limit):
    result, found = written("airspace", zone(**fields), tmp_path, "upper", UPPER=f'"{next(iter(fields))}"')
    assert (found, doubts(result)) == ([(limit,)], [])


@pytest.mark.parametrize(("field", "feet"), [("elev_m", 328), ("up_ft", 100), ("up", 100)])
def test_a_bare_field_of_elevations_keeps_its_unit(tmp_path, field, feet):
    source = points({"ident": "A", "name": "A", field: 100})
    assert written("waypoints", source, tmp_path, "elev_ft", ELEV_FT=f'"{field}"')[1] == [(feet,)]


@pytest.mark.parametrize(("formula", "warns"), [('"top_m" + 50', True), ("\"top_m\" || ' m'", False)])
def test_a_formula_over_metres_gets_a_warning(tmp_path, formula, warns):
    assert written("airspace", zone(top_m=1000), tmp_path, UPPER=formula)[0].said("warning", "top_m") == warns


@pytest.mark.parametrize("formula", ["@nosuch", "CASE WHEN false THEN 1 END"])
def test_an_expression_that_is_null_for_all_gets_a_warning(tmp_path, formula):
    assert written("airspace", airspaces({}), tmp_path, UPPER=formula)[0].said("warning", "UPPER", "NULL for every")


def test_an_edit_of_the_figure_for_filters_gets_a_warning(tmp_path):
    imported = load("airspace", saved(tmp_path, "A.EVD", layout.linear(layout.airspace())))["OUTPUT"]
    assert doubts(written("airspace", imported, tmp_path)[0]) == []
    imported.dataProvider().changeAttributeValues({1: {imported.fields().lookupField("lower_ft"): 1500}})
    assert written("airspace", imported, tmp_path)[0].said("warning", '"lower_ft" is 1500')


def test_a_points_height_in_kml_is_the_same_by_path_and_as_a_layer(tmp_path):
    path = saved(tmp_path, "p.kml", kml(placemark("A", "Point", [(8, 47, 450)])))
    for source in (path, core.QgsVectorLayer(str(path), "p", "ogr")):
        assert written("waypoints", source, tmp_path, "elev_ft")[1] == [(1476,)]


def test_a_z_of_no_known_unit_is_said(tmp_path):
    source = layer("PointZ", [{"ident": "A", "name": "A", "wkt": "POINTZ(8 47 450)"}])
    assert written("waypoints", source, tmp_path)[0].said("warning", '"z"', "450")
    made(tmp_path, source, mapping={"test layer": {"elev_ft": {"column": "z", "unit": "m"}}})
    assert on_card(tmp_path, "waypoints", "elev_ft") == [(1476,)]


class _AsShown(core.QgsVectorFileWriter.FieldValueConverter):
    """As "Save Features As" writes the displayed values."""

    def __init__(self, source):
        super().__init__()
        self._source = source

    def fieldDefinition(self, field):
        return field

    def convert(self, index, value):
        setup = self._source.editorWidgetSetup(index)
        formatter = core.QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
        is_list = setup.type() == "ValueMap"
        return formatter.representValue(self._source, index, setup.config(), None, value) if is_list else value

    def clone(self):
        return _AsShown(self._source)


@pytest.mark.parametrize("driver", ["GPKG", "GeoJSON", "ESRI Shapefile"])
def test_a_layer_that_is_saved_with_its_aliases_and_labels_is_read_back(tmp_path, driver):
    strings = [b"EDXX", b"ZONE", b"D", b"by day", b"Tower", b"B", b"H24", b""]
    path = saved(tmp_path, "A.EVD", layout.linear(layout.airspace(strings=strings)))
    shown = opened(path)
    styles.apply(shown, schemas.AIRSPACES)
    options, converter = core.QgsVectorFileWriter.SaveVectorOptions(), _AsShown(shown)
    options.driverName, options.fieldValueConverter = driver, converter
    options.fieldNameSource = core.QgsVectorFileWriter.FieldNameSource.PreferAlias
    context = core.QgsCoordinateTransformContext()
    copy = core.QgsVectorFileWriter.writeAsVectorFormatV3(shown, str(tmp_path / "copy"), context, options)[2]
    assert "Both levels" in rows(core.QgsVectorLayer(copy, "copy", "ogr"))[0].values()
    run("exportairspace", INPUT=copy, OUTPUT=tmp_path / "B.EVD", TILED=False)
    assert rows(opened(tmp_path / "B.EVD")) == rows(shown)


@pytest.fixture
def airports_file(tmp_path):
    parts = {"frequencies": [layout.frequency()], "runways": [layout.runway()]}
    return saved(tmp_path, "AIRPORTS.EWD", layout.airports(layout.airport(**parts)))


@pytest.mark.parametrize("ending", [".shp", ".sqlite", ".csv"])
def test_a_table_with_no_geometry_is_written_whole(tmp_path, airports_file, ending):
    result = run("importairports", INPUT=airports_file, OUTPUT="memory:", FREQUENCIES=tmp_path / f"f{ending}")
    assert column(core.QgsVectorLayer(result["FREQUENCIES"], "f", "ogr"), "airport") == ["TEST"]


@pytest.mark.parametrize("output", ["RUNWAYS", "FREQUENCIES"])
def test_flatgeobuf_is_refused_for_rows_with_no_geometry(tmp_path, airports_file, output):
    with pytest.raises(core.QgsProcessingException, match="only rows with a geometry, and 1 of its 1 have none"):
        run("importairports", INPUT=airports_file, OUTPUT="memory:", **{output: tmp_path / "r.fgb"})


@pytest.mark.parametrize("ending", [".gpx", ".fgb"])
def test_waypoints_are_written_whole(tmp_path, ending):
    path = saved(tmp_path, "W.EWD", layout.waypoint(b"ONE", b"First") + layout.waypoint(b"TWO", b"Second", lat=48))
    run("importwaypoints", INPUT=path, OUTPUT=tmp_path / f"w{ending}")
    assert sorted(column(core.QgsVectorLayer(str(tmp_path / f"w{ending}"), "w", "ogr"), "name")) == ["First", "Second"]


def projected(folder, *rings):
    """GeoJSON that is not in WGS 84 is read by GDAL."""
    fields = {"type": "CTR", "lower": "GND", "upper": "FL95"}
    features = [
        {
            "type": "Feature",
            "properties": {"name": f"Z{at}", **fields},
            "geometry": {"type": "Polygon", "coordinates": [it]},
        }
        for at, it in enumerate(rings)
    ]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    return saved(folder, "z.geojson", json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))


def circle(count):
    return [
        [round(9e5 * f(2 * math.pi * (at % count) / count)) for f in (math.cos, math.sin)] for at in range(count + 1)
    ]


def test_a_feature_past_gdals_usual_limit_costs_only_itself(tmp_path, monkeypatch):
    monkeypatch.setenv("OGR_GEOJSON_MAX_OBJ_SIZE", "1")
    monkeypatch.setattr(limits, "POINTS_PER_AIRSPACE", 20_000)
    path = projected(tmp_path, circle(30_000), box(1000, 1000, 5000))
    assert not core.QgsVectorLayer(str(path), "z", "ogr").isValid()
    result = made(tmp_path, path)
    assert on_card(tmp_path, "airspaces", "name") == [("Z1",)]
    assert result.said("error", "Z0", "20,000")


def test_a_feature_past_the_limit_that_gdal_is_given_is_refused_with_that_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(qgis_opener, "_LARGEST_FEATURE_MB", 1)
    with pytest.raises(core.QgsProcessingException, match="limit of 1 MB"):
        made(tmp_path, projected(tmp_path, circle(30_000)))
