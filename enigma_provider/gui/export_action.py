"""Leads from a layer to the export that suits it."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer, QgsWkbTypes

from ..layers import schemas
from ..provider.uri import PROVIDER_KEY, Source

_AIRPORT_INPUTS = {"airports": "INPUT", "runways": "RUNWAYS", "frequencies": "FREQUENCIES", "sections": "SECTIONS"}


def export_for(layer: QgsMapLayer) -> tuple[str, dict[str, QgsMapLayer]] | None:
    """The algorithm's id and its parameters."""
    if not isinstance(layer, QgsVectorLayer):
        return None
    same_file = _layers_of_its_file(layer)
    if "airports" in same_file:
        return "enigma:exportairports", {_AIRPORT_INPUTS[name]: other for name, other in same_file.items()}
    if "route" in same_file:
        return "enigma:exportroute", {"INPUT": same_file["route"]}
    names = {name.lower() for name in layer.fields().names()} - {"fid"}
    if layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        return "enigma:exportairspace", {"INPUT": layer}
    if names & {"airport", "airport_ident"} and not names & {"ident", "taxiway"}:
        is_radio = any(name.startswith("freq") for name in names)
        parameter = "FREQUENCIES" if is_radio else "SECTIONS" if "data" in names else "RUNWAYS"
        return "enigma:exportairports", {parameter: layer}
    if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry or names & {"seq", "route_point_id"}:
        return "enigma:exportroute", {"INPUT": layer}
    has_airports = names == set(schemas.AIRPORTS.names) or names & {"runways", "gps_code"}
    return "enigma:exportairports" if has_airports else "enigma:exportwaypoints", {"INPUT": layer}


def _layers_of_its_file(layer: QgsMapLayer) -> dict[str, QgsMapLayer]:
    if layer.providerType() != PROVIDER_KEY:
        return {}
    path = Source.parse(layer.source()).path
    candidates = [other for other in QgsProject.instance().mapLayers().values() if other.providerType() == PROVIDER_KEY]
    sources = [(Source.parse(other.source()), other) for other in (*candidates, layer)]
    return {source.layer: other for source, other in sources if source.path == path and source.layer}
