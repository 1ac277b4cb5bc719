"""Progress and cancellation for long loops."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import TypeVar

T = TypeVar("T")


@contextmanager
def in_bulk() -> Iterator[None]:
    """Pauses Python's search for cycles. Records form none, and searching millions of them takes a fifth of a run."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Progress:
    """Passes the fraction done to `notify`, which raises `Cancelled` to stop the run."""

    def __init__(self, notify: Callable[[float], None] | None = None) -> None:
        self._notify = notify
        self._start = 0.0
        self._width = 1.0
        self._reached = 0.0

    def update(self, done: float = 0, total: float = 1) -> None:
        """Without arguments, this only gives the user a chance to cancel."""
        if self._notify is not None:
            self._reached = max(self._reached, self._start + self._width * min(done / max(total, 1), 1))
            self._notify(self._reached)

    @contextmanager
    def stage(self, start: float, end: float) -> Iterator[None]:
        """Maps the updates inside the block to a part of the current range."""
        outer = self._start, self._width
        self._start, self._width = self._start + start * self._width, (end - start) * self._width
        try:
            yield
            self.update(1)
        finally:
            self._start, self._width = outer

    def in_stages(self, items: Sequence[T]) -> Iterator[T]:
        """Gives each item an equal part of the current range."""
        for number, item in enumerate(items):
            with self.stage(number / len(items), (number + 1) / len(items)):
                yield item

    def batches(self, count: int, size: int = 4096) -> Iterator[slice]:
        for start in range(0, count, size):
            self.update(start, count)
            yield slice(start, min(start + size, count))

    def each(self, items: Sequence[T], every: int = 1024) -> Iterator[T]:
        return chain.from_iterable(items[batch] for batch in self.batches(len(items), every))
