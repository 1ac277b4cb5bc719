"""The Enigma Airports data format, under the name that `docs/python.md` offers to scripts."""

from .enigma import checked_writers
from .enigma.airports import *  # noqa: F403

write = checked_writers.write_airports
