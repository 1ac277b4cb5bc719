"""The plugin's exceptions."""


class EnigmaError(Exception):
    """A problem that the user can act on. The message names the thing, the cause and the remedy."""


class LimitError(EnigmaError):
    """The input is past one of the limits in `limits.py`."""


class Cancelled(EnigmaError):
    """The user stopped the run."""
