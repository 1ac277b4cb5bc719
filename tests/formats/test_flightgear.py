"""FlightGear's FG1.4 files to layers."""

import gzip
import math

import pytest
from qgis.core import QgsProcessingException

from helpers.flightgear_sample import FILES
from helpers.layout import saved
from helpers.running import column, coordinates, load, rows, run, shapes

OUTPUTS = ("AIRPORTS", "RUNWAYS", "TAXIWAYS", "NAVAIDS", "ILS", "FIXES")


def read(folder, files=FILES):
    for name, content in files.items():
        saved(folder, name, content)
    return run("importflightgear", INPUT=folder, **dict.fromkeys(OUTPUTS, "memory:"))


def values(source):
    return [tuple(row.values()) for row in rows(source)]


def metres_from_centre(point, centre=(-106.598560, 35.044209)):
    """East and north in the plane that touches the WGS 84 ellipsoid, by way of Earth-centred coordinates."""

    def cartesian(lon, lat):
        lon, lat = math.radians(lon), math.radians(lat)
        normal = 6378137 / math.sqrt(1 - 0.00669437999014 * math.sin(lat) ** 2)
        return (
            normal * math.cos(lat) * math.cos(lon),
            normal * math.cos(lat) * math.sin(lon),
            normal * 0.99330562000986 * math.sin(lat),
        )

    x, y, z = (a - b for a, b in zip(cartesian(*point), cartesian(*centre)))
    lon, lat = map(math.radians, centre)
    return -math.sin(lon) * x + math.cos(lon) * y, -math.sin(lat) * (math.cos(lon) * x + math.sin(lon) * y) + math.cos(
        lat
    ) * z


def test_airports(tmp_path):
    result = read(tmp_path)
    assert values(result["AIRPORTS"]) == [
        ("KABQ", "Albuquerque International Sunport", "AIRPORT", 5352, "civilian", "yes", "no"),
        ("XH1", "Cañón Pad", "HELIPORT", 5000, "military", "no", "yes"),
        ("XS1", "Lake", "SEAPLANE BASE", 4000, "civilian", "no", "no"),
    ]
    assert coordinates(shapes(result["AIRPORTS"])[0]) == [(-106.609306, 35.040361)]
    assert (result["WRITTEN"], result.report) == (3 + 4 + 7 + 1, [])


def test_runways(tmp_path):
    found = read(tmp_path)["RUNWAYS"]
    assert rows(found)[0] == {
        "airport": "KABQ",
        "runway": "08/26",
        "length_ft": 13775,
        "width_ft": 150,
        "surface": "CONCRETE",
        "bearing": 90,
        "elev1_ft": None,
        "elev2_ft": None,
        "ils_data": None,
        "heading": 90.43,
        "markings": "precision",
        "centre_lts": "no",
        "edge_lts": "high",
        "guard_lts": "no",
        "tdz_lts1": "yes",
        "reil1": "no",
        "slope_ind1": "VASI",
        "appr_lts1": "SSALF",
        "displ1_ft": 991,
        "stop1_ft": 0,
        "tdz_lts2": "no",
        "reil2": "yes",
        "slope_ind2": "VASI",
        "appr_lts2": "none",
        "displ2_ft": 0,
        "stop2_ft": 0,
    }
    assert values(found)[4] == (
        *("XH1", "18C/36C", 2000, 50, "LAKEBED", 180, None, None, None, 180, "buoys", "yes", "none", "yes"),
        *("no", "no", "none", "ALSF-II", 100, 200, "yes", "no", "PAPI", "MALSR", 300, 400),
    )
    heading = math.radians(90.43)
    for threshold, feet in zip(coordinates(shapes(found)[0]), (991 - 13775 / 2, 13775 / 2)):
        expected = feet * 0.3048 * math.sin(heading), feet * 0.3048 * math.cos(heading)
        assert math.dist(metres_from_centre(threshold), expected) < 0.1


def test_taxiways(tmp_path):
    found = read(tmp_path)["TAXIWAYS"]
    assert values(found) == [("KABQ", "A", 13775, 100, "CONCRETE", 90.43, "green", "blue")]
    corners = [metres_from_centre(corner, (-106.588560, 35.044209)) for corner in coordinates(shapes(found)[0])]
    assert sorted(round(math.dist(a, b) / 0.3048) for a, b in zip(corners, corners[1:])) == [100, 100, 13775, 13775]
    assert max(east for east, _ in corners) == pytest.approx(13775 * 0.3048 / 2, abs=1)


def test_navaids_and_fixes(tmp_path):
    result = read(tmp_path)
    assert values(result["NAVAIDS"]) == [
        ("ABQ", "Albuquerque VORTAC", "VORTAC", 5740, 113_200, 130, "yes", None),
        ("ILT", "Isleta NDB", "NDB", 5304, 247, 50, "no", None),
        ("FRK", "Fairoaks DME", "OTHER NAV", 104, 109_850, 50, "yes", -5),
        ("OLD", "No variation column", "VOR", 30, 110_000, 40, "no", None),
    ]
    assert coordinates(shapes(result["NAVAIDS"])[2]) == [(-0.563889, 51.346667)]
    assert values(result["FIXES"]) == [("WOBIN", None, "INTERSECTION", None, None)]
    assert coordinates(shapes(result["FIXES"])[0]) == [(-106.6465, 35.162472)]


def test_ils(tmp_path):
    found = read(tmp_path)["ILS"]
    assert [row[1:6] for row in values(found)] == [
        ("KABQ 08 ILS", "LOC/SDF", None, 111_900, "localiser"),
        ("KABQ 08 GS", "OTHER NAV", 5352, None, "glide slope"),
        ("KABQ 08 DME", "OTHER NAV", None, None, "DME"),
        ("KABQ 08 OM", "FAN MARKER", None, None, "outer marker"),
        ("KABQ 08 MM", "FAN MARKER", None, None, "middle marker"),
        ("XH1 18 MLS", "MLS/ISMLS", None, 110_100, "localiser"),
        ("XH1 18 IM", "FAN MARKER", None, None, "inner marker"),
    ]
    assert {(row[0], *row[6:]) for row in values(found)[:5]} == {
        ("ISPT", "ILS or LOC/DME", "ILS", "KABQ", "08", 90.43, 3)
    }
    assert [coordinates(shape)[0] for shape in shapes(found)[:5]] == [
        *(
            (-106.570548, 35.044026),
            (-106.614641, 35.043212),
            (-106.570577, 35.044750),
            (-106.742583, 35.046352),
            (-106.628247, 35.044686),
        )
    ]


@pytest.mark.parametrize(
    "resave",
    [
        lambda name, text: (name.upper(), text.replace("\n", "\r\n").encode("cp1252")),
        lambda name, text: (name, text.replace(" ", "\t").replace("\n", "\n\n").encode("utf-16")),
        lambda name, text: (name.replace("default.fix", "fix.dat"), text.replace("\n", " // note\r")),
        lambda name, text: (
            f"{'Airports' if name.endswith('apt') else 'navaids'}/{name}.gz",
            gzip.compress(text.encode()),
        ),
    ],
)
def test_the_same_layers_however_the_files_were_saved(tmp_path, resave):
    clean, other = read(tmp_path / "clean"), read(tmp_path / "other", dict(resave(*item) for item in FILES.items()))
    for name in OUTPUTS:
        assert rows(other[name]) == rows(clean[name])
        assert list(map(coordinates, shapes(other[name]))) == list(map(coordinates, shapes(clean[name])))


def test_any_file_may_be_missing(tmp_path):
    result = read(tmp_path, {"default.fix": FILES["default.fix"]})
    assert [result[name].featureCount() for name in OUTPUTS] == [0, 0, 0, 0, 0, 1]


def test_the_runways_of_a_bad_header_join_no_other_airport(tmp_path):
    result = read(tmp_path, {"default.apt": FILES["default.apt"].replace("XH1 35.1", "XH1 95.1").replace("[End]", "")})
    assert (column(result["RUNWAYS"], "airport"), result["SKIPPED"]) == (["KABQ"] * 4, 1)
    assert result.said("error", "XH1", "default.apt, line 9", "latitude")
    assert result.said("error", "line 10", "no readable airport")
    assert result.said("warning", "[End]")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("Airports/apt.dat.gz", gzip.compress(b"I\n1000 Version\n"), "X-Plane"),
        ("default.nav", "Dear pilot\n", "not in FlightGear's FG1.4 format"),
        ("default.nav.gz", gzip.compress(b"V" * 999)[:-9], "damaged gzip"),
        ("notes.txt", "", "has none of"),
    ],
    ids=range(4),
)
def test_other_formats_are_refused(tmp_path, name, content, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        read(tmp_path, {name: content})


def test_the_layers_go_onto_a_card(tmp_path):
    found = read(tmp_path / "in")
    run(
        "exportcard",
        AIRPORTS=found["AIRPORTS"],
        RUNWAYS=found["RUNWAYS"],
        WAYPOINTS=[found[name] for name in OUTPUTS[3:]],
        OUTPUT=tmp_path,
    )
    runways = rows(load("airports", tmp_path / "AIRPORTS.EWD")["RUNWAYS"])
    assert [(row["runway"], row["bearing"]) for row in runways if row["airport"] == "KABQ"] == [
        ("08/26", 90),
        ("03/21", 45),
        ("12/30", 129),
        ("17/35", 183),
    ]
    assert ("ABQ", "Albuquerque VORTAC", "VORTAC", None, 113_200) in values(
        load("waypoints", tmp_path / "WAYPOINT.EWD")["OUTPUT"]
    )
    assert run("check", INPUT=tmp_path)["ERRORS"] == 0
