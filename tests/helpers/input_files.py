"""Builds users' files, and reads back what an export makes of them."""

import json

from .layout import saved
from .running import load, opened, rows, run, shapes, through

CORNERS = "DP 47:00:00 N 010:00:00 E\nDP 47:10:00 N 010:00:00 E\nDP 47:10:00 N 010:10:00 E\nDP 47:00:00 N 010:10:00 E\n"


def box(west=8, south=47, size=0.5):
    return [[west, south], [west + size, south], [west + size, south + size], [west, south + size], [west, south]]


def area(west=8):
    return {"type": "Polygon", "coordinates": [box(west)]}


def point(longitude=8, latitude=47):
    return {"type": "Point", "coordinates": [longitude, latitude]}


def geojson(folder, *features):
    """Each feature is a geometry and its properties."""
    members = [{"type": "Feature", "geometry": shape, "properties": fields} for shape, fields in features]
    return saved(folder, "data.geojson", json.dumps({"type": "FeatureCollection", "features": members}))


def gpx(body):
    return f'<?xml version="1.0"?>\n<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">\n{body}\n</gpx>'


def kml(body):
    return f'<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemark(name, shape, positions, **fields):
    coordinates = f"<coordinates>{' '.join(','.join(map(str, position)) for position in positions)}</coordinates>"
    if shape == "Polygon":
        coordinates = f"<outerBoundaryIs><LinearRing>{coordinates}</LinearRing></outerBoundaryIs>"
    data = "".join(f'<Data name="{key}"><value>{value}</value></Data>' for key, value in fields.items())
    return (
        f"<Placemark><name>{name}</name><ExtendedData>{data}</ExtendedData>"
        f"<{shape}>{coordinates}</{shape}></Placemark>\n"
    )


def solid(name, west, floor, roof):
    """Airspace as KML draws it for a globe, with a placemark for each face."""
    ring = box(west)
    faces = {"top": [(*it, roof) for it in ring], "base": [(*it, floor) for it in ring]}
    for at, (one, other) in enumerate(zip(ring, ring[1:])):
        faces[f"wall {at}"] = [(*one, floor), (*other, floor), (*other, roof), (*one, roof), (*one, floor)]
    return [
        f"<Placemark><name>{name} {part}</name><Polygon><altitudeMode>absolute</altitudeMode><outerBoundaryIs>"
        f"<LinearRing><coordinates>{' '.join(','.join(map(str, it)) for it in points)}</coordinates></LinearRing>"
        "</outerBoundaryIs></Polygon></Placemark>"
        for part, points in faces.items()
    ]


def openair(name, lower="GND", upper="FL65", head="AC R", outline=CORNERS):
    return f"{head}\nAN {name}\nAL {lower}\nAH {upper}\n{outline}\n"


def written(kind, source, folder, *names, **parameters):
    """The export's result, and the named values of each record in its file. Points also have "lat" and "lon"."""
    result, imported = through(kind, source, folder, **parameters)
    records = rows(imported["OUTPUT"])
    for record, shape in zip(records, shapes(imported["OUTPUT"]) if kind != "airspace" else ()):
        record.update(lat=round(shape.asPoint().y(), 4), lon=round(shape.asPoint().x(), 4))
    return result, [tuple(record[name] for name in names) for record in records]


def airport_parts(folder, output, *names):
    """Of the file that `written` made."""
    return [tuple(row[name] for name in names) for row in rows(load("airports", folder / "OUT.EWD")[output])]


def doubts(result):
    return result.messages("error") + result.messages("warning")


def made(folder, *sources, mapping=None, **parameters):
    """Makes the card in the folder, or with no sources updates it."""
    given = {"SOURCES": [str(it) if hasattr(it, "is_file") else it for it in sources]} if sources else {}
    said = {} if mapping is None else {"MAPPING": json.dumps(mapping)}
    return run("makecard", OUTPUT=folder / "card", CHANGES="memory:", **given, **said, **parameters)


def on_card(folder, layer, *names):
    """The named values of each record on the card that `made` made, in order. Points also have "lat" and "lon"."""
    file = {"airspaces": "AIRSPACE.EVD", "waypoints": "WAYPOINT.EWD"}.get(layer, "AIRPORTS.EWD")
    source = opened(folder / "card" / file, layer)
    records = rows(source)
    for record, shape in zip(records, shapes(source) if layer in ("waypoints", "airports") else ()):
        record.update(lat=round(shape.asPoint().y(), 4), lon=round(shape.asPoint().x(), 4))
    return sorted((tuple(record[name] for name in names) for record in records), key=str)


def offered_mapping(message):
    return json.JSONDecoder().raw_decode(message[message.index("such as {") + len("such as ") :])[0]
