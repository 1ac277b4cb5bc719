"""Seeded property tests: file to layers to file gives the same bytes, and no point moves more than half a unit."""

import math
import random

import pytest
from qgis.core import QgsVectorLayer

from enigma_efis.enigma_provider.values.codes import AIRPORT_TYPES, AIRSPACE_CODES, WAYPOINT_CODES
from helpers.running import airspaces, column, coordinates, layer, load, points, run, shapes, through

HALF_A_UNIT = 0.5 / 180000 + 1e-12
SEEDS = range(6)


def text(rng, longest):
    return rng.choice([None, "NULL", "".join(rng.choices("AbC xyz-09'\"<=,;/üßŁ°", k=rng.randint(1, longest)))])


def loop(rng, x, y, radius, tidy=True):
    count = rng.randint(4, 14)
    angles = [2 * math.pi * (step + rng.random() * 0.8) / count for step in range(count)]
    if not tidy:
        rng.shuffle(angles)
    corners = [
        (x + radius * rng.uniform(0.6, 1) * math.cos(angle), y + radius * rng.uniform(0.6, 1) * math.sin(angle))
        for angle in angles
    ]
    return f"({', '.join(f'{east!r} {north!r}' for east, north in (*corners, corners[0]))})"


def outline(rng):
    """Plain, scribbled, with holes or in several parts; large or a few units wide; often at the date line."""
    x, y, radius = (
        rng.choice([179.9, -180, rng.uniform(-170, 170)]),
        rng.uniform(-70, 70),
        rng.choice([1e-4, 0.01, 1, 8]),
    )

    def part():
        holes = [
            loop(rng, x + rng.uniform(-radius, radius) / 2, y + rng.uniform(-radius, radius) / 2, radius / 5)
            for _ in range(rng.choice([0, 0, 1, 6]))
        ]
        return (
            f"({', '.join([loop(rng, x + rng.uniform(-radius, radius) / 3, y, radius, rng.random() < 0.7), *holes])})"
        )

    return f"MULTIPOLYGON({', '.join(part() for _ in range(rng.choice([1, 1, 3])))})"


def random_airspace(rng):
    def limit():
        return rng.choice(
            [
                "SFC",
                "GND",
                "UNL",
                "NOTAM",
                None,
                f"FL{rng.randint(0, 660)}",
                f"{rng.randint(-1500, 30000)} {rng.choice(['ft', 'm'])} {rng.choice(['AGL', 'AMSL'])}",
            ]
        )

    return {
        **{name: text(rng, 300) for name in ("name", "icao", "comm_name", "exception", "times", "weather")},
        "type": rng.choice([*AIRSPACE_CODES, "TMZ", "77", None]),
        "class": rng.choice([*"ABCDEFG", "C/D", "R", None]),
        "lower": limit(),
        "upper": limit(),
        "level": rng.choice([*"BLH", None]),
        "wkt": outline(rng),
        **{name: rng.choice([None, rng.randint(118_000, 136_990) / 1000, 45.5]) for name in ("freq1_mhz", "freq2_mhz")},
    }


def random_point(rng, types):
    return {
        "ident": text(rng, 9),
        "name": text(rng, 40),
        "type": rng.choice(types),
        "elev_ft": rng.choice([None, 0, -1000, rng.randint(-1400, 16000)]),
        "freq_khz": rng.choice([None, 385, 113_200, 999_999]),
        "wkt": f"POINT({rng.choice([180, -180, rng.uniform(-180, 180)])!r} {rng.choice([90, rng.uniform(-90, 90)])!r})",
    }


def reimported(kind, path, via_geopackage):
    if not via_geopackage:
        return load(kind, path)
    names = ("OUTPUT", "RUNWAYS", "FREQUENCIES", "SECTIONS") if kind == "airports" else ("OUTPUT",)
    found = load(kind, path, **{name: path.with_name(f"{name}.gpkg") for name in names})
    return {name: QgsVectorLayer(found[name]) for name in names}


@pytest.mark.parametrize("via_geopackage", [False, True])
@pytest.mark.parametrize("tiled", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_airspace_bytes(tmp_path, seed, tiled, via_geopackage):
    rng = random.Random(seed * 4 + tiled * 2 + via_geopackage)
    features = [random_airspace(rng) for _ in range(40)]
    first, second = tmp_path / "1.EVD", tmp_path / "2.EVD"
    assert run("exportairspace", INPUT=airspaces(*features, features[0]), TILED=tiled, OUTPUT=first)["WRITTEN"] == 41
    found = reimported("airspace", first, via_geopackage)["OUTPUT"]
    assert all(shape.isGeosValid() for shape in shapes(found))
    run("exportairspace", INPUT=found, TILED=tiled, OUTPUT=second)
    assert first.read_bytes() == second.read_bytes()
    assert run("check", INPUT=first)["ERRORS"] == 0


@pytest.mark.parametrize("via_geopackage", [False, True])
@pytest.mark.parametrize(("kind", "extension"), [("waypoints", "EWD"), ("route", "ERT"), ("route", "RTE")])
@pytest.mark.parametrize("seed", SEEDS)
def test_waypoint_bytes_and_positions(tmp_path, seed, kind, extension, via_geopackage):
    rng = random.Random(seed)
    given = [random_point(rng, [*WAYPOINT_CODES, "200", None]) for _ in range(120)]
    source = points(*({**point, "elev_ft": 4500} if point["type"] == "ALTITUDE CHANGE" else point for point in given))
    first, second = tmp_path / f"1.{extension}", tmp_path / f"2.{extension}"
    assert run(f"export{kind}", INPUT=source, OUTPUT=first)["WRITTEN"] == 120
    found = reimported(kind, first, via_geopackage)["OUTPUT"]
    for before, after in zip(shapes(source), shapes(found)):
        assert coordinates(after)[0] == pytest.approx(coordinates(before)[0], abs=HALF_A_UNIT, rel=0)
    run(f"export{kind}", INPUT=found, OUTPUT=second)
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("via_geopackage", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_airport_bytes(tmp_path, seed, via_geopackage):
    rng = random.Random(seed)
    idents = [f"A{number}" for number in range(30)]
    fields = points(*({**random_point(rng, [*AIRPORT_TYPES.values(), "12"]), "ident": ident} for ident in idents))

    def parts(geometry_type, values):
        return layer(geometry_type, [{"airport": rng.choice(idents), **values()} for _ in range(60)])

    def runway():
        x, y = rng.uniform(-179, 179), rng.uniform(-80, 80)
        return {
            "runway": rng.choice(["9/27", "36L", "18C/36C", "H7", "NE/SW", "12W", "code 16385"]),
            "surface": text(rng, 12),
            **{
                name: rng.choice([None, rng.randint(0, 70_000)])
                for name in ("length_ft", "width_ft", "elev1_ft", "elev2_ft")
            },
            "bearing": rng.choice([None, rng.randint(0, 360)]),
            "ils_data": rng.choice([None, None, rng.randbytes(16).hex()]),
            "wkt": rng.choice(
                [None, f"LINESTRING({x} {y}, {x + rng.uniform(-0.2, 0.2)} {y + rng.uniform(-0.01, 0.01)})"]
            ),
        }

    def section():
        if kind := rng.choice([0, rng.randint(1, 7)]):
            return {"type": kind, "data": rng.randbytes(rng.randint(1, 50))}
        return {"type": 0, "text": "\n".join(text(rng, 120) or "" for _ in range(rng.randint(1, 4)))}

    first, second = tmp_path / "1.EWD", tmp_path / "2.EWD"
    tables = {
        "RUNWAYS": parts("LineString", runway),
        "FREQUENCIES": parts(
            "None", lambda: {"type": text(rng, 6), "freq_mhz": rng.uniform(20, 400), "remark": text(rng, 70)}
        ),
        "SECTIONS": parts("None", section),
    }
    assert run("exportairports", INPUT=fields, **tables, OUTPUT=first)["WRITTEN"] == 30
    found = reimported("airports", first, via_geopackage)
    assert [found[name].featureCount() for name in tables] == [60] * 3
    given = dict(zip(idents, shapes(fields)))
    for ident, shape in zip(column(found["OUTPUT"], "ident"), shapes(found["OUTPUT"])):
        assert coordinates(shape)[0] == pytest.approx(coordinates(given[ident])[0], abs=HALF_A_UNIT, rel=0)
    run("exportairports", INPUT=found["OUTPUT"], **{name: found[name] for name in tables}, OUTPUT=second)
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("seed", SEEDS)
def test_no_vertex_moves_more_than_half_a_unit(tmp_path, seed):
    rng = random.Random(seed)
    source = airspaces(
        *({"wkt": f"POLYGON({loop(rng, rng.uniform(-170, 170), rng.uniform(-80, 80), 2)})"} for _ in range(50))
    )
    found = through("airspace", source, tmp_path, TILED=False)[1]["OUTPUT"]
    pairs = [(before, after) for before, after in zip(shapes(source), shapes(found)) if before.isGeosValid()]
    assert len(pairs) > 40
    for before, after in pairs:
        assert sum(coordinates(after), ()) == pytest.approx(sum(coordinates(before), ()), abs=HALF_A_UNIT, rel=0)
