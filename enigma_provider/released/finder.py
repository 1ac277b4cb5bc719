"""Imports old module paths and old names, by the tables in `paths.py`, only when a script asks for one."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import TYPE_CHECKING

from .paths import MODULES, NAMES

if TYPE_CHECKING:
    from importlib.abc import Loader
else:
    Loader = object  # That module takes a twentieth of the plugin's start.


def install(package: str) -> None:
    """`package` is the name under which `enigma_provider` was imported. A plugin that is reloaded takes over."""
    remove(package)
    sys.meta_path.insert(0, finder := _Finder(package))
    for path in NAMES.keys() - MODULES.keys():
        if module := sys.modules.get(finder.full_name(path)):
            _Loader(finder, path, None).add_old_names(module)


def remove(package: str) -> None:
    sys.meta_path[:] = [finder for finder in sys.meta_path if getattr(finder, "enigma_package", None) != package]


class _Finder:
    def __init__(self, package: str) -> None:
        self.enigma_package = package
        self._old_paths = {self.full_name(path): path for path in (*MODULES, *NAMES)}

    def full_name(self, path: str) -> str:
        plugin = self.enigma_package.rpartition(".")[0] or self.enigma_package
        return f"{plugin if path.startswith('processing.') else self.enigma_package}.{path}"

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        old_path = self._old_paths.get(name)
        if old_path is None:
            return None
        spec = None if old_path in MODULES else PathFinder.find_spec(name, path)
        if spec is None:
            return ModuleSpec(name, _Loader(self, old_path, None))
        spec.loader = _Loader(self, old_path, spec.loader)
        return spec


class _Loader(Loader):
    def __init__(self, finder: _Finder, old_path: str, source: Loader | None) -> None:
        self._finder, self._old_path, self._source = finder, old_path, source
        # Each old name's module and name now.
        self._moved = {
            entry.partition(":")[0]: (path, entry.rpartition(":")[2])
            for path, entries in NAMES.get(old_path, {}).items()
            for entry in entries.split()
        }

    def __getattr__(self, name: str) -> object:
        return getattr(self._source, name)

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes the usual one."""

    def exec_module(self, module: ModuleType) -> None:
        if self._source is not None:
            self._source.exec_module(module)
        elif self._old_path in MODULES:
            # The old path is the new module itself, so that a change to one is a change to both.
            old_name, module = module.__name__, import_module(self._finder.full_name(MODULES[self._old_path]))
            sys.modules[old_name] = module
        else:
            vars(module)["__all__"] = list(self._moved)
        self.add_old_names(module)

    def add_old_names(self, module: ModuleType) -> None:
        if self._moved:
            vars(module)["__getattr__"] = self._old_name

    def _old_name(self, name: str) -> object:
        if name not in self._moved:
            raise AttributeError(f"module {self._old_path!r} has no attribute {name!r}")
        path, new_name = self._moved[name]
        return getattr(import_module(self._finder.full_name(path)), new_name)
