"""What a message calls a parameter: by its name for a script or a model, and by its label for a form."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from .report import quoted

_LABELS: ContextVar[Mapping[str, str] | None] = ContextVar("labels", default=None)


class Labelled:
    """The feedback of a run that a form has started."""

    labels: Mapping[str, str] = {}  # By parameter.


def label(parameter: str) -> str:
    shown = (_LABELS.get() or {}).get(parameter)
    return quoted(shown) if shown else parameter


@contextmanager
def as_shown_by(feedback: object) -> Iterator[None]:
    """For this thread alone, since other runs may be under way."""
    token = _LABELS.set(feedback.labels if isinstance(feedback, Labelled) else None)
    try:
        yield
    finally:
        _LABELS.reset(token)
