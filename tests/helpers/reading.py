"""Reads a text through the registry of formats, as a card does."""

import tempfile
from pathlib import Path

from enigma_efis.enigma_provider.formats import registry
from enigma_efis.enigma_provider.formats.probe import Reading
from enigma_efis.enigma_provider.sources.describing import probe_of
from enigma_efis.enigma_provider.support.report import Report
from enigma_efis.enigma_provider.values.codes import WAYPOINT_TYPES
from helpers.layout import saved


def format_title(data):
    with tempfile.TemporaryDirectory() as folder:
        entry = registry.format_of(probe_of(saved(Path(folder), "a", data)))
    return entry and entry.title


def dataset(module, data):
    """What the format's module makes of it, and the report."""
    with tempfile.TemporaryDirectory() as folder:
        reading = Reading(probe_of(saved(Path(folder), "a", data)), Report(), lambda *_: 0)
        reading.source.is_named = False
        return module.dataset(reading), reading.report


def type_of(site):
    return WAYPOINT_TYPES[site.type]
