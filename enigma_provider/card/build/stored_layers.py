"""The layers among a card's sources that are not just a file. The card keeps a copy of each, for its updates."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from pathlib import Path
from urllib.parse import quote

from ...formats import layer_copy
from ...formats.layer_copy import LayerCopy
from ...formats.sheet import NamedSheet
from ...sources.opener import Opener
from ...support import EnigmaError, NewerFormat, Provenance, Report, archives, files, limits, quoted
from ...support.stored_json import DAMAGE
from ...tables.parts import Part, Settings, SourceFile

# Reads a layer as QGIS shows it. It also gives the day since which its records are known to be so, if there is one.
GivenLayer = Callable[[Settings], "tuple[LayerCopy, date | None]"]


@dataclass
class StoredLayers:
    given: Mapping[str, GivenLayer]  # By name. Each takes the place of the card's copy.
    on_card: Callable[[], Mapping[str, bytes]]  # The members of the card's zip.
    _used: dict[str, bytes] = field(default_factory=dict)

    def open(self, name: str, opener: Opener, settings: Settings) -> SourceFile:
        """A layer that is given is read from its copy too, so that an update finds just the same."""
        member, dated, complaints = f"{quote(name, safe=' ')}.json", None, Report(settings.report.progress)
        if name in self.given:
            copy, dated = self.given[name](replace(settings, report=complaints))
            self._used[member] = copy.encoded()
            limits.check_size(f"The copy of {name}", sum(map(len, self._used.values())), limits.TEXT_FILE_BYTES)
        else:
            self._used[member] = self.on_card().get(member, b"")
        try:
            copy = layer_copy.decoded(self._used[member])
        except NewerFormat:
            raise
        except DAMAGE as error:
            fault = "is damaged" if self._used[member] else "is missing"
            raise EnigmaError(
                f"The card's copy of the layer {quoted(name)} {fault}, so nothing was changed. Give the layer again."
            ) from error
        path = _as_a_file(self._used[member], dated, opener)
        found = NamedSheet(name, copy.sheet, complaints, copy.sheet.usual_shape or copy.shape, may_mix_shapes=True)
        part = replace(Part.of_sheet(found, Provenance(name, path)), is_filtered=copy.is_filtered)
        return SourceFile(name, [part], path)

    def packed(self) -> bytes | None:
        return archives.packed(self._used, level=6) if self._used else None


def _as_a_file(data: bytes, dated: date | None, opener: Opener) -> Path:
    """Its edition and its age are then found as any source's are."""
    path = opener.new_folder() / "layer"
    files.write(path, [data], opener.report.progress)
    if dated and dated.year > 1970:
        os.utime(path, (datetime.combine(dated, time(12)).timestamp(),) * 2)
    return path
