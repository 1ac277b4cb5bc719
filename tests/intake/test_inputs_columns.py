"""What a header, a cell's format or a neighbouring column says about a value."""

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from helpers.input_files import area, box, doubts, geojson, kml, placemark, written
from helpers.layout import saved
from helpers.running import SQUARE, run
from helpers.workbooks import workbook, zipped

FIRST_LIST = "ident,lat,lon,elev_ft\nA,47.1,8.1,1500\n\n"


def table_in(form, folder, text):
    if form == "csv":
        return saved(folder, "p.csv", text)
    return workbook(folder, "p.xlsx", {"P": [line.split(",") for line in text.splitlines()]})


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("second", ["Ident,Lat,Lon,Elev ft\nB,47.3,8.3,500", "lon,lat,elev_ft,ident\n8.3,47.3,500,B"])
def test_rows_are_read_by_the_header_above_them(tmp_path, form, second):
    result, found = written("waypoints", table_in(form, tmp_path, FIRST_LIST + second), tmp_path, "ident", "lat", "lon")
    assert (found, result.report) == ([("A", 47.1, 8.1), ("B", 47.3, 8.3)], [])


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "second", ["ident,lon,lat,elev_m\nB,8.3,47.3,500", "ident,lon,lat,elev_ft,name\nB,8.3,47.3,500,Birch"]
)
def test_a_second_header_with_other_columns(tmp_path, form, second):
    with pytest.raises(QgsProcessingException, match="Line 4 is a second header"):
        written("waypoints", table_in(form, tmp_path, FIRST_LIST + second), tmp_path)


def test_a_row_of_units_belongs_to_the_header(tmp_path):
    path = saved(tmp_path, "p.csv", "Ident;Lat;Lon;Elevation\n;deg;deg;[m]\nA;47,5;8,25;500\n")
    result, found = written("waypoints", path, tmp_path, "elev_ft")
    assert (found, result.report) == ([(1640,)], [])


@pytest.mark.parametrize("form", ["kml", "geojson"])
@pytest.mark.parametrize("algorithm", ["exportairspace", "makecard"])
def test_a_zone_drawn_as_a_closed_line_is_an_error(tmp_path, form, algorithm):
    fields = {"type": "R", "lower": "GND", "upper": "FL65"}
    if form == "kml":
        body = placemark("Area", "Polygon", box(), **fields) + placemark("Ring", "LineString", box(9), **fields)
        path = saved(tmp_path, "z.kml", kml(body))
    else:
        line = {"type": "LineString", "coordinates": box(9)}
        path = geojson(tmp_path, (area(), {"name": "Area", **fields}), (line, {"name": "Ring", **fields}))
    given = {"SOURCES": [str(path)], "OUTPUT": tmp_path / "card"}
    given = given if algorithm == "makecard" else {"INPUT": path, "OUTPUT": tmp_path / "A.EVD"}
    with pytest.raises(QgsProcessingException, match=r"STRICT.*Ring"):
        run(algorithm, STRICT=True, **given)
    assert run(algorithm, **given).said("error", "Ring", "polygon")


def test_only_links_that_were_not_read_are_named_and_once(tmp_path):
    links = "".join(
        f"<NetworkLink><name>{name}</name><Link><href>{name}.kml</href></Link></NetworkLink>" for name in ("in", "out")
    )
    documents = {
        "doc.kml": kml(placemark("A", "Polygon", box(), type="R", lower="GND", upper="FL65") + links),
        "in.kml": kml(placemark("B", "Polygon", box(9), type="R", lower="GND")),
    }
    result, found = written("airspace", zipped(tmp_path, "z.kmz", documents), tmp_path, "name")
    assert sorted(found) == [("A",), ("B",)]
    assert [message.split(" | ")[0] for message in doubts(result)] == ["out", "z.kmz (in)"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Coordinates", "513000N 0001500W"),
        ("Position (WGS84)", "5130N00015W"),
        ("Koordinaten", "N51 30 00 W000 15 00"),
        ("Coordinates", "0001500W 513000N"),
        ("Coordinates", "W000°15' N51°30'"),
        ("Lat/Lon", "51.5, -0.25"),
        ("lon_lat", "-0.25 51.5"),
    ],
)
def test_one_column_for_both_coordinates(tmp_path, name, value):
    path = saved(tmp_path, "p.tsv", f"Ident\telev_ft\t{name}\nA\t1\t{value}\n")
    result, found = written("waypoints", path, tmp_path, "lat", "lon")
    assert (found, result.report) == ([(51.5, -0.25)], [])


def test_doubts_about_one_column_for_both(tmp_path):
    path = saved(tmp_path, "p.csv", "Ident;elev_ft;Position\nA;1;51.5, -0.25\nB;1;51.5\nC;1;5130N 0015W\n")
    result, found = written("waypoints", path, tmp_path, "ident")
    assert found == [("A",)]
    assert result.said("warning", '"Position"', "latitude, then longitude")
    assert result.said("error", '"51.5" cannot be read')
    assert result.said("error", '"5130N 0015W" cannot be read')


def test_a_rank_is_no_position(tmp_path):
    sheets = {"P": [["Ident", "Lat", "Lon"], ["A", 47, 8]], "Results": [["Name", "Position"], ["Ann", 1]]}
    result, _ = written("waypoints", workbook(tmp_path, "p.xlsx", sheets), tmp_path)
    assert result.messages("error") == []
    assert result.said("warning", '"Results" was not used')


@pytest.mark.parametrize(
    ("header", "position"),
    [
        ("Lat (S),Lon (W)", (-33.4, -70.6)),
        ("Latitud Sur,Longitud Oeste", (-33.4, -70.6)),
        ("Lat °S,Long °E", (-33.4, 70.6)),
        ("Latitude (WGS84),Longitude (WGS84)", (33.4, 70.6)),
        ("LATITUDEWGS84,LONGITUDEWGS84", (33.4, 70.6)),
    ],
)
def test_a_hemisphere_in_the_header(tmp_path, header, position):
    path = saved(tmp_path, "p.csv", f"ident,{header},elev_ft\nA,33.4,70.6,1\n")
    result, found = written("waypoints", path, tmp_path, "lat", "lon")
    assert (found, result.report) == ([position], [])


def test_a_minus_under_a_southern_header_is_unclear(tmp_path):
    path = saved(tmp_path, "p.csv", "ident,Lat (S),Lon (E)\nA,33.4,18\nB,-33.4,18\n")
    assert written("waypoints", path, tmp_path)[0].said("error", "B", "-33.4 S")


def test_packed_and_dotted_positions(tmp_path):
    path = saved(tmp_path, "p.csv", "ident,lat,lon\nA,47.30.00N,008.15.00E\nB,0030.25,00045.50\nC,07.5,008.25\n")
    result, found = written("waypoints", path, tmp_path, "ident", "lat", "lon")
    assert found == [("A", 47.5, 8.25), ("C", 7.5, 8.25)]
    assert result.said("error", '"0030.25"')


@pytest.mark.parametrize(
    ("fields", "limits"),
    [
        ({"Lower (ft AGL)": 500, "Upper (FL)": 95}, ("500 ft AGL", "FL95")),
        ({"Floor (m AGL)": 300, "Ceiling (ft AMSL)": 4500}, ("984 ft AGL", "4500 ft AMSL")),
        ({"lower_ft_agl": 300, "upper_msl_m": 1500}, ("300 ft AGL", "4921 ft AMSL")),
        ({"Lower (AGL)": "300 m", "Upper (AGL)": "FL95"}, ("984 ft AGL", "FL95")),
        ({"Lower (AGL)": "3000 MSL", "Upper (MSL)": 4500}, ("3000 ft AMSL", "4500 ft AMSL")),
        ({"lowerLimit": 150, "upperLimit": 1200, "uomDimensions": "M"}, ("492 ft AMSL", "3937 ft AMSL")),
        ({"floor_ft": 500, "ceiling_ft": 2000, "reference": "above ground"}, ("500 ft AGL", "2000 ft AGL")),
        ({"floor_ft": 500, "ceiling_ft": 2000, "Bezug": "über Grund"}, ("500 ft AGL", "2000 ft AGL")),
    ],
)
def test_a_limits_unit_and_datum_outside_its_value(tmp_path, fields, limits):
    path = geojson(tmp_path, (area(), {"name": "A", "type": "R", **fields}))
    result, found = written("airspace", path, tmp_path, "lower", "upper")
    assert (found, result.report) == ([limits], [])


@pytest.mark.parametrize(
    "more", [{"agl": True}, {"isAboveGround": 1}, {"measured": "from the terrain"}, {"floor_ft_agl": 1000}]
)
def test_a_column_that_may_put_limits_above_the_ground(tmp_path, more):
    path = geojson(tmp_path, (area(), {"name": "A", "type": "R", "floor_msl": 500, "ceiling_ft": 2000, **more}))
    (warning,) = doubts(written("airspace", path, tmp_path)[0])
    assert f'"{next(iter(more))}"' in warning


def test_a_second_column_that_fills_the_firsts_gaps(tmp_path):
    path = saved(tmp_path, "p.csv", "ident,name,type,lat,lon,elev_ft,elev_m\nA,A,WPT,47,8,900,\nB,B,WPT,47,8,,500\n")
    result, found = written("waypoints", path, tmp_path, "elev_ft")
    assert (found, doubts(result)) == ([(900,), (1640,)], [])


@pytest.mark.parametrize(("datum", "count"), [("Tokyo", 1), ("WGS 84", 0), ("21.03.2024", 0)])
def test_a_column_that_names_another_datum(tmp_path, datum, count):
    path = saved(tmp_path, "p.csv", f"ident,name,type,lat,lon,elev_ft,Datum\nA,A,WPT,35.5,139.7,20,{datum}\n")
    assert len(doubts(written("waypoints", path, tmp_path)[0])) == count


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([47.5, 8.25, (450, '0" m"')], (47.5, 8.25, 1476)),
        ([47.5, 8.25, (-30, r"#,##0\ \m;[Red]\-#,##0\ \m")], (47.5, 8.25, -98)),
        ([(47.5, '0.0"°S"'), (-8.25, '0.0"E";0.0"W"'), (1450, "#,##0_)")], (-47.5, -8.25, 1450)),
        ([(473000, '00"°"00"\'"00'), (81500, '000"°"00"\'"00'), (450, "0.00E+00")], (47.5, 8.25, 450)),
    ],
)
def test_the_words_of_a_number_format_are_part_of_the_value(tmp_path, cells, expected):
    path = workbook(tmp_path, "p.xlsx", {"P": [["Ident", "Lat", "Lon", "Elev ft"], ["A", *cells]]})
    result, found = written("waypoints", path, tmp_path, "lat", "lon", "elev_ft")
    assert (found, result.report) == ([expected], [])


def test_a_unit_that_an_opendocument_cell_shows(tmp_path):
    header = "".join(f"<table-cell><p>{name}</p></table-cell>" for name in ("Lat", "Lon", "Elev ft"))
    shown = {47.5012: "47,5°", 8.25: "8,3", 1450: "1.450 m"}
    cells = "".join(f'<table-cell value="{value}"><p>{text}</p></table-cell>' for value, text in shown.items())
    content = f'<body><table name="P"><table-row>{header}</table-row><table-row>{cells}</table-row></table></body>'
    path = zipped(tmp_path, "p.ods", {"mimetype": "", "content.xml": content})
    assert written("waypoints", path, tmp_path, "lat", "lon", "elev_ft")[1] == [(47.5012, 8.25, 4757)]


def test_outlines_as_text_in_a_sheet(tmp_path):
    table = [
        ["WKT", "Name", "Type", "Lower", "Upper"],
        [SQUARE, "A", "TRA", (600, '0" m"'), (195, '"FL"000')],
        [SQUARE[:-9], "Cut", "TRA", "GND", "FL95"],
    ]
    result, found = written("airspace", workbook(tmp_path, "z.xlsx", {"Z": table}), tmp_path, "name", "lower", "upper")
    assert found == [("A", "1969 ft AMSL", "FL195")]
    assert result.said("error", "Cut")


@pytest.mark.parametrize("as_layer", [False, True])
def test_the_column_of_outlines_is_not_called_unused(tmp_path, as_layer):
    path = saved(tmp_path, "z.csv", f'WKT,Type,Lower,Upper\n"{SQUARE}",TRA,GND,FL95\n')
    result, found = written("airspace", QgsVectorLayer(str(path), "z") if as_layer else path, tmp_path, "upper")
    assert found == [("FL95",)]
    assert not any("WKT" in row["message"] for row in result.report)


def test_two_routes_in_one_table_are_not_joined(tmp_path):
    text = "Route,ident,lat,lon,elev_ft\nNorth,A,48,9,1\n,B,49,9,1\n"
    result, found = written("route", saved(tmp_path, "r.csv", text), tmp_path, "ident")
    assert (found, doubts(result)) == ([("A",), ("B",)], [])
    with pytest.raises(QgsProcessingException, match=r"several routes.*North, South"):
        written("route", saved(tmp_path, "r.csv", f"{text}South,C,46,9,1\n"), tmp_path)


def test_a_real_cards_routine_warnings_are_folded(tmp_path, real_data):
    result = run("makecard", SOURCES=[str(real_data / "openair/si_naviter_extended.openair")], OUTPUT=tmp_path)
    assert result.said("warning", '"TMZ"')
    assert len(doubts(result)) < 10


@pytest.mark.parametrize(("more", "count"), [({"unit": "ft"}, 1), ({"ref": "MSL"}, 1), ({"unit": "Meter"}, 0)])
def test_a_column_that_contradicts_a_header(tmp_path, more, count):
    path = geojson(tmp_path, (area(), {"name": "A", "type": "R", "lower_m_agl": 300, "upper": "FL95", **more}))
    assert len(doubts(written("airspace", path, tmp_path)[0])) == count


@pytest.mark.parametrize(("fields", "words"), [({"class": "Cx"}, '"Cx"'), ({"upper": None}, "upper limit is missing")])
def test_an_airspace_with_a_gap(tmp_path, fields, words):
    usual = {"name": "A", "type": "TMA", "class": "C", "lower": "GND", "upper": "FL95"}
    (warning,) = doubts(written("airspace", geojson(tmp_path, (area(), usual), (area(9), usual | fields)), tmp_path)[0])
    assert words in warning


def test_a_sheet_of_one_row_and_no_header_is_named(tmp_path):
    sheets = {"P": [["Ident", "Lat", "Lon"], ["A", 47, 8]], "More": [["B", 48, 9]]}
    assert written("waypoints", workbook(tmp_path, "p.xlsx", sheets), tmp_path)[0].said(
        "warning", '"More" was not used'
    )


def test_a_route_is_no_empty_source(tmp_path):
    path = saved(tmp_path, "r.csv", "seq,ident,lat,lon\n1,A,47,8\n2,B,48,9\n")
    with pytest.raises(QgsProcessingException, match=r"2 rows of route.*Export route"):
        run("makecard", SOURCES=[str(path)], OUTPUT=tmp_path / "card")


@pytest.mark.parametrize(("name", "kind", "cells"), [("freq", "VOR", "113,25"), ("elev_ft", "WPT", "1,450")])
def test_a_figure_that_fell_into_two_columns(tmp_path, name, kind, cells):
    path = saved(tmp_path, "p.csv", f"ident,name,type,{name},rest,lat,lon\nA,A,{kind},{cells},47.5,8.5\n")
    assert written("waypoints", path, tmp_path)[0].said("warning", '"rest"', f'last digits of "{name}"')
