"""Tells whether the Python packages that the plugin needs are there, and how to get them. It imports none itself."""

from __future__ import annotations

import os
import re
import sys
from importlib import import_module
from importlib.util import find_spec

OLDEST = {"numpy": (1, 20, 1), "pyproj": (2, 2, 0), "shapely": (1, 7, 0)}


def problem_at_start() -> str | None:
    """Importing the packages takes longer than all else in the start, so ones that are there wait for the first use."""
    are_there = all(sys.modules[name] if name in sys.modules else find_spec(name) for name in OLDEST)
    return None if are_there else problem()


def problem() -> str | None:
    """What is missing or too old, with the remedy for this system."""
    faults = {name: fault for name in OLDEST if (fault := _fault(name))}
    if not faults:
        return None
    return f"Enigma EFIS cannot start: {'; '.join(faults.values())}. {_remedy(list(faults))} Then restart QGIS."


def _fault(name: str) -> str | None:
    try:
        version = str(import_module(name).__version__)
    except (ImportError, OSError, AttributeError):  # shapely 1.7 raises OSError where it finds no GEOS.
        return f"the Python package {name} is missing"
    numbers = [int(number) for number in re.findall(r"\d+", version)]
    if (*numbers, 0, 0)[:3] < OLDEST[name]:
        return f"the Python package {name} is version {version}, older than {'.'.join(map(str, OLDEST[name]))}"
    return None


def _remedy(names: list[str]) -> str:
    system: str = sys.platform
    if os.path.isdir(os.path.join(sys.prefix, "conda-meta")):
        return f'Run "conda install -c conda-forge {" ".join(names)}" in the environment of QGIS.'
    if system == "win32":
        return (
            'Run the OSGeo4W Setup, choose "Advanced Install", and add the package qgis-full, or qgis-ltr-full for the '
            "long-term release. The standalone installer from qgis.org has it all."
        )
    if system == "darwin":
        return "Install a current QGIS from qgis.org, which has it all."
    packages = " ".join(f"python3-{name}" for name in names)
    return f'On Debian or Ubuntu, run "sudo apt install {packages}". Other systems have packages of like names.'
