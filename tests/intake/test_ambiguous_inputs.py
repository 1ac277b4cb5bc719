"""Inputs that could be misread in silence. Each gives the right value, or a row that says why not."""

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

import processing

from helpers.layout import saved
from helpers.running import airspaces, column, coordinates, layer, load, points, rows, run, shapes, through


def table(tmp_path, text):
    written, read = through("waypoints", saved(tmp_path, "points.csv", text), tmp_path)
    return written, rows(read["OUTPUT"])[0], coordinates(shapes(read["OUTPUT"])[0])[0]


@pytest.mark.parametrize(
    "header", ["identifier,name,type,frequency", "ICAO Code,name,type,country", "ident,name,type,runways"]
)
def test_a_table_with_openaips_names_is_not_in_its_metres(tmp_path, header):
    _, row, _ = table(tmp_path, f"{header},elevation,lat,lon\nKBDU,Boulder,4,,5288,40.04,-105.2\n")
    assert (row["elev_ft"], row["type"]) == (5288, "AIRFIELD")


@pytest.mark.parametrize(
    ("header", "values", "position"),
    [
        ("lat,lon", "33d58m12S,18d36m00E", (18.6, -33.97)),
        ("lat,lon", "33d58m12s,18d36m00s", (18.6, 33.97)),
        ("lat,lon", "33D58M12S S,18D36M00S W", (-18.6, -33.97)),
        ("lat,NS,lon,WE", "33.5,S,70.5,W", (-70.5, -33.5)),
        ("lat_h,lat,lon_h,lon", "South,33.5,West,70.5", (-70.5, -33.5)),
        ("lat_deg,min,sec,lon_deg,min,sec", "47,30,18,8,15,36", (8.26, 47.505)),
        ("lat,mins,side,lon,mins,side", "47,30.3,S,8,15.6,E", (8.26, -47.505)),
        ("lighted,lat,lon", "N,-33.5,18.5", (18.5, -33.5)),
    ],
)
def test_positions_in_several_parts(tmp_path, header, values, position):
    assert table(tmp_path, f"ident,{header}\nA,{values}\n")[2] == pytest.approx(position)


@pytest.mark.parametrize(("header", "values"), [("lat,lon,name,side", "33.5,18.5,x,S"), ("lat,side,lon", "47,30,8")])
def test_a_column_that_may_be_part_of_a_position_is_named(tmp_path, header, values):
    with pytest.raises(QgsProcessingException, match=r'"side".* the latitude in "lat"'):
        table(tmp_path, f"ident,{header}\nA,{values}\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ident,lat,lon\nA,33D58M12S,18D36M00E\n", "cannot be read as a position"),
        ("ident,lat,lon,elev_ft,name\nA,47,5,8,25,,\n", "decimal comma"),
    ],
)
def test_an_ambiguous_position_is_refused(tmp_path, text, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        table(tmp_path, text)


@pytest.mark.parametrize(
    ("values", "feet"),
    [
        ("47,123;8,456;304,800", 1000),
        ("47.123;8.456;304.800", 1000),
        ("47.123;8.456;3,048", 10_000),
        ("47,123;8,456;3.048", None),
        ("47°30'N;8°30'E;3.048", None),
    ],
)
def test_three_digits_behind_a_mark(tmp_path, values, feet):
    written, row, _ = table(tmp_path, f"ident;lat;lon;elev_m\nA;{values}\n")
    assert row["elev_ft"] == (feet or 0)
    assert written.said("warning", "not a clear number") == (feet is None)


def limits(source, folder):
    written, read = through("airspace", source, folder)
    return written, (column(read["OUTPUT"], "lower")[0], column(read["OUTPUT"], "upper")[0])


def zone(**values):
    return layer("Polygon", [{"name": "Z", "type": "CTR", "wkt": "POLYGON((8 47, 9 47, 9 48, 8 47))", **values}])


def as_shapefile(source, folder):
    return processing.run("native:savefeatures", {"INPUT": source, "OUTPUT": str(folder / "zones.shp")})["OUTPUT"]


@pytest.mark.parametrize("is_cut", [False, True])
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"floor": "SFC", "ceiling": 95, "ceiling_unit": "FL"}, ("SFC", "FL95")),
        ({"lower": "GND", "upper": 1500, "upper_reference": "AGL"}, ("GND", "1500 ft AGL")),
        ({"lower": "GND", "upper_limit": 1524, "upper_limit_unit": "m"}, ("GND", "5000 ft AMSL")),
        ({"floor": 500, "floor_type": "AGL", "ceiling": 4500, "ceiling_type": "MSL"}, ("500 ft AGL", "4500 ft AMSL")),
        ({"lower": 381, "upper": 762, "unit": "m", "reference": "AGL"}, ("1250 ft AGL", "2500 ft AGL")),
        ({"lower": 500, "upper": 2500, "unit": "Langen"}, ("500 ft AMSL", "2500 ft AMSL")),
    ],
)
def test_a_limits_unit_and_datum_in_other_fields(tmp_path, values, expected, is_cut):
    written, found = limits(as_shapefile(zone(**values), tmp_path) if is_cut else zone(**values), tmp_path)
    assert (found, written["WARNINGS"]) == (expected, 0)
    assert written.said("info", '"unit"') == ("Langen" in values.values())


def test_a_unit_that_may_be_missed_is_named(tmp_path):
    cut = as_shapefile(zone(lower="GND", upper_limit_m=900), tmp_path)
    assert limits(cut, tmp_path)[0].said("warning", "upper_limi", "may have lost its unit")
    assert limits(zone(lower=0, upper=900, measure="m"), tmp_path)[0].said("warning", '"measure" holds units')


@pytest.mark.parametrize(
    ("given", "expected", "is_reported"),
    [
        ("FL-95", "FL95", False),
        ("FL125 FT", "FL125", False),
        ("FL 9500 ft", "FL95", False),
        ("FL 2900 m", "FL96", True),
        ("FL9500", "FL9500", True),
        ("300 m/sol", None, True),
    ],
)
def test_odd_limits(tmp_path, given, expected, is_reported):
    written, found = limits(airspaces({"upper": given}), tmp_path)
    assert (found[1], bool(written.report)) == (expected, is_reported)


@pytest.mark.parametrize(
    ("lower", "upper", "is_inverted"),
    [("FL100", "2500", True), ("1000 AGL", "95", True), ("FL50", "4500", False), ("FL100", "2500 AGL", False)],
)
def test_limits_on_two_datums(tmp_path, lower, upper, is_inverted):
    assert limits(airspaces({"lower": lower, "upper": upper}), tmp_path)[0].said("warning", "is above") == is_inverted


def test_a_derived_figure_alone_is_reported(tmp_path):
    written, found = limits(airspaces({"upper": None, "lower_ft": 0, "upper_ft": 3000, "comm_name": ""}), tmp_path)
    assert found == ("SFC", None)
    assert written.said("warning", "3000", "derived")


@pytest.mark.parametrize(("west", "east"), [(0, 320), (-180, 170)])
def test_a_box_that_may_go_either_way_round_is_reported(tmp_path, west, east):
    box = f"POLYGON(({west} 50, {east} 50, {east} 60, {west} 60, {west} 50))"
    assert through("airspace", airspaces({"wkt": box}), tmp_path)[0].said("warning", "the short way")


TRIANGLE = "DP 47:00:00N 008:00:00E\nDP 47:00:00N 009:00:00E\nDP 48:00:00N 009:00:00E\n"
LIMITS = "AL SFC\nAH FL95\n"


@pytest.mark.parametrize(
    ("text", "expected", "skipped"),
    [
        (f"AC R\nAN ONE\n{LIMITS}AN TWO\nAL FL100\nAH FL195\n{TRIANGLE}", [("TWO", "WARNING", "FL195")], 1),
        (
            f"AC R\nAN ONE\n{LIMITS}{TRIANGLE}AL FL95\nAH FL195\n{TRIANGLE}",
            [("ONE", "RESTRICTED", "FL95"), (None, "WARNING", "FL195")],
            0,
        ),
        (f"AC R\nAN R 1\n{LIMITS}AN R 10\nAL SFC\nAH FL195\n{TRIANGLE}", [("R 10", "RESTRICTED", "FL195")], 1),
        (
            f"AC R\nAN ONE\nAL SFC\nAH FL10\n{TRIANGLE}AH FL100\nAL SFC\n{TRIANGLE}",
            [("ONE", "RESTRICTED", "FL10"), (None, "WARNING", "FL100")],
            0,
        ),
        (f"AC R\nSP 0,1,0,0,0\nAN ONE\nAC Q\n{LIMITS}{TRIANGLE}", [("ONE", "DANGER", "FL95")], 0),
        (f"AC R\nAN *NEW* area\n{LIMITS}{TRIANGLE}", [("*NEW* area", "RESTRICTED", "FL95")], 0),
        (f"AC P\nAY CTR\nAN ONE\n{LIMITS}{TRIANGLE}", [("ONE", "PROHIBITED", "FL95")], 0),
        (f"AC Q\nAY FIS\nAN ONE\n{LIMITS}{TRIANGLE}", [("ONE", "DANGER", "FL95")], 0),
        (f"AC E\nAN BREMEN FIR\n{LIMITS}{TRIANGLE}", [("BREMEN FIR", "CTA", "FL95")], 0),
    ],
)
def test_an_openair_record_keeps_its_own_name_type_and_limits(tmp_path, text, expected, skipped):
    result = load("openair", saved(tmp_path, "a.txt", text))
    assert [(row["name"], row["type"], row["upper"]) for row in rows(result["OUTPUT"])] == expected
    assert result["SKIPPED"] == skipped


@pytest.mark.parametrize(("wkt", "warnings"), [("((8 47, 8.01 47), (8 46.9, 8 47.1))", 1), (" EMPTY", 0)])
def test_a_runway_that_is_no_single_line_gets_no_bearing(tmp_path, wkt, warnings):
    runways = layer("MultiLineString", [{"airport": "A", "runway": "09", "wkt": f"MULTILINESTRING{wkt}"}])
    fields = points({"ident": "A", "type": "AIRFIELD", "elev_ft": 1})
    written, read = through("airports", fields, tmp_path, RUNWAYS=runways)
    assert (column(read["RUNWAYS"], "bearing"), written["WARNINGS"]) == ([None], warnings)


def test_parts_of_airports_that_are_filtered_out_are_no_error(tmp_path):
    fields = points({"ident": "A"}, {"ident": "B"})
    fields.setSubsetString("ident = 'A'")
    written, _ = through(
        "airports", fields, tmp_path, RUNWAYS=layer("None", [{"airport": "B", "runway": "09"}]), STRICT=True
    )
    assert written.said("info", '"B"', "filtered")


def test_a_gpx_files_path_means_its_route_for_a_route(tmp_path):
    stops = "".join(f'<rtept lat="47" lon="{east}"><name>P{east}</name></rtept>' for east in (9, 8))
    path = saved(tmp_path, "trip.gpx", f'<?xml version="1.0"?><gpx version="1.1"><rte>{stops}</rte></gpx>')
    assert column(through("route", path, tmp_path)[1]["OUTPUT"], "ident") == ["P9", "P8"]


@pytest.mark.parametrize("name", ["AIRPORTS.EWD", "points.gpx"])
def test_a_misleading_file_name_is_a_warning(tmp_path, name):
    assert run("exportwaypoints", INPUT=points({"ident": "A"}), OUTPUT=tmp_path / name).said("warning", "| file name |")


@pytest.mark.parametrize(("kind", "source"), [("waypoints", points), ("airspace", airspaces)])
def test_a_spreadsheet_keeps_the_positions_or_says_that_it_does_not(tmp_path, kind, source):
    path = tmp_path / "first.bin"
    run(
        f"export{kind}",
        INPUT=source({"ident": "A", "wkt": "POINT(8.123456 -47.654321)"} if source is points else {}),
        OUTPUT=path,
    )
    load(kind, path, OUTPUT=tmp_path / "table.csv")
    run(f"export{kind}", INPUT=QgsVectorLayer(str(tmp_path / "table.csv")), OUTPUT=tmp_path / "second.bin")
    assert (tmp_path / "second.bin").read_bytes() == path.read_bytes()
    assert load(kind, path, OUTPUT=tmp_path / "table.xlsx").said("warning", "holds no geometry")
