"""A waypoint table as people save it gives the same file as a clean one, or an error that names the cause."""

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from helpers.layout import saved, waypoint
from helpers.running import run

CLEAN = "ident,name,latitude,longitude,elev_ft\nZRH,Zürich Nord,47.5,8.25,1416\nSUD,Sud,-33.75,-70.5,20\n"
EXPECTED = waypoint(b"ZRH", b"Zurich Nord", 0, 1416, 47.5, 8.25) + waypoint(b"SUD", b"Sud", 0, 20, -33.75, -70.5)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def with_positions(first, second, header="latitude,longitude"):
    return CLEAN.replace("47.5,8.25", first).replace("-33.75,-70.5", second).replace("latitude,longitude", header)


VARIANTS = {
    "clean": CLEAN,
    "semicolons and decimal commas": GERMAN,
    "quoted decimal commas": with_positions('"47,5","8,25"', '"-33,75","-70,5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "Windows-1252": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "a title": "Club waypoints, 2026\n\n" + CLEAN,
    "a separator line": "sep=;\n" + GERMAN,
    "empty rows": "\n" + CLEAN.replace("\nSUD", "\n\n,,,,\n  \nSUD") + ",,,,\n",
    "spaces": CLEAN.replace(",", " , "),
    "other case and names": CLEAN.replace("ident,name,latitude,longitude,elev_ft", "Code,NAME,Lat,LONG,Elevation (ft)"),
    "thousands": CLEAN.replace("1416", '"1,416"'),
    "degrees and minutes": with_positions("47°30.0'N,008°15'E", "S33 45,W070 30.000"),
    "seconds": with_positions("47°30'00\"N,8:15:00 E", "-33 45 00,70d30m00sW"),
    "packed": with_positions("4730.000N,00815.000E", "334500S,0703000W"),
    "minutes in their own columns": with_positions(
        "47,30,N,8,15,E", "33,45,S,70,30,W", "lat_deg,lat_min,N/S,lon_deg,lon_min,E/W"
    ),
}


@pytest.mark.parametrize("as_layer", [False, True])
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_same_file_as_a_clean_one(tmp_path, variant, as_layer):
    path = saved(tmp_path, "points.CSV", VARIANTS[variant])
    source = QgsVectorLayer(str(path)) if as_layer else path
    if as_layer and not source.isValid():
        source = path  # QGIS itself cannot open it, so a user can only give its path.
    assert run("exportwaypoints", INPUT=source, OUTPUT=tmp_path / "W.EWD")["SKIPPED"] == 0
    assert (tmp_path / "W.EWD").read_bytes() == EXPECTED


def test_a_table_that_qgis_cannot_open_works_in_a_card_and_with_expressions(tmp_path):
    path = saved(tmp_path, "points.txt", VARIANTS["UTF-16"])
    run("exportcard", WAYPOINTS=[str(path)], OUTPUT=tmp_path / "card")
    run("exportwaypoints", INPUT=path, NAME='trim("name")', OUTPUT=tmp_path / "W.EWD")
    assert (tmp_path / "card/WAYPOINT.EWD").read_bytes() == (tmp_path / "W.EWD").read_bytes() == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace(".", ","), "Line 2 has 7 columns.*decimal comma"),
        (CLEAN.replace("Sud", '"Sud'), "line 3 has a quotation mark"),
        (CLEAN.partition("\n")[2], "It has no header"),
        (with_positions("5260000,460000", "5270000,470000"), "off the globe"),
        (CLEAN.encode("utf-16")[:-1], "breaks off"),
    ],
)
def test_an_error_names_the_cause(tmp_path, content, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        run("exportwaypoints", INPUT=saved(tmp_path, "points.csv", content), OUTPUT=tmp_path / "W.EWD")
    assert not (tmp_path / "W.EWD").exists()


@pytest.mark.parametrize("position", ["8.25E,47.5N", "47 75 N,8 15 E", "-47.5N,8.25E", "47.5,"])
def test_a_doubtful_position_is_reported_with_its_line(tmp_path, position):
    path = saved(tmp_path, "points.csv", "Title\n" + CLEAN.replace("47.5,8.25", position))
    result = run("exportwaypoints", INPUT=path, OUTPUT=tmp_path / "W.EWD")
    assert (result["WRITTEN"], result["SKIPPED"]) == (1, 1)
    assert result.said("error", "ZRH", "line 3")


def test_a_point_is_not_read_as_decimals_beside_decimal_commas(tmp_path):
    path = saved(tmp_path, "points.csv", GERMAN.replace("1416", "1.416"))
    assert run("exportwaypoints", INPUT=path, OUTPUT=tmp_path / "W.EWD").said(
        "warning", '"1.416"', "not a clear number"
    )


def test_a_layer_in_the_wrong_encoding_is_refused(tmp_path):
    path = saved(tmp_path, "points.csv", CLEAN.encode("cp1252"))
    source = QgsVectorLayer(
        f"{path.as_uri()}?xField=longitude&yField=latitude&crs=EPSG:4326", "points", "delimitedtext"
    )
    with pytest.raises(QgsProcessingException, match="wrong encoding"):
        run("exportwaypoints", INPUT=source, OUTPUT=tmp_path / "W.EWD")


def test_a_layers_filter_and_encoding_are_honoured(tmp_path):
    source = QgsVectorLayer(str(saved(tmp_path, "points.csv", CLEAN.replace("Zürich", "Łódź").encode("cp1250"))))
    source.setProviderEncoding("windows-1250")
    run("exportwaypoints", INPUT=source, OUTPUT=tmp_path / "W.EWD")
    assert b"Lodz Nord" in (tmp_path / "W.EWD").read_bytes()
    source.setSubsetString("ident = 'SUD'")
    run("exportwaypoints", INPUT=source, OUTPUT=tmp_path / "W.EWD")
    assert (tmp_path / "W.EWD").read_bytes() == EXPECTED[48:]
