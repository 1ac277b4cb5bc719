"""Columns whose texts are made only when they are used. Most of a large table's cells never are."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import numpy as np

_FIRST_ROWS = 1024  # Many who look at a column stop within these.


class Cells(Sequence[str]):
    _texts: list[str] | None = None

    @abstractmethod
    def part(self, rows: slice | Sequence[int]) -> Cells: ...

    @abstractmethod
    def read(self) -> list[str]: ...

    def texts(self) -> list[str]:
        if self._texts is None:
            self._texts = self.read()
        return self._texts

    @property
    def is_read(self) -> bool:
        return self._texts is not None

    def __getitem__(self, rows: Any) -> Any:
        return self.part(rows).read() if isinstance(rows, slice) and not self.is_read else self.texts()[rows]

    def __iter__(self) -> Iterator[str]:
        def parts() -> Iterator[Iterator[str]]:
            yield iter(self[:_FIRST_ROWS])
            yield islice(self.texts(), _FIRST_ROWS, None)

        return chain.from_iterable(parts())


def as_list(column: Sequence[Any]) -> list[Any]:
    """It may be the column's own list, which must not be changed."""
    return column.texts() if isinstance(column, Cells) else column if isinstance(column, list) else list(column)


def taken(columns: Sequence[Sequence[Any]], rows: Sequence[int]) -> list[Sequence[Any]]:
    """These rows of each column."""
    pick = itemgetter(*rows) if len(rows) > 1 else lambda values: [values[row] for row in rows]
    indexes: Any = np.array(rows, np.int64)
    return [it.part(indexes) if isinstance(it, Cells) and not it.is_read else list(pick(as_list(it))) for it in columns]
