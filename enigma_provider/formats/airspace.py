"""The Enigma Airspace format, under the name that `docs/python.md` offers to scripts."""

from .enigma import checked_writers
from .enigma.airspace import *  # noqa: F403

write_linear = checked_writers.write_airspace
