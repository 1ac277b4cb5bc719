"""Where a chart's data lies, and a projection in which its circles are round."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

import numpy as np
from qgis import core
from qgis.core import QgsRectangle

from ..formats.enigma.contents import Contents
from ..model import Box
from ..values.units import PER_DEGREE

_WIDEST_FOR_UTM = 24  # Degrees of longitude.
_MERCATOR = 3395
_SAMPLE = 2000


def bulk_of(layers: Sequence[core.QgsVectorLayer]) -> QgsRectangle | None:
    boxes = []
    for layer in (layer for layer in layers if layer.isSpatial()):
        features = layer.getFeatures(core.QgsFeatureRequest().setNoAttributes())
        chosen = islice(features, 0, None, layer.featureCount() // _SAMPLE + 1)
        boxes += [feature.geometry().boundingBox() for feature in chosen if not feature.geometry().isEmpty()]
    return _bulk([(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()) for box in boxes])


def area_of(card: Contents, extent: Sequence[Box]) -> QgsRectangle | None:
    """The one that was chosen, or else that of its airspace: its points may be the whole world's."""
    boxes = list(extent[:1]) or [record.box for record in card.airspaces]
    boxes = boxes or [Box(it.latitude, it.longitude, it.latitude, it.longitude) for it in card.waypoints]
    return _bulk([[edge / PER_DEGREE for edge in (it.west, it.south, it.east, it.north)] for it in boxes])


def _bulk(boxes: Sequence[Sequence[float]]) -> QgsRectangle | None:
    """In degrees, and without the few that lie far from the rest."""
    if not boxes:
        return None
    edges, spare = np.array(boxes), 1 if len(boxes) > 200 else 0
    west, south = np.percentile(edges[:, :2], spare, axis=0).tolist()
    east, north = np.percentile(edges[:, 2:], 100 - spare, axis=0).tolist()
    return QgsRectangle(west, max(south, -80), east, min(north, 84))


def project_for(project: core.QgsProject, degrees: QgsRectangle) -> None:
    centre = degrees.center()
    zone = min(int((centre.x() + 180) // 6) + 1, 60) + (32600 if centre.y() >= 0 else 32700)
    project.setCrs(
        core.QgsCoordinateReferenceSystem(f"EPSG:{zone if degrees.width() <= _WIDEST_FOR_UTM else _MERCATOR}")
    )
    project.setEllipsoid("EPSG:7030")


def keep_north_up(project: core.QgsProject, degrees: QgsRectangle) -> None:
    """Far from its zone, as at a second card, the projection that `project_for` chose would turn the map."""
    zone, east = project.crs().bounds(), degrees.center().x()
    if zone.width() < _WIDEST_FOR_UTM and abs((east - zone.center().x() + 180) % 360 - 180) > _WIDEST_FOR_UTM * 0.75:
        project.setCrs(core.QgsCoordinateReferenceSystem(f"EPSG:{_MERCATOR}"))
