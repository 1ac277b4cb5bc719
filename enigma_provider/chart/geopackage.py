"""Writes a card's layers as a GeoPackage that opens as a chart where the plugin is not installed.

Each layer has its style and form as its default. A project in the file has them in order, with their relations.
"""

from __future__ import annotations

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from osgeo import gdal
from qgis import core

from ..formats import packed_card
from ..layers import qgis_layers, schemas
from ..layers.crs import Reprojection, wgs84
from ..layers.imports.whole_card import WholeCard
from ..layers.layer_data import LayerData
from ..layers.layer_sources import QGIS_TABLES
from ..support import EnigmaError, Progress, listed, refused
from . import forms, portable, relations, styles, view

_Writer = core.QgsVectorFileWriter
_TITLE = "Chart"


def require_usable(path: Path) -> None:
    if path.suffix.lower() != ".gpkg":
        raise refused("OUTPUT", path.name, "which is no GeoPackage. End its name with .gpkg.")
    if set(path.name) & set("#?%|"):
        raise refused(
            "OUTPUT", path.name, "and QGIS finds no project in a file with #, ?, % or | in its name. Rename it."
        )
    if not path.is_file():
        return
    # SQLite would take such a file for the new one's latest changes.
    if any(path.with_name(path.name + ending).exists() for ending in ("-wal", "-journal")):
        raise EnigmaError(f"{path.name} is open in a program. Remove its layers there, or choose another name.")
    members = core.QgsProviderRegistry.instance().querySublayers(str(path))
    if others := [it.name() for it in members if it.name() not in (*schemas.CHARTED, *QGIS_TABLES)]:
        raise EnigmaError(f"{path.name} has other layers, which would be lost: {listed(others)}. Choose another name.")


def write(card: WholeCard, path: Path, target: Reprojection, progress: Progress) -> Path:
    """Into a folder of the run's own. Gives the finished file, which no connection of QGIS's has open."""
    with progress.stage(0, 0.7):
        for data in progress.in_stages(card.layers):
            _write_layer(data, path, target, progress)
    mended = _store_chart(card, path, target)
    finished = path.parent / "finished" / path.name
    try:
        finished.parent.mkdir()
        with closing(sqlite3.connect(path)) as staged, closing(sqlite3.connect(finished)) as database:
            staged.backup(database)
            database.execute("PRAGMA secure_delete = ON")  # The styles that are replaced name the temporary folder.
            with database:
                database.executemany("UPDATE layer_styles SET styleQML = ? WHERE f_table_name = ?", mended)
            database.execute("SELECT name FROM qgis_projects")  # QGIS reports no failure to store one.
            database.execute("PRAGMA journal_mode = DELETE")
        dataset = gdal.OpenEx(str(finished), gdal.OF_VECTOR | gdal.OF_UPDATE)
        dataset.SetMetadataItem(packed_card.ITEM, card.packed.encoded(), packed_card.DOMAIN)
        del dataset  # Closes the file.
    except (sqlite3.Error, OSError, RuntimeError) as error:
        raise _failure(path, str(error)) from error
    return finished


def _failure(path: Path, cause: str) -> EnigmaError:
    return EnigmaError(f"{path.name} cannot be prepared in {path.parent}: {cause}. Make room on that disk.")


def _write_layer(data: LayerData, path: Path, target: Reprojection, progress: Progress) -> None:
    options, schema = _Writer.SaveVectorOptions(), data.schema
    options.driverName, options.layerName = "GPKG", schema.name
    if path.exists():
        options.actionOnExistingFile = _Writer.ActionOnExistingFile.CreateOrOverwriteLayer
    context = core.QgsCoordinateTransformContext()
    writer = _Writer.create(str(path), schema.qgis_fields(), schema.wkb_type, target.crs, context, options)
    if writer.hasError() != _Writer.WriterError.NoError:
        raise _failure(path, writer.errorMessage())
    data.fill(writer, progress)


def _store_chart(card: WholeCard, path: Path, target: Reprojection) -> list[tuple[str, str]]:
    """Gives each layer's style as it should be stored, with the layer's name."""
    project, layers = _new_project(), {}
    project.setTitle(path.stem)
    for data in card.layers:
        name = data.schema.name
        layer = qgis_layers.opened(f"{path}|layername={name}", name)
        if layer is None or layer.featureCount() != data.size:
            raise _failure(path, f"the layer {name} is not whole")
        styles.apply(layer, data.schema)
        forms.stand_alone(layer)
        layers[name] = layer
        project.addMapLayer(layer, False)
        project.layerTreeRoot().addLayer(layer).setExpanded(False)
    relations.set_up(layers, project)
    mended = []
    for name, layer in layers.items():
        getattr(layer, "saveStyleToDatabaseV2", layer.saveStyleToDatabase)(_TITLE, "", True, "")  # From QGIS 3.44.
        mended.append((portable.style_of(layer, project.relationManager().referencedRelations(layer), path.name), name))
    _set_view(project, card, target)
    project.writeMapLayer.connect(lambda _, element, __: portable.mend(element))
    if not project.write(f"geopackage:{path}?projectName={_TITLE}"):
        raise _failure(path, project.error())
    project.clear()
    return mended


def _new_project() -> core.QgsProject:
    # From QGIS 3.26, a project otherwise has a style database, which belongs to the window's thread.
    if capabilities := getattr(core.Qgis, "ProjectCapabilities", None):
        return core.QgsProject(None, capabilities())  # type: ignore[call-arg]
    return core.QgsProject()


def _set_view(project: core.QgsProject, card: WholeCard, target: Reprojection) -> None:
    project.setCrs(target.crs)
    if degrees := view.area_of(card.contents, ()):
        if not target.is_projected:
            view.project_for(project, degrees)
        with suppress(core.QgsCsException):
            transform = core.QgsCoordinateTransform(wgs84(), project.crs(), project)
            shown = transform.transformBoundingBox(degrees.buffered(0.1))
            project.viewSettings().setDefaultViewExtent(core.QgsReferencedRectangle(shown, project.crs()))
