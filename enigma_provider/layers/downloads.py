"""Fetches a source from a web address that this user has chosen, through QGIS's network settings."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import unquote, urlsplit

from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QByteArray, QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ..sources.locations import is_remote
from ..support import EnigmaError, Progress, archives, files, limits

_SETTING = "enigma_efis/allowed_addresses"
_POLL_MILLISECONDS = 100


def allowed() -> list[str]:
    stored = QgsSettings().value(_SETTING, "[]")
    with suppress(ValueError, TypeError):
        return [str(address) for address in json.loads(stored)]
    return []


def allow(addresses: Iterable[str]) -> None:
    """Remembers that this profile's user has given them."""
    known = allowed()
    if new := [address for address in addresses if is_remote(address) and address not in known]:
        QgsSettings().setValue(_SETTING, json.dumps(known + new))


def fetch(address: str, folder: Path, progress: Progress) -> Path:
    """The file has the name and the date that the server gives it."""
    request = QNetworkRequest(QUrl(address))
    attribute = QNetworkRequest.Attribute
    request.setAttribute(attribute.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy)
    request.setAttribute(attribute.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork)
    request.setAttribute(attribute.CacheSaveControlAttribute, False)
    # Qt would ask for gzip, and unpack a body that breaks off with no error. Now one that comes anyway stays packed.
    request.setRawHeader(QByteArray(b"Accept-Encoding"), QByteArray(b"identity"))
    name = archives.safe_name(unquote(urlsplit(address).path.rstrip("/").rpartition("/")[2]) or "download")
    reply = QgsNetworkAccessManager.instance().get(request)
    try:
        files.write(folder / name, _chunks(reply, address, progress), Progress())
        with suppress(TypeError, ValueError, OverflowError, OSError):
            changed = parsedate_to_datetime(reply.rawHeader(QByteArray(b"Last-Modified")).data().decode())
            os.utime(folder / name, (changed.timestamp(),) * 2)
    finally:
        reply.abort()
        sip.delete(reply)
    return folder / name


def _chunks(reply: QNetworkReply, address: str, progress: Progress) -> Iterator[bytes]:
    loop, timer, size = QEventLoop(), QTimer(), 0
    for signal in (reply.readyRead, reply.finished, timer.timeout):
        signal.connect(loop.quit)
    timer.start(_POLL_MILLISECONDS)
    while not reply.isFinished() or reply.bytesAvailable():
        if not (reply.isFinished() or reply.bytesAvailable()):
            loop.exec()
        chunk = reply.readAll().data() if reply.bytesAvailable() else b""
        size += len(chunk)
        announced = int(reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader) or 0)
        limits.check_size(address, max(size, announced), limits.TEXT_FILE_BYTES)
        progress.update(size, announced or 100 * size)
        yield chunk
    timer.stop()
    status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
    has_failed = reply.error() != QNetworkReply.NetworkError.NoError  # type: ignore[operator]
    if has_failed or status != 200 or not size:
        cause = "the download broke off or was empty" if status else reply.errorString()
        if status not in (None, 200):
            cause = f"the server answered with the status {status}"
        remedy = "Check the address and your connection."
        raise EnigmaError(f"{address} could not be fetched: {cause}. Nothing was changed. {remedy}")
