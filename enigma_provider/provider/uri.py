"""A layer's source: PATH|layername=NAME, and |subset=FILTER where it is filtered."""

from __future__ import annotations

from typing import NamedTuple

PROVIDER_KEY = "enigma"
_LAYER, _SUBSET = "|layername=", "|subset="


class Source(NamedTuple):
    path: str
    layer: str | None = None
    subset: str = ""

    @staticmethod
    def parse(uri: str) -> Source:
        rest, _, subset = uri.partition(_SUBSET)
        path, _, layer = rest.partition(_LAYER)
        return Source(path, layer or None, subset)

    def __str__(self) -> str:
        return self.path + (_LAYER + self.layer if self.layer else "") + (_SUBSET + self.subset if self.subset else "")
