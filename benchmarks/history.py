"""What twenty versions of a country's card cost, in time and on the card."""

import json
import re
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import raw_data

import processing

from enigma_efis.enigma_provider.card.history.memory import Memory
from enigma_efis.enigma_provider.card.history.writing import Write
from enigma_efis.enigma_provider.support import Progress, files

UPDATES = 20


def countries():
    """The airspace files of each. An OpenAir file's name starts with its country's code."""
    found = {path.name[:2].upper().replace("UK", "GB"): [path] for path in raw_data.real("openair")}
    return {**found, "US": [path for path in raw_data.real("polygons") if path.name.startswith("faa")]}


def _next_edition(rows, step, change):
    rows[step::100] = map(change, rows[step::100])
    del rows[150 + step :: 300]


def _editions_of_airspace(path, target):
    if path.suffix == ".geojson":
        content = json.loads(path.read_bytes())
        for step in range(UPDATES + 1):
            yield target.write_text(json.dumps(content))
            _next_edition(
                content["features"], step, lambda it: {**it, "properties": {**it["properties"], "NAME": "New"}}
            )
    else:
        header, *records = re.split(rb"(?m)^(?=AC )", path.read_bytes())
        for step in range(UPDATES + 1):
            yield target.write_bytes(b"".join([header, *records]))
            _next_edition(records, step, lambda text: text.replace(b"\nAN ", b"\nAN New ", 1))


def _editions_of_table(rows, target):
    for step in range(UPDATES + 1):
        yield raw_data.write_table(target, rows)
        _next_edition(rows, step, raw_data.renamed)


def _timed(method, spent):
    def timed(*arguments):
        start = time.perf_counter()
        result = method(*arguments)
        spent.append(time.perf_counter() - start)
        return result

    return timed


def _update(parameters, card):
    """The seconds of an update, and those of them that its version takes."""
    spent = []
    with ExitStack() as patches:
        for owner, name in ((Memory, "__init__"), (Write, "commit")):
            patches.enter_context(mock.patch.object(owner, name, _timed(getattr(owner, name), spent)))
        _timed(lambda: processing.run("enigma:makecard", parameters), spent)()
    # With no history, these files would be written too.
    with tempfile.TemporaryDirectory() as other:
        plain = {Path(other, path.name): [path.read_bytes()] for path in (*card.glob("*.*"), *card.glob("ENIGMA/*.*"))}
        _timed(files.replace_all, spent)(plain, Progress(), False)
    reading, writing, whole, anyway = spent
    return whole, reading + writing - anyway


def measure(country, folder, has_points):
    """The usual seconds of an update and of its version, and the megabytes of the card's own folder in the end."""
    sources, card = folder / "sources", folder / "card"
    sources.mkdir()
    editions = [_editions_of_airspace(path, sources / path.name) for path in countries()[country]]
    for name, rows in raw_data.all_tables().items() if has_points else ():
        editions.append(_editions_of_table(rows, sources / f"{name}.csv"))
    parameters = {"SOURCES": [str(sources)], "COUNTRIES": country, "OUTPUT": str(card)}
    _, *updates = (_update(parameters, card) for _ in zip(*editions))
    size = sum(path.stat().st_size for path in (card / "ENIGMA").rglob("*.*"))
    return [*map(statistics.median, zip(*updates)), size / 1e6]
