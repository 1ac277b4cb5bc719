"""Measures each job beside its baseline, each in a process of its own, and prints a table."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

# By their data: the job, its baseline, and the ratio of their times that it must not pass.
ROWS = {
    "openair": (
        ("import OpenAir", "load GeoJSON", 0.8),
        ("import OpenAir", "aerofiles", 3),
    ),
    "tables": (
        ("make a card, one country", "load the four tables", 0.75),
        ("make a card, the world", "load the four tables", 2),
        ("update the world's card", "load the four tables", 2.5),
        ("write a preview, one country", "preview, one country", 0.33),
        ("write a preview, the world", "preview, the world", 0.33),
    ),
    "aixm_zip": (("make a card, South Africa's AIXM", "ElementTree", "2 and 1 s"),),
    "aixm": (("make a card, 100 MB of AIXM", None, None),),
    "briefing": (("make a card of 10,000 NOTAMs", None, "5 s"), ("add 10,000 NOTAMs", None, "5 s")),
    "crowds": (
        ("update a crowded card", None, None),
        ("compare crowded editions", None, None),
    ),
    "layers": (
        ("import linear airspace", "copy airspace", 1.5),
        ("import tiled airspace", "copy airspace", 1.7),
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
HISTORY, MOST_SHARE, MOST_MEGABYTES = "the history", 0.1, 20
LARGE_AIXM_SECONDS, LARGE_AIXM_MEGABYTES = 20, 600
MOST_MEMORY, MOST_GROWTH = 2, 12
# A row takes at least so many runs and seconds, but a job that has had its most seconds stops.
LEAST_RUNS, LEAST_SECONDS, MOST_SECONDS = 5, 5, 15


class Measured(NamedTuple):
    times: list[float]  # One for each file.
    megabytes: float

    @property
    def seconds(self):
        return sum(self.times)


class Worker:
    def __init__(self, cleanup, *arguments, **variables):
        scratch = cleanup.enter_context(tempfile.TemporaryDirectory())
        self._errors = cleanup.enter_context(tempfile.TemporaryFile("w+"))  # noqa: SIM115
        self._name = " ".join(map(str, arguments))
        command = [sys.executable, Path(__file__).with_name("worker.py"), *map(str, arguments)]
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._errors}
        environment = {**os.environ, "TMPDIR": scratch, **variables}
        self._process = cleanup.enter_context(subprocess.Popen(command, text=True, env=environment, **streams))

    def answer(self):
        for line in self._process.stdout:
            if line.startswith("[["):
                return Measured(*json.loads(line))
        self._errors.seek(0)
        sys.exit(f"{self._name} failed:\n{self._errors.read()}")

    def run(self):
        print(file=self._process.stdin, flush=True)
        return self.answer()


def work(*arguments, **variables):
    with ExitStack() as cleanup:
        return Worker(cleanup, *arguments, **variables).answer()


def data_folder(kind, root, size):
    folder = root / f"{kind}-{size:g}"
    if not (folder / "complete").exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        work("generate", kind, folder, size)
        (folder / "complete").touch()
    return folder


def measure(*jobs):
    """Takes names with their folders. They run by turns, so that a slow spell of the machine hits them alike."""
    with ExitStack() as cleanup:
        workers = [Worker(cleanup, "job", *job) for job in jobs]
        for worker in workers:
            worker.answer()
        runs = [[] for _ in jobs]
        while due := [at for at in range(len(jobs)) if _wants_another(runs, at)]:
            for at in due:
                runs[at].append(workers[at].run())
    return [Measured([min(times) for times in zip(*(run.times for run in own))], own[0].megabytes) for own in runs]


def _wants_another(runs, at):
    spent = [sum(run.seconds for run in own) for own in runs]
    return spent[at] < MOST_SECONDS and (len(runs[at]) < LEAST_RUNS or sum(spent) < LEAST_SECONDS)


def judged(value, most, digits=2):
    return f"{value:.{digits}f}" if value <= most else f"**{value:.{digits}f}, short**"


def beside_baseline(runs, most):
    """Each run is the job's and the baseline's. `most` is a ratio, or one with a second added: "2 and 1 s"."""
    factor, _, seconds = str(most).removesuffix(" s").partition(" and ")
    ratios = sorted(ours.seconds / theirs.seconds for ours, theirs in runs)
    ours, theirs = (min(side, key=attrgetter("seconds")) for side in zip(*runs))
    ratio = judged(ratios[-1], float(factor) + float(seconds or 0) / theirs.seconds)
    if len(runs) > 1:
        ratio = f"{ratios[0]:.2f} to {ratio}"
    if len(ours.times) > 1:
        by_file = [own / other for own, other in zip(ours.times, theirs.times)]
        ratio += f" (by file {min(by_file):.2f} to {max(by_file):.2f})"
    return f"{theirs.seconds:.3f}", ratio, most, judged(ours.megabytes / theirs.megabytes, MOST_MEMORY)


def cells(job, baseline, most, kind, root, size, with_growth, runs):
    folder = data_folder(kind, root, size)
    jobs = {"ours": (job, folder), **({"baseline": (baseline, folder)} if baseline else {})}
    earlier = [measure(*jobs.values()) for _ in range(runs - 1 if baseline else 0)]
    with_growth &= kind != "aixm_zip" and "preview" not in job  # A real file has one size, and a preview is an update.
    if with_growth:
        # What is generated is huge already, so it grows to its size. A pilot's files grow from theirs.
        name, other = ("tenth", size / 10) if kind in ("layers", "aixm", "briefing") else ("tenfold", size * 10)
        jobs[name] = job, data_folder(kind, root, other)
    found = dict(zip(jobs, measure(*jobs.values())))
    ours = found["ours"]
    *times, memory = beside_baseline([*earlier, (ours, found["baseline"])], most) if baseline else [""] * 4
    small, large = found.get("tenth", ours), found.get("tenfold", ours)
    ratios = (large.seconds / small.seconds, large.megabytes / small.megabytes) if with_growth else ()
    growth = ", ".join(judged(ratio, MOST_GROWTH) for ratio in ratios)
    if kind == "aixm":
        seconds, megabytes = (
            judged(ours.seconds, LARGE_AIXM_SECONDS, 3),
            judged(ours.megabytes, LARGE_AIXM_MEGABYTES, 0),
        )
        return job, seconds, "", "", "", f"{LARGE_AIXM_SECONDS} s, {LARGE_AIXM_MEGABYTES} MB", megabytes, "", growth
    if kind == "briefing":
        seconds = judged(ours.seconds, float(most.removesuffix(" s")), 3)
        return job, seconds, "", "", "", most, f"{ours.megabytes:.0f}", "", growth
    best = min([ours.seconds, *(own.seconds for own, _ in earlier)])
    return job, f"{best:.3f}", baseline or "", *times, f"{ours.megabytes:.0f}", memory, growth


def start_cells(root):
    """With Python's compiled files kept, as they are from QGIS's second start on."""
    compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(root / "compiled")}
    best = min(work("start", **compiled) for _ in range(STARTS))
    seconds = judged(best.seconds, MOST_START_SECONDS, 3)
    return START, seconds, "", "", "", f"{MOST_START_SECONDS} s", f"{best.megabytes:.0f}", "", ""


def show(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def show_history():
    for country, whole, version, megabytes in work("history").times:
        share, size = judged(version / whole, MOST_SHARE), judged(megabytes, MOST_MEGABYTES, 1)
        job = f"store a version, {country} ({size} MB after twenty)"
        show(job, f"{version:.3f}", "its update", f"{whole:.3f}", share, MOST_SHARE, "", "", "")


def main():
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("words", nargs="*", default=[""], help="only the jobs that have one of these in their name")
    parser.add_argument("--size", type=float, default=1.0, help="a factor on the size of the data")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the data there, for the next run")
    parser.add_argument("--no-growth", action="store_true", help="leave out the growth, which takes longest")
    parser.add_argument("--runs", type=int, default=1, help="measure each ratio so often, and give its range")
    arguments = parser.parse_args()

    def is_wanted(job):
        return any(words in job for words in arguments.words)

    print("| Job | Seconds | Baseline | Seconds | Ratio | At most | Peak MB | Memory ratio | Growth: time, memory |")
    print("|---|--:|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as temporary:
        root, size = (arguments.keep or Path(temporary)).resolve(), arguments.size
        for kind, rows in ROWS.items():
            for row in (row for row in rows if is_wanted(row[0])):
                show(*cells(*row, kind, root, size, not arguments.no_growth, arguments.runs))
        if is_wanted(START):
            show(*start_cells(root))
    if is_wanted(HISTORY):
        show_history()


if __name__ == "__main__":
    main()
