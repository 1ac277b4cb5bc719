"""Mends the XML of styles and projects that are to open on another computer, and in another project."""

from __future__ import annotations

from collections.abc import Iterator

from qgis.core import QgsRelation, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement


def mend(layer: QDomElement) -> None:
    """Takes the element of one layer."""
    # With no font named, QGIS takes that computer's own, and does not complain of a missing one.
    for element in _elements(layer, "text-style"):
        for name in ("fontFamily", "namedStyle"):
            element.removeAttribute(name)
    # QGIS looks a form's relations up in the window's project, and forgets those of any other.
    for element in _elements(layer, "attributeEditorRelation"):
        element.setAttribute("relation", element.attribute("relation") or element.attribute("name"))


def style_of(layer: QgsVectorLayer, relations: list[QgsRelation], file_name: str) -> str:
    """With the relations that lead to it, so that QGIS sets them up when their layers are added together."""
    document = QDomDocument()
    layer.exportNamedStyle(document)
    mend(root := document.documentElement())
    # Tabs would be empty, since QGIS reads them before it sets the relations up.
    for element in _elements(root, "editorlayout"):
        element.firstChild().setNodeValue("generatedlayout")
    for old in [*_elements(root, "referencingLayers"), *_elements(root, "referencedLayers")]:
        old.parentNode().removeChild(old)
    listed = root.appendChild(document.createElement("referencingLayers"))
    for relation in relations:
        other = relation.referencingLayer()
        # QGIS finds the other layer by its name, which is this one when the file is dropped.
        title = f"{file_name.rpartition('.')[0]} — {other.name()}"
        names = {"id": relation.id(), "name": relation.name(), "layerId": other.id(), "layerName": title}
        source = {"providerKey": "ogr", "dataSource": f"./{file_name}|layername={other.name()}"}
        element = listed.appendChild(_element(document, "relation", **names, **source))
        for referencing, referenced in relation.fieldPairs().items():
            pair = _element(document, "fieldRef", referencingField=referencing, referencedField=referenced)
            element.appendChild(pair)
    return str(document.toString())


def _element(document: QDomDocument, tag: str, **attributes: str) -> QDomElement:
    element = document.createElement(tag)
    for name, value in attributes.items():
        element.setAttribute(name, value)
    return element


def _elements(parent: QDomElement, tag: str) -> Iterator[QDomElement]:
    found = parent.elementsByTagName(tag)
    return (found.at(at).toElement() for at in range(found.count()))
