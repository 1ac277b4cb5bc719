"""The known sources, from small files written here."""

import json

import pytest
from osgeo import gdal
from pyproj import Geod
from qgis.core import QgsProcessingException, QgsVectorLayer

from helpers.layout import saved
from helpers.running import column, coordinates, rows, shapes, through

POINT = {"type": "Point", "coordinates": [8, 47]}
POLYGON = {"type": "Polygon", "coordinates": [[[8, 47], [9, 47], [9, 48], [8, 47]]]}
RUNWAY_HEADER = (
    "airport_ident,length_ft,closed,le_ident,le_latitude_deg,le_longitude_deg,le_elevation_ft,le_displaced_threshold_ft,"
    "he_ident,he_latitude_deg,he_longitude_deg,he_elevation_ft,he_displaced_threshold_ft\n"
)
AIRPORTS = """ident,type,name,latitude_deg,longitude_deg,elevation_ft,iso_country,gps_code
AAAA,small_airport,A,0,8,10,XX,
SHUT,closed,S,1,8,10,XX,
"""


def geojson(folder, geometry, *properties):
    features = [{"type": "Feature", "geometry": geometry, "properties": values} for values in properties]
    return saved(folder, "data.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def converted(path, driver, extension):
    target = str(path.with_suffix(extension))
    assert gdal.VectorTranslate(target, str(path), format=driver, options=["-mapFieldType", "StringList=String"])
    return target


def measure(value, unit, datum=1):
    return {"value": value, "unit": unit, "referenceDatum": datum}


@pytest.mark.parametrize("form", [None, ("GPKG", ".gpkg"), ("ESRI Shapefile", ".shp")])
def test_openaip_airspace(tmp_path, form):
    radios = [{"value": "121.700", "unit": 2}, {"value": "119.100", "unit": 2, "primary": True, "name": "INFO"}]
    path = geojson(
        tmp_path,
        POLYGON,
        {
            "name": "A",
            "type": 4,
            "icaoClass": 3,
            "lowerLimit": measure(0, 1, 0),
            "upperLimit": measure(1000, 0),
            "frequencies": radios,
        },
        {
            "name": "B",
            "type": 1,
            "icaoClass": 8,
            "lowerLimit": measure(65, 6, 2),
            "upperLimit": measure(999, 6, 2),
            "byNotam": True,
        },
        {"name": "C", "type": 37, "icaoClass": 8, "lowerLimit": measure(1, 9), "upperLimit": measure(1500, 1, 0)},
    )
    written, read = through("airspace", converted(path, *form) if form else path, tmp_path, TILED=False)
    names = ("type", "class", "lower", "upper", "freq1_mhz", "freq2_mhz", "comm_name", "times")
    assert [tuple(row[name] for name in names) for row in rows(read["OUTPUT"])] == [
        ("CTR", "D", "GND", "3281 ft AMSL", 119.1, 121.7, "INFO", None),
        ("RESTRICTED", None, "FL65", "UNL", None, None, None, "by NOTAM"),
        ("WARNING", None, None, "1500 ft AGL", None, None, None, None),
    ]
    assert "openAIP airspace" in written.log


def test_openaip_airports(tmp_path):
    def end(designator, metres=800, surface=2, operations=0):
        size = {"length": measure(metres, 0), "width": measure(30, 0)}
        return {
            "designator": designator,
            "trueHeading": 90,
            "operations": operations,
            "surface": {"mainComposite": surface},
            "dimension": size,
        }

    ends = [
        end("09"),
        end("09", 1000, 0),
        end("27", 1000, 0),
        end("27"),
        end("18", operations=2),
        end("36", operations=2),
        end("05"),
    ]
    radios = [{"value": "118.005", "unit": 2, "type": 14, "name": "Tower"}]
    common = {"elevation": measure(100, 0), "trafficType": [0]}
    path = geojson(
        tmp_path,
        POINT,
        {**common, "name": "One", "icaoCode": "XAAA", "type": 3, "runways": ends, "frequencies": radios},
        {**common, "name": "Shut", "type": 8},
        {**common, "name": "Farm strip", "type": 11, "private": True},
    )
    written, read = through("airports", path, tmp_path)
    assert [(row["ident"], row["type"], row["elev_ft"]) for row in rows(read["OUTPUT"])] == [
        ("FARMST", "PRIVATE AIRFIELD", 328),
        ("XAAA", "MAJOR AIRPORT", 328),
    ]
    assert [(row["runway"], row["length_ft"], row["surface"], row["bearing"]) for row in rows(read["RUNWAYS"])] == [
        ("09/27", 2625, "GRASS", None),
        ("09/27", 3281, "ASPHALT", None),
        ("05/23", 2625, "GRASS", None),
    ]
    assert rows(read["FREQUENCIES"]) == [{"airport": "XAAA", "type": "TWR", "freq_mhz": 118.005, "remark": "Tower"}]
    assert written.said("info", "Shut", "closed")
    assert written.said("info", "18/36", "closed")


def test_openaip_navaids(tmp_path):
    path = geojson(
        tmp_path,
        POINT,
        {"name": "One", "identifier": "ONE", "type": 7, "frequency": {"value": "113.200", "unit": 2}},
        {"name": "Two", "identifier": "TW", "type": 2, "frequency": {"value": "385.000", "unit": 1}},
    )
    found = rows(through("waypoints", path, tmp_path)[1]["OUTPUT"])
    assert [(row["ident"], row["type"], row["freq_khz"]) for row in found] == [
        ("ONE", "VOR/DME", 113_200),
        ("TW", "NDB", 385),
    ]


@pytest.mark.parametrize("as_shapefile", [False, True])
def test_ourairports_thresholds_are_moved_inward_unless_they_already_are(tmp_path, as_shapefile):
    # 0.02 degrees of the equator are 7304 ft.
    lines = [f"AAAA,{feet},0,09,0,8,10,1000,27,0,8.02,12,500\n" for feet in (7304, 8804)]
    runways = saved(
        tmp_path, "runways.csv", RUNWAY_HEADER + "".join(lines) + "AAAA,100,1,18,,,,,36,,,,\nSHUT,100,0,18,,,,,36,,,,\n"
    )
    if as_shapefile:
        runways = converted(runways, "ESRI Shapefile", ".dbf")
    written, read = through("airports", saved(tmp_path, "airports.csv", AIRPORTS), tmp_path, RUNWAYS=runways)
    moved, kept = map(coordinates, shapes(read["RUNWAYS"]))
    geod = Geod(ellps="WGS84")
    assert moved[0] == pytest.approx(geod.fwd(8, 0, 90, 304.8)[:2], abs=3e-6)
    assert moved[1] == pytest.approx(geod.fwd(8.02, 0, 270, 152.4)[:2], abs=3e-6)
    assert kept == [(8, 0), (8.02, 0)]
    assert [(row["bearing"], row["elev1_ft"], row["elev2_ft"]) for row in rows(read["RUNWAYS"])] == [(90, 10, 12)] * 2
    assert (written["WRITTEN"], written["SKIPPED"], len(written.messages("info")), written.messages("error")) == (
        1,
        1,
        3,
        [],
    )


GPX = """<?xml version="1.0"?><gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="47.5" lon="8.25"><ele>1000</ele><name>HILL</name><desc>High hill</desc></wpt>
<wpt lat="47" lon="8"><name>Old water tower</name></wpt>
<rte><rtept lat="1" lon="2"><name>A</name></rtept><rtept lat="3" lon="4"><name>B</name></rtept></rte>
<rte><rtept lat="5" lon="6"><name>C</name></rtept></rte></gpx>"""


@pytest.mark.parametrize(("suffix", "provider"), [("|layername=waypoints", "ogr"), ("?type=waypoint", "gpx")])
def test_gpx_points(tmp_path, suffix, provider):
    source = QgsVectorLayer(f"{saved(tmp_path, 'a.gpx', GPX)}{suffix}", "gpx", provider)
    found = rows(through("waypoints", source, tmp_path)[1]["OUTPUT"])
    assert [(row["ident"], row["name"], row["elev_ft"]) for row in found] == [
        ("HILL", "High hill", 3281),
        ("OLDWAT", "Old water tower", 0),
    ]


def test_gpx_routes_are_not_run_together(tmp_path):
    source = QgsVectorLayer(f"{saved(tmp_path, 'a.gpx', GPX)}|layername=route_points")
    with pytest.raises(QgsProcessingException, match="several routes"):
        through("route", source, tmp_path)
    source.setSubsetString("route_fid = 0")
    assert column(through("route", source, tmp_path)[1]["OUTPUT"], "ident") == ["A", "B"]
