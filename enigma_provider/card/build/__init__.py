"""From sources to the records of a card. `make_card` is offered to scripts, and needs no QGIS."""

from .making import CardResult, make_card

__all__ = ["CardResult", "make_card"]
