"""Each algorithm and each parameter has help, and the manual as HTML is whole."""

import re
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl

from enigma_efis.enigma_provider.support import manual_pages
from enigma_efis.processing import parameters
from enigma_efis.processing.check import Check
from headless import ROOT
from profiles import Profile, qgis_process

ALGORITHMS = {item.name(): item for item in QgsApplication.processingRegistry().providerById("enigma").algorithms()}


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.text, self.ids, self.addresses, self.open = "", set(), [], []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.ids.update(value for name, value in attributes if name == "id")
        self.addresses += [value for name, value in attributes if name in ("href", "src")]
        self.open += [] if tag in ("meta", "img") else [tag]
        self.text += " " * (tag in ("td", "th", "li")) + dict(attributes).get("alt", "")

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


def lacks_of(algorithm):
    address = QUrl(algorithm.helpUrl())
    text = Page(Path(address.toLocalFile()).read_text("utf-8")).text if address.isLocalFile() else ""
    lacks = [] if algorithm.displayName() in text and algorithm.shortHelpString() else ["its page"]
    definitions = algorithm.parameterDefinitions()
    return lacks + [item.name() for item in definitions if len(item.help()) < 20 or f" {item.name()} " not in text]


@pytest.mark.parametrize("name", ALGORITHMS)
def test_an_algorithm_and_each_of_its_parameters_has_help(name):
    assert lacks_of(ALGORITHMS[name]) == []
    # QGIS shows it as HTML in a tooltip, and as it is on the command line.
    assert not [item.name() for item in ALGORITHMS[name].parameterDefinitions() if re.search(r"[<`]|\]\(", item.help())]


def test_a_new_algorithm_or_parameter_with_no_help_is_found():
    class WithMore(Check):
        def initAlgorithm(self, config=None):
            super().initAlgorithm(config)
            self.addParameter(parameters.text("COLOUR", "Colour"))

    class Another(Check):
        ID = "another"

    assert lacks_of(WithMore().create()) == ["COLOUR"]
    assert {"its page", "INPUT"} <= set(lacks_of(Another().create()))


def test_one_name_has_the_help_of_its_own_algorithm():
    helps = {name: ALGORITHMS[name].parameterDefinition("LOWER").help() for name in ("addairspace", "exportairspace")}
    assert helps["addairspace"].startswith('As on a chart: GND, SFC, "1500 ft AGL"')
    assert "the constant 'FL95'" in helps["exportairspace"]


def test_the_command_line_shows_the_help(tmp_path):
    profile = Profile(tmp_path).install_zip()
    said = subprocess.check_output([qgis_process(), "help", "enigma:addairspace"], env=profile.environment, text=True)
    assert "5 km around EDFE" in said
    assert all(item.help() in said for item in ALGORITHMS["addairspace"].parameterDefinitions())


@pytest.fixture(scope="module")
def pages():
    return {name: Page(data.decode()) if name.endswith("html") else None for name, data in manual_pages.files().items()}


def test_every_link_stays_in_the_manual_and_leads_somewhere(pages):
    links = [(own, *address.partition("#")[::2]) for own, page in pages.items() if page for address in page.addresses]
    assert len(links) > 200
    for own, name, anchor in links:
        assert (name or own) in pages, (own, name)
        assert not anchor or anchor in pages[name or own].ids, (own, name, anchor)


@pytest.mark.parametrize("path", sorted(ROOT.glob("docs/*.md")), ids=lambda path: path.name)
def test_a_page_has_all_the_words_of_its_markdown(pages, path):
    def words(text):
        return re.findall(r"[^\W\d_]+", text)

    source = re.sub(r"(?m)\]\([^)]*\)|^```\w*", " ", path.read_text("utf-8"))
    page = pages[f"{path.stem}.html"]
    assert "".join(words(source)) in "".join(words(page.text))
    assert not re.search(r"\*\*|`|\]\(", page.text)
    assert page.open == []
