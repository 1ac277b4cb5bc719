"""Everything behind the algorithms, the data provider and the drop handler."""

from .released import finder


def offer_old_names() -> None:
    """Lets scripts import what release 0.1.0 had."""
    finder.install(__name__)


def withdraw_old_names() -> None:
    finder.remove(__name__)


offer_old_names()
