"""The kernel cache, on a tiny project of its own."""

import errno
import shutil
import sys
from collections import namedtuple
from pathlib import Path, PureWindowsPath

import llvmlite
import numba
import numpy as np
import pytest

from tests.compiling.conftest import COMPILED, LOADED
from wcsg.compiling import kernel_cache, kernels, pipelines
from wcsg.compiling.decorators import kernel
from wcsg.compiling.kernel_cache import can_cache
from wcsg.compiling.preparing import awaits_compiling


def fail_writes(patch, folder, code, beyond=0):
    """Permissions would not stop a test that runs as root."""
    write = Path.write_bytes

    def failing(path, data):
        if path.is_relative_to(folder) and len(data) > beyond:
            if code == errno.ENOSPC:
                write(path, data[:beyond])
            raise OSError(code, "cannot write")
        return write(path, data)

    patch.setattr(Path, "write_bytes", failing)


def test_a_second_run_compiles_nothing(tiny):
    assert (tiny.awaits(), tiny.run()) == (True, COMPILED)
    assert (tiny.awaits(), tiny.run()) == (False, LOADED)
    assert tiny.start()(0.25) == -1.5  # other types have entries of their own
    assert tiny.run() == LOADED


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"garbage" * 100,
        lambda data: data[:500] + bytes([data[500] ^ 1]) + data[501:],
        None,
    ],
    ids=["emptied", "truncated", "garbage", "one bit", "deleted"],
)
def test_a_damaged_entry_heals(tiny, damage):
    tiny.run()
    entry, _ = tiny.files()
    if damage:
        entry.write_bytes(damage(entry.read_bytes()))
    else:
        entry.unlink()
    assert (tiny.awaits(), tiny.run()) == (True, COMPILED)
    assert (tiny.awaits(), tiny.run()) == (False, LOADED)


def test_a_whole_entry_that_numba_cannot_load_heals(tiny):
    tiny.run()
    kernel_cache._write(tiny.files()[0].name, b"no pickle")
    assert (tiny.run(), tiny.run()) == (COMPILED, LOADED)


@pytest.mark.parametrize(
    ("code", "beyond"), [(errno.ENOSPC, 0), (errno.ENOSPC, 100), (errno.EROFS, 0)]
)
def test_a_failed_write_costs_only_a_compile(tiny, monkeypatch, code, beyond):
    started = tiny.start()
    with monkeypatch.context() as patch:
        fail_writes(patch, tiny.cache, code, beyond)
        assert can_cache() == bool(beyond) and awaits_compiling([started])
        assert (tiny.run(started), tiny.files()) == (COMPILED, [])
        assert not awaits_compiling([started])
    assert (tiny.run(), tiny.run()) == (COMPILED, LOADED)


def test_the_folder_may_vanish_during_a_run(tiny):
    tiny.run()
    started = tiny.start()
    shutil.rmtree(tiny.cache)
    assert awaits_compiling([started])
    assert (tiny.run(started), tiny.run()) == (COMPILED, LOADED)


def test_a_file_in_place_of_the_folder(tiny):
    tiny.cache.touch()
    assert (can_cache(), tiny.run(), tiny.run()) == (False, COMPILED, COMPILED)


def test_a_read_only_cache_serves_and_heals_elsewhere(tiny, monkeypatch):
    tiny.run()
    fail_writes(monkeypatch, tiny.cache / "package", errno.EACCES)
    assert (tiny.awaits(), tiny.run()) == (False, LOADED)
    tiny.files()[0].write_text("")
    assert (tiny.awaits(), tiny.run()) == (True, COMPILED)
    assert (tiny.awaits(), tiny.run()) == (False, LOADED)


@pytest.mark.parametrize(
    ("owner", "name"),
    [(numba, "__version__"), (llvmlite, "__version__"), (np, "__version__"), (sys, "version")],
)
def test_other_versions_have_their_own_entries(tiny, monkeypatch, owner, name):
    tiny.run()
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, getattr(owner, name) + "1")
        assert (tiny.awaits(), tiny.run()) == (True, COMPILED)
    assert tiny.run() == LOADED


@pytest.mark.parametrize(
    "edit",
    [
        ("constants", "How much larger.", "Another help text."),
        ("helpers", "Make it larger.", "Another docstring."),
        ("helpers", "@helper", "# A comment moves the lines.\n@helper"),
        ("kernels", "@kernel", "def plain_python(): pass\n@kernel"),
    ],
)
def test_a_change_that_no_kernel_uses_compiles_nothing(tiny, edit):
    tiny.run()
    tiny.edit(*edit)
    assert (tiny.awaits(), tiny.run()) == (False, LOADED)


@pytest.mark.parametrize(
    ("edit", "answer"),
    [
        (("constants", "2", "3"), -61),
        (("constants", "2", "2.5"), -51),
        (("helpers", "FACTOR * x", "FACTOR + x"), -23),
        (("kernels", "+ 1", "+ 2"), -42),
    ],
)
def test_a_change_that_a_kernel_uses_compiles_it_again(tiny, edit, answer):
    tiny.run()
    tiny.edit(*edit)
    assert (tiny.awaits(), tiny.run()) == (True, (answer, True))


@pytest.mark.parametrize("pipeline", [pipelines.QuickPipeline, pipelines.StockPipeline])
def test_fields_that_change_places_have_entries_of_their_own(tiny, monkeypatch, pipeline):
    monkeypatch.setattr(kernels, "PIPELINES", [pipeline()])
    for fields, answer in (("a b", 1), ("b a", 2)):
        assert kernel(lambda pair: pair.a)(namedtuple("Pair", fields)(1, 2)) == answer


def test_what_the_cache_could_not_follow_is_refused(tiny):
    tiny.edit("kernels", "from tiny.helpers import scaled", "from tiny import helpers")
    tiny.edit("kernels", "scaled(x)", "helpers.scaled(x)")
    with pytest.raises(TypeError, match="imported by name"):
        tiny.run()
    with pytest.raises(TypeError, match="closure"):
        kernel(lambda: tiny)


def test_an_edit_during_a_run_leaves_no_stale_entry(tiny):
    started = tiny.start()
    (tiny.sources / "constants.py").write_text("FACTOR = 3")
    assert (tiny.run(started), tiny.run()) == (COMPILED, (-61, True))


def test_without_numbas_private_api_there_is_no_cache(tiny, monkeypatch):
    monkeypatch.delattr("numba.core.compiler.CompileResult._rebuild")
    assert (tiny.run(), tiny.files(), can_cache()) == (COMPILED, [], False)


def test_paths_are_short_enough_for_windows(tiny, monkeypatch):
    written, write = [], Path.write_bytes
    monkeypatch.setattr(
        Path, "write_bytes", lambda path, data: (written.append(path), write(path, data))
    )
    tiny.run()
    beside_package = PureWindowsPath(
        r"C:\Users\firstname.lastname\AppData\Local\Packages"
        r"\PythonSoftwareFoundation.Python.3.11_qbz5n2kfra8p0\LocalCache\local-packages"
        r"\Python311\site-packages\wcsg\compiling\__pycache__"
    )
    assert any(path.suffix == ".tmp" for path in written)
    for path in written + tiny.files():
        assert len(str(beside_package / path.relative_to(tiny.cache / "package"))) <= 210
