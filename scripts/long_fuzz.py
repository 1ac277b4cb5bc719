"""Cuts every sample at every length, and then feeds the readers mutations of them."""

import argparse
import itertools
import random
import resource
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from osgeo import gdal

import headless

# Of address space, QGIS's own included.
MEMORY_CAP = 4 * 1024**3


def main():
    parser = argparse.ArgumentParser(prog="scripts/fuzz", description=__doc__)
    parser.add_argument("--minutes", type=float, default=10, help="how long to mutate")
    parser.add_argument("--seed", type=int, default=0, help="any but 0 skips the cuts, which never vary")
    arguments = parser.parse_args()
    headless.start()
    sys.path.append(str(headless.ROOT / "tests"))
    from helpers.fuzzing import SEEDS, feed, mutated

    gdal.PushErrorHandler("CPLQuietErrorHandler")
    warnings.simplefilter("error", RuntimeWarning)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    folder, chance = Path(tempfile.mkdtemp(prefix="enigma-fuzz-")), random.Random(arguments.seed)
    print(f"Files that fail are kept in {folder}.", flush=True)

    def inputs():
        for name, seed in SEEDS.items() if arguments.seed == 0 else ():
            yield from ((name, seed.data[:length]) for length in range(len(seed.data)))
        end = time.monotonic() + 60 * arguments.minutes
        for name in itertools.takewhile(lambda _: time.monotonic() < end, itertools.cycle(SEEDS)):
            yield name, mutated(SEEDS[name], chance)

    faults, slowest = set(), 0
    for count, (name, data) in enumerate(inputs(), 1):
        start = time.monotonic()
        try:
            feed(SEEDS[name], data, folder / name)
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            if (name, *where[:2]) not in faults:
                faults.add((name, *where[:2]))
                (folder / f"{count}-{SEEDS[name].name}").write_bytes(data)
                print(f"{count}-{SEEDS[name].name} ({name}): {traceback.format_exc(-3)}", flush=True)
        slowest = max(slowest, time.monotonic() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{count:,} files, {len(faults)} faults. The slowest took {slowest:.1f} s. Peak memory: {peak:.0f} MB.")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
