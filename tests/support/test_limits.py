"""Past a limit there is a quick refusal that names it. The inputs are of the real size."""

import gzip
import math
import random

import pytest
from qgis.core import QgsProcessingException

from helpers import layout
from helpers.layout import SEPARATOR, i32, patched, saved, waypoint
from helpers.running import airspaces, column, load, run, through

CIRCLE = "AC R\nAN {}\nAL GND\nAH FL95\nV X=47:00:00N 008:00:00E\nDC {}\n"


def grown(path, size):
    with path.open("r+b") as file:
        file.truncate(size)
    return path


@pytest.mark.parametrize(
    ("kind", "start", "size", "limit"),
    [
        ("waypoints", waypoint() * 1024, 1024**3 + 1, "limit of 1,024 MB"),
        ("waypoints", waypoint() * 1024, 48 * 5_000_001, "limit of 5,000,000"),
        ("airspace", layout.linear(layout.airspace()), 1024**3 + 1, "limit of 1,024 MB"),
        ("openair", CIRCLE * 1024, 256 * 1024**2 + 1, "limit of 256 MB"),
    ],
    ids=["waypoint bytes", "waypoint count", "airspace bytes", "text bytes"],
)
def test_a_file_that_is_too_large(tmp_path, kind, start, size, limit):
    with pytest.raises(QgsProcessingException, match=f"BIG.EWD.*{limit}"):
        load(kind, grown(saved(tmp_path, "BIG.EWD", start), size))


def test_gzips_output_is_limited(tmp_path):
    saved(tmp_path, "default.fix.gz", gzip.compress(b" " * 1024**2) * 10_000)
    with pytest.raises(QgsProcessingException, match="once unpacked, is larger than the limit of 256 MB"):
        run("importflightgear", INPUT=tmp_path, FIXES="memory:")


def test_a_count_is_checked_against_the_files_length(tmp_path):
    data = layout.linear(layout.airspace(b"HUGE"), layout.airspace(b"FINE"))
    result = load("airspace", saved(tmp_path, "A.EVD", patched(data, 44 + 13, i32(2**31 - 1))))
    assert column(result["OUTPUT"], "name") == ["FINE"]
    assert result.said("error", "HUGE", "2,147,483,647 points")


def test_airspaces_that_share_their_points_cannot_multiply_the_work(tmp_path):
    count, head = 20_000, layout.linear(layout.airspace(b""))[:52]
    records = [patched(head, 20, i32(52 * (number + 1) % (52 * count), 52 * count)) for number in range(count)]
    path = saved(tmp_path, "A.EVD", b"".join(records) + i32(100_000) + i32(0, 0, 1, 1) * 50_000)
    with pytest.raises(QgsProcessingException, match="share bytes"):
        load("airspace", path)


def test_airports_that_share_their_record_cannot_multiply_the_work(tmp_path):
    full = layout.airport(frequencies=[layout.frequency()] * 255)
    one, count = layout.airports(full), 50_000
    start = i32(4 + 20 * count)
    path = saved(tmp_path, "A.EWD", start + patched(one[4:24], 8, start) * count + one[24:])
    with pytest.raises(QgsProcessingException, match="share bytes"):
        load("airports", path)


def test_a_scribble_costs_itself_alone(tmp_path):
    chance = random.Random(1)
    scribble = [*layout.ring(*((8 + chance.random(), 47 + chance.random()) for _ in range(50_000))), SEPARATOR]
    data = layout.linear(layout.airspace(b"SCRIBBLE", points=scribble), layout.airspace(b"FINE"))
    result = load("airspace", saved(tmp_path, "A.EVD", data))
    assert column(result["OUTPUT"], "name") == ["FINE"]
    assert result.said("error", "SCRIBBLE", "limit of 10,000")


def test_too_many_holes(tmp_path):
    corners = [(8.001 + number % 50 / 100, 47.001 + number // 50 / 100) for number in range(2001)]
    holes = ",".join(f"({x} {y}, {x + 0.005} {y}, {x} {y + 0.005}, {x} {y})" for x, y in corners)
    sieve = {"name": "SIEVE", "wkt": f"POLYGON((8 47, 9 47, 9 48, 8 48, 8 47), {holes})"}
    assert through("airspace", airspaces(sieve, {}), tmp_path)[0].said("error", "SIEVE", "limit of 2,000")


@pytest.mark.parametrize(("radius", "limit"), [(2000, "limit of 100,000"), (5001, "limit of 5,000 nautical")])
def test_a_circle_that_is_too_large(tmp_path, radius, limit):
    path = saved(tmp_path, "a.txt", CIRCLE.format("VAST", radius) + CIRCLE.format("FINE", 0.1))
    result = load("openair", path, TOLERANCE=0.001)
    assert column(result["OUTPUT"], "name") == ["FINE"]
    assert result.said("error", "VAST", limit)


def test_the_points_made_for_one_airspace_are_limited(tmp_path):
    # A whole turn of 500 NM takes about pi * sqrt(r / 2t) points.
    turns = math.ceil(2_000_000 / (math.pi * math.sqrt(500 * 1852 / 2 / 0.001)))
    spiral = CIRCLE.format("SPIRAL", 1).replace("DC 1\n", "DA 500,0,360\n" * turns)
    assert load("openair", saved(tmp_path, "a.txt", spiral), TOLERANCE=0.004).said("error", "limit of 2,000,000")


def test_the_points_made_for_one_file_are_limited(tmp_path):
    with pytest.raises(QgsProcessingException, match="limit of 50,000,000"):
        load("openair", saved(tmp_path, "a.txt", CIRCLE.format("WIDE", 500) * 1000), TOLERANCE=0.004)


def test_rings_that_cross_each_other_are_limited_too(tmp_path):
    def strip(at):
        return [(0, at), (90_000, at), (90_000, at + 4), (0, at + 4), (0, at)]

    strips = [strip(at) for at in range(0, 90_000, 45)]
    mesh = [point for ring in strips for point in (*ring, SEPARATOR, *(xy[::-1] for xy in ring), SEPARATOR)]
    result = load("airspace", saved(tmp_path, "A.EVD", layout.linear(layout.airspace(b"MESH", points=mesh))))
    assert result.said("error", "MESH", "limit of 10,000")


def test_the_records_in_all_tiles_are_limited(tmp_path):
    world = layout.airspace(
        points=[*layout.ring((-179, -89), (0, -89), (179, -89), (0, 89), (-179, -89)), SEPARATOR] * 4000
    )
    assert run("check", INPUT=saved(tmp_path, "A.EVD", layout.linear(world, world))).said("error", "limit of 5,000,000")


@pytest.mark.parametrize(
    ("points", "limit"),
    [
        (layout.square() * 5001, "limit of 5,000"),
        ([*layout.ring(*((step * 100 % 360 - 180, step / 10) for step in range(50))), SEPARATOR], "limit of 10 times"),
    ],
    ids=["rings", "turns"],
)
def test_an_outline_past_a_limit(tmp_path, points, limit):
    data = layout.linear(layout.airspace(points=points, box=(900_000, 100, 0, -100)))
    assert load("airspace", saved(tmp_path, "A.EVD", data)).said("error", limit)
