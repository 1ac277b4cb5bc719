"""One stored file as a zip: whole, or as its difference from an earlier one. `docs/history.md` has the fixed layout.

A new record moves all the pointers after it, so that few long runs of bytes stay equal. Most bytes do, though. So the
earlier file is laid under the new one in spans, and subtracted, which leaves mostly zeros.
"""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from ...support import archives, limits
from ...values.units import Bytes

_SPANS, _DIFFERENCE = "SPANS", "DIFFERENCE"
_NOWHERE = -1
_CELL, _MOST_UNLIKE = 128, 32  # Bytes that are compared together, and how many may differ where the files are in step.
_STRIDE, _CLUE = 256 * _CELL, 8
_FAR_LOOKS = {8: 2**15, 16: 2**17, 32: 2**19, 64: 2**21, 128: 2**23, 256: limits.BINARY_FILE_BYTES}  # By misses.


def packed(stored: Iterable[tuple[str, bytes, bytes | None]]) -> list[bytes]:
    """Takes each file's name, its content, and any earlier file. One is compressed while the next is compared."""
    with ThreadPoolExecutor(2) as workers:
        zips = [workers.submit(archives.packed, *_members_and_level(*file)) for file in stored]
    return [it.result() for it in zips]


def _members_and_level(name: str, data: bytes, earlier: bytes | None) -> tuple[dict[str, bytes], int]:
    if earlier is None:
        return {name: data}, 1
    spans = _spans(data, earlier)
    difference = np.frombuffer(data, np.uint8) - _laid_out(earlier, spans, len(data))
    return {_SPANS: np.array(spans, "<i4").tobytes(), _DIFFERENCE: difference.tobytes()}, 6


def unpacked(path: Path, earlier: bytes | None) -> bytes:
    members = archives.members_of(path)
    if earlier is None:
        (data,) = members.values()
        return data
    difference = np.frombuffer(members.get(_DIFFERENCE, b""), np.uint8)
    spans = np.frombuffer(members.get(_SPANS, b""), "<i4").reshape(-1, 2)
    if len(spans) > limits.RECORDS or (np.diff(spans[:, 0], prepend=0) < 0).any():
        raise ValueError(path)
    return (difference + _laid_out(earlier, spans.tolist(), len(difference))).tobytes()


def _laid_out(earlier: bytes, spans: list[tuple[int, int]], size: int) -> Bytes:
    """A span is its start in the new file, and in the earlier one. It ends where the next one starts."""
    old, laid = np.frombuffer(earlier, np.uint8), np.zeros(size, np.uint8)
    for (start, origin), (end, _) in zip(spans, [*spans[1:], (size, _NOWHERE)]):
        if origin >= 0:
            part = old[origin : origin + end - start]
            laid[start : start + len(part)] = part
    return laid


def _spans(data: bytes, earlier: bytes) -> list[tuple[int, int]]:
    """Any spans give the right file back. Good ones only make it smaller."""
    new, old = np.frombuffer(data, np.uint8), np.frombuffer(earlier, np.uint8)
    spans, at, shift, misses = [(0, 0)], _in_step(new, old), 0, 0
    while at + _CELL <= len(data):
        origin = _find(data[at : at + _CELL], earlier, at + shift, reach=_reach(misses))
        if origin != _NOWHERE or not misses:
            spans.append((at, origin))
        if origin == _NOWHERE:
            misses += 1
            at += _CELL * (1 + misses // 4)  # A file that is all new must not take long.
        else:
            shift, misses = origin - at, 0
            at += _in_step(new[at:], old[origin:])
    return spans


def _reach(misses: int) -> int:
    """Most records are found close by. Only a long stretch of misses is worth a far look, which takes long."""
    return _FAR_LOOKS.get(misses, 512 << min(misses, 4))


def _in_step(new: Bytes, old: Bytes) -> int:
    """For how many bytes the two begin alike."""
    size = min(len(new), len(old)) // _CELL * _CELL
    for start in range(0, size, _STRIDE):
        part = slice(start, min(start + _STRIDE, size))
        unlike = (new[part] != old[part]).view(np.uint8).reshape(-1, _CELL).sum(axis=1, dtype=np.uint8)
        if unlike.max() > _MOST_UNLIKE:
            return start + int((unlike > _MOST_UNLIKE).argmax()) * _CELL
    return size


def _find(cell: bytes, earlier: bytes, expected: int, reach: int) -> int:
    clues = sorted(range(0, _CELL, _CLUE), key=lambda at: len(set(cell[at : at + _CLUE])), reverse=True)
    first, last = max(expected - reach, 0), expected + reach
    for at in clues[:2]:
        origin = earlier.find(cell[at : at + _CLUE], first, last) - at
        if origin >= 0 and _in_step(*(np.frombuffer(it, np.uint8) for it in (cell, earlier[origin : origin + _CELL]))):
            return origin
    return _NOWHERE
