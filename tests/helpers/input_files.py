"""Builds users' files, and reads back what an export makes of them."""

import json
import zipfile
from xml.sax.saxutils import escape, quoteattr

from .layout import saved
from .running import load, rows, shapes, through

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
CORNERS = "DP 47:00:00 N 010:00:00 E\nDP 47:10:00 N 010:00:00 E\nDP 47:10:00 N 010:10:00 E\nDP 47:00:00 N 010:10:00 E\n"


def zipped(folder, name, members):
    with zipfile.ZipFile(folder / name, "w") as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return folder / name


def workbook(folder, name, sheets):
    """A cell is text, a number, None, or a number with its format."""
    formats = ["General"]

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        number, code = value if isinstance(value, tuple) else (value, "General")
        formats.extend([code] * (code not in formats))
        return "" if number is None else f'<c r="{place}" s="{formats.index(code)}"><v>{number}</v></c>'

    members, listed, relations = {}, "", ""
    for number, (title, table) in enumerate(sheets.items(), 1):
        body = "".join(
            f'<row r="{line}">{"".join(cell(f"{chr(65 + at)}{line}", value) for at, value in enumerate(row))}</row>'
            for line, row in enumerate(table, 1)
        )
        members[f"xl/worksheets/sheet{number}.xml"] = f"<worksheet {_MAIN}><sheetData>{body}</sheetData></worksheet>"
        listed += f'<sheet name="{title}" sheetId="{number}" r:id="r{number}"/>'
        relations += f'<Relationship Id="r{number}" Type="{_OFFICE}/worksheet" Target="worksheets/sheet{number}.xml"/>'
    codes = "".join(f'<numFmt numFmtId="{164 + at}" formatCode={quoteattr(code)}/>' for at, code in enumerate(formats))
    styles = "".join(f'<xf numFmtId="{164 + at}"/>' for at in range(len(formats)))
    members["xl/styles.xml"] = f"<styleSheet {_MAIN}><numFmts>{codes}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>"
    members["xl/workbook.xml"] = f'<workbook {_MAIN} xmlns:r="{_OFFICE}"><sheets>{listed}</sheets></workbook>'
    members["xl/_rels/workbook.xml.rels"] = f"<Relationships>{relations}</Relationships>"
    return zipped(folder, name, members)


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
