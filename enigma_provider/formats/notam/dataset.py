"""A saved briefing. What its NOTAMs add depends on the card's other airspace, so `areas.py` is asked later."""

from __future__ import annotations

from ...model import Dataset, Holds
from ..probe import Probe, Reading
from . import briefing


def recognises(probe: Probe) -> bool:
    return not probe.root and not probe.text.lstrip().startswith(("{", "[")) and briefing.is_briefing(probe.text)


def dataset(reading: Reading) -> Dataset:
    return Dataset(notams=briefing.read(reading.text(), reading.source, reading.report), always_has=(Holds.AIRSPACE,))
