"""The three formats laid out from their documents, with none of the plugin's code."""

import struct

SEPARATOR = (36_000_000, 0)


def units(degrees):
    return round(degrees * 180_000)


def i32(*values):
    return struct.pack(f"<{len(values)}i", *values)


def patched(data, offset, replacement):
    return data[:offset] + replacement + data[offset + len(replacement) :]


def padded(text, width, filler=b"\0"):
    return bytes([len(text)]) + text.ljust(width, filler)


def waypoint(ident=b"TEST", name=b"", kind=0, data=0, lat=47, lon=8, filler=b"\0"):
    value = struct.pack("<I", data & 0xFFFFFFFF)
    return i32(units(lat), units(lon)) + value + bytes([kind]) + padded(ident, 6, filler) + padded(name, 27, filler)


def ring(*lon_lat):
    return [(units(lat), units(lon)) for lon, lat in lon_lat]


def square(west=8, south=47, size=1):
    east, north = west + size, south + size
    return [*ring((west, south), (east, south), (east, north), (west, north), (west, south)), SEPARATOR]


def airspace(name=b"TEST", kind=7, points=None, upper=95 * 8 + 3, lower=0, frequencies=(0, 0), box=None, strings=None):
    """A record, as a function of its offset and of whether it is the last of its list."""
    points = square() if points is None else points
    lats, lons = zip(*([point for point in points if point not in (SEPARATOR, (200, 0))] or [(0, 0)]))
    head = i32(kind, *(box or (max(lats), min(lons), min(lats), max(lons))))
    texts = b"".join(bytes([len(text)]) + text for text in strings or (b"", name, b"", b"", b"", b"B", b"", b""))
    body = i32(len(points)) + b"".join(i32(*point) for point in points)

    def place(offset, last):
        points_at = offset + 44 + len(texts)
        return head + i32(0 if last else points_at + len(body), points_at, *frequencies, upper, lower) + texts + body

    return place


def linear(*records, offset=0):
    data = b""
    for number, record in enumerate(records, 1):
        data += record(offset + len(data), number == len(records))
    return data


def tiled(tiles):
    table, body = [0] * 648, b""
    for tile in sorted(tiles):
        table[tile] = 4 + 648 * 4 + len(body)
        body += linear(*tiles[tile], offset=table[tile])
    return bytes.fromhex("0100ffff") + i32(*table) + body


def read_list(data, offset=0):
    """The records of one list, as an instrument would walk it."""
    records = []
    while True:
        kind, *box, following, points_at = struct.unpack_from("<7i", data, offset)
        count = struct.unpack_from("<i", data, points_at)[0]
        end = points_at + 4 + 8 * count
        rings = [[]]
        for point in struct.iter_unpack("<2i", data[points_at + 4 : end]):
            rings.append([]) if point == SEPARATOR else rings[-1].append(point[::-1])
        name_at = offset + 45 + data[offset + 44]
        name = data[name_at + 1 : name_at + 1 + data[name_at]].decode("cp1252")
        without_pointers = data[offset : offset + 20] + data[offset + 28 : end]
        records.append({"name": name, "type": kind, "box": box, "rings": rings[:-1], "bytes": without_pointers})
        if not following:
            return records
        offset = following


def read_tiles(data):
    return {tile: read_list(data, at) for tile, at in enumerate(struct.unpack_from("<648i", data, 4)) if at}


def frequency(hertz=118_100_000, kind=b"TWR", remark=b""):
    return struct.pack("<I", hertz) + padded(kind, 4) + padded(remark, 50)


def runway(code=9, length=3000, width=60, bearing=0xFFFF, surface=b"GRASS", approach=bytes(16)):
    return struct.pack("<4H", code, length, width, bearing) + padded(surface, 8) + approach


def thresholds(lat=47, lon=8, north=0, east=1800, first=1400, second=1410):
    return i32(units(lat), units(lon)) + struct.pack("<4h", north, east, first, second)


def airport(ident=b"TEST", kind=1, lat=47, lon=8, elevation=1400, frequencies=(), runways=(), sections=()):
    return locals()


def airports(*entries, pointer="i", type_first=False):
    index, body = b"", b""
    start = 4 + 20 * len(entries)
    for entry in entries:
        at = start + len(body)
        index += bytes([entry["kind"]]) + padded(entry["ident"], 6) + i32(at, units(entry["lat"]), units(entry["lon"]))
        lists, ends = b"", []
        for items in (entry["frequencies"], entry["runways"]):
            first = len(lists) + struct.calcsize(pointer) * len(items)
            offsets = [first + sum(map(len, items[:number])) for number in range(len(items))]
            lists += struct.pack(f"<{len(items)}{pointer}", *offsets) + b"".join(items)
            ends.append(at + 13 + len(lists))
        data_at = ends[1] + 6 * len(entry["sections"])
        for kind, data in entry["sections"]:
            lists += struct.pack("<HI", kind, data_at) if type_first else struct.pack("<IH", data_at, kind)
            data_at += len(data)
        counts = [len(entry[part]) for part in ("frequencies", "runways", "sections")]
        body += struct.pack("<iih3B", *ends, entry["elevation"], *counts) + lists
        body += b"".join(data for _, data in entry["sections"])
    return i32(start) + index + body


def saved(folder, name, data):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path
