"""A table is understood, or it is asked about: the run is refused, or the card is held."""

import json
import zipfile

import pytest
from qgis.core import QgsProcessingException

from helpers import unclear_files
from helpers.input_files import area, doubts, geojson, made, offered_mapping, on_card, openair
from helpers.layout import saved
from helpers.workbooks import workbook

ZONE = {"name": "A", "type": "CTR"}


def test_degrees_minutes_and_seconds_with_no_side_hold_the_card_and_name_the_country(tmp_path):
    result = made(tmp_path, saved(tmp_path, "mx.csv", unclear_files.DMS_COLUMNS))
    assert on_card(tmp_path, "waypoints", "lat", "lon") == [(23.75, 102.12), (26.26, 104.505)]
    assert result["VERDICT"] == "held"
    assert result.said("warning", "no sign and no side", "China")


def test_the_side_that_is_offered_is_that_of_the_chosen_country(tmp_path):
    path = saved(tmp_path, "mx.csv", unclear_files.DMS_COLUMNS)
    held = made(tmp_path, path, COUNTRIES="MX", PREVIEW=True)
    assert held["VERDICT"] == "held"
    (question,) = (message for message in doubts(held) if "no side" in message)
    assert made(tmp_path, path, COUNTRIES="MX", mapping=offered_mapping(question))["VERDICT"] == "ready"
    assert on_card(tmp_path, "waypoints", "lat", "lon") == [(23.75, -102.12), (26.26, -104.505)]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("lat_deg,lat_min,lat_sec,ns,lon_deg,lon_min,lon_sec,ew", "33,30,36,S,70,15,18,W"),
        ("lat_deg,lat_min,lat_sec,ns,lon_deg,lon_min,lon_sec,ew", "33.0,30.0,36.0,S,70.0,15.0,18.0,W"),
        ("LatD,LatM,LatS,LatHem,LonD,LonM,LonS,LonHem", "33,30,36,S,70,15,18,W"),
        ("Latitude,min,sec,N/S,Longitude,min,sec,E/W", "33,30,36,S,70,15,18,W"),
        ("Lat Grad,Lat Minuten,Lon Grad,Lon Minuten", "-33,30.6,-70,15.3"),
        ("lat,lon,lat_dms,lon_dms", "-33.51,-70.255,33 30 36 S,70 15 18 W"),
        ("position,latitude,longitude", "333036S 0701518W,-33.51,-70.255"),
        ("lats,longs", "-33.51,-70.255"),
    ],
)
def test_a_position_that_one_reading_explains(tmp_path, header, values):
    result = made(tmp_path, saved(tmp_path, "p.csv", f"ident,name,elev_ft,{header}\nA,A,1,{values}\n"))
    assert (result["VERDICT"], on_card(tmp_path, "waypoints", "lat", "lon")) == ("ready", [(-33.51, -70.255)])


@pytest.mark.parametrize(
    ("header", "values", "named"),
    [
        ("lat,lon,latitude,longitude", "47.5,8.5,48.5,8.5", '"lat" and "latitude"'),
        ("lat,lon,latitude,longitude", "47.5012,8.5,47.5068,8.5", '"lat" and "latitude"'),
        ("lat,a,b,lon,c,d", "47,30,15,8,20,10", '"a"'),
        ("latitud,longitud,coordenadas", "-59.88,-36.83,365000S 0595300W", '"coordenadas"'),
        ("lats,longs", "33.5,70.2", '"lats" may mean south'),
    ],
)
def test_a_position_that_no_one_reading_explains_is_refused(tmp_path, header, values, named):
    path = saved(tmp_path, "p.csv", f"ident,{header}\nA,{values}\n")
    with pytest.raises(QgsProcessingException, match=named) as refusal:
        made(tmp_path, path)
    assert not (tmp_path / "card" / "WAYPOINT.EWD").exists()
    assert made(tmp_path, path, mapping=offered_mapping(str(refusal.value)))["WRITTEN"] == 1


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_table_with_no_header_is_refused_for_that_and_a_mapping_reads_it(tmp_path, separator):
    path = saved(tmp_path, "strips.csv", unclear_files.NO_HEADER.replace(",", separator))
    with pytest.raises(QgsProcessingException, match="It has no header") as refusal:
        made(tmp_path, path)
    assert "separator" not in str(refusal.value)
    result = made(tmp_path, path, mapping={"strips.csv": unclear_files.NO_HEADER_MAPPING})
    assert (result["VERDICT"], doubts(result)) == ("ready", [])
    assert on_card(tmp_path, "waypoints", "ident", "name", "elev_ft", "lat", "lon") == [
        ("LAC", "Long Acre", 295, 52.2, -0.755),
        ("MW1", "Mill Weir", 394, 51.51, -1.25),
    ]


def test_a_sheet_with_no_header_beside_another_holds_the_card(tmp_path):
    sheets = {"Main": [["ident", "lat", "lon"], ["A", 47.5, 8.5]], "More": [["B", 47.6, 8.6], ["C", 47.7, 8.7]]}
    path = workbook(tmp_path, "book.xlsx", sheets)
    assert made(tmp_path, path)["VERDICT"] == "held"
    assert made(tmp_path, mapping={"book.xlsx (More)": {"ignore": True}})["VERDICT"] == "ready"
    made(tmp_path, mapping={"book.xlsx (More)": {"header": False, "ident": 1, "latitude": 2, "longitude": 3}})
    assert on_card(tmp_path, "waypoints", "ident", "lat") == [("A", 47.5), ("B", 47.6), ("C", 47.7)]


def test_a_limit_that_is_said_twice_is_one(tmp_path):
    def zone(name, lower, upper):
        parts = {"lower": lower, "upper": upper}
        said = {role + end: value for role in parts for end, value in zip(("Value", "Unit", "M"), parts[role])}
        return {"name": name, "type": "TMA", **said}

    zones = zone("A", ("1000", "FT", 305), ("3500", "FT", 1067)), zone("B", ("2000", "FT", 610), ("125", "FL", 3810))
    result = made(tmp_path, geojson(tmp_path, *zip((area(8), area(9)), zones)))
    assert (result["VERDICT"], doubts(result)) == ("ready", [])
    limits = [("1000 ft AMSL", "3500 ft AMSL"), ("2000 ft AMSL", "FL125")]
    assert on_card(tmp_path, "airspaces", "lower", "upper") == limits


@pytest.mark.parametrize(
    "fields",
    [
        {"heights": {"top": {"ref": "STD", "value": "FL 75"}, "bottom": {"ref": "MSL", "value": "F 3000"}}},
        {"upper": {"text": "FL75", "feet": 7500}, "lower": {"text": "3,000 FT AMSL", "feet": 3000}},
        {"upperCeiling": {"value": 75, "unit": "FL"}, "lowerCeiling": {"value": 3000, "unit": "FT", "datum": "MSL"}},
        {"upper": "FL75", "upper_m": 2286, "lower_ft": 3000, "lower_m": 914},
    ],
)
def test_limits_that_one_reading_explains(tmp_path, fields):
    result = made(tmp_path, geojson(tmp_path, (area(), {**ZONE, **fields})))
    assert on_card(tmp_path, "airspaces", "lower", "upper") == [("3000 ft AMSL", "FL75")], doubts(result)
    assert result["VERDICT"] == "ready"


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"upper_ft": 2500, "upper_m": 2500}, {"column": "upper_m"}),
        ({"upper": 2500, "measure": "m"}, {"column": "upper", "unit": {"column": "measure"}}),
        ({"vertical": {"b": 2500}}, {"column": "vertical.b", "unit": "m"}),
        ({"z2": "2500 m"}, "z2"),
    ],
)
def test_a_limit_that_no_one_reading_explains_is_undefined_and_held_until_a_mapping_says_it(tmp_path, fields, said):
    result = made(tmp_path, geojson(tmp_path, (area(), {**ZONE, "lower": "GND", **fields})))
    assert (result["VERDICT"], on_card(tmp_path, "airspaces", "upper")) == ("held", [(None,)])
    assert made(tmp_path, mapping={"data.geojson": {"upper": said}})["VERDICT"] == "ready"
    assert on_card(tmp_path, "airspaces", "upper") == [("8202 ft AMSL",)]


def test_limits_with_no_unit_anywhere_hold_the_card(tmp_path):
    path = geojson(tmp_path, (area(), {**ZONE, "lower": 0, "top": 1500}))
    assert made(tmp_path, path)["VERDICT"] == "held"
    mapping = {"data.geojson": {"upper": {"column": "top", "unit": "m", "datum": "AGL"}}}
    assert made(tmp_path, mapping=mapping)["VERDICT"] == "ready"
    assert on_card(tmp_path, "airspaces", "upper") == [("4921 ft AGL",)]


def test_elevations_that_differ_are_left_out_and_hold_the_card(tmp_path):
    result = made(tmp_path, saved(tmp_path, "p.csv", "ident,name,lat,lon,elev_ft,elev_m\nA,A,47.5,8.5,500,500\n"))
    assert (result["VERDICT"], on_card(tmp_path, "waypoints", "elev_ft")) == ("held", [(0,)])


def test_metres_on_standard_pressure_hold_the_card_until_the_unit_is_said(tmp_path):
    result = made(tmp_path, saved(tmp_path, "se.txt", unclear_files.METRES))
    assert result["VERDICT"] == "held"
    assert made(tmp_path, mapping=offered_mapping(doubts(result)[0]))["VERDICT"] == "ready"
    # 2900 m are 9,514 ft, and a ceiling is rounded up.
    assert ("TMA 0", "1476 ft AMSL", "FL96") in on_card(tmp_path, "airspaces", "name", "lower", "upper")


def test_one_ceiling_of_metres_on_standard_pressure_is_enough(tmp_path):
    assert made(tmp_path, saved(tmp_path, "se.txt", openair("A", upper="2900 STD")))["VERDICT"] == "held"


@pytest.mark.parametrize(
    ("rows", "choices", "words", "first"),
    [
        ("A,8.2,47.1\nB,8.3,47.2", {}, "far from all the other sources", (47.1, 8.2)),
        ("A,47.1,-10.1\nB,47.2,-10.2", {}, "far from all the other sources", (47.1, -10.1)),
        ("A,8.2,47.1\nB,8.3,47.2", {"AROUND": "4705N01005E"}, "far from all the other sources", (47.1, 8.2)),
        ("A,46.0,9.0\nB,46.1,9.1", {"COUNTRIES": "DE"}, "outside Germany", (46, 9)),
        ("A,40.5,3.5\nB,41.5,4.5", {"COUNTRIES": "ES"}, "outside Spain", (40.5, -3.5)),
    ],
)
def test_points_in_an_unlikely_place_hold_the_card_until_that_is_settled(tmp_path, rows, choices, words, first):
    sources = saved(tmp_path, "a.txt", openair("A")), saved(tmp_path, "p.csv", f"ident,lat,lon\n{rows}\n")
    result = made(tmp_path, *sources, **choices)
    assert result["VERDICT"] == "held"
    (question,) = (message for message in doubts(result) if words in message)
    settled = made(tmp_path, mapping=offered_mapping(question))
    assert "held" not in (settled["VERDICT"], made(tmp_path)["VERDICT"])
    assert on_card(tmp_path, "waypoints", "lat", "lon")[0] == first


def test_a_table_that_states_its_country_may_lie_far_from_the_rest(tmp_path):
    airspace, table = saved(tmp_path, "a.txt", openair("A")), "ident,country,lat,lon\nA,ZA,{},28.1\n"
    assert made(tmp_path, airspace, saved(tmp_path, "p.csv", table.format(-26.1)))["VERDICT"] == "ready"
    assert made(tmp_path / "other", saved(tmp_path, "p.csv", table.format(26.1)))["VERDICT"] == "held"


def test_files_that_cannot_be_used_are_named_with_what_they_seem_to_be(tmp_path):
    others = {"chart.pdf": "%PDF-1.4\n\0\0", "page.html": "<html><body/></html>", "x.json": json.dumps({"a": 1})}
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as packed:
        for name, content in {"a.txt": openair("A"), **others}.items():
            packed.writestr(name, content)
    said = {row["item"]: row["message"] for row in made(tmp_path, tmp_path / "all.zip").report}
    assert all(word in said[name] for name, word in zip(others, ("PDF", "web page", "not GeoJSON")))
    with zipfile.ZipFile(tmp_path / "none.zip", "w") as packed:
        packed.writestr("chart.pdf", others["chart.pdf"])
    with pytest.raises(QgsProcessingException, match=r"chart\.pdf seems to be a PDF"):
        made(tmp_path, tmp_path / "none.zip")


@pytest.mark.parametrize(
    "head",
    [
        "ident,lat,lon,elev\n,°N,°W,m\nA,51.5,1.25,100",
        ",North,West,m\nident,lat,lon,elev\nA,51.5,1.25,100",
        "ident,lat,lon,elev\n,WGS84,WGS84,m\nA,51.5,-1.25,100",
        "ident,Latitude,,,,Longitude,,,,Elevation\n,deg,min,sec,N/S,deg,min,sec,E/W,m\nA,51,30,0,N,1,15,0,W,100",
        "ident,lat,lon,fuel,elev_m\nA,51.5,-1.25,S,100",
    ],
)
def test_what_stands_around_the_header_counts(tmp_path, head):
    result = made(tmp_path, saved(tmp_path, "p.csv", f"{head}\n"))
    assert (result["VERDICT"], on_card(tmp_path, "waypoints", "lat", "lon", "elev_ft")) == (
        "ready",
        [(51.5, -1.25, 328)],
    )


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("ident,lat,lon,launch_direction\nA,50.5,9.25,W\nB,51.5,9.25,E\n", (50.5, 9.25)),
        ("ident,Latitude,,,Longitude,,\nA,50,30,0,9,15,0\n", (50.5, 9.25)),
        ("ident,latitud,longitud,coordenadas\nA,-59.5,-36.5,363000S 0593000W\n", (-36.5, -59.5)),
        ("Alpha;50,5;9,25\nBravo;51,2;10,3\n", (50.5, 9.25)),
        ("Alpha,50,30,0,N,1,15,0,W\nBravo,51,30,0,N,1,15,0,E\n", (50.5, -1.25)),
    ],
)
def test_the_mapping_that_a_refusal_offers(tmp_path, text, position):
    path = saved(tmp_path, "p.csv", text)
    with pytest.raises(QgsProcessingException) as refusal:
        made(tmp_path, path)
    made(tmp_path, path, mapping=offered_mapping(str(refusal.value)))
    assert on_card(tmp_path, "waypoints", "lat", "lon")[0] == position


OUTLINE = '"POLYGON((8 47,9 47,9 48,8 47))"'


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.csv", "ident,lat,lon,datum\nA,40.5,-3.25,ED50\n"),
        ("p.csv", "ident,lat,lon\nA,50.30.25N,9.15.50E\nB,50.31.25N,9.16.50E\nC,52.10.83N,9.15.50E\n"),
        ("z.csv", f"name,lower,upper,lower_is_agl,wkt\nA,1000 ft,FL95,true,{OUTLINE}\n"),
        ("z.csv", f"name,lower,upper,Bezug,wkt\nA,GND,2500 ft,Grund,{OUTLINE}\n"),
        ("z.csv", f"name,lower,upper,wkt\nA,GND,750 m (über Grund),{OUTLINE}\n"),
        ("z.csv", f"All heights above ground level\nname,lower_ft,upper_ft,wkt\nA,0,2500,{OUTLINE}\n"),
        ("z.csv", f"name,lower,upper,wkt\nA,GND,1500,{OUTLINE}\nB,600 m,FL65,{OUTLINE}\n"),
        ("z.csv", f"name,floor,unit,ceiling,unit,wkt\nA,1500,FT,115,FL,{OUTLINE}\n"),
        ("a.txt", openair("A", "1000 MSL", "2000 m MSL")),
        ("a.txt", "* All altitudes in metres\n" + openair("A", "1000", "2000")),
        ("a.txt", openair("A", upper="2000 * metres")),
    ],
)
def test_a_word_beside_the_figures_that_may_change_them_holds_the_card(tmp_path, name, text):
    assert made(tmp_path, saved(tmp_path, name, text))["VERDICT"] == "held"


@pytest.mark.parametrize("more", [{"upper_ref": "QNH"}, {"top_id": 7}, {"remark": "Call GND on 121.8"}])
def test_a_column_that_changes_no_limit_holds_nothing(tmp_path, more):
    result = made(tmp_path, geojson(tmp_path, (area(), {**ZONE, "lower": "GND", "upper": "2500 ft", **more})))
    assert (result["VERDICT"], on_card(tmp_path, "airspaces", "upper")) == ("ready", [("2500 ft AMSL",)])


@pytest.mark.parametrize("name", ["TMA A: 5500FT ALT - FL145", "Zone 3 (120 m AGL)", "Range GND-2000"])
def test_limits_that_stand_only_in_a_name_hold_the_card(tmp_path, name):
    held = made(tmp_path, geojson(tmp_path, (area(), {**ZONE, "name": name})))
    assert (held["VERDICT"], on_card(tmp_path, "airspaces", "lower", "upper")) == ("held", [(None, None)])
    (question,) = (message for message in doubts(held) if 'may be in "name"' in message)
    assert made(tmp_path, mapping=offered_mapping(question))["VERDICT"] == "ready"


def test_bare_outlines_with_figures_in_their_names_hold_nothing(tmp_path):
    assert made(tmp_path, geojson(tmp_path, (area(), {**ZONE, "name": "Sector 200 M"})))["VERDICT"] == "ready"


def test_no_second_offer_takes_a_floor_for_the_ceiling(tmp_path):
    held = made(tmp_path, geojson(tmp_path, (area(), {**ZONE, "from (ft amsl)": 1500, "to (ft amsl)": 4500})))
    (question,) = (message for message in doubts(held) if "such as {" in message)
    made(tmp_path, mapping=offered_mapping(question))
    assert on_card(tmp_path, "airspaces", "lower", "upper") == [("1500 ft AMSL", "4500 ft AMSL")]


@pytest.mark.parametrize(("value", "role"), [("SBRB", "ident"), ("Pampa Alegre", "name"), ("Heliport", "type")])
def test_an_unused_column_is_offered_as_what_its_values_look_like(tmp_path, value, role):
    result = made(tmp_path, saved(tmp_path, "p.csv", f"zzz,lat,lon\n{value},47.5,8.5\n"))
    (warning,) = (message for message in doubts(result) if '"zzz" was not used' in message)
    assert offered_mapping(warning) == {"p.csv": {role: "zzz"}}
