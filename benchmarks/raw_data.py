"""The files that a pilot downloads: real ones if ENIGMA_REAL_DATA names their folder, or else generated ones."""

import csv
import os
import random
from pathlib import Path

import processing

TABLES = ("airports", "runways", "airport-frequencies", "navaids")
_CODES = ("id", "ident", "airport_ref", "airport_ident", "gps_code", "local_code")
_CROWD = 2_000


def real(kind):
    """The real files of one kind, if there are any."""
    folder = os.environ.get("ENIGMA_REAL_DATA")
    return sorted(Path(folder, kind).glob("*.*")) if folder else []


def _position(north, east):
    def sixtieths(seconds, width):
        return f"{seconds // 3600:0{width}}:{seconds // 60 % 60:02}:{seconds % 60:02}"

    return f"{sixtieths(north, 2)} N {sixtieths(east, 3)} E"


def _airspace(name, north, east, ceiling, shape):
    """Positions are in seconds. Shape 0 is a circle, 1 has an arc, and the others have that many points on a side."""
    lines = ["AC R", f"AN {name}", "AL GND", f"AH {ceiling} ft AMSL"]
    if shape < 2:
        ends = f"{_position(north + 300, east)}, {_position(north - 300, east)}"
        lines += [f"V X={_position(north, east)}", f"DB {ends}" if shape else "DC 3"]
    if shape:
        lines += [
            f"DP {_position(north - 300 + step * 600 // shape, east - 400 - step % 2 * 9)}" for step in range(shape)
        ]
        lines.append(f"DP {_position(north + 300, east)}")
    return "\n".join(lines) + "\n\n"


def openair(folder, copies):
    """Each file, and the same shapes as GeoJSON."""
    chance = random.Random(1)
    generated = "".join(
        _airspace(f"AREA {number}", chance.randrange(160_000, 200_000), chance.randrange(9_000, 50_000), 4500, shape)
        for number, shape in enumerate((0, 1, 5, 20, 70) * 140)
    )
    texts = [path.read_bytes().removeprefix(b"\xef\xbb\xbf") for path in real("openair")] or [generated.encode()]
    for number, text in enumerate(texts):
        path = folder / f"{number}.txt"
        path.write_bytes(b"\n".join([text] * copies))
        processing.run("enigma:importopenair", {"INPUT": str(path), "OUTPUT": str(path.with_suffix(".geojson"))})


def _generated_tables():
    """With OurAirports' columns, and about as many rows."""
    chance = random.Random(1)
    tables = {name: [] for name in TABLES}
    for number in range(74_000):
        north, east, feet = chance.uniform(-55, 70), chance.uniform(-170, 170), chance.randrange(6000)
        ident, country = f"{number:X}" if number % 4 else f"XX-{number}", "US" if number % 70 else "DE"
        place = {"latitude_deg": north, "longitude_deg": east, "elevation_ft": feet, "iso_country": country}
        named = {"id": number, "ident": ident, "name": f"Field number {number}", **place}
        owner = {"id": number, "airport_ref": number, "airport_ident": ident}
        unused = dict.fromkeys(("continent", "iso_region", "municipality", "scheduled_service", "keywords"), "none")
        codes = dict.fromkeys(("gps_code", "iata_code", "local_code"), "")
        tables["airports"].append({**named, "type": "small_airport", **codes, **unused})
        if number % 5 < 3:
            runway = {**owner, "length_ft": 3650, "width_ft": 90, "surface": "ASP", "lighted": 0, "closed": 0}
            for end, name, step in (("le", "36", 0), ("he", "18", 0.01)):
                values = name, north + step, east, feet, "", ""
                parts = "ident latitude_deg longitude_deg elevation_ft heading_degT displaced_threshold_ft".split()
                runway.update({f"{end}_{part}": value for part, value in zip(parts, values)})
            tables["runways"].append(runway)
        if number % 5 < 2:
            radio = {"type": "TWR", "description": "Tower", "frequency_mhz": 118 + number % 700 / 40}
            tables["airport-frequencies"].append({**owner, **radio})
        if number % 7 == 0:
            beacon = {"filename": "", "type": "NDB", "frequency_khz": 200 + number % 300, "dme_frequency_khz": ""}
            tables["navaids"].append({**named, "ident": f"N{number:X}", **beacon})
    return tables


def _copied(row, copy):
    """Another record, a little to the west or the east."""
    codes = {name: f"{row[name]}{copy}" for name in _CODES if row.get(name)}
    east = {name: float(value) for name, value in row.items() if name.endswith("longitude_deg") and value != ""}
    return {**row, **codes, **{name: value - copy / 10 * (1 if value > 0 else -1) for name, value in east.items()}}


def all_tables():
    tables = {}
    for path in real("ourairports"):
        with path.open(encoding="utf-8", newline="") as file:
            tables[path.stem] = list(csv.DictReader(file))
    return tables or _generated_tables()


def renamed(row):
    return {**row, next(field for field in ("name", "surface", "description") if field in row): "New"}


def write_table(path, rows):
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def tables(folder, copies):
    """Two editions, and the card of the first. In the second, one row in 100 is changed and one in 300 is gone."""
    for name, rows in all_tables().items():
        rows += [_copied(row, copy) for copy in range(1, copies) for row in rows]
        write_table(folder / "old" / f"{name}.csv", rows)
        rows[::100] = map(renamed, rows[::100])
        del rows[150::300]
        write_table(folder / "new" / f"{name}.csv", rows)
    _make_card(folder)


def crowds(folder, copies):
    """Two editions in which no record is unchanged, and thousands share a name, a place or both."""
    for edition, shift in (("old", 0), ("new", 1)):
        chance = random.Random(1)
        points, airspaces = [], []
        for number in range(3 * _CROWD * copies):
            name = f"Place {number}" if number % 3 == 0 else "Alike"
            apart = (chance.randrange(40_000), chance.randrange(40_000)) if number % 3 == 1 else (0, 0)
            north, east = 160_000 + apart[0] + shift, 9_000 + apart[1]
            points.append({"name": name, "latitude": north / 3600, "longitude": east / 3600, "elev_ft": number % 9000})
            if number % 5 == 0:
                airspaces.append(_airspace(name, north, east, 1000 + number % 200 * 100, 3))
        write_table(folder / edition / "points.csv", points)
        (folder / edition / "airspace.txt").write_text("".join(airspaces))
    _make_card(folder)


def sources(folder, edition):
    return [str(path) for path in sorted((folder / edition).iterdir())]


def _make_card(folder):
    processing.run("enigma:makecard", {"SOURCES": sources(folder, "old"), "OUTPUT": str(folder / "card")})
