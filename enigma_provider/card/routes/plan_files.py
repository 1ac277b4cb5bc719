"""A route from another program's plan."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path

from ...geometry.areas import metres_between
from ...model import Holds, Site
from ...sources.choosing_parts import PartChooser
from ...sources.locations import as_typed
from ...sources.opener import Opener
from ...support import EnigmaError, label
from ...tables.parts import Settings
from ..build.builder import Destination, require_something
from ..build.exports import built_for_export, check_route
from ..pairing import SAME_PLACE_METRES
from .typed_routes import Gazetteer


def path_in(text: str) -> Path | None:
    """Where a route's text is a file's name. No identifier and no position ends in a dot and letters."""
    name = as_typed(text.strip().strip('"'))
    if not re.search(r"\.[A-Za-z]{2,10}$", name):
        return None
    if not os.path.isfile(name):
        raise EnigmaError(f"{label('ROUTE')} is the file {name}, which is missing. Choose the plan again.")
    return Path(name)


def read(path: Path, on_card: Sequence[Site], offset: int, opener: Opener, settings: Settings) -> list[Site]:
    """A point that the card has too is the card's, which knows its frequencies."""
    opener.sites_on_card = lambda: on_card
    given = PartChooser(opener).take(path, None, Holds.ROUTE)
    built = built_for_export(given, settings, Destination(offset, may_repeat_idents=True))
    require_something(built.count, "route points", settings.report)
    check_route(given[0].parts[0].source, built.count, settings.report)
    if built.count < 2:
        raise EnigmaError(f"{path.name} has only one point, and a route needs two. Save the plan again.")
    known = Gazetteer(on_card).by_ident

    def own(point: Site) -> Site:
        namesakes = known.get(point.ident.upper(), ())
        return next((it for it in namesakes if metres_between(it.position, point.position) <= SAME_PLACE_METRES), point)

    return list(map(own, built.sites))
