"""Many records of a file at once, as numpy's structures. A string is a field of bytes behind its field NAME_length."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...support.text import WINDOWS_1252, encode
from ...values.units import Structures

_CODE_POINTS = np.array([ord(character) for character in WINDOWS_1252], dtype=np.uint32)


def at_every_byte(data: bytes | bytearray, layout: Any) -> Any:
    """An array whose element at any offset is the record that starts there."""
    return np.ndarray(max(len(data) - np.dtype(layout).itemsize + 1, 0), layout, data, strides=1)


def strings(records: Structures, field: str) -> list[str]:
    """Trusts the length byte, because real files hold leftovers behind it."""
    found: list[str] = []
    for start in range(0, len(records), 4096):
        batch = records[start : start + 4096]
        lengths = batch[f"{field}_length"]
        width = min(max(int(lengths.max()), 1), records[field].shape[1])
        used = batch[field][:, :width] * (np.arange(width, dtype=np.uint8) < lengths[:, None])
        found += _CODE_POINTS.take(used).view(f"U{width}").ravel().tolist()
    return found


def structures(layout: Any, columns: Mapping[str, Any]) -> Structures:
    """Takes a column for each field but the lengths. A value that does not fit is an error, and never wraps round."""
    records = np.zeros(len(next(iter(columns.values()))), layout)
    for name, values in columns.items() if len(records) else ():
        if f"{name}_length" in layout.names:
            stored = list(map(str.encode if "".join(values).isascii() else encode, values))
            lengths, width = np.fromiter(map(len, stored), np.int64), layout[name].itemsize
            records[f"{name}_length"], fits = lengths, lengths.max() <= width
            records[name] = np.array(stored, f"S{width}").view(np.uint8).reshape(-1, width)
        elif layout[name].kind == "V":
            records[name] = np.frombuffer(b"".join(values), layout[name])
            fits = True
        else:
            records[name] = numbers = np.asarray(values)
            fits = (records[name] == numbers).all()
        if not fits:
            raise ValueError(f"a value of {name} does not fit its field")
    return records
