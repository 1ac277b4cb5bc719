"""What the algorithms find on a card, as tables and layers: changes, legs, crossings, own items, versions and tiles."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from qgis.core import QgsGeometry

from ..card.changes import Change
from ..card.history.versions import Version
from ..card.own import changed_items
from ..card.own.own_items import Item
from ..card.own.own_notams import Offer
from ..card.routes.crossings import Beside, Crossing
from ..card.routes.stored_routes import StoredRoute
from ..card.routes.typed_routes import degrees_of
from ..formats.enigma import CARD_NAMES
from ..geometry import outlines, wkb
from ..geometry.rings import Rings
from ..geometry.stored import TILE_COUNT, tile_box
from ..model import SITE_TYPES, Airspace, Site
from ..support import Progress, Report
from ..values.codes import AIRSPACE_TYPES, name_of
from ..values.units import to_degrees
from . import schemas
from .crs import Reprojection
from .imports.airspace_layer import source_airspace_layer
from .imports.waypoint_layers import legs_between
from .layer_data import LayerData, polygon_geometries


def change_table(changes: Sequence[Change]) -> LayerData:
    return LayerData.of_rows(schemas.CHANGES, [change.row for change in changes])


def outline_layer(changes: Sequence[Change], progress: Progress) -> LayerData:
    found = [
        ((*change.row, edition), record)
        for change in changes
        for edition, record in (("old", change.old), ("new", change.new))
        if isinstance(record, Airspace)
    ]
    rings = outlines.from_file([record for _, record in found], progress).rings
    geometries = polygon_geometries(rings, len(found), Reprojection())
    return LayerData.of_rows(schemas.OUTLINES, [row for row, _ in found], geometries)


def place_layer(changes: Sequence[Change]) -> LayerData:
    found = [(it.row, site.position) for it in changes if isinstance(site := it.new or it.old, SITE_TYPES)]
    positions = to_degrees(np.array([position for _, position in found], np.int64).reshape(-1, 2))
    return LayerData.of_rows(schemas.PLACES, [row for row, _ in found], wkb.points(positions))


def crossing_table(crossings: Sequence[Crossing]) -> LayerData:
    rows = [(*_met_row(*it), next((value / 1000 for value in it.airspace.radio_kilohertz), None)) for it in crossings]
    return LayerData.of_rows(schemas.CROSSINGS, rows)


def near_table(near: Sequence[Beside]) -> LayerData:
    return LayerData.of_rows(schemas.NEAR, [_met_row(*it) for it in near])


def _met_row(record: Airspace, *miles: float) -> tuple[object, ...]:
    names = record.name or None, name_of(record.type, AIRSPACE_TYPES), record.airspace_class or None
    return *names, record.lower.text(upper=False), record.upper.text(upper=True), *(round(it, 3) for it in miles)


def notam_layer(offers: Sequence[Offer], report: Report) -> LayerData:
    """Of those that go onto the card."""
    offers = [offer for offer in offers if offer.stored]
    layer = source_airspace_layer([offer.area.airspace for offer in offers], Reprojection(), report)
    rows = [(it.area.notam.number or None, it.area.outcome.value, ", ".join(it.routes) or None) for it in offers]
    return LayerData(schemas.NOTAM_AREAS, [*layer.columns, *(zip(*rows) if rows else [(), (), ()])], layer.geometries)


def planned_legs(points: Sequence[Site], progress: Progress) -> LayerData:
    idents = [site.ident for site in points]
    return legs_between(idents, degrees_of(points), range(len(points)), Reprojection(), progress)


def item_table(items: Iterable[Item]) -> LayerData:
    rows = [(it.kind, it.name, it.full_detail, it.origin, json.dumps(changed_items.values_of(it))) for it in items]
    return LayerData.of_rows(schemas.OWN_ITEMS, rows)


def edit_table(edits: Iterable[Item]) -> LayerData:
    return LayerData.of_rows(schemas.OWN_EDITS, [(it.kind, it.name, it.detail, it.origin) for it in edits])


def version_table(versions: Iterable[Version]) -> LayerData:
    rows = [(it.number, it.time.isoformat(), it.action, *map(it.count_of, CARD_NAMES)) for it in versions]
    return LayerData.of_rows(schemas.VERSIONS, rows)


def shapes_of(record: Airspace | Site | StoredRoute) -> list[QgsGeometry]:
    progress = Progress()
    if isinstance(record, StoredRoute):
        layer = planned_legs(record.points, progress)
    else:
        changes = [Change("", "", "", "", None, record)]
        layer = outline_layer(changes, progress) if isinstance(record, Airspace) else place_layer(changes)
    return [feature.geometry() for feature in layer.features(progress)]


def tile_layer(contents: Mapping[int, tuple[int, int]] | None) -> LayerData:
    """`contents` has each tile's count of airspaces and bytes, and is None where there is no airspace file."""
    squares, rows = {}, []
    if contents is not None:
        for tile in range(TILE_COUNT):
            north, west, south, east = tile_box(tile)
            squares[tile] = [[np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])]]
            rows.append((tile, *contents.get(tile, (0, 0))))
    return LayerData.of_rows(schemas.TILES, rows, polygon_geometries(Rings.of(squares), len(rows), Reprojection()))
