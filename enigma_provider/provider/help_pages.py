"""Where the Help buttons lead."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from pathlib import Path

from qgis.core import QgsApplication

from ..support import manual, manual_pages


@cache
def _folder() -> Path:
    """The zip carries the pages. A git clone has only their Markdown, so there they are made in the user's profile."""
    if (shipped := manual.ROOT / manual_pages.FOLDER).is_dir():
        return shipped
    made = Path(QgsApplication.qgisSettingsDirPath(), "enigma_efis", manual_pages.FOLDER).absolute()
    with suppress(OSError):
        manual_pages.write(made)
    return made


def address_of(page: str) -> str:
    """Empty where there is no page, so that QGIS shows no button."""
    path = _folder() / page
    return path.as_uri() if path.is_file() else ""
