"""Measures each job beside its baseline, each in a process of its own, and prints a table."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

# The job, its baseline, and the ratio of their times that it must not pass.
ROWS = (
    ("import linear airspace", "copy airspace", 2),
    ("import tiled airspace", "copy airspace", 2),
    ("import waypoints", "copy waypoints", 1.5),
    ("import waypoints", "GPSBabel and GPX", 1),
    ("import airports", "copy airports", 2.5),
    ("export tiled airspace", "save airspace", 3),
    ("export waypoints", "save waypoints", 1),
    ("export airports", "save airports", 2),
    ("import an extent", "import tiled airspace", 0.1),
    ("draw airspace, world", "draw GeoPackage, world", 1.1),
    ("draw airspace, region", "draw GeoPackage, region", 1.1),
)
MOST_MEMORY, MOST_GROWTH = 2, 12
LEAST_RUNS, LEAST_SECONDS = 5, 5


def work(name, folder, share):
    """In the child process. Prints the best time, and the peak memory after the first run."""
    sys.path.append(str(Path(__file__).resolve().parents[1] / "scripts"))
    import headless

    headless.start()
    import data
    from jobs import JOBS

    if name == "generate":
        data.generate(folder, share)
        print("null")
        return
    job, times, megabytes = JOBS[name](folder), [], None
    while len(times) < LEAST_RUNS or sum(times) < LEAST_SECONDS:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
        megabytes = megabytes or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        del result
    print(json.dumps([min(times), megabytes]))


@cache
def measure(name, root, share):
    folder = root / str(share)
    if not folder.exists():
        folder.mkdir()
        measure("generate", root, share)
    command = [sys.executable, __file__, "--work", name, folder, "--size", str(share)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{name} failed:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


def ratio(value, most):
    return f"{value:.2f}" if value <= most else f"**{value:.2f}, short**"


def main():
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("words", nargs="?", default="", help="only the jobs that have these words in their name")
    parser.add_argument("--size", type=float, default=1.0, help="a factor on the size of the data")
    parser.add_argument("--work", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.work:
        work(arguments.work[0], Path(arguments.work[1]), arguments.size)
        return
    print("| Job | Seconds | Baseline | Seconds | Ratio | At most | Peak MB | Memory ratio | Growth: time, memory |")
    print("|---|--:|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as temporary:
        for job, baseline, most in (row for row in ROWS if arguments.words in row[0]):
            ours, theirs = (measure(name, Path(temporary), arguments.size) for name in (job, baseline))
            tenth = measure(job, Path(temporary), arguments.size / 10)
            growth = ", ".join(ratio(full / small, MOST_GROWTH) for full, small in zip(ours, tenth))
            times = (
                f"{job} | {ours[0]:.3f} | {baseline} | {theirs[0]:.3f} | {ratio(ours[0] / theirs[0], most)} | {most}"
            )
            print(f"| {times} | {ours[1]:.0f} | {ratio(ours[1] / theirs[1], MOST_MEMORY)} | {growth} |", flush=True)


if __name__ == "__main__":
    main()
