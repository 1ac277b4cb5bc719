"""The Enigma Airspace format, under the name that `docs/python.md` offers to scripts."""

from .enigma.airspace import *  # noqa: F403
