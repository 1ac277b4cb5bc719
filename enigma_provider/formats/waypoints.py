"""The Enigma waypoint format, under the name that `docs/python.md` offers to scripts."""

from .enigma.waypoints import *  # noqa: F403
