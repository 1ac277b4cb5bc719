"""The jobs and their baselines. Each takes the data's folder, prepares, and gives the function that is timed."""

import subprocess
from functools import partial

from qgis.core import QgsFeatureRequest, QgsVectorLayer

import processing

import headless
from data import save_geopackage
from enigma_efis.enigma_provider.chart import styles
from enigma_efis.enigma_provider.layers import schemas

AIRPORT_LAYERS = ("airports", "runways", "frequencies")
WORLD, REGION = (-180, -65, 180, 75), (6, 46, 10, 48.5)


def in_memory(source):
    layer = QgsVectorLayer(str(source))
    return layer.materialize(QgsFeatureRequest())


def copy(names, folder):
    return lambda: [in_memory(folder / f"{name}.gpkg") for name in names]


def save(names, folder):
    layers = copy(names, folder)()
    return lambda: [save_geopackage(layer, folder / f"saved-{name}.gpkg") for name, layer in zip(names, layers)]


def gpsbabel(folder):
    def job():
        command = [
            "gpsbabel",
            "-r",
            "-i",
            "enigma",
            "-f",
            folder / "points.EWD",
            "-o",
            "gpx",
            "-F",
            folder / "points.gpx",
        ]
        subprocess.run(command, check=True)
        return in_memory(f"{folder}/points.gpx|layername=route_points")

    return job


def read(kind, name, folder, **more):
    return partial(processing.run, f"enigma:import{kind}", {"INPUT": str(folder / name), "OUTPUT": "memory:", **more})


def write(kind, names, folder):
    layers = dict(zip(("INPUT", "RUNWAYS", "FREQUENCIES"), copy(names, folder)()))
    return partial(processing.run, f"enigma:export{kind}", {**layers, "OUTPUT": str(folder / "written.bin")})


def draw(name, provider, extent, folder):
    layer = QgsVectorLayer(str(folder / name), "", provider)
    styles.apply(layer, schemas.AIRSPACES)
    return partial(headless.draw, [layer], extent, (1600, 1000))


JOBS = {
    "copy airspace": partial(copy, ["airspaces"]),
    "copy waypoints": partial(copy, ["waypoints"]),
    "copy airports": partial(copy, AIRPORT_LAYERS),
    "save airspace": partial(save, ["airspaces"]),
    "save waypoints": partial(save, ["waypoints"]),
    "save airports": partial(save, AIRPORT_LAYERS),
    "GPSBabel and GPX": gpsbabel,
    "draw GeoPackage, world": partial(draw, "airspaces.gpkg", "ogr", WORLD),
    "draw GeoPackage, region": partial(draw, "airspaces.gpkg", "ogr", REGION),
    "import linear airspace": partial(read, "airspace", "linear.EVD"),
    "import tiled airspace": partial(read, "airspace", "tiled.EVD"),
    "import an extent": partial(read, "airspace", "tiled.EVD", EXTENT="7,9,46,48 [EPSG:4326]"),
    "import waypoints": partial(read, "waypoints", "points.EWD"),
    "import airports": partial(read, "airports", "fields.EWD", RUNWAYS="memory:", FREQUENCIES="memory:"),
    "export tiled airspace": partial(write, "airspace", ["airspaces"]),
    "export waypoints": partial(write, "waypoints", ["waypoints"]),
    "export airports": partial(write, "airports", AIRPORT_LAYERS),
    "draw airspace, world": partial(draw, "tiled.EVD", "enigma", WORLD),
    "draw airspace, region": partial(draw, "tiled.EVD", "enigma", REGION),
}
