"""What a message calls a parameter or a field: by its name for a script or a model, and by its label for a form."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .errors import FieldError
from .report import Report, quoted

_LABELS: ContextVar[Mapping[str, str] | None] = ContextVar("labels", default=None)


class FormFeedback:
    """The feedback of a run that a form has started. The run leaves its findings and its outcome here, as data."""

    labels: Mapping[str, str] = {}  # By parameter.
    report = Report()
    outcome: Any = None
    tables: Sequence[Any] = ()  # The `Questions` of each table that a card's run has read, or has refused.

    def read_ahead(self) -> None:
        """Called on the run's thread after it has succeeded, for what the form is going to show."""


def label(parameter: str) -> str:
    shown = (_LABELS.get() or {}).get(parameter)
    return quoted(shown) if shown else parameter


def field_label(name: str) -> str:
    shown = (_LABELS.get() or {}).get(name)
    return f'"{shown}" (field "{name}")' if shown else f"the field {quoted(name)}"


@contextmanager
def shown_as(labels: Mapping[str, str] | None) -> Iterator[None]:
    """For this thread alone, since other runs may be under way."""
    token = _LABELS.set(labels)
    try:
        yield
    finally:
        _LABELS.reset(token)


def refused(parameter: str, text: str, why: str) -> FieldError:
    """The error for what was typed. `why` continues the sentence that quotes it, and gives the remedy."""
    return FieldError(f"{label(parameter)} is {quoted(text)}, {why}", parameter)
