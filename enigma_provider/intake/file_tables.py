"""The parts of the tables that the plugin reads itself, since GDAL would mangle values or drop rows in silence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem

from ..formats import csv_table, kinds, spreadsheet, xml_features, xml_tree
from ..formats.xml_features import AREA, GPX_FIELDS, LINE, Feature, Folder
from ..geometry import wkb
from ..support import archives, files, limits
from ..support.progress import Progress
from ..support.report import Report
from . import recognition, wkt_column
from .inputs import Input, Sheet
from .parts import Holds, Part, closed_lines, shape_of, what_it_holds


def part_of_sheet(path: Path, name: str, sheet: Sheet, shape: str | None, complaints: Report, is_alone: bool) -> Part:
    source = Input(path.name if is_alone else f"{path.name} ({name})", count=len(sheet.ids), path=path)
    source.sheet, source.complaints, source.has_geometry = lambda _: sheet, complaints, shape is not None
    return Part(name, what_it_holds(name, sheet.header, shape, sheet.columns), source, closed_lines=closed_lines(sheet))


def _part_of_table(path: Path, name: str, sheet: Sheet, complaints: Report, is_alone: bool) -> Part:
    sheet = wkt_column.with_geometry(sheet, complaints.progress)
    shapes = Counter(filter(None, map(shape_of, sheet.geometries or ())))
    part = part_of_sheet(path, name, sheet, max(shapes, key=shapes.__getitem__, default=None), complaints, is_alone)
    if part.holds is Holds.UNKNOWN and not sheet.ids and sum(map(bool, sheet.header)) > 1:
        part.source.count = 1  # What passed for its header may be its only row.
    if shapes:
        part.source.crs = QgsCoordinateReferenceSystem()  # Well-known text names none.
    return part


def text_parts(path: Path, progress: Progress) -> list[Part]:
    complaints = Report(progress)
    sheet = Sheet.of_table(csv_table.read_file(path, recognition.is_any_known, complaints, None))
    return [_part_of_table(path, path.stem, sheet, complaints, is_alone=True)]


def workbook_parts(path: Path, progress: Progress) -> list[Part]:
    parts = []
    with kinds.naming(path):
        sheets = spreadsheet.read(path, Report(progress))
        for name, rows in sheets.items():
            complaints = Report(progress)
            sheet = Sheet.of_table(spreadsheet.table_of(rows, recognition.is_any_known, complaints), "row")
            parts.append(_part_of_table(path, name, sheet, complaints, len(sheets) == 1))
    return parts


def gpx_parts(path: Path, progress: Progress) -> list[Part]:
    of_file = Report(progress)
    folders = xml_features.read_gpx(xml_tree.read(files.read_text_bytes(path), path.name, of_file))
    holds = {"waypoints": Holds.WAYPOINTS, "route_points": Holds.ROUTE, "track_points": Holds.TRACK}
    return [part._replace(holds=holds[part.name]) for part in _xml_parts(path, folders, GPX_FIELDS, of_file)]


def kml_parts(path: Path, progress: Progress) -> list[Part]:
    of_file = Report(progress)
    if files.head_of(path, 4).startswith(archives.ZIP_MARKS):
        with archives.opened(path) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith(".kml") and "__MACOSX" not in name]
            limits.check_size(
                f"{path.name}, once unpacked,",
                sum(archive.getinfo(name).file_size for name in names),
                limits.TEXT_FILE_BYTES,
            )
            documents = {name: archives.member_bytes(archive, name) or b"" for name in names}
    else:
        documents = {"": files.read_text_bytes(path)}
    folders = []
    for number, (name, data) in enumerate(documents.items()):
        title = Path(name).stem if number else path.stem
        folders += xml_features.read_kml(xml_tree.read(data, path.name, of_file), title, of_file, documents)
    return _xml_parts(path, folders, ["Name", "description"], of_file)


def _xml_parts(path: Path, folders: list[Folder], usual: list[str], of_file: Report) -> list[Part]:
    parts = []
    for folder in folders:
        features = folder.features
        header = list(dict.fromkeys([*usual, *(name for feature in features for name in feature.fields)]))
        limits.check_cells(len(header) * len(features))
        columns: list[Sequence[Any]] = [[feature.fields.get(name) for feature in features] for name in header]
        geometries: list[bytes | None] = [_geometry(folder.shape, feature) for feature in features]
        sheet = Sheet(header, columns, [feature.line for feature in features], "line", geometries, ".")
        parts.append(part_of_sheet(path, folder.name, sheet, folder.shape, folder.complaints, len(folders) == 1))
        parts[-1].source.file_complaints = of_file
    return parts


def _geometry(shape: str, feature: Feature) -> bytes:
    parts = [[np.array(path, np.float64) for path in part] for part in feature.parts]
    if shape == AREA:
        return wkb.multi_polygon(parts)
    if shape == LINE:
        return wkb.collection(wkb.MULTI_LINE, [wkb.line(part[0]) for part in parts])
    points = [wkb.point(*part[0][0]) for part in feature.parts]
    return points[0] if len(points) == 1 else wkb.collection(wkb.MULTI_POINT, points)
