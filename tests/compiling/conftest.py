"""A tiny project with kernels of its own. Importing that afresh stands for a new run."""

import importlib
import sys

import numba
import pytest

from wcsg.compiling import kernel_cache
from wcsg.compiling.numba_internals.dispatchers import on_compiling
from wcsg.compiling.preparing import awaits_compiling

SOURCES = {
    "__init__": "",
    "constants": "FACTOR = 2\nHELP = 'How much larger.'",
    "helpers": """
from wcsg.compiling.decorators import helper
from .constants import FACTOR
@helper
def scaled(x):
    '''Make it larger.'''
    return FACTOR * x
""",
    "kernels": """
from tiny.helpers import scaled
from wcsg.compiling.decorators import kernel
@kernel
def first(x): return scaled(x) + 1
@kernel
def second(x): return -x
""",
    "algorithm": """
from tiny.kernels import first, second
def run(x=20): return second(first(x))
""",
}
COMPILED, LOADED = (-41, True), (-41, False)


class Project:
    def __init__(self, folder):
        self.sources, self.cache = folder / "tiny", folder / "cache"
        self.sources.mkdir()
        for name, text in SOURCES.items():
            (self.sources / f"{name}.py").write_text(text)

    def edit(self, module, old, new):
        path = self.sources / f"{module}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.split(".")[0] == "tiny"]:
            del sys.modules[name]

    def start(self):
        self.forget()
        return importlib.import_module("tiny.algorithm").run

    def run(self, started=None):
        """Return the answer, and whether it took any compiling in this process."""
        starts = []
        with on_compiling(lambda: starts.append(1)):
            return (started or self.start())(), bool(starts)

    def awaits(self):
        return awaits_compiling([self.start()])

    def files(self):
        return sorted(path for path in self.cache.rglob("*") if path.is_file())


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    project = Project(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(kernel_cache, "_BESIDE_PACKAGE", project.cache / "package")
    monkeypatch.setenv("XDG_CACHE_HOME", str(project.cache / "home"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    numba.config.reload_config()
    yield project
    project.forget()
    monkeypatch.undo()
    numba.config.reload_config()
