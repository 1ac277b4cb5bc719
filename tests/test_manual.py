"""The manual's examples run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from headless import ROOT
from profiles import SAMPLE, Profile, qgis_process

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE, tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


def test_the_python_examples(folder, tmp_path, capsys):
    *in_qgis, card, without_qgis = examples("python")
    for example in in_qgis:
        exec(example, {})
    assert capsys.readouterr().out.split() == ["10", "0", "True"]
    assert len(without_qgis.splitlines()) == 5
    environment = {**os.environ, "PYTHONPATH": str(Profile(tmp_path / "profile").install_zip().plugins)}
    no_qgis = "import sys; sys.modules.update(qgis=None, osgeo=None, PyQt5=None)\n"
    said = subprocess.check_output([sys.executable, "-c", no_qgis + card], env=environment, text=True)
    assert (said, (folder / "plain/AIRSPACE.EVD").exists()) == ("10 []\n", True)
    barred = "import sys; sys.modules.update(qgis=None, shapely=None, pyproj=None)\n"
    subprocess.run([sys.executable, "-c", barred + without_qgis], env=environment, check=True)
    north = (folder / "NORTH.EWD").read_bytes()
    assert (len(north), north[14:18]) == (48, b"XTAL")


def test_the_shell_example(folder, tmp_path):
    profile, (script,) = Profile(tmp_path / "profile").install_zip(), examples("sh")
    for line in script.splitlines():
        done = subprocess.run([qgis_process(), *line.split()[1:]], env=profile.environment, capture_output=True)
        assert done.returncode == 0 or b"already enabled" in done.stderr, done.stderr
    assert b"ERRORS:\t0" in done.stdout
    assert (folder / "summary.html").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_exist(page):
    text = page.read_text("utf-8")
    for name, heading in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / name).exists(), name
        if heading:
            titles = re.findall(r"(?m)^#+ (.*)", (page.parent / name).read_text("utf-8"))
            assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
    for name in re.findall(r"`([\w/]+/\w+\.py)`", text):
        assert (ROOT / name).exists() or (ROOT / "enigma_provider" / name).exists(), name
