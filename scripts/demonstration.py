"""Converts data to Enigma files and back through `qgis_process`, and draws the result."""

import argparse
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

    def openair(self, path):
        return self.run("importopenair", INPUT=path, OUTPUT=self.profile.folder / "openair.gpkg")["OUTPUT"]

    def read_back(self, algorithm, path, **more):
        tables = LAYERS[algorithm]
        sinks = {name: f"ogr:dbname='{self.geopackage}' table=\"{table}\" (geom)" for name, table in tables.items()}
        self.run(algorithm, INPUT=path, **sinks, **more)
        self.layers += tables.values()

    def sample_card(self):
        print("The sample is fictional. Do not navigate with it.")
        card = self.folder / "card"
        tables = {name.upper(): SAMPLE / f"{name}.csv" for name in ("airports", "runways", "frequencies", "waypoints")}
        self.run("exportcard", AIRSPACE=self.openair(SAMPLE / "airspace.txt"), **tables, OUTPUT=card)
        self.run("exportroute", INPUT=SAMPLE / "route.csv", OUTPUT=card / "FICTION.ERT")
        return card

    def sample(self):
        card = self.sample_card()
        self.run("check", INPUT=card)
        self.read_back("importroute", card / "FICTION.ERT")
        self.read_back("importairports", card / "AIRPORTS.EWD", WAYPOINTS=card / "WAYPOINT.EWD")
        self.read_back("importwaypoints", card / "WAYPOINT.EWD")
        self.read_back("importairspace", card / "AIRSPACE.EVD")

    def own_file(self, path):
        from enigma_efis.enigma_provider.formats import kinds

        found = kinds.identify(path)
        if found.kind is not None:
            self.read_back(found.kind.algorithm, path, REPORT=self.folder / "report.csv")
            return
        kind, source = ("airspace", self.openair(path)) if "OpenAir" in found.description else _export_for(path, found)
        target = self.folder / kinds.CARD_NAMES.get(kinds.Kind[kind.upper()], "ROUTE.ERT")
        if target.exists() and target.samefile(path):
            raise ProcessError(f"{path} would be replaced by its own result. Choose another folder with --output.")
        self.run(f"export{kind}", INPUT=source, OUTPUT=target, REPORT=self.folder / "report.csv")
        self.read_back(f"import{kind}", target)

    def finish(self):
        from qgis.core import QgsRectangle, QgsVectorLayer

        from enigma_efis.enigma_provider.chart import styles
        from enigma_efis.enigma_provider.layers.import_enigma import LAYERS as SCHEMAS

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


def _export_for(path, identity):
    from qgis.core import QgsVectorLayer

    from enigma_efis.enigma_provider.gui.export_action import export_for

    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        return "waypoints", path
    layer = QgsVectorLayer(f"{path}|layername=waypoints" if path.suffix.lower() == ".gpx" else str(path))
    if not layer.isValid():
        raise ProcessError(f"{path.name} is {identity.description}, and QGIS cannot open it as a layer either.")
    return export_for(layer)[0].removeprefix("enigma:export"), layer.source()


def main():
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="an Enigma file, OpenAir text, or a file that QGIS opens")
    parser.add_argument("--output", type=Path, default=headless.ROOT / "demo-output", help="the folder for the results")
    arguments = parser.parse_args()
    headless.start()
    from enigma_efis.enigma_provider.support import files
    from enigma_efis.enigma_provider.support.errors import EnigmaError

    with tempfile.TemporaryDirectory() as temporary:
        demonstration = Demonstration(Profile(temporary).install_zip(), arguments.output.resolve())
        try:
            files.make_folder(demonstration.folder)
            demonstration.own_file(arguments.file.resolve()) if arguments.file else demonstration.sample()
            demonstration.finish()
        except (ProcessError, EnigmaError) as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
