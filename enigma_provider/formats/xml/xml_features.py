"""The points, lines and areas of GPX and KML files. Their numbers are read by the plugin's own parsers."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from ...model import Holds
from ...support import IN_THE_FILE, Report, Topic, archives, at_line, counted, files, limits, quoted, whole
from ...values.quantities import parse_coordinate, parse_number
from ..probe import Probe, Reading
from ..sheet import AREA, LINE, POINT, Geometries, NamedSheet, Sheet, geometry_of
from . import kml_solids, xml_tree
from .xml_tree import Element

GPX_FIELDS = (
    "ele time magvar geoidheight name cmt desc src sym type fix sat hdop vdop pdop ageofdgpsdata dgpsid".split()
)
GPX_FOLDERS = {"waypoints": Holds.WAYPOINTS, "route_points": Holds.ROUTE, "track_points": Holds.TRACK}
KML_HEIGHT = "altitude_m"
_KML_TAGS = {AREA: "Polygon", LINE: "LineString", POINT: "Point"}  # An area often has a point for its label.
_Path = list[tuple[float, float]]  # Longitudes and latitudes.


class Feature(NamedTuple):
    line: int
    fields: dict[str, object]
    parts: list[list[_Path]]  # Each part's paths: one for a point or a line, and an area's shell and holes.


@dataclass
class Folder:
    name: str
    shape: str
    features: list[Feature] = field(default_factory=list)
    complaints: Report = field(default_factory=Report)

    def as_sheet(self, usual: Sequence[str], holds: Holds | None = None) -> NamedSheet:
        """`usual` are the columns that it has even if no feature fills them."""
        features = self.features
        header = list(dict.fromkeys([*usual, *(name for feature in features for name in feature.fields)]))
        limits.check_cells(len(header) * len(features))
        columns: list[Sequence[Any]] = [[feature.fields.get(name) for feature in features] for name in header]
        geometries: Geometries = [geometry_of(self.shape, feature.parts) for feature in features]
        sheet = Sheet(header, columns, [feature.line for feature in features], "line", geometries, ".")
        return NamedSheet(self.name, sheet, self.complaints, self.shape, holds)


class _Fault(Exception):
    """A whole sentence."""


def recognises(probe: Probe) -> bool:
    """A KMZ file. The others are known by their root."""
    return "doc.kml" in probe.members or (probe.ending == ".kmz" and bool(probe.members))


def sheets(reading: Reading) -> list[NamedSheet]:
    path, report = reading.path, reading.report
    if reading.probe.root == "gpx":
        return [folder.as_sheet(GPX_FIELDS, GPX_FOLDERS[folder.name]) for folder in _read_gpx(reading.xml())]
    documents = _documents(path) if reading.probe.is_zip else {"": files.read_text_bytes(path)}
    folders = []
    for number, (name, data) in enumerate(documents.items()):
        title = Path(name).stem if number else path.stem
        folders += _read_kml(xml_tree.read(data, path.name, report), title, report, documents)
    return [folder.as_sheet(["Name", "description"]) for folder in folders]


def _documents(path: Path) -> dict[str, bytes]:
    with archives.opened(path) as archive:
        names = [name for name in archive.namelist() if name.lower().endswith(".kml") and "__MACOSX" not in name]
        size = sum(archive.getinfo(name).file_size for name in names)
        limits.check_size(f"{path.name}, once unpacked,", size, limits.TEXT_FILE_BYTES)
        return {name: archives.member_bytes(archive, name) or b"" for name in names}


def _read_gpx(root: Element) -> list[Folder]:
    """The folders and fields have the names that QGIS gives them."""
    waypoints, routes, tracks = (Folder(name, POINT) for name in GPX_FOLDERS)
    for point in root.all("wpt"):
        _add_gpx_point(point, {}, waypoints)
    for number, route in enumerate(root.all("rte")):
        for seq, point in enumerate(route.all("rtept")):
            _add_gpx_point(point, {"route_fid": number, "route_point_id": seq}, routes)
        if bends := list(route.below("rpt")):
            place = at_line(route.value("name") or "route", bends[0].line)
            message = (
                f'The route bends at {counted(len(bends), "shaping point")} ("rpt"), which have no names and were left '
                "out, so it runs straight between its named points. Make route points of those that matter."
            )
            routes.complaints.add(Topic.DROPPED, place, message)
    for number, segment in enumerate(root.below("trkseg")):
        for seq, point in enumerate(segment.all("trkpt")):
            _add_gpx_point(point, {"track_seg_id": number, "track_seg_point_id": seq}, tracks)
    return [folder for folder in (waypoints, routes, tracks) if folder.features or folder.complaints.findings]


def _add_gpx_point(point: Element, place: dict[str, object], folder: Folder) -> None:
    longitude, latitude = point.attributes.get("lon", ""), point.attributes.get("lat", "")
    east, north = parse_coordinate(longitude, "EW"), parse_coordinate(latitude, "NS")
    if east is None or north is None:
        cause = f"The latitude {quoted(latitude)} and longitude {quoted(longitude)} cannot be read as a position."
        _leave_out(folder, point, cause)
    else:
        fields = {**place, **{child.tag: child.whole_text().strip() or None for child in point.children}}
        folder.features.append(Feature(point.line, fields, [[[(east, north)]]]))


def _leave_out(folder: Folder, element: Element, cause: str) -> None:
    place = at_line(element.value("name") or f"line {element.line}", element.line)
    folder.complaints.skip(Topic.NO_GEOMETRY, place, f"{cause} It was left out.", remedy=IN_THE_FILE)


def _read_kml(root: Element, file_name: str, report: Report, read_too: Collection[str]) -> list[Folder]:
    """One folder for each of the file's folders and each shape in it. `read_too` are its KMZ's documents."""
    folders: dict[tuple[str, str], Folder] = {}
    placemarks = list(_placemarks(root, file_name))
    solids = kml_solids.find([placemark for _, placemark in placemarks], report.progress)
    for at, (name, placemark) in enumerate(placemarks):
        if at in solids.faces:
            continue
        shape = next((shape for shape, tag in _KML_TAGS.items() if any(placemark.below(tag))), POINT)
        folder = folders.setdefault((name, shape), Folder(name, shape))
        try:
            drawn = [_kml_feature(placemark, shape, solid, {}) for solid in solids.by_placemark.get(at, ())]
            folder.features += drawn or [_kml_feature(placemark, shape, None, solids.heights)]
        except _Fault as fault:
            _leave_out(folder, placemark, str(fault))
    if count := sum(map(len, solids.by_placemark.values())):
        message = f"It draws {counted(count, 'airspace')} as solids, with walls. Each became one, from floor to roof"
        report.add(Topic.ASSUMED, whole(file_name), f"{message}. A drawing has no flight levels: they are altitudes.")
    for link in root.below("NetworkLink"):
        if not any(posixpath.normpath(unquote(href.text.strip())) in read_too for href in link.below("href")):
            message = "This links to another file, which was not read. Give that file too."
            report.add(Topic.UNUSED, at_line(link.value("name") or "network link", link.line), message)
    return list(folders.values())


def _placemarks(element: Element, name: str) -> Iterator[tuple[str, Element]]:
    for child in element.children:
        if child.tag == "Placemark":
            yield name, child
        elif child.tag in ("Document", "Folder"):
            yield from _placemarks(child, child.value("name") or name)


def _kml_feature(placemark: Element, shape: str, solid: kml_solids.Solid | None, heights: dict[int, str]) -> Feature:
    members = [solid.polygon] if solid else list(placemark.below(_KML_TAGS[shape]))
    if not members:
        raise _Fault("It is no point, line or area.")
    fields: dict[str, object] = {"Name": placemark.value("name"), "description": placemark.value("description")}
    for item in (*placemark.below("Data"), *placemark.below("SimpleData")):
        name = item.attributes.get("name", "")
        fields[f"{name}_2" if name in fields else name] = item.value("value") or item.text.strip()
    parts = [[_kml_path(path) for path in _paths_of(member)] for member in members]
    if shape == POINT and any(len(path) != 1 for part in parts for path in part):
        raise _Fault(f"Its coordinates, {quoted(members[0].value('coordinates'))}, are not one position.")
    height = members[0].value("coordinates").split(",")[2:3] if shape == POINT else []
    # Programs write 0 where they know no elevation.
    if height and parse_number(height[0]) != 0 and "relative" not in members[0].value("altitudeMode"):
        fields[KML_HEIGHT] = height[0].strip()
    if solid:
        fields.update(Name=solid.name, drawn_lower=solid.lower, drawn_upper=solid.upper)
    elif drawn := heights.get(id(members[0])):
        fields["drawn_at"] = drawn
    return Feature(placemark.line, fields, parts)


def _paths_of(member: Element) -> list[str]:
    shell_first = sorted(member.children, key=lambda child: child.tag == "innerBoundaryIs")
    found = [path for child in shell_first for path in child.below("coordinates")] or member.all("coordinates")
    return [path.text for path in found] or [""]


def _kml_path(text: str) -> _Path:
    path = []
    for position in re.sub(r" ?, ?", ",", " ".join(text.split())).split() or [""]:
        numbers = [parse_number(number) for number in position.removesuffix(",").split(",")]
        if len(numbers) not in (2, 3) or numbers[0] is None or numbers[1] is None:
            raise _Fault(f"The coordinates {quoted(position)} are not a longitude and a latitude, such as 8.25,47.5.")
        path.append((numbers[0], numbers[1]))
    return path
