"""Runs the algorithms by their ids, as users do."""

from qgis.core import NULL, QgsFeature, QgsGeometry, QgsProcessingFeedback, QgsVectorLayer
from qgis.PyQt.QtCore import QByteArray

import processing

from enigma_efis.enigma_provider.layers import schemas

SQUARE = "POLYGON((8 47, 9 47, 9 48, 8 48, 8 47))"
FURTHER_OUTPUTS = {"airports": ("RUNWAYS", "FREQUENCIES", "SECTIONS"), "route": ("LEGS",)}
_TYPES = {str: schemas.TEXT, int: schemas.LARGE, float: schemas.REAL, bytes: schemas.BINARY}


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = []

    def pushInfo(self, text):
        self.lines.append(text)

    pushWarning = pushInfo

    def reportError(self, text, fatal=False):
        self.lines.append(text)


class Result(dict):
    log = ""

    @property
    def report(self):
        return rows(self["REPORT"])

    def messages(self, severity):
        return [
            f"{row['item']} | {row['location']} | {row['message']}"
            for row in self.report
            if row["severity"] == severity
        ]

    def said(self, severity, *words):
        return any(all(word in message for word in words) for message in self.messages(severity))


def with_paths_as_text(parameters):
    return {key: str(value) if hasattr(value, "is_file") else value for key, value in parameters.items()}


def run(name, feedback=None, context=None, **parameters):
    feedback = feedback or Log()
    given = with_paths_as_text(parameters)
    result = Result(
        processing.run(f"enigma:{name}", {"REPORT": "memory:", **given}, feedback=feedback, context=context)
    )
    result.log = "\n".join(feedback.lines)
    return result


def load(kind, path, **parameters):
    extra = FURTHER_OUTPUTS.get(kind, ())
    return run(f"import{kind}", INPUT=path, **{**dict.fromkeys(("OUTPUT", *extra), "memory:"), **parameters})


def opened(path, name=None):
    """A layer of the plugin's data provider."""
    made = QgsVectorLayer(f"{path}|layername={name}" if name else str(path), "opened", "enigma")
    assert made.isValid(), made.dataProvider().error().summary()
    return made


def through(kind, source, folder, **parameters):
    """Exports a layer and imports the file. Gives both results."""
    path = folder / {"airspace": "OUT.EVD", "route": "OUT.RTE"}.get(kind, "OUT.EWD")
    return run(f"export{kind}", INPUT=source, OUTPUT=path, **parameters), load(kind, path)


def layer(geometry_type, features, crs="EPSG:4326"):
    """A memory layer from dictionaries. The key "wkt" is the geometry; each field takes its first value's type."""
    made = QgsVectorLayer(geometry_type, "test layer", "memory")
    made.setCrs(type(made.crs())(crs))
    names = list(dict.fromkeys(name for feature in features for name in feature if name != "wkt"))
    samples = {name: next((item[name] for item in features if item.get(name) is not None), "") for name in names}
    made.dataProvider().addAttributes(
        [schemas.Field(name, _TYPES[type(samples[name])], "").for_qgis() for name in names]
    )
    made.updateFields()
    assert made.dataProvider().addFeatures([feature_for(made, values) for values in features])[0]
    return made


def feature_for(target, values):
    feature = QgsFeature(target.fields())
    for name, value in values.items():
        if name != "wkt":
            feature[name] = QByteArray(value) if isinstance(value, bytes) else value
    if values.get("wkt"):
        feature.setGeometry(QgsGeometry.fromWkt(values["wkt"]))
    return feature


def airspaces(*features, crs="EPSG:4326", geometry_type="MultiPolygon"):
    usual = {"name": "TEST", "type": "CTR", "lower": "SFC", "upper": "FL95", "wkt": SQUARE}
    return layer(geometry_type, [{**usual, **feature} for feature in features], crs)


def points(*features, crs="EPSG:4326"):
    return layer("Point", [{"wkt": "POINT(8 47)", **feature} for feature in features], crs)


def rows(source):
    names = source.fields().names()
    return [dict(zip(names, map(_plain, feature.attributes()))) for feature in source.getFeatures()]


def _plain(value):
    return bytes(value) if isinstance(value, QByteArray) else None if value == NULL else value


def column(source, name):
    return [row[name] for row in rows(source)]


def shapes(source):
    return [feature.geometry() for feature in source.getFeatures()]


def coordinates(geometry):
    return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()]


def ground_between(one, other):
    """The area that only one of two geometries covers."""
    one, other = (QgsGeometry.fromWkt(shape) if isinstance(shape, str) else shape for shape in (one, other))
    assert one.isGeosValid()
    assert other.isGeosValid()
    return one.symDifference(other).area() if not one.isGeosEqual(other) else 0
