"""One writer for a folder, across threads and processes. The system holds the lock, so it ends with a killed run."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from . import files
from .errors import EnigmaError
from .progress import Progress

WAIT_SECONDS = 15.0
LOCK_FILE = "ENIGMA.LCK"  # On Windows.
_PAUSE_SECONDS = 0.02
_held: set[tuple[int, str]] = set()  # A thread that has a folder may ask for it again.


@contextmanager
def locked(folder: Path, progress: Progress, seconds: float | None = None) -> Iterator[None]:
    """A folder that does not exist has nothing to guard. Whoever makes it locks it then, and looks at it again."""
    key = threading.get_ident(), os.path.normcase(os.path.realpath(folder))
    with ExitStack() as release:
        if key not in _held and folder.is_dir():
            end = time.monotonic() + (WAIT_SECONDS if seconds is None else seconds)
            while not _take(folder, release):
                if time.monotonic() > end:
                    raise EnigmaError(
                        f"Another run is writing to {folder}, so nothing was changed. Try again when it has finished."
                    )
                progress.update()
                time.sleep(_PAUSE_SECONDS)
            _held.add(key)
            release.callback(_held.discard, key)
        yield


if sys.platform == "win32":

    def _take(folder: Path, release: ExitStack) -> bool:
        """Windows deletes no file that is open, so a lock file that can be deleted is nobody's."""
        path = folder / LOCK_FILE
        for _ in range(3):  # A file that is just being deleted can be neither seen nor made.
            files.discard(path)
            try:
                file = path.open("xb")
            except FileExistsError:
                return False
            except OSError:
                time.sleep(_PAUSE_SECONDS)
                continue
            release.callback(files.discard, path)
            release.enter_context(file)
            return True
        return not os.path.lexists(path)  # Nothing can be written here, and the write will say why.

else:
    import fcntl

    def _take(folder: Path, release: ExitStack) -> bool:
        with ExitStack() as attempt:
            try:
                descriptor = os.open(folder, os.O_RDONLY)
                attempt.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return False
            except OSError:  # Some network drives have no locks. A write still refuses a card that has changed.
                return True
            release.push(attempt.pop_all())
        return True
