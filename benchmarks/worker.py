"""Makes one set of data, or times one job, in a process of its own. `run.py` starts it, and reads its answers."""

import json
import resource
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "scripts"))

import headless


def _answer(times):
    print(json.dumps([times, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]), flush=True)


def generate(kind, folder, size):
    headless.start()
    import aixm_data
    import notam_data
    import raw_data

    import data

    if kind == "layers":
        data.generate(Path(folder), float(size))
    elif kind == "briefing":
        notam_data.briefing(Path(folder), float(size))
    elif kind.startswith("aixm"):
        getattr(aixm_data, kind)(Path(folder), float(size))
    else:
        getattr(raw_data, kind)(Path(folder), max(round(float(size)), 1))
    _answer([])


def serve_job(name, folder):
    """Runs the job once for each line of input, and answers with the time for each of its files."""
    headless.start()
    import pilot_jobs

    import jobs

    prepared = {**jobs.JOBS, **pilot_jobs.JOBS}[name](Path(folder))
    _answer([])
    for _ in sys.stdin:
        _answer([_seconds(job) for job in (prepared if isinstance(prepared, list) else [prepared])])


def time_history():
    """Answers with a row for each country."""
    headless.start()
    import history

    rows, countries = [], history.countries()
    cards = [(code, True) for code in countries] + [(code, False) for code in ("US", "GB") if countries.get(code)]
    for country, has_points in cards:
        with tempfile.TemporaryDirectory() as folder:
            title = country if has_points else f"{country}, airspace alone"
            rows.append([title, *history.measure(country, Path(folder), has_points)])
    _answer(rows)


def _seconds(job):
    if hasattr(job, "before"):
        job.before()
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

    _answer([_seconds(start)])


if __name__ == "__main__":
    task, *arguments = sys.argv[1:]
    {"generate": generate, "job": serve_job, "start": time_start, "history": time_history}[task](*arguments)
