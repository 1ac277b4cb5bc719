"""The shapes that users bring, and the ground that they must cover in the file."""

import math

import pytest
from pyproj import Geod
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
)

from helpers import layout
from helpers.layout import units
from helpers.running import (
    SQUARE,
    airspaces,
    column,
    coordinates,
    ground_between,
    layer,
    load,
    points,
    run,
    shapes,
    through,
)

PACIFIC = "MULTIPOLYGON(((179 0, 180 0, 180 1, 179 1, 179 0)), ((-180 0, -179 0, -179 1, -180 1, -180 0)))"


def polygon(*corners):
    return f"POLYGON(({', '.join(f'{x} {y}' for x, y in (*corners, corners[0]))}))"


def box(west, south, east, north):
    return polygon((west, south), (east, south), (east, north), (west, north))


def transform(source, target):
    return QgsCoordinateTransform(*map(QgsCoordinateReferenceSystem, (source, target)), QgsProject.instance())


def exported(tmp_path, wkt, **options):
    written, read = through("airspace", airspaces({"wkt": wkt}, **options), tmp_path, TILED=False)
    assert run("check", INPUT=tmp_path / "OUT.EVD")["ERRORS"] == 0
    return written, shapes(read["OUTPUT"])[0], layout.read_list((tmp_path / "OUT.EVD").read_bytes())[0]


@pytest.mark.parametrize(
    ("wkt", "crs"),
    [
        (box(179, 0, -179, 1), "EPSG:4326"),
        (box(179, 0, 181, 1), "EPSG:4326"),
        (box(-181, 0, -179, 1), "EPSG:4326"),
        (PACIFIC, "EPSG:4326"),
        (polygon((179, 0), (180, 0), (-180, 0), (-179, 0), (-179, 1), (-180, 1), (180, 1), (179, 1)), "EPSG:4326"),
        (box(3228265.233, 0, 3450904.215, 110579.965), "EPSG:3832"),
    ],
)
def test_a_box_across_the_date_line(tmp_path, wkt, crs):
    written, shape, record = exported(tmp_path, wkt, crs=crs)
    assert ground_between(shape, PACIFIC) == 0
    assert len(record["rings"]) == 2
    assert record["box"] == [units(1), units(179), 0, units(-179)]
    assert written.report == []


def test_the_halves_are_joined_in_a_pacific_crs(tmp_path):
    exported(tmp_path, PACIFIC)
    shape = shapes(load("airspace", tmp_path / "OUT.EVD", CRS="EPSG:3832")["OUTPUT"])[0]
    assert shape.isGeosValid()
    assert shape.boundingBox().width() == pytest.approx(2 * 111_319.49, abs=1)


@pytest.mark.parametrize(
    ("wkt", "ground"),
    [
        (box(-180, -90, 180, 90), box(-180, -90, 180, 90)),
        (box(-180, 60, 180, 70), box(-180, 60, 180, 70)),
        (box(0, -90, 360, -60), box(-180, -90, 180, -60)),
        (box(10, 80, 20, 90), box(10, 80, 20, 90)),
        (polygon((0, 80), (120, 80), (-120, 80)), box(-180, 80, 180, 90)),
        (polygon(*((x, -70) for x in range(180, -181, -30))), box(-180, -90, 180, -70)),
        (polygon((-170, 80), (0, 80), (170, 80), (170, 90), (-170, 90)), box(-170, 80, 170, 90)),
    ],
)
def test_poles_and_all_longitudes(tmp_path, wkt, ground):
    assert ground_between(exported(tmp_path, wkt)[1], ground) == 0


def test_a_square_round_the_pole_in_a_polar_crs(tmp_path):
    shape = exported(tmp_path, box(-5e5, -5e5, 5e5, 5e5), crs="EPSG:3031")[1]
    inward = transform("EPSG:3031", "EPSG:4326")
    for x, y, inside in (
        (1, 1, True),
        (499_900, 100, True),
        (500_100, 100, False),
        (-100, -499_900, True),
        (-499_900, 499_900, True),
    ):
        assert shape.contains(QgsGeometry.fromPointXY(inward.transform(QgsPointXY(x, y)))) == inside


def test_a_wide_jump_is_not_taken_in_silence(tmp_path):
    written, shape, _ = exported(tmp_path, box(-100, 0, 100, 1))
    assert shape.area() == 160
    assert written.said("warning", "short way")


@pytest.mark.parametrize(
    ("wkt", "ground", "warned"),
    [
        (polygon((0, 0), (2, 2), (2, 0), (0, 2)), "MULTIPOLYGON(((0 0, 1 1, 0 2, 0 0)), ((2 0, 2 2, 1 1, 2 0)))", True),
        ("POLYGON((8 47, 9 47, 9 48, 8 48))", SQUARE, False),
        (polygon(*[(8, 47), (9, 47), (9, 48), (8, 48)] * 2), SQUARE, True),
        (polygon((8, 47), (9, 47), (9, 48), (8, 48), (8, 47), (8, 48), (9, 48), (9, 47)), SQUARE, True),
        ("POLYGON((8 47, 9 47, 9 48, 8 48, 8 47), (8 47, 9 47, 9 48, 8 48, 8 47))", SQUARE, True),
        (polygon((8, 47), (9, 47), (10, 47), (9, 47), (9, 48), (8, 48)), SQUARE, False),
        ("POLYGON ZM((8 47 1 2, 9 47 1 2, 9 48 1 2, 8 48 1 2, 8 47 1 2))", SQUARE, False),
        ("MULTIPOLYGON(((0 0, 2 0, 2 1, 0 1, 0 0)), ((1 0, 3 0, 3 1, 1 1, 1 0)))", box(0, 0, 3, 1), False),
    ],
    ids=["bow tie", "open", "twice", "there and back", "twice as a hole", "spike", "Z and M", "overlapping parts"],
)
def test_repair_keeps_every_lobe(tmp_path, wkt, ground, warned):
    written, shape, _ = exported(tmp_path, wkt)
    assert ground_between(shape, ground) == 0
    assert bool(written["WARNINGS"]) == warned


def test_a_star_keeps_its_centre(tmp_path):
    star = polygon(*((math.sin(turn * 0.8 * math.pi), math.cos(turn * 0.8 * math.pi)) for turn in range(5)))
    shape = exported(tmp_path, star)[1]
    assert shape.contains(QgsGeometry.fromWkt("MULTIPOINT(0 0, 0 0.9, 0.55 -0.75, -0.85 0.28)"))


def test_a_ring_that_crosses_itself_only_after_rounding(tmp_path):
    corners = [(0, 0), (1000, 0.6), (1000, 500), (400, 0.4), (0, 500)]
    wkt = polygon(*((x / 180000, y / 180000) for x, y in corners))
    assert QgsGeometry.fromWkt(wkt).isGeosValid()
    assert ground_between(exported(tmp_path, wkt)[1], wkt) * 180000**2 < 1000


@pytest.mark.parametrize(
    "wkt",
    [
        "POLYGON((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 3 1, 3 3, 1 1), (5 5, 7 5, 6 8, 5 5))",
        "POLYGON((0 0, 9 0, 9 9, 0 9, 0 0), (0 4, 3 3, 3 5, 0 4), (3 5, 6 5, 5 7, 3 5))",
        "MULTIPOLYGON(((0 0, 9 0, 9 9, 0 9, 0 0), (2 2, 7 2, 7 7, 2 7, 2 2)), ((4 4, 5 4, 5 5, 4 4)))",
    ],
    ids=["two holes", "touching holes", "an island"],
)
def test_holes_are_cut_into_pieces(tmp_path, wkt):
    written, shape, record = exported(tmp_path, wkt)
    assert ground_between(shape, wkt) == 0
    pieces = [QgsGeometry.fromWkt(polygon(*ring[:-1])) for ring in record["rings"]]
    assert all(piece.isGeosValid() for piece in pieces)
    assert sum(piece.area() for piece in pieces) == QgsGeometry.fromWkt(wkt).area() * 180000**2
    assert written.report == []


def test_a_thousand_holes_are_cut_into_pieces(tmp_path):
    corners = [(8 + (1 + at % 32) / 40, 47 + (1 + at // 32) / 40 + at % 3 / 200) for at in range(1000)]
    holes = ",".join(f"({x} {y}, {x + 0.01} {y}, {x} {y + 0.01}, {x} {y})" for x, y in corners)
    written, _, record = exported(tmp_path, f"POLYGON((8 47, 9 47, 9 48, 8 48, 8 47), {holes})")
    pieces = [QgsGeometry.fromWkt(polygon(*ring[:-1])) for ring in record["rings"]]
    assert all(piece.isGeosValid() for piece in pieces)
    assert sum(piece.area() for piece in pieces) == 180_000**2 - 1000 * 1800**2 / 2
    assert written.report == []


def along_edges(shape):
    corners = coordinates(shape)
    return [
        (x0 + (x1 - x0) * part / 4, y0 + (y1 - y0) * part / 4)
        for (x0, y0), (x1, y1) in zip(corners, corners[1:])
        for part in range(4)
    ]


@pytest.mark.parametrize("tolerance", [1, 10, 200])
@pytest.mark.parametrize("curved", [False, True])
def test_edges_and_curves_in_utm_stay_within_the_tolerance(tmp_path, tolerance, curved):
    wkt = (
        "CURVEPOLYGON(CIRCULARSTRING(450000 6e6, 550000 6e6, 450000 6e6))" if curved else box(45e4, 595e4, 55e4, 605e4)
    )
    source = airspaces({"wkt": wkt}, crs="EPSG:32632", geometry_type="CurvePolygon")
    shape = shapes(through("airspace", source, tmp_path, TOLERANCE=tolerance)[1]["OUTPUT"])[0]
    outward = transform("EPSG:4326", "EPSG:32632")
    offsets = [(point.x() - 5e5, point.y() - 6e6) for point in (outward.transform(*xy) for xy in along_edges(shape))]
    radii = [math.hypot(x, y) if curved else max(abs(x), abs(y)) for x, y in offsets]
    assert max(abs(radius - 50_000) for radius in radii) <= tolerance


def test_edges_keep_their_course_in_a_projected_import(tmp_path):
    exported(tmp_path, box(6, 54, 12, 55))
    shape = shapes(load("airspace", tmp_path / "OUT.EVD", CRS="EPSG:32632")["OUTPUT"])[0]
    middle = transform("EPSG:4326", "EPSG:32632").transform(7.3, 54)
    assert math.sqrt(shape.closestSegmentWithContext(middle)[0]) <= 10


def test_the_projects_datum_transform_is_used(tmp_path):
    shift = "+proj=pipeline +step +proj=affine +xoff=0.5 +yoff=0.25"
    context = QgsProcessingContext()
    transforms = context.transformContext()
    transforms.addCoordinateOperation(*map(QgsCoordinateReferenceSystem, ("EPSG:4230", "EPSG:4326")), shift)
    context.setTransformContext(transforms)
    run("exportwaypoints", context=context, INPUT=points({"ident": "A"}, crs="EPSG:4230"), OUTPUT=tmp_path / "W.EWD")
    assert coordinates(shapes(load("waypoints", tmp_path / "W.EWD")["OUTPUT"])[0]) == [(8.5, 47.25)]
    back = load("waypoints", tmp_path / "W.EWD", context=context, CRS="EPSG:4230")["OUTPUT"]
    assert coordinates(shapes(back)[0]) == [(8, 47)]


def test_points_in_another_crs(tmp_path):
    # The central meridian of UTM zone 32 is E9, and a degree of it is 0.9996 times as long as on the ellipsoid.
    northing = Geod(ellps="WGS84").inv(9, 0, 9, 47)[2] * 0.9996
    _, read = through(
        "waypoints", points({"ident": "A", "wkt": f"POINT(500000 {northing})"}, crs="EPSG:32632"), tmp_path
    )
    assert coordinates(shapes(read["OUTPUT"])[0]) == [(9, 47)]


def test_each_point_of_a_multipoint_is_written(tmp_path):
    _, read = through(
        "waypoints", layer("MultiPointZ", [{"ident": "A", "wkt": "MULTIPOINT Z((1 2 9), (3 4 9))"}]), tmp_path
    )
    assert [coordinates(shape)[0] for shape in shapes(read["OUTPUT"])] == [(1, 2), (3, 4)]
    assert len(set(column(read["OUTPUT"], "ident"))) == 2


def test_what_has_no_ground_is_left_out_and_reported(tmp_path):
    bad = {
        "NONE": None,
        "TINY": box(0, 0, 1e-7, 1e-7),
        "BEYOND": box(0, 80, 1, 95),
        "FLAT": polygon((0, 0), (1, 1), (2, 2)),
    }
    written, read = through(
        "airspace", airspaces(*({"name": name, "wkt": wkt} for name, wkt in bad.items()), {}), tmp_path
    )
    assert (written["WRITTEN"], written["SKIPPED"], column(read["OUTPUT"], "name")) == (1, 4, ["TEST"])
    assert [(row["item"], row["location"]) for row in written.report] == [
        (name, f"feature {number}") for number, name in enumerate(bad, 1)
    ]
    written, _ = through(
        "waypoints", points({"ident": "A", "wkt": None}, {"ident": "B", "wkt": "POINT(0 95)"}, {"ident": "C"}), tmp_path
    )
    assert written.said("error", "A |", "no geometry")
    assert written.said("error", "B |", "latitude 95")


def test_a_layer_without_a_crs(tmp_path):
    written, shape, _ = exported(tmp_path, SQUARE, crs="")
    assert ground_between(shape, SQUARE) == 0
    assert written.said("warning", "WGS 84")
    for kind, source in (
        ("airspace", airspaces({"wkt": box(4e5, 5e6, 5e5, 6e6)}, crs="")),
        ("waypoints", points({"wkt": "POINT(4e5 5e6)"}, crs="")),
    ):
        with pytest.raises(QgsProcessingException, match="Assign its CRS"):
            through(kind, source, tmp_path)
