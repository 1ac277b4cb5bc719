"""Sources at a web address, from a server on the loopback address."""

import gzip
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from qgis.core import QgsProcessingException, QgsSettings

from helpers.running import Log, run
from helpers.world import openair

GOOD = (openair("ONE") + openair("TWO", 9)).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, body, length = self.server.answer
        self.server.requests += 1
        self.send_response(status)
        self.send_header("Content-Length", str(length or len(body)))
        if body.startswith(b"\x1f\x8b"):  # As a server that packs, whatever it was asked for.
            self.send_header("Content-Encoding", "gzip")
        self.send_header("Last-Modified", "Thu, 02 Jan 2020 12:00:00 GMT")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        """Keeps the tests' output clean."""


@pytest.fixture
def server():
    made = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    made.answer, made.requests = (200, GOOD, None), 0
    made.address = f"http://127.0.0.1:{made.server_port}/airspace.txt"
    threading.Thread(target=made.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    yield made
    made.shutdown()
    made.server_close()
    QgsSettings().remove("enigma_efis/allowed_addresses")


@pytest.fixture
def card(tmp_path, server):
    assert run("makecard", SOURCES=[server.address], OUTPUT=tmp_path)["WRITTEN"] == 2
    return tmp_path


def content(card):
    return {path: path.read_bytes() for path in card.rglob("*") if path.is_file()}


def test_an_update_fetches_again_and_tells_the_sources_age(server, card):
    server.answer = 200, GOOD + openair("THREE", 10).encode(), None
    result = run("makecard", OUTPUT=card)
    assert result["ADDED"] == 1
    assert "2020-01-02 or earlier, older than one AIRAC cycle" in result.log


def test_a_whole_packed_answer_is_read(server, card):
    server.answer = 200, gzip.compress(GOOD + openair("THREE", 10).encode()), None
    assert run("makecard", OUTPUT=card)["ADDED"] == 1


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((404, b"gone", None), "status 404"),
        ((200, b"<!DOCTYPE html><html><body>Please log in</body></html>", None), "web page"),
        ((200, openair("ONE").encode(), len(GOOD)), "broke off"),
        ((200, gzip.compress(GOOD * 50)[:-40], None), "damaged gzip"),
        ((200, b"", None), "empty"),
        ((200, GOOD, 2**30), "limit"),
    ],
    ids=["missing", "error page", "cut", "cut gzip", "empty", "too large"],
)
def test_a_bad_answer_stops_the_run(server, card, answer, words):
    before, server.answer = content(card), answer
    with pytest.raises(QgsProcessingException, match=words):
        run("makecard", OUTPUT=card)
    assert content(card) == before


def test_an_address_on_someone_elses_card_is_not_fetched(server, card):
    QgsSettings().remove("enigma_efis/allowed_addresses")
    with pytest.raises(QgsProcessingException, match=server.address):
        run("makecard", OUTPUT=card)
    assert server.requests == 1


def test_a_download_can_be_cancelled(server, tmp_path):
    log = Log()
    log.progressChanged.connect(lambda _: log.cancel() if server.requests else None)
    assert "WRITTEN" not in run("makecard", log, SOURCES=[server.address], OUTPUT=tmp_path)
    assert content(tmp_path) == {}
