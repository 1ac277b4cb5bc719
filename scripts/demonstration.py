"""Makes a card through `qgis_process`, updates it, reads it back, and draws the result."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import headless
from profiles import SAMPLE, ProcessError, Profile

# For each import: its outputs, and the layer that each becomes.
LAYERS = {
    "importroute": {"OUTPUT": "route", "LEGS": "legs"},
    "importairports": {
        "OUTPUT": "airports",
        "RUNWAYS": "runways",
        "FREQUENCIES": "frequencies",
        "SECTIONS": "sections",
    },
    "importwaypoints": {"OUTPUT": "waypoints"},
    "importairspace": {"OUTPUT": "airspaces"},
}
NEW_AREA = "\nAC R\nAN R-4 RUMOUR\nAL GND\nAH 4500 ft AMSL\nV X=34:58:00 S 020:50:00 W\nDC 5\n"


class Demonstration:
    def __init__(self, profile, folder):
        self.profile, self.folder = profile, folder
        self.geopackage = profile.folder / "result.gpkg"  # Copied out once it is whole.
        self.layers = []

    def run(self, algorithm, **parameters):
        print(f"qgis_process run enigma:{algorithm}", flush=True)
        results, log = self.profile.process(algorithm, **parameters)
        for line in log:
            print(f"    {line}")
        return results

    def read_back(self, algorithm, path, **more):
        tables = LAYERS[algorithm]
        sinks = {name: f"ogr:dbname='{self.geopackage}' table=\"{table}\" (geom)" for name, table in tables.items()}
        self.run(algorithm, INPUT=path, **sinks, **more)
        self.layers += tables.values()

    def sample_card(self):
        """From copies of the sample's files, which `next_edition` can change."""
        print("The sample is fictional. Do not navigate with it.")
        card, sources = self.folder / "card", self.folder / "sources"
        is_new = not (card / "ENIGMA/RECIPE.JSN").exists()
        shutil.copytree(SAMPLE, sources, ignore=shutil.ignore_patterns("*.md", "route.csv"), dirs_exist_ok=True)
        self.run("makecard", SOURCES=sorted(sources.iterdir()), OUTPUT=card)
        self.run("exportroute", INPUT=SAMPLE / "route.csv", OUTPUT=card / "FICTION.ERT")
        if is_new:
            self.run("addairfield", CARD=card, IDENT="FARM", NAME="My farm", POSITION="3447S01950W", ELEVATION="120 m")
        return card

    def next_edition(self):
        path = self.folder / "sources/airspace.txt"
        path.write_text(path.read_text().replace("AH FL95", "AH FL145") + NEW_AREA)

    def read_card_back(self, card):
        self.run("check", INPUT=card)
        for algorithm, name in (
            ("airports", "AIRPORTS.EWD"),
            ("waypoints", "WAYPOINT.EWD"),
            ("airspace", "AIRSPACE.EVD"),
        ):
            if (card / name).exists():
                names = {"WAYPOINTS": card / "WAYPOINT.EWD"} if algorithm == "airports" else {}
                self.read_back(f"import{algorithm}", card / name, **names)

    def sample(self):
        card = self.sample_card()
        self.next_edition()
        self.run("makecard", OUTPUT=card, SUMMARY=self.folder / "summary.html")
        self.read_back("importroute", card / "FICTION.ERT")
        self.read_card_back(card)

    def own_files(self, paths):
        from enigma_efis.enigma_provider.card.altitude_offset import offset_for
        from enigma_efis.enigma_provider.formats.enigma import kinds
        from enigma_efis.enigma_provider.layers.qgis_opener import QgisOpener
        from enigma_efis.enigma_provider.model import Holds
        from enigma_efis.enigma_provider.support.report import Report

        card, report = self.folder / "own-card", self.folder / "report.csv"
        if len(paths) == 1 and paths[0].is_file() and (kind := kinds.identify(paths[0]).kind):
            self.read_back(kind.algorithm, paths[0], REPORT=report)
            return
        with QgisOpener(Report(), offset_for) as opener:
            held = {path: {part.holds for file in opener.open(path) for part in file.parts} for path in paths}
        routes = [
            path for path in paths if held[path] and held[path] <= {Holds.ROUTE, Holds.LEGS, Holds.LINES, Holds.TRACK}
        ]
        for number, path in enumerate(routes, 1):
            target = self.folder / ("ROUTE.ERT" if number == 1 else f"ROUTE{number}.ERT")
            self.run(
                "exportroute",
                INPUT=path,
                OUTPUT=target,
                REPORT=report if paths == [path] else target.with_suffix(".csv"),
            )
        if routes:
            self.read_back("importroute", self.folder / "ROUTE.ERT")
        if sources := [path for path in paths if path not in routes]:
            self.run("makecard", SOURCES=sources, OUTPUT=card, REPORT=report, SUMMARY=self.folder / "summary.html")
            self.run("makecard", OUTPUT=card)
            self.read_card_back(card)
            for path in card.glob("*.E[VW]D") if len(paths) == 1 else ():
                shutil.copy(path, self.folder)  # Where callers that give one file expect it.

    def finish(self):
        from qgis.core import QgsRectangle, QgsVectorLayer

        from enigma_efis.enigma_provider.chart import styles
        from enigma_efis.enigma_provider.layers.imports.enigma_layers import LAYERS as SCHEMAS

        (self.folder / self.geopackage.name).write_bytes(self.geopackage.read_bytes())
        schemas = {schema.name: schema for group in SCHEMAS.values() for schema in group}
        drawn, extent = [], QgsRectangle()
        for name in self.layers:
            layer = QgsVectorLayer(f"{self.geopackage}|layername={name}", name)
            is_repeated = name == "airports" and "waypoints" in self.layers
            if layer.isSpatial() and not is_repeated and layer.featureCount():
                styles.apply(layer, schemas[name])
                extent = QgsRectangle(layer.extent()) if not drawn else extent
                extent.combineExtentWith(layer.extent())
                drawn.append(layer)
        extent.grow(max(extent.width(), extent.height(), 0.2) / 25)
        box = extent.xMinimum(), max(extent.yMinimum(), -85), extent.xMaximum(), min(extent.yMaximum(), 85)
        if not headless.draw(drawn, (max(box[0], -180), box[1], min(box[2], 180), box[3]), (1400, 900)).save(
            str(self.folder / "map.png")
        ):
            raise ProcessError(f"{self.folder / 'map.png'} cannot be written.")
        print(f"\nWritten into {self.folder}: {', '.join(sorted(path.name for path in self.folder.iterdir()))}")


def main():
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("files", metavar="FILE", nargs="*", type=Path, help="sources or routes, or one Enigma file")
    parser.add_argument("--output", type=Path, default=headless.ROOT / "demo-output", help="the folder for the results")
    arguments = parser.parse_args()
    headless.start()
    from enigma_efis.enigma_provider.support import files
    from enigma_efis.enigma_provider.support.errors import EnigmaError

    with tempfile.TemporaryDirectory() as temporary:
        demonstration = Demonstration(Profile(temporary).install_zip(), arguments.output.resolve())
        try:
            files.make_folder(demonstration.folder)
            paths = [path.resolve() for path in arguments.files]
            demonstration.own_files(paths) if paths else demonstration.sample()
            demonstration.finish()
        except (ProcessError, EnigmaError) as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
