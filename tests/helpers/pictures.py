"""Pictures for the tests, and a reader of BMP that is neither the plugin's nor Qt's."""

import struct
import tempfile
import zlib
from pathlib import Path

from osgeo import gdal
from qgis.PyQt.QtGui import QColor, QImage, QPainter

RED, GREEN, BLUE, YELLOW = (255, 0, 0), (0, 170, 0), (0, 0, 255), (255, 220, 0)
UPRIGHT = [RED, GREEN, BLUE, YELLOW]  # As `corners` gives them.


def quartered(path, width=200, height=100):
    image = QImage(width, height, QImage.Format.Format_RGB32)
    painter = QPainter(image)
    for at, colour in enumerate(UPRIGHT):
        painter.fillRect(at % 2 * (width // 2), at // 2 * (height // 2), width, height, QColor(*colour))
    painter.end()
    assert image.save(str(path), quality=95)
    return path


def as_bytes(name):
    with tempfile.TemporaryDirectory() as folder:
        return quartered(Path(folder) / name, 8, 4).read_bytes()


def chunk(name, data):
    """Of a PNG."""
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def with_orientation(path, code):
    """Puts an Exif segment with that one tag behind a JPEG's first mark, or a PNG's header."""
    exif = b"Exif\0\0MM\0*" + struct.pack(">IHHHIHHI", 8, 1, 0x0112, 3, 1, code, 0, 0)
    data = path.read_bytes()
    of_jpeg = b"\xff\xe1" + struct.pack(">H", len(exif) + 2) + exif
    at, segment = (33, chunk(b"eXIf", exif[6:])) if path.suffix == ".png" else (2, of_jpeg)
    path.write_bytes(data[:at] + segment + data[at:])
    return path


def pixels_of(section):
    """Rows of colours, from the top, as GDAL reads the BMP at the start of the bytes."""
    kind, data = section
    mark, size, header, planes, bits, compression = struct.unpack_from("<2sI8xI8xHHI", data)
    assert (kind, mark, header, planes, bits, compression) == (5, b"BM", 40, 1, 8, 0)
    gdal.FileFromMemBuffer("/vsimem/section.bmp", data[:size])
    dataset = gdal.Open("/vsimem/section.bmp")
    band, width = dataset.GetRasterBand(1), dataset.RasterXSize
    palette = [band.GetColorTable().GetColorEntry(at)[:3] for at in range(256)]
    flat = [palette[index] for index in bytes(band.ReadRaster())]
    return [flat[start : start + width] for start in range(0, len(flat), width)]


def size_of(pixels):
    return len(pixels[0]), len(pixels)


def corners(pixels):
    """Top left, top right, bottom left and bottom right, a little way in, each as the nearest of the four colours."""
    across, down = (side // 12 for side in size_of(pixels))
    found = [pixels[row][column] for row in (down, -1 - down) for column in (across, -1 - across)]
    return [next((it for it in UPRIGHT if max(abs(a - b) for a, b in zip(it, own)) < 12), own) for own in found]
