"""Limits that keep a bad or huge input from exhausting time or memory. `docs/limits.md` explains them."""

from .errors import FileLimitError, LimitError

BINARY_FILE_BYTES = 1024**3
TEXT_FILE_BYTES = 256 * 1024**2
STREAMED_FILE_BYTES = 2 * 1024**3
RECORDS = 5_000_000
POINTS_PER_CURVE = 100_000
POINTS_PER_AIRSPACE = 2_000_000
POINTS_MADE = 50_000_000
CROSSINGS_PER_RING = 10_000
HOLES_PER_AIRSPACE = 2_000
RINGS_PER_AIRSPACE = 5_000
TURNS_ROUND_THE_GLOBE = 10
XML_DEPTH = 100
XML_ELEMENTS = 5_000_000
TABLE_CELLS = 50_000_000
FILES_IN_A_SOURCE = 2_000
NOTE_CHARACTERS = 100_000
NOTES_BYTES = 64 * 1024**2  # On one card. The record of what is the pilot's must stay within TEXT_FILE_BYTES.
PICTURE_BYTES = 256 * 1024**2
PICTURE_PIXELS = 64_000_000  # At four bytes each, they are within the 256 MB that Qt 6 allows.
_REMEDY = "Split the data into regions."


def check_count(count: int, what: str) -> None:
    if count > RECORDS:
        raise LimitError(f"There are more {what} than the limit of {RECORDS:,}. {_REMEDY}")


def check_cells(count: int) -> None:
    if count > TABLE_CELLS:
        raise LimitError(f"The table has more cells than the limit of {TABLE_CELLS:,}. {_REMEDY}")


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise FileLimitError(f"{name} is larger than the limit of {limit // 1024**2:,} MB. {_REMEDY}")


class Budget:
    """Bounds the bytes taken from a file, so that records which share bytes cannot multiply the work."""

    def __init__(self, file_size: int) -> None:
        self._left = 4 * file_size + 4 * 1024**2

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise LimitError(
                "Its records share bytes, and add up to more than the limit of four times the file's size. "
                "The file is damaged: copy or export it again."
            )
