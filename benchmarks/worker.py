"""Makes one set of data, or times one job, in a process of its own. `run.py` starts it, and reads its last line."""

import json
import resource
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "scripts"))

import headless

# A quick job runs until it has taken this long. A slow one runs three times, unless it is too slow for that.
LEAST_SECONDS, LEAST_RUNS, ENOUGH_SECONDS = 1.5, 3, 15


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def generate(kind, folder, size):
    headless.start()
    import raw_data

    import data

    if kind == "layers":
        data.generate(Path(folder), float(size))
    else:
        getattr(raw_data, kind)(Path(folder), max(round(float(size)), 1))


def time_job(name, folder):
    """The best time for each of the job's files, and the peak memory after the first run."""
    headless.start()
    import pilot_jobs

    import jobs

    prepared = {**jobs.JOBS, **pilot_jobs.JOBS}[name](Path(folder))
    runs, megabytes = [], None
    while sum(map(sum, runs)) < (ENOUGH_SECONDS if len(runs) < LEAST_RUNS else LEAST_SECONDS):
        runs.append([_seconds(job) for job in (prepared if isinstance(prepared, list) else [prepared])])
        megabytes = megabytes or peak_megabytes()
    return [min(times) for times in zip(*runs)], megabytes


def _seconds(job):
    start = time.perf_counter()
    _result = job()  # Freeing it is not part of the job.
    return time.perf_counter() - start


def time_start():
    """From the first import to the last menu, in a QGIS that has Processing and a bare window."""
    headless.start_qgis()
    from unittest.mock import Mock

    import qgis.gui  # noqa: F401 - QGIS's window has loaded it before any plugin.
    from qgis.PyQt.QtWidgets import QMainWindow

    window = QMainWindow()
    iface = Mock(mainWindow=lambda: window, addToolBar=window.addToolBar)

    def start():
        plugin = headless.import_plugin().classFactory(iface)
        plugin.initGui()
        return plugin

    return [_seconds(start)], peak_megabytes()


if __name__ == "__main__":
    task, *arguments = sys.argv[1:]
    print(json.dumps({"generate": generate, "job": time_job, "start": time_start}[task](*arguments)))
