"""The manual's examples run, its links lead somewhere, and its pictures show."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl

from enigma_efis.enigma_provider.provider import help_pages
from headless import ROOT
from profiles import SAMPLE, Profile, qgis_process

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PILOTS_PAGES = ("making-a-card", "updating", "own-items", "airfields", "editing", "other-devices")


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


def pictures_of(page):
    return [page.parent / name for name in re.findall(r"!\[[^]]+\]\(([^)]+)\)", page.read_text("utf-8"))]


def test_each_pilots_page_has_pictures_and_each_picture_is_used_and_small():
    shown = [pictures_of(ROOT / f"docs/{name}.md") for name in PILOTS_PAGES]
    assert all(shown)
    assert {path for paths in shown for path in paths} == set(ROOT.glob("docs/pictures/*"))
    assert [path.name for path in ROOT.glob("docs/pictures/*") if path.stat().st_size > 60_000] == []


@pytest.fixture(params=["zip", "clone"])
def html_folder(request, tmp_path, monkeypatch):
    if request.param == "zip":
        return Profile(tmp_path).install_zip().plugins / "enigma_efis/help"
    monkeypatch.setattr(QgsApplication, "qgisSettingsDirPath", lambda: str(tmp_path))
    monkeypatch.setattr(help_pages, "_folder", help_pages._folder.__wrapped__)
    folder = Path(QUrl(help_pages.address_of("index.html")).toLocalFile()).parent
    assert tmp_path in folder.parents
    return folder


def test_the_html_shows_each_pages_pictures(html_folder):
    for page in PAGES:
        markup = (html_folder / f"{'index' if page.stem == 'README' else page.stem}.html").read_text("utf-8")
        shown = [(html_folder / name).read_bytes() for name in re.findall(r'<img alt="[^"]+" src="([^"]+)">', markup)]
        assert shown == [path.read_bytes() for path in pictures_of(page)], page.name
