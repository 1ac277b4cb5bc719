"""KML 2.2: airspace on the ground, points and routes. The values are data under the names of the plugin's fields."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator, Mapping

from ...geometry.rings import Points, oriented
from ...model import TEXT_FIELDS, Airspace, Holds, Site, airfields_in
from ...support import Topic
from ...values.airspace_types import is_special_use
from ...values.codes import AIRSPACE_TYPES, WAYPOINT_TYPES, name_of
from .cargo import Cargo, degrees
from .markup import DECLARATION, element, metres

HOLDS = (Holds.AIRSPACE, Holds.AIRPORTS, Holds.WAYPOINTS, Holds.ROUTE)
_COLOURS = {"special": "281ec8", "other": "c85a1e", "route": "8c14be"}  # KML's order is blue, green, red.


def lines(cargo: Cargo) -> Iterator[str]:
    yield DECLARATION
    yield f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{element("name", cargo.title)}'
    for name, colour in _COLOURS.items():
        line = f"<LineStyle><color>ff{colour}</color><width>2</width></LineStyle>"
        yield f'<Style id="{name}">{line}<PolyStyle><color>20{colour}</color></PolyStyle></Style>'
    folders = {
        "Airspace": [_airspace(airspace, parts) for airspace, parts in cargo.outlined()],
        "Points": [_point(site, cargo) for site in cargo.report.progress.each(cargo.sites)],
        "Routes": [_route(name, points) for name, points in cargo.routes],
    }
    for name, placemarks in folders.items():
        yield from [f"<Folder>{element('name', name)}", *placemarks, "</Folder>"] if placemarks else ()
    yield "</Document></kml>"
    if cargo.airspaces:
        cargo.report.note("KML has no flight levels, so airspace lies on the ground, with its limits in its data.")
    idents = [it.ident for it in airfields_in(cargo.sites) if it.runways or it.frequencies]
    message = "KML has no place for an airport's frequencies and runways, so they are only words in the description."
    cargo.report_all(Topic.DROPPED, idents, "airport", message)
    cargo.report_sections("KML")


def _placemark(name: str, description: str, style: str, values: Mapping[str, object], geometry: str) -> str:
    # Programs show a description as HTML.
    words = element("name", name) + element("description", html.escape(description, quote=False))
    data = "".join(f'<Data name="{key}">{element("value", str(it))}</Data>' for key, it in values.items() if it)
    extended = f"<ExtendedData>{data}</ExtendedData>" if data else ""
    return f"<Placemark>{words}{element('styleUrl', style and f'#{style}')}{extended}{geometry}</Placemark>"


def _coordinates(positions: Iterable[Iterable[int]]) -> str:
    return f"<coordinates>{' '.join(','.join(map(degrees, position)) for position in positions)}</coordinates>"


def _airspace(airspace: Airspace, parts: list[list[Points]]) -> str:
    kind = name_of(airspace.type, AIRSPACE_TYPES)
    values: dict[str, object] = {
        "type": kind,
        "lower": airspace.lower.words(False),
        "upper": airspace.upper.words(True),
    }
    values.update((field, getattr(airspace, name)) for name, field in TEXT_FIELDS.items() if name != "name")
    values.update(zip(("freq1_mhz", "freq2_mhz"), (value and f"{value / 1000:.3f}" for value in airspace.kilohertz)))
    words = [kind, airspace.airspace_class and f"class {airspace.airspace_class}", airspace.limits_in_words]
    description = ", ".join(filter(None, [*words, airspace.exception, airspace.times]))
    polygons = "".join(map(_polygon, parts))
    geometry = polygons if len(parts) == 1 else f"<MultiGeometry>{polygons}</MultiGeometry>"
    style = "special" if is_special_use(airspace.type) else "other"
    return _placemark(airspace.name, description, style, values, geometry)


def _polygon(rings: list[Points]) -> str:
    boundaries = []
    for at, ring in enumerate(rings):
        tag = "innerBoundaryIs" if at else "outerBoundaryIs"
        positions = oriented(ring, anticlockwise=at == 0).tolist()
        boundaries.append(f"<{tag}><LinearRing>{_coordinates(positions)}</LinearRing></{tag}>")
    return f"<Polygon><tessellate>1</tessellate>{''.join(boundaries)}</Polygon>"


def _point(site: Site, cargo: Cargo) -> str:
    position = [*map(degrees, site.position), *([] if site.elevation is None else [metres(site.elevation)])]
    values = {"ident": site.ident, "type": name_of(site.type, WAYPOINT_TYPES), "freq_khz": site.kilohertz}
    geometry = f"<Point><coordinates>{','.join(position)}</coordinates></Point>"
    return _placemark(site.name or site.ident, f"{site.ident}, {cargo.details_of(site)}", "", values, geometry)


def _route(name: str, points: Iterable[Site]) -> str:
    line = f"<LineString><tessellate>1</tessellate>{_coordinates(site.position for site in points)}</LineString>"
    return _placemark(name, " ".join(site.ident for site in points), "route", {}, line)
