"""A new QGIS profile with the packaged plugin in it, and QGIS's own programs running on it."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent
SAMPLE = SCRIPTS / "sample"


class ProcessError(Exception):
    """What `qgis_process` printed when it failed."""


@cache
def qgis_process():
    """The first on the path. Debian 12's is a broken wrapper, and the program beside it works."""
    first = shutil.which("qgis_process") or "qgis_process"
    return shutil.which(f"{first}.bin") or first


class Profile:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.plugins = self.folder / "profiles/default/python/plugins"
        self.plugins.mkdir(parents=True)
        for version in (3, 4):
            settings = self.folder / f"profiles/default/QGIS/QGIS{version}.ini"
            settings.parent.mkdir(exist_ok=True)
            settings.write_text(
                "[PythonPlugins]\nenigma_efis=true\nprocessing=true\n[qgis]\ncheckVersion=false\n"
                "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
                "[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
            )
        self.environment = {
            **os.environ,
            # QGIS takes its Python library from the first python3 on the path.
            "PATH": os.pathsep.join([str(Path(sys.executable).resolve().parent), os.environ["PATH"]]),
            "QGIS_CUSTOM_CONFIG_PATH": str(self.folder),
            "QT_QPA_PLATFORM": "offscreen",
        }

    def install_zip(self):
        made = subprocess.run(
            [sys.executable, SCRIPTS / "package", self.folder], check=True, capture_output=True, text=True
        )
        with zipfile.ZipFile(made.stdout.strip()) as archive:
            archive.extractall(self.plugins)
        return self

    def process(self, algorithm, **parameters):
        """Runs an algorithm, and gives its results and its log."""
        lists = {name: value if isinstance(value, list) else [value] for name, value in parameters.items()}
        arguments = [f"--{name}={value}" for name, values in lists.items() for value in values]
        command = [qgis_process(), "run", f"enigma:{algorithm}", "--json", *arguments]
        done = subprocess.run(command, env=self.environment, cwd=self.folder, capture_output=True, text=True)
        if done.returncode:
            lines = [line for line in (done.stderr + done.stdout).splitlines() if "XDG_RUNTIME_DIR" not in line]
            raise ProcessError("\n".join(dict.fromkeys(line.removeprefix("ERROR:").strip() for line in lines)).strip())
        answer = json.loads(done.stdout[done.stdout.index("{") :])
        return answer["results"], [line for lines in answer.get("log", {}).values() for line in lines]

    def in_window(self, script, timeout=180, files=(), **variables):
        """Runs a script in the real QGIS window, on a virtual screen, with `files` on its command line.

        The script must end the program.
        """
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x1100x24", "qgis", "--nologo"]
        command += ["--noversioncheck", "--profiles-path", self.folder, "--code", script, *files]
        environment = {**self.environment, "QT_QPA_PLATFORM": "xcb", "ENIGMA_SCRIPTS": str(SCRIPTS)}
        environment.update({name: str(value) for name, value in variables.items()})
        return subprocess.run(
            command, env=environment, cwd=self.folder, capture_output=True, text=True, timeout=timeout
        )
