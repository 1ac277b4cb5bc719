"""Generates the benchmark's data: world-wide, seeded, as a GeoPackage and as Enigma files."""

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsVectorFileWriter, QgsVectorLayer

import processing

from enigma_efis.enigma_provider.geometry import geodesy, wkb
from enigma_efis.enigma_provider.geometry.rings import Rings
from enigma_efis.enigma_provider.layers import schemas
from enigma_efis.enigma_provider.layers.layer_data import LayerData
from enigma_efis.enigma_provider.support.progress import Progress

WAYPOINTS, AIRSPACES, AIRPORTS, VERTICES = 300_000, 30_000, 70_000, 80


def _places(chance, count):
    return np.column_stack([chance.uniform(-178, 178, count), chance.uniform(-60, 72, count)])


def _waypoints(chance, count):
    kinds = [("AIRFIELD", "VOR", "NDB", "INTERSECTION", "WAYPOINT")[number % 5] for number in range(count)]
    figures = chance.integers(0, 9000, count).tolist()
    rows = [
        (
            np.base_repr(number, 36),
            f"Waypoint number {number}",
            kind,
            figure if kind in ("AIRFIELD", "WAYPOINT") else None,
            {"VOR": 108_000 + figure % 200 * 50, "NDB": 200 + figure % 300}.get(kind),
        )
        for number, (kind, figure) in enumerate(zip(kinds, figures))
    ]
    return LayerData.of_rows(schemas.WAYPOINTS, rows, wkb.points(_places(chance, count)))


def _outline(chance, number, centre):
    """Ragged circles, with the hard cases about as often as real data has them. `docs/benchmark.md` has the shares."""
    radius = chance.uniform(0.05, 0.6)
    angles = np.linspace(0, 2 * np.pi, VERTICES, endpoint=False)
    radii = radius * chance.uniform(0.93, 1, VERTICES)
    if number % 4 == 1:
        half = np.linspace(0, 5, VERTICES // 2)
        angles, radii = np.concatenate([half, half[::-1]]), radii * np.repeat([1, 0.6], VERTICES // 2)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * radii[:, None]
    if number % 250 == 2:
        ring[[3, 6]] = ring[[6, 3]]
    ring = np.vstack([ring, ring[:1]])
    if number % 2000 == 3:
        return [[centre + ring, centre + ring[::-4] / 3]]
    return [[centre + ring], [centre + ring[::4] / 4 + (0, 0.9)]] if number % 300 == 4 else [[centre + ring]]


def _airspaces(chance, count):
    outlines = {number: _outline(chance, number, centre) for number, centre in enumerate(_places(chance, count))}
    rows = []
    for number in range(count):
        kind, letter = (("CTR", "D"), ("TMA", "C"), ("DANGER", None), ("RESTRICTED", None))[number % 4]
        lower, upper = number % 9 * 500, 65 + number % 14 * 10
        limits = f"{lower} ft AMSL", f"FL{upper}", lower, upper * 100
        radio = 118 + number % 700 / 40, None, f"STATION {number}"
        rows.append((f"AIRSPACE {number}", f"X{number}", kind, letter, *limits, *radio, None, "B", "H24", None))
    return LayerData.of_rows(schemas.AIRSPACES, rows, wkb.multi_polygons(Rings.of(outlines), count))


def _airports(chance, count):
    """Each has one runway, with thresholds, and one frequency."""
    places, idents = _places(chance, count), [np.base_repr(number, 36) for number in range(count)]
    feet, numbers = chance.integers(0, 6000, count).tolist(), chance.integers(1, 19, count)
    ends = np.stack([places, geodesy.travel(places, numbers * 10, 1000)], axis=1)
    runways = [
        (ident, f"{number:02}/{number + 18}", 3281, 100, "ASPHALT", number * 10, height, height + 5, None)
        for ident, number, height in zip(idents, numbers.tolist(), feet)
    ]
    airports = [(ident, None, "AIRFIELD", height) for ident, height in zip(idents, feet)]
    frequencies = [(ident, "TWR", 118 + height % 700 / 40, f"Tower {ident}") for ident, height in zip(idents, feet)]
    return [
        LayerData.of_rows(schemas.AIRPORTS, airports, wkb.points(places)),
        LayerData.of_rows(schemas.RUNWAYS, runways, wkb.two_point_lines(ends)),
        LayerData.of_rows(schemas.FREQUENCIES, frequencies),
    ]


def save_geopackage(layer, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    error, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), QgsCoordinateTransformContext(), options
    )
    if error:
        raise OSError(message)


def generate(folder, share):
    chance = np.random.default_rng(1)
    layers = {}
    for data in (
        _waypoints(chance, round(WAYPOINTS * share)),
        _airspaces(chance, round(AIRSPACES * share)),
        *_airports(chance, round(AIRPORTS * share)),
    ):
        layer = layers[data.schema.name] = QgsVectorLayer(f"{data.schema.geometry}?crs=EPSG:4326", "", "memory")
        layer.dataProvider().addAttributes(list(data.schema.qgis_fields()))
        layer.updateFields()
        data.fill(layer.dataProvider(), Progress())
        save_geopackage(layer, folder / f"{data.schema.name}.gpkg")
    for algorithm, name, parameters in (
        ("airspace", "tiled.EVD", {"INPUT": layers["airspaces"]}),
        ("airspace", "linear.EVD", {"INPUT": layers["airspaces"], "TILED": False}),
        ("waypoints", "points.EWD", {"INPUT": layers["waypoints"]}),
        (
            "airports",
            "fields.EWD",
            {"INPUT": layers["airports"], "RUNWAYS": layers["runways"], "FREQUENCIES": layers["frequencies"]},
        ),
    ):
        processing.run(f"enigma:export{algorithm}", {**parameters, "STRICT": True, "OUTPUT": str(folder / name)})
