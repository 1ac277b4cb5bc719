"""Airspace files against bytes laid out from the document."""

import pytest
from qgis.core import QgsGeometry, QgsRectangle, QgsVectorLayer

from helpers import layout
from helpers.layout import SEPARATOR, airspace, i32, linear, patched, ring, saved, square, tiled, units
from helpers.running import SQUARE, airspaces, column, ground_between, load, rows, run, shapes, through

VALUES = {
    "name": "Nord",
    "icao": "LS",
    "type": "RESTRICTED",
    "class": "D",
    "lower": "-100 ft AMSL",
    "upper": "FL95",
    "lower_ft": -100,
    "upper_ft": 9500,
    "freq1_mhz": 124.8,
    "freq2_mhz": 118.005,
    "comm_name": "Info",
    "exception": "X",
    "level": "B",
    "times": "H24",
    "weather": "VMC",
}
TRIANGLE = "POLYGON((0 0, 1 0, 0 0.5, 0 0))"
BY_HAND = bytes.fromhex(
    "24000000"  # type 36
    "905f0100 00000000 00000000 20bf0200"  # north 90000, west 0, south 0, east 180000
    "00000000 47000000"  # no next; points at 71
    "80e70100 f5cc0100"  # 124800 and 118005 kHz
    "fb020000 e1fcffff"  # 95 << 3 | 3; -100 << 3 | 1
    "02 4c53  04 4e6f7264  01 44  01 58  04 496e666f  01 42  03 483234  03 564d43"
    "05000000"
    "00000000 00000000  00000000 20bf0200  905f0100 00000000  00000000 00000000  00512502 00000000"
)
TYPES = {
    1: "ADA",
    2: "ADIZ",
    3: "ARTCC",
    4: "ACC",
    5: "BZ",
    6: "CTA",
    7: "CTR",
    8: "FIR",
    9: "OCA",
    10: "RADAR",
    11: "TMA",
    12: "UIR",
    32: "ALERT",
    33: "DANGER",
    34: "MOA",
    35: "PROHIBITED",
    36: "RESTRICTED",
    37: "TRA",
    38: "WARNING",
    99: "99",
}


def test_writes_the_documents_bytes(tmp_path):
    written, _ = through("airspace", airspaces({**VALUES, "wkt": TRIANGLE}), tmp_path, TILED=False)
    assert (tmp_path / "OUT.EVD").read_bytes() == BY_HAND
    assert [("SFC" in row["message"], row["severity"]) for row in written.report] == [(True, "warning")]


def test_reads_the_documents_bytes(tmp_path):
    found = load("airspace", saved(tmp_path, "a.evd", BY_HAND))["OUTPUT"]
    assert rows(found) == [VALUES]
    assert ground_between(shapes(found)[0], TRIANGLE) == 0


def test_every_type(tmp_path):
    _, read = through("airspace", airspaces(*({"type": name} for name in TYPES.values())), tmp_path, TILED=False)
    assert (tmp_path / "OUT.EVD").read_bytes() == linear(*(airspace(kind=code) for code in TYPES))
    assert column(read["OUTPUT"], "type") == list(TYPES.values())


@pytest.mark.parametrize(
    ("lower", "upper", "stored_lower", "stored_upper"),
    [
        ("SFC", "UNL", 0, 0),
        ("GND", "2500 ft AMSL", 4, 20_001),
        ("1000 ft AGL", "FL660", 8_002, 5_283),
        ("NOTAM", "NOTAM", 5, 5),
        (None, None, 6, 6),
        ("code 7", "code 15", 7, 15),
    ],
)
def test_every_altitude_code(tmp_path, lower, upper, stored_lower, stored_upper):
    _, read = through("airspace", airspaces({"lower": lower, "upper": upper}), tmp_path, TILED=False)
    assert (tmp_path / "OUT.EVD").read_bytes() == linear(airspace(lower=stored_lower, upper=stored_upper))
    assert [(row["lower"], row["upper"]) for row in rows(read["OUTPUT"])] == [(lower, upper)]


def test_a_tiled_file_as_the_document_has_it(tmp_path):
    # E8 to E9, N47 to N48 is in the tiles with corners N60 and N50, E0 and E10.
    expected = tiled({row * 36 + number: [airspace()] for row in (3, 4) for number in (18, 19)})
    through("airspace", airspaces({}), tmp_path)
    assert (tmp_path / "OUT.EVD").read_bytes() == expected
    assert load("airspace", saved(tmp_path, "T.EVD", expected))["WRITTEN"] == 1


@pytest.mark.parametrize(
    ("wkt", "tiles"),
    [
        ("POLYGON((179 88, 180 88, 180 89, 179 88))", {35}),  # The margin does not wrap.
        ("POLYGON((-179 -89, -178 -89, -178 -88, -179 -89))", {612}),
        ("POLYGON((14 86, 15 86, 15 87, 14 86))", {18, 19, 20}),  # Touching is enough.
    ],
)
def test_tile_margins(tmp_path, wkt, tiles):
    through("airspace", airspaces({"wkt": wkt}), tmp_path)
    assert set(layout.read_tiles((tmp_path / "OUT.EVD").read_bytes())) == tiles


def test_identical_records_in_one_tile_are_two_airspaces(tmp_path):
    data = tiled({126: [airspace(), airspace(b"B"), airspace()], 127: [airspace(), airspace()], 162: [airspace(b"B")]})
    assert sorted(column(load("airspace", saved(tmp_path, "T.EVD", data))["OUTPUT"], "name")) == ["B", "TEST", "TEST"]


def test_the_order_in_a_tile_does_not_depend_on_the_layers(tmp_path):
    for name, order in (("1.EVD", "ABC"), ("2.EVD", "CAB")):
        run("exportairspace", INPUT=airspaces(*({"name": letter} for letter in order)), OUTPUT=tmp_path / name)
    assert (tmp_path / "1.EVD").read_bytes() == (tmp_path / "2.EVD").read_bytes()


@pytest.mark.parametrize(
    "points",
    [
        [*square()[:4], SEPARATOR],
        square()[:5],
        [*square()[:5], (200, 0)],
        [*ring((8, 47), (9, 47), (9, 48)), (200, 0), *ring((8, 47), (9, 48), (8, 48)), (200, 0)],
        [*square(), *square(8.25, 47.25, 0.5)],
    ],
    ids=["open", "no last separator", "short separator", "touching rings", "a second ring adds area"],
)
def test_other_spellings_of_one_square(tmp_path, points):
    result = load("airspace", saved(tmp_path, "A.EVD", linear(airspace(points=points))))
    assert ground_between(shapes(result["OUTPUT"])[0], SQUARE) == 0
    assert result.report == []


def test_200_0_is_a_place_where_the_record_ends_otherwise(tmp_path):
    points = [(200, 0), (200, 900), (900, 900), (200, 0), SEPARATOR]
    found = load("airspace", saved(tmp_path, "A.EVD", linear(airspace(points=points))))["OUTPUT"]
    assert shapes(found)[0].area() == pytest.approx(700 * 900 / 2 / 180000**2)


def test_the_files_length_ends_the_list_too(tmp_path):
    result = load("airspace", saved(tmp_path, "A.EVD", airspace()(0, last=False)))
    assert (result["WRITTEN"], result.report) == (1, [])
    assert "cut between two airspaces looks the same" in result.log


def test_an_empty_file_has_no_airspaces(tmp_path):
    result = load("airspace", saved(tmp_path, "A.EVD", b""))
    assert (result["WRITTEN"], result["OUTPUT"].fields().names()) == (0, list(VALUES))


THREE = linear(airspace(b"A"), airspace(b"B"), airspace(b"C"))
SECOND = len(THREE) // 3


@pytest.mark.parametrize(
    ("data", "names", "words"),
    [
        (THREE[:-20], "AB", ('Airspace 3 ("C")', f"byte {2 * SECOND}", "6 points", "after 3")),
        (THREE[: 2 * SECOND + 9], "AB", ("Airspace 3", "cut off")),
        (patched(THREE, SECOND + 20, i32(SECOND)), "ABC", ("loop", f"byte {SECOND}")),
        (patched(THREE, SECOND + 20, i32(-5)), "ABC", ("outside the file",)),
        (patched(THREE, SECOND + 20, i32(0)), "AB", ("No pointer leads", f"byte {2 * SECOND}")),
        (patched(THREE, SECOND + 24, i32(2**31 - 1)), "AC", ('("B")', "its points")),
        (patched(THREE, SECOND + 54, i32(2**31 - 1)), "AC", ('("B")', "file ends")),
        (patched(THREE, SECOND + 58, i32(units(95))), "AC", ("B |", "off the globe")),
    ],
    ids=["cut", "cut in the head", "loop", "negative", "zeroed", "points outside", "huge count", "latitude 95"],
)
def test_a_damaged_file_gives_what_is_whole(tmp_path, data, names, words):
    result = load("airspace", saved(tmp_path, "A.EVD", data))
    assert "".join(column(result["OUTPUT"], "name")) == names
    assert result.said("error", *words), result.report


@pytest.mark.parametrize("is_tiled", [True, False])
@pytest.mark.parametrize(
    ("extent", "names"),
    [
        ("8.5,8.6,47.5,47.6 [EPSG:4326]", ["ELL", "HOME"]),
        ("178,179.5,-1,1 [EPSG:4326]", ["PACIFIC"]),
        ("-170,-160,-1,1 [EPSG:4326]", []),
        ("3300000,3400000,-1000,1000 [EPSG:3832]", ["PACIFIC"]),
        ("460000,470000,5260000,5270000 [EPSG:32632]", ["ELL", "HOME"]),
    ],
)
def test_extent_takes_the_boxes_that_meet_it(tmp_path, is_tiled, extent, names):
    source = airspaces(
        {"name": "HOME"},
        {"name": "NEXT DOOR", "wkt": "POLYGON((10 47, 11 47, 11 48, 10 47))"},
        {"name": "ELL", "wkt": "POLYGON((0 0, 60 0, 60 60, 59 1, 0 0))"},
        {"name": "PACIFIC", "wkt": "POLYGON((179 0, -179 0, -179 1, 179 1, 179 0))"},
    )
    through("airspace", source, tmp_path, TILED=is_tiled)
    assert sorted(column(load("airspace", tmp_path / "OUT.EVD", EXTENT=extent)["OUTPUT"], "name")) == names


def test_extent_reads_through_the_tile_table(tmp_path):
    data = patched(tiled({162: [airspace()]}), 4, i32(2**30))
    path = saved(tmp_path, "T.EVD", data)
    assert load("airspace", path, EXTENT="8,9,47,48").report == []
    assert load("airspace", path).said("error", "tile 0")


@pytest.fixture(scope="module")
def world(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    source = QgsVectorLayer(str(real_data / "polygons/vatspy_Boundaries.geojson"))
    for name, is_tiled in (("TILED.EVD", True), ("LINEAR.EVD", False)):
        result = run("exportairspace", INPUT=source, TYPE="'FIR'", NAME="$id", TILED=is_tiled, OUTPUT=folder / name)
        assert (result["WRITTEN"], result["SKIPPED"]) == (1102, 0)
    return folder, {str(feature.id()): feature.geometry() for feature in source.getFeatures()}


@pytest.mark.parametrize("name", ["TILED.EVD", "LINEAR.EVD"])
def test_the_world_comes_back_on_the_same_ground(world, name):
    folder, originals = world
    found = load("airspace", folder / name)["OUTPUT"]
    assert sorted(column(found, "name")) == sorted(originals)
    for key, shape in zip(column(found, "name"), shapes(found)):
        original = originals[key]
        assert shape.isGeosValid()
        parts = [piece for part in original.asGeometryCollection() for piece in part.makeValid().asGeometryCollection()]
        ground = QgsGeometry.unaryUnion([part for part in parts if part.area()])
        slack = original.length() / 180000
        assert ground.difference(shape).area() <= slack, key
        # A loop that a ring runs round twice is a hole to makeValid, and a lobe to keep here.
        filled = ground if original.isGeosValid() else ground.removeInteriorRings()
        assert shape.difference(filled).area() <= slack, key


def test_each_tile_of_the_world_against_brute_force(world):
    folder, _ = world
    outlines = {
        record["name"]: [
            QgsGeometry.fromWkt(f"POLYGON(({', '.join(f'{x} {y}' for x, y in points)}))") for points in record["rings"]
        ]
        for record in layout.read_list((folder / "LINEAR.EVD").read_bytes())
    }
    held = layout.read_tiles((folder / "TILED.EVD").read_bytes())
    for tile in range(648):
        west, north = tile % 36 * 10 - 180, 90 - tile // 36 * 10
        grown = QgsGeometry.fromRect(QgsRectangle(*map(units, (west - 5, north - 15, west + 15, north + 5))))
        engine = QgsGeometry.createGeometryEngine(grown.constGet())
        engine.prepareGeometry()
        expected = [
            name
            for name, rings in outlines.items()
            if any(grown.boundingBoxIntersects(piece) and engine.intersects(piece.constGet()) for piece in rings)
        ]
        assert sorted(record["name"] for record in held.get(tile, [])) == sorted(expected), tile


def test_stacked_airspaces_of_one_box_stay_apart_in_every_tile(tmp_path):
    """They differ only in a limit, in one point, or in one more ring."""
    dented = [*square()[:2], (layout.units(47.5), layout.units(8.9)), *square()[2:]]
    other = [*dented[:2], (layout.units(47.5), layout.units(8.8)), *dented[3:]]
    stack = [
        airspace(points=dented),
        airspace(points=dented, upper=65 * 8 + 3),
        airspace(points=other),
        airspace(points=dented + square(8.95, 47.49, 0.02)),
    ]
    path = saved(tmp_path, "A.EVD", layout.tiled({126: stack, 127: stack[::-1], 162: stack[:1], 163: stack[3:]}))
    whole, by_extent = load("airspace", path), load("airspace", path, EXTENT="-180,180,-90,90 [EPSG:4326]")
    assert column(whole["OUTPUT"], "upper") == ["FL95", "FL65", "FL95", "FL95"]
    for result in (whole, by_extent):
        assert [shape.area() for shape in shapes(result["OUTPUT"])] == pytest.approx([0.95, 0.95, 0.9, 0.9504])
