"""The plugin's exceptions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class EnigmaError(Exception):
    """A problem that the user can act on. The message names the thing, the cause and the remedy."""


class LimitError(EnigmaError):
    """The input is past one of the limits in `limits.py`."""


class Cancelled(EnigmaError):
    """The user stopped the run."""


class FileError(EnigmaError):
    """Its message names the file already."""


class FileLimitError(LimitError, FileError):
    """A limit's message that names the file already."""


class FieldError(EnigmaError):
    """The value of one field is at fault, which a form can then mark."""

    def __init__(self, message: str, field: str) -> None:
        super().__init__(message)
        self.field = field


class NewerFormat(EnigmaError):
    """A later release wrote it."""

    def __str__(self) -> str:
        (what,) = self.args
        return f"{what} was written by a newer version of the plugin, so nothing was changed. Update the plugin."


class NeedsQgis(EnigmaError):
    """Only QGIS can read the file. The message continues a sentence that starts with its name."""


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before errors from readers, which see only bytes."""
    try:
        yield
    except (Cancelled, FileError, NeedsQgis):
        raise
    except EnigmaError as error:
        kind = FileLimitError if isinstance(error, LimitError) else FileError
        raise kind(f"{path.name}: {error}") from error
