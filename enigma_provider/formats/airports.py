"""The Enigma Airports data format, under the name that `docs/python.md` offers to scripts."""

from .enigma.airports import *  # noqa: F403
