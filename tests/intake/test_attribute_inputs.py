"""The attribute values that users bring, each with its right result, through the exports."""

import random

import pytest
from qgis.core import QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

from helpers.layout import saved
from helpers.running import SQUARE, airspaces, column, layer, points, rows, run, through


def one_airspace(tmp_path, values, **parameters):
    written, read = through("airspace", layer("Polygon", [{"wkt": SQUARE, **values}]), tmp_path, **parameters)
    assert written["WRITTEN"] == 1
    return written, rows(read["OUTPUT"])[0]


def with_values(tmp_path, **values):
    return one_airspace(tmp_path, {"name": "TEST", "type": "CTR", "lower": None, "upper": None, **values})


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        *((text, "2500 ft AMSL") for text in ("2500", "2500ft", "2500 FT", "2500MSL", "2500 ALT", "2500AMSL FT")),
        *((text, "2500 ft AMSL") for text in ("2,500 ft", "2500'", "2 500 ft", "2500ftMSL", "02500", 2500, 2500.0)),
        *((text, "FL95") for text in ("FL95", "FL 095", "fl95", "9500ft STD", "95 FL")),
        *((text, "1500 ft AGL") for text in ("1500 AGL", "1500ft GND", "1500FT SFC", "1500 ft ASFC", "1500 ft (AGL)")),
        *((text, "1640 ft AGL") for text in ("500 m AGL", "500M AGL")),
        *(("SFC", "SFC"), ("Surface", "SFC"), ("GND", "GND"), ("0 AGL", "GND"), ("Ground", "GND")),
        *(("NOTAM", "NOTAM"), ("by NOTAM", "NOTAM"), ("2500 MSL", "2500 ft AMSL")),
    ],
)
def test_lower_limits(tmp_path, given, expected):
    written, row = with_values(tmp_path, lower=given)
    assert (row["lower"], written.report) == (expected, [])


@pytest.mark.parametrize("given", ["UNL", "UNL FT", "Unlimited"])
def test_unlimited(tmp_path, given):
    written, row = with_values(tmp_path, upper=given)
    assert (row["upper"], row["upper_ft"], written.report) == ("UNL", 99_999, [])


@pytest.mark.parametrize(
    "given", ["FL", "BCTA FT", "ARC2 2R", "SFC", "GND", "2.500 ft", "3 km", "1000-2000", "9" * 30, "FL95 AGL"]
)
def test_an_unreadable_limit_is_undefined_and_the_airspace_kept(tmp_path, given):
    written, row = with_values(tmp_path, upper=given)
    assert row["upper"] is None
    assert written.said("warning", "TEST", given, "UPPER parameter")


def test_what_follows_a_limit_is_quoted(tmp_path):
    written, row = with_values(tmp_path, lower="FL 75 (min 4500 ft)")
    assert row["lower"] == "FL75"
    assert written.said("warning", 'leaves out "(min 4500 ft)"')


def test_lower_above_upper_on_one_datum(tmp_path):
    written, row = with_values(tmp_path, lower="FL100", upper="FL65")
    assert (row["lower"], row["upper"], written["WARNINGS"]) == ("FL100", "FL65", 1)
    assert with_values(tmp_path, lower="3000 ft", upper="1000 AGL")[0]["WARNINGS"] == 0


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"UPPER_VAL": 180, "UPPER_UOM": "FL", "UPPER_CODE": "STD"}, "FL180"),
        ({"UPPER_VAL": "1500", "UPPER_UOM": "FT", "UPPER_CODE": "SFC"}, "1500 ft AGL"),
        ({"UPPER_VAL": -9998, "UPPER_UOM": None, "UPPER_CODE": "UNLTD"}, "UNL"),
        ({"UPPER_VAL": -9998, "UPPER_UOM": "FT", "UPPER_CODE": "MSL"}, None),
        ({"Ceiling": 500, "ceiling unit": "m", "ceiling_ref": "AGL"}, "1640 ft AGL"),
        ({"upper_ft": 1000, "upper_ref": "GND"}, "1000 ft AGL"),
        ({"Upper (m)": 1000}, "3281 ft AMSL"),
        ({"top_fl": 95}, "FL95"),
        ({"upper_limi": "FL65"}, "FL65"),
    ],
)
def test_limits_by_the_fields_names(tmp_path, fields, expected):
    assert one_airspace(tmp_path, fields)[1]["upper"] == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        *((text, (118.005, None)) for text in ("118.005", "118,005", "118005", "118.005 MHz", 118.005, 118005)),
        *((text, (119.1, 121.7)) for text in ("119.100 / 121.700", "119.1,121.7", "119,1; 121,7")),
    ],
)
def test_airspace_frequencies(tmp_path, given, expected):
    written, row = with_values(tmp_path, frequency=given)
    assert ((row["freq1_mhz"], row["freq2_mhz"]), written.report) == (expected, [])


@pytest.mark.parametrize("given", ["see AIP", "118 005", "1180", "118.0.5"])
def test_an_unreadable_frequency_is_not_guessed(tmp_path, given):
    written, row = with_values(tmp_path, frequency=given)
    assert row["freq1_mhz"] is None
    assert written.said("warning", given)


@pytest.mark.parametrize(
    ("kind", "field", "given", "kilohertz"),
    [
        *(("NDB", "freq", text, 385) for text in ("385", "385 kHz", "0.385 MHz")),
        *(("VOR", "freq", text, 113_200) for text in ("113.2", "113200")),
        ("NDB", "frequency_mhz", 385, 385),
        ("VOR", "freq_khz", 113.2, 113_200),
    ],
)
def test_navaid_frequencies(tmp_path, kind, field, given, kilohertz):
    _, read = through("waypoints", points({"ident": "A", "type": kind, field: given}), tmp_path)
    assert column(read["OUTPUT"], "freq_khz") == [kilohertz]


def test_units_in_field_names(tmp_path):
    runways = layer("None", [{"Airport": "A", "RWY": "9", "length_m": 1000, "Width (ft)": 60}])
    _, read = through("airports", points({"ident": "A", "ELEV_M": 100}), tmp_path, RUNWAYS=runways)
    assert column(read["OUTPUT"], "elev_ft") == [328]
    assert [(row["length_ft"], row["width_ft"]) for row in rows(read["RUNWAYS"])] == [(3281, 60)]


def test_a_missing_unit_is_not_assumed_in_silence(tmp_path):
    written, read = through(
        "waypoints", points({"ident": "A", "elevation": "100"}, {"ident": "B", "elevation": "100 m"}), tmp_path
    )
    assert column(read["OUTPUT"], "elev_ft") == [100, 328]
    assert written.said("warning", "taken as feet")


@pytest.mark.parametrize(
    ("values", "expected", "warned"),
    [
        *(({"type": word}, ("RESTRICTED", None, None), False) for word in ("R", "r", "Restricted area")),
        *(({"type": word}, ("DANGER", None, None), False) for word in ("Q", "danger")),
        *(({"type": word}, (word.upper(), None, None), False) for word in ("CTR", "tma")),
        ({"type": "P"}, ("PROHIBITED", None, None), False),
        ({"type": "MATZ"}, ("CTR", None, "MATZ"), False),
        ({"type": "TSA"}, ("TRA", None, "TSA"), False),
        ({"type": "D", "class": None}, ("DANGER", None, None), False),
        ({"type": "D", "class": "G"}, ("DANGER", None, "Class G"), False),
        ({"class": "D"}, ("CTR", "D", None), False),
        ({"class": "Class d", "lower": "2500"}, ("CTA", "D", None), False),
        ({"class": "C", "name": "MILANO TMA 2"}, ("TMA", "C", None), False),
        ({"class": "R"}, ("RESTRICTED", None, None), False),
        ({"type": "TMZ", "exception": "Mode S"}, ("CTA", None, "TMZ; Mode S"), True),
        *(({"type": word}, ("CTR", None, word), True) for word in ("RMZ", "ATZ")),
        ({"type": "gliding sector"}, ("ALERT", None, "gliding sector"), True),
        ({"type": "zeppelins"}, ("WARNING", None, "zeppelins"), True),
        *(
            ({"class": letter, "name": "D005A PREDANNACK"}, ("DANGER", None, f"Class {letter}"), True)
            for letter in "FG"
        ),
        ({"class": "D", "name": "D1 SECTOR"}, ("CTR", "D", None), False),
    ],
)
def test_types(tmp_path, values, expected, warned):
    written, row = one_airspace(tmp_path, {"lower": "SFC", "upper": "FL95", **values})
    assert (row["type"], row["class"], row["exception"]) == expected
    assert bool(written.report) == warned


def test_no_type_gives_one_summed_warning(tmp_path):
    written, read = through("airspace", airspaces(*[{"type": None, "name": None}] * 3), tmp_path)
    assert [(row["type"], row["name"]) for row in rows(read["OUTPUT"])] == [("WARNING", None)] * 3
    assert written["WARNINGS"] == 1
    assert written.said("warning", "3 airspace", "TYPE parameter")


def test_an_expression_wins_and_the_log_says_what_was_taken(tmp_path):
    values = {"Name": "a", "KIND": "CTR", "floor": "GND", "top": 30}
    written, row = one_airspace(tmp_path, values, TYPE="'DANGER'", UPPER='"top" * 100', NAME='upper("Name")')
    assert (row["name"], row["type"], row["lower"], row["upper"]) == ("A", "DANGER", "GND", "3000 ft AMSL")
    assert 'lower from "floor"' in written.log
    assert "type from the TYPE parameter" in written.log


@pytest.mark.parametrize("expression", ["FIR", "'FIR"])
def test_a_bad_expression_names_its_parameter(tmp_path, expression):
    with pytest.raises(QgsProcessingException, match=r"TYPE parameter.*single quotes"):
        one_airspace(tmp_path, {}, TYPE=expression)


def test_an_expression_that_fails_costs_no_airspace(tmp_path):
    written, _ = one_airspace(tmp_path, {"top": "high"}, UPPER='to_int("top")')
    assert written.said("warning", "UPPER parameter gave no value")


def test_selected_features_only(tmp_path):
    source = QgsProject.instance().addMapLayer(airspaces({"name": "A"}, {"name": "B"}))
    source.selectByExpression("name = 'B'")
    _, read = through("airspace", QgsProcessingFeatureSourceDefinition(source.id(), True), tmp_path)
    assert column(read["OUTPUT"], "name") == ["B"]


def test_a_geojson_field_that_mixes_numbers_and_text(tmp_path):
    shape = '{"type": "Polygon", "coordinates": [[[8, 47], [9, 47], [9, 48], [8, 47]]]}'
    features = ", ".join(
        f'{{"type": "Feature", "geometry": {shape}, "properties": {{"upper": {value}}}}}'
        for value in (2500, '"FL95"', "null")
    )
    path = saved(tmp_path, "mixed.geojson", f'{{"type": "FeatureCollection", "features": [{features}]}}')
    for parameters in ({}, {"UPPER": '"upper"'}):
        _, read = through("airspace", QgsVectorLayer(str(path)), tmp_path, TILED=False, **parameters)
        assert column(read["OUTPUT"], "upper") == ["2500 ft AMSL", "FL95", None]


def identifiers(tmp_path, features):
    written, read = through("waypoints", points(*({"elev_ft": 1, **feature} for feature in features)), tmp_path)
    return written, {row["name"]: row["ident"] for row in rows(read["OUTPUT"])}


def test_identifiers_are_distinct_and_do_not_depend_on_the_order(tmp_path):
    given = ["BRIDGE N", "BRIDGE S", "US-1062", "US-1063", "US1062", "CHURCHILL", "CHURCHTOWN", "Zürich", "北京"]
    features = [{"ident": ident, "name": str(number)} for number, ident in enumerate([*given, None, None])]
    written, found = identifiers(tmp_path, features)
    assert len(set(found.values())) == len(features)
    assert [found[name] for name in "0134"] == ["BRIDGN", "BRIDGS", "US1063", "US1062"]
    assert written["WARNINGS"] == len(features) - 1
    assert "NULL" not in found.values()
    random.Random(1).shuffle(features)
    assert identifiers(tmp_path, features)[1] == found


def test_a_real_code_is_preferred_unless_another_record_has_it(tmp_path):
    features = [
        {"name": "1", "ident": "US-0001", "gps_code": "KXYZ", "local_code": "XYZ"},
        {"name": "2", "ident": "US-0002", "gps_code": "KABC", "local_code": "ABC"},
        {"name": "3", "ident": "KABC"},
    ]
    assert identifiers(tmp_path, features)[1] == {"1": "KXYZ", "2": "ABC", "3": "KABC"}


def test_only_navaids_and_fixes_may_share_an_identifier(tmp_path):
    features = [
        {"name": str(number), "ident": "AB", "type": kind}
        for number, kind in enumerate(("NDB", "NDB", "INTERSECTION", "AIRPORT", "WAYPOINT"))
    ]
    found = identifiers(tmp_path, features)[1]
    assert [found[name] for name in "0123"] == ["AB"] * 4
    assert found["4"] != "AB"


def test_thousands_of_nameless_points_in_one_place(tmp_path):
    _, read = through("waypoints", points(*[{}] * 5000), tmp_path)
    assert len(set(column(read["OUTPUT"], "ident"))) == 5000


def runways_of(tmp_path, *runways):
    table = layer("LineString", [{"airport": "A", **runway} for runway in runways])
    return through("airports", points({"ident": "A", "type": "AIRPORT", "elev_ft": 1}), tmp_path, RUNWAYS=table)


@pytest.mark.parametrize(
    ("given", "expected", "warned"),
    [
        *((text, "09/27", False) for text in ("9/27", "09", "RWY 09-27", "/27")),
        *((text, text, False) for text in ("27/09", "N/S", "H1", "12W/30W")),
        *(
            ("09L-27R", "09L/27R", False),
            ("09l", "09L/27R", False),
            ("18C/36C", "18/36", True),
            ("08R/26", "08R/26L", True),
            ("09/28", "09/27", True),
        ),
    ],
)
def test_runway_designations(tmp_path, given, expected, warned):
    written, read = runways_of(tmp_path, {"runway": given})
    assert (column(read["RUNWAYS"], "runway"), bool(written.report)) == ([expected], warned)


def test_a_runway_without_a_direction(tmp_path):
    written, read = runways_of(
        tmp_path,
        {"runway": "ALL/WAY", "wkt": "LINESTRING(8.01 47, 8 47)"},
        {"runway": None, "heading": 3.0},
        {"runway": "XX"},
    )
    assert column(read["RUNWAYS"], "runway") == ["27/09", "36/18"]
    assert written.said("warning", "ALL/WAY", "27/09")
    assert written.said("error", "XX", "left out")


def test_parts_whose_airport_is_missing(tmp_path):
    result = run(
        "exportairports",
        INPUT=points({"ident": "LONG NAME"}),
        RUNWAYS=layer("None", [{"airport": "GONE", "runway": "09"}, {"airport": "long name", "runway": "09"}]),
        FREQUENCIES=layer("None", [{"airport": "LOST", "type": "TWR", "freq_mhz": 118.1}]),
        OUTPUT=tmp_path / "A.EWD",
    )
    assert [row["item"] for row in result.report if row["severity"] == "error"] == ["GONE 09", "LOST"]
    assert (result["WRITTEN"], result["SKIPPED"]) == (1, 0)


def test_users_text_stays_text_in_a_spreadsheet_report(tmp_path):
    run(
        "exportwaypoints",
        INPUT=points({"ident": "=1+2+3+4", "elev_ft": 1}),
        OUTPUT=tmp_path / "W.EWD",
        REPORT=tmp_path / "r.csv",
    )
    assert column(QgsVectorLayer(str(tmp_path / "r.csv")), "item") == ["'=1+2+3+4"]


def test_the_log_is_a_few_lines_however_many_rows(tmp_path):
    written, _ = through("waypoints", points(*({"ident": f"POINT NUMBER {number}"} for number in range(500))), tmp_path)
    assert len(written.report) > 500
    assert len(written.log.splitlines()) < 10
