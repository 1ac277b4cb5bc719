"""Ties airports to their runways, frequencies and sections."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsProject, QgsRelation, QgsRelationContext, QgsVectorLayer

from ..model import FACILITIES
from . import forms


def set_up(layers: Mapping[str, QgsVectorLayer], project: QgsProject) -> None:
    """For those of a project's layers that are there, by name. It can be done again once there are more."""
    parts = [name for name in FACILITIES if name in layers]
    if "airports" in layers and parts:
        relations = [_relate(layers["airports"], layers[name], name.capitalize(), project) for name in parts]
        forms.put_in_tabs(layers["airports"], "Airport", relations)


def _relate(airports: QgsVectorLayer, parts: QgsVectorLayer, name: str, project: QgsProject) -> QgsRelation:
    relation = QgsRelation(QgsRelationContext(project))
    relation.setId(f"{parts.id()}_airport")
    relation.setName(name)
    relation.setReferencedLayer(airports.id())
    relation.setReferencingLayer(parts.id())
    relation.addFieldPair("airport", "ident")
    project.relationManager().addRelation(relation)
    return relation
