"""The readers of whole Enigma files, under the name that `docs/python.md` offers to scripts."""

from .enigma.enigma_files import *  # noqa: F403
