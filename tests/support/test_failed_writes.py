"""Whatever stops an export, the old file stays whole. `test_algorithms.py` cancels at every step."""

import signal
import subprocess
import sys

import pytest
from qgis.core import QgsProcessingException

from headless import ROOT
from helpers.layout import saved, waypoint
from helpers.running import points, run

OLD = waypoint(b"OLD")
# The system refuses to let a file grow past 4 kB, as a full disk does. With the signal's default action, it kills the
# process at that byte instead.
EXPORT = """
import resource, signal, sys, headless
headless.start()
import processing
signal.signal(signal.SIGXFSZ, getattr(signal, sys.argv[1]))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
from enigma_efis.enigma_provider.formats import files
replace_all = files.replace_all
def on_a_small_disk(*arguments, **more):
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
    replace_all(*arguments, **more)
files.replace_all = on_a_small_disk
processing.run(sys.argv[2], {"INPUT": sys.argv[3], "AIRPORTS": sys.argv[3], "OUTPUT": sys.argv[4]})
"""


@pytest.mark.parametrize("algorithm", ["exportwaypoints", "exportcard"])
@pytest.mark.parametrize("action", ["SIG_IGN", "SIG_DFL"], ids=["full disk", "killed"])
def test_a_write_that_breaks_off(tmp_path, algorithm, action):
    # A hundred points fit the limit as airports (3,304 bytes), and pass it as waypoints (4,800).
    table = saved(tmp_path, "points.csv", "ident,lat,lon\n" + "".join(f"P{number},47,8\n" for number in range(100)))
    old = [saved(tmp_path / "card", name, OLD) for name in ("AIRPORTS.EWD", "WAYPOINT.EWD")]
    target = old[1] if algorithm == "exportwaypoints" else tmp_path / "card"
    command = [sys.executable, "-c", EXPORT, action, f"enigma:{algorithm}", table, target]
    done = subprocess.run(command, cwd=ROOT / "scripts", capture_output=True, text=True)
    assert [path.read_bytes() for path in old] == [OLD, OLD]
    if action == "SIG_DFL":
        assert done.returncode == -signal.SIGXFSZ
        assert 4096 in [path.stat().st_size for path in old[0].parent.glob(".WAYPOINT.EWD.*.tmp")]
    else:
        assert "WAYPOINT.EWD cannot be written: file too large" in done.stderr
        assert sorted(old[0].parent.iterdir()) == old


@pytest.mark.parametrize("what", ["file", "folder"])
def test_a_read_only_target(tmp_path, what):
    old = saved(tmp_path, "WAYPOINT.EWD", OLD)
    (old if what == "file" else tmp_path).chmod(0o555)
    with pytest.raises(QgsProcessingException, match=f"The {what} .* is read-only"):
        run("exportwaypoints", INPUT=points({"ident": "NEW"}), OUTPUT=old)
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_bytes() == OLD
