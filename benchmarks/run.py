"""Measures each job beside its baseline, each in a process of its own, and prints a table."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

# By their data: the job, its baseline, and the ratio of their times that it must not pass.
ROWS = {
    "openair": (
        ("import OpenAir", "load GeoJSON", 1.5),
        ("import OpenAir", "aerofiles", 3),
    ),
    "tables": (
        ("make a card, one country", "load the four tables", 1.5),
        ("make a card, the world", "load the four tables", 3),
        ("update the world's card", "load the four tables", 4),
    ),
    "crowds": (
        ("update a crowded card", None, None),
        ("compare crowded editions", None, None),
    ),
    "layers": (
        ("import linear airspace", "copy airspace", 1.5),
        ("import tiled airspace", "copy airspace", 2),
        ("import waypoints", "copy waypoints", 1.5),
        ("import waypoints", "GPSBabel and GPX", 1),
        ("import airports", "copy airports", 2.5),
        ("export tiled airspace", "save airspace", 2),
        ("export waypoints", "save waypoints", 1),
        ("export airports", "save airports", 2),
        ("import an extent", "import tiled airspace", 0.1),
        ("draw airspace, world", "draw GeoPackage, world", 1.1),
        ("draw airspace, region", "draw GeoPackage, region", 1.1),
    ),
}
START, MOST_START_SECONDS, STARTS = "start the plugin", 0.1, 5
MOST_MEMORY, MOST_GROWTH = 2, 12


class Measured(NamedTuple):
    times: list[float]  # One for each file.
    megabytes: float

    @property
    def seconds(self):
        return sum(self.times)


def work(*arguments, **variables):
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, Path(__file__).with_name("worker.py"), *map(str, arguments)]
        environment = {**os.environ, "TMPDIR": scratch, **variables}
        done = subprocess.run(command, capture_output=True, text=True, env=environment)
    if done.returncode:
        sys.exit(f"{arguments} failed:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


@cache
def measure(name, kind, root, size):
    folder = root / f"{kind}-{size:g}"
    if not (folder / "complete").exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        work("generate", kind, folder, size)
        (folder / "complete").touch()
    return Measured(*work("job", name, folder))


def judged(value, most, digits=2):
    return f"{value:.{digits}f}" if value <= most else f"**{value:.{digits}f}, short**"


def beside_baseline(ours, theirs, most):
    ratio = judged(ours.seconds / theirs.seconds, most)
    if len(ours.times) > 1:
        by_file = [own / other for own, other in zip(ours.times, theirs.times)]
        ratio += f" (by file {min(by_file):.2f} to {judged(max(by_file), most)})"
    return f"{theirs.seconds:.3f}", ratio, most, judged(ours.megabytes / theirs.megabytes, MOST_MEMORY)


def growth(job, kind, root, size):
    """The generated layers are huge already, so they grow to their size. A pilot's files grow from theirs."""
    small, large = (
        measure(job, kind, root, at) for at in ((size / 10, size) if kind == "layers" else (size, size * 10))
    )
    ratios = large.seconds / small.seconds, large.megabytes / small.megabytes
    return ", ".join(judged(ratio, MOST_GROWTH) for ratio in ratios)


def start_cells(root):
    """With Python's compiled files kept, as they are from QGIS's second start on."""
    compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(root / "compiled")}
    best = min(Measured(*work("start", **compiled)) for _ in range(STARTS))
    seconds = judged(best.seconds, MOST_START_SECONDS, 3)
    return START, seconds, "", "", "", f"{MOST_START_SECONDS} s", f"{best.megabytes:.0f}", "", ""


def show(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main():
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("words", nargs="*", default=[""], help="only the jobs that have one of these in their name")
    parser.add_argument("--size", type=float, default=1.0, help="a factor on the size of the data")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the data there, for the next run")
    parser.add_argument("--no-growth", action="store_true", help="leave out the growth, which takes longest")
    arguments = parser.parse_args()

    def is_wanted(job):
        return any(words in job for words in arguments.words)

    print("| Job | Seconds | Baseline | Seconds | Ratio | At most | Peak MB | Memory ratio | Growth: time, memory |")
    print("|---|--:|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as temporary:
        root, size = (arguments.keep or Path(temporary)).resolve(), arguments.size
        for kind, job, baseline, most in [(data, *row) for data in ROWS for row in ROWS[data] if is_wanted(row[0])]:
            ours = measure(job, kind, root, size)
            *times, memory = beside_baseline(ours, measure(baseline, kind, root, size), most) if baseline else [""] * 4
            grown = "" if arguments.no_growth else growth(job, kind, root, size)
            show(job, f"{ours.seconds:.3f}", baseline or "", *times, f"{ours.megabytes:.0f}", memory, grown)
        if is_wanted(START):
            show(*start_cells(root))


if __name__ == "__main__":
    main()
