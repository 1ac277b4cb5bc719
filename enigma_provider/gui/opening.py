"""Adds an Enigma file's layers to the project."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsRelation, QgsRelationContext, QgsVectorLayer

from ..chart import styles
from ..formats import kinds
from ..layers.import_enigma import LAYERS
from ..provider.uri import PROVIDER_KEY, Source
from ..support.errors import EnigmaError


def is_ours(path: Path) -> bool:
    """Many programs write `.rte` files, so for those the content must say so."""
    if path.suffix.lower() != ".rte":
        return path.suffix.lower() in kinds.EXTENSIONS and not path.is_dir()
    try:
        return kinds.identify(path).kind is not None
    except EnigmaError:
        return False


def add_file(path: Path, project: QgsProject) -> list[QgsVectorLayer]:
    kind = kinds.kind_of(path)
    layers = []
    for schema in LAYERS[kind]:
        name = path.stem if len(LAYERS[kind]) == 1 else f"{path.stem} {schema.name}"
        options = QgsVectorLayer.LayerOptions(project.transformContext())
        layer = QgsVectorLayer(str(Source(str(path.absolute()), schema.name)), name, PROVIDER_KEY, options)
        if not layer.isValid():
            raise EnigmaError(layer.dataProvider().error().summary())
        styles.apply(layer, schema)
        layers.append(layer)

    root = project.layerTreeRoot()
    project.addMapLayers(layers, len(layers) == 1)
    if len(layers) > 1:
        group = QgsLayerTreeGroup(path.name)
        for layer in layers:
            group.addLayer(layer).setExpanded(False)
        root.insertChildNode(0, group)
    if kind is kinds.Kind.AIRPORTS:
        for schema, layer in zip(LAYERS[kind][1:], layers[1:]):
            _relate(layers[0], layer, schema.name.capitalize(), project)
    return layers


def _relate(airports: QgsVectorLayer, parts: QgsVectorLayer, name: str, project: QgsProject) -> None:
    relation = QgsRelation(QgsRelationContext(project))
    relation.setId(f"{parts.id()}_airport")
    relation.setName(name)
    relation.setReferencedLayer(airports.id())
    relation.setReferencingLayer(parts.id())
    relation.addFieldPair("airport", "ident")
    project.relationManager().addRelation(relation)
