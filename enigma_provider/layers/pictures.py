"""Reads a picture of any kind that Qt knows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from qgis.PyQt.QtCore import QBuffer, QByteArray, QSize, Qt
from qgis.PyQt.QtGui import QImage, QImageReader, QPainter, QTransform

from ..formats import picture_tags
from ..formats.enigma import bitmap
from ..model import Section
from ..support import EnigmaError, Report, Topic, files, limits
from ..support.origins import in_form

SMOOTH = Qt.TransformationMode.SmoothTransformation
_WITH_NO_MARK = ("tga", "wbmp", "icns")  # Qt knows only these by their ending, and all others by their content.
_DRAWINGS = (b"svg", b"svgz")
# By Exif's code for an orientation, the matrix that makes it upright.
_TURNS = {
    2: (-1, 0, 0, 1),
    3: (-1, 0, 0, -1),
    4: (1, 0, 0, -1),
    5: (0, 1, 1, 0),
    6: (0, 1, -1, 0),
    7: (0, -1, -1, 0),
    8: (0, -1, 1, 0),
}
_LINKED_PICTURE = re.compile(rb"""<(?:\w+:)?image\s[^<>]*?href\s*=\s*["'](?!data:)""")
_PADDING = b"\x55" * 4096


def endings() -> list[str]:
    return [f".{name.data().decode()}" for name in QImageReader.supportedImageFormats()]


def section_from(path: Path, longest_side: int, report: Report) -> Section:
    """Upright, on white, and never enlarged."""
    with files.opened(path, None) as file:
        data = file.read(limits.PICTURE_BYTES + 1)
    if len(data) > limits.PICTURE_BYTES:
        raise EnigmaError(f"{path.name} is over {limits.PICTURE_BYTES // 1024**2} MB. Save a smaller copy of it.")
    if data.startswith(files.GZIP_MARK):
        data = files.read_text_bytes(path)
    if data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and _LINKED_PICTURE.search(data):
        raise EnigmaError(
            f"{path.name} is a drawing that links to other files, which would be missing. Save it as PNG."
        )
    image, count = decoded(data, path.name, longest_side)
    if _ends_early(data, path.name, image, longest_side):
        raise EnigmaError(f"{path.name} ends before its picture does. It may have been cut short: copy it again.")
    if count > 1:
        message = f"It has {count:,} pages or frames, and only the first was taken. Save any other on its own."
        report.add(Topic.DROPPED, in_form(path.name), message)
    report.echo(f"Understood {path.name} as a picture of {image.width()} x {image.height()}, in 256 colours at most.")
    return bitmap.section_of(_pixels_of(image))


def decoded(data: bytes, name: str, longest_side: int) -> tuple[QImage, int]:
    """With the count of its pages."""
    with _reader_of(data, name) as reader:
        size, kind = reader.size(), bytes(reader.format().data())
    if size.isEmpty():
        remedy = "Save it as PNG or JPEG. Of a PDF, take a screenshot."
        raise EnigmaError(f"{name} is no picture that QGIS can read, or it is damaged. {remedy}")
    if kind not in _DRAWINGS and size.width() * size.height() > limits.PICTURE_PIXELS:
        raise EnigmaError(
            f"{name} has {size.width():,} x {size.height():,} pixels, which is too large to read safely. Save a copy "
            f"with at most {limits.PICTURE_PIXELS // 10**6} million."
        )
    with _reader_of(data, name) as reader:
        if kind in _DRAWINGS:
            reader.setScaledSize(_fitted(size, longest_side))
        image, is_turned = reader.read(), bool(reader.transformation())
    if image.isNull():
        raise EnigmaError(f"{name} is damaged or cut short, and cannot be read. Copy it again, or save it as PNG.")
    if max(image.width(), image.height()) > longest_side:
        image = image.scaled(_fitted(image.size(), longest_side), Qt.AspectRatioMode.IgnoreAspectRatio, SMOOTH)
    if not is_turned and (turn := _TURNS.get(picture_tags.orientation(data))):
        image = image.transformed(QTransform(*turn, 0, 0))
    with _reader_of(data, name) as reader:
        return _on_white(image), max(reader.imageCount(), picture_tags.frames(data))


@contextmanager
def _reader_of(data: bytes, name: str) -> Iterator[QImageReader]:
    """One for each question, since some kinds lose their place in the bytes."""
    buffer = QBuffer()
    buffer.setData(QByteArray(data))
    ending = name.rpartition(".")[2].lower()
    reader = QImageReader(buffer, QByteArray(ending.encode() if ending in _WITH_NO_MARK else b""))
    reader.setAutoTransform(True)
    try:
        yield reader
    finally:
        reader.setDevice(None)  # type: ignore[arg-type]  # The reader of TIFF crashes if it outlives its bytes.


def _fitted(size: QSize, longest_side: int) -> QSize:
    factor = longest_side / max(size.width(), size.height())
    return QSize(max(round(size.width() * factor), 1), max(round(size.height() * factor), 1))


def _on_white(image: QImage) -> QImage:
    flat = QImage(image.size(), QImage.Format.Format_RGB32)
    flat.fill(Qt.GlobalColor.white)
    painter = QPainter(flat)
    painter.drawImage(flat.rect(), image)
    painter.end()
    return flat


def _ends_early(data: bytes, name: str, image: QImage, longest_side: int) -> bool:
    """Qt makes up the rest of a cut JPEG, GIF or BMP in silence. Bytes behind a whole file change nothing."""
    try:
        return decoded(data + _PADDING, name, longest_side)[0] != image
    except EnigmaError:  # Some kinds allow nothing behind them.
        return False


def _pixels_of(image: QImage) -> bitmap.Pixels:
    ordered = image.convertToFormat(QImage.Format.Format_RGBX8888)
    data = ordered.constBits().asstring(ordered.sizeInBytes())
    return np.frombuffer(data, np.uint8).reshape(image.height(), image.width(), 4)[:, :, :3]
