"""The small world in QGIS: its card is made by the algorithms, and read and edited as layers."""

from qgis.core import QgsGeometry

from helpers import world
from helpers.running import feature_for, opened, rows, run
from helpers.world import key_field


class World(world.World):
    def run(self, name, **parameters):
        return run(name, **parameters)

    def update(self, **parameters):
        self.write_sources()
        return run("makecard", OUTPUT=self.card, CHANGES="memory:", **parameters)

    def versions(self):
        listed = rows(run("restorecard", CARD=self.card, VERSIONS="memory:")["VERSIONS"])
        return {row["version"]: row["action"] for row in listed}

    def restore(self, number):
        return run("restorecard", CARD=self.card, VERSION=number)

    def rows(self, layer, key=None):
        found = rows(opened(self.path(layer), layer))
        return [row for row in found if key in (None, row[key_field(layer)])]

    def _saved(self, layer, key, change):
        target = opened(self.path(layer), layer)
        target.startEditing()
        found = [feature for feature in target.getFeatures() if feature[key_field(layer)] == key]
        assert found or key is None
        change(target, found)
        assert target.commitChanges(), target.commitErrors()

    def edit(self, layer, key, wkt=None, **values):
        def change(target, found):
            for name, value in values.items():
                assert target.changeAttributeValue(found[0].id(), target.fields().lookupField(name), value)
            if wkt:
                assert target.changeGeometry(found[0].id(), QgsGeometry.fromWkt(wkt))

        self._saved(layer, key, change)

    def delete(self, layer, key):
        self._saved(layer, key, lambda target, found: target.deleteFeature(found[0].id()))

    def add(self, layer, **values):
        self._saved(layer, None, lambda target, _: target.addFeature(feature_for(target, values)))
