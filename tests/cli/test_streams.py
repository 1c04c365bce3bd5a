"""The notice about compiling, and output that nobody reads."""

import os
import signal
import subprocess
import sys

import pytest

import wcsg
from tests.cases import ROOT, corridor
from wcsg.cli import app
from wcsg.compiling import kernel_cache, preparing
from wcsg.compiling.kernels import Call, Kernel

NOTICE = "Compiling the solvers"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


@pytest.fixture(autouse=True)
def field(tmp_path):
    problem = corridor([3, 0, 4], 3)
    wcsg.save(problem, tmp_path / "f.json")
    return problem


@pytest.fixture
def cold(monkeypatch):
    """Every algorithm has one small thing left to compile, and the app serves nothing."""

    def calls_of(rehearsal):
        return (*usual(rehearsal), Call(Kernel(lambda x: x + 1), (1,)))

    usual = preparing.calls_of
    monkeypatch.setattr(preparing, "calls_of", calls_of)
    monkeypatch.setattr(kernel_cache, "_write", lambda *_: None)
    monkeypatch.setattr(app, "prepare_in_background", lambda _: None)
    monkeypatch.setattr(app.runpy, "run_module", lambda *_, **__: None)
    monkeypatch.setattr(sys, "argv", list(sys.argv))  # the app replaces it


@pytest.mark.parametrize(
    ("line", "terminal"),
    [
        ("solve f.json --algorithm pba", True),
        ("solve f.json --algorithm pba", False),
        ("compare f.json --algorithms ga,pba", True),
        ("export plan.json -o report.html", True),
        ("experiment --sweep budget=5 --algorithms ga --fields 1 --workers 1 -o rows.csv", True),
        ("compile ga pba", True),
        ("app", True),
        ("app", False),
    ],
)
def test_compiling_is_told_once_and_only_to_a_terminal(run, cold, monkeypatch, line, terminal):
    run("solve f.json --algorithm gba -o plan.json")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    status, out, err = run(line)
    assert (status, out.count(NOTICE), err.count(NOTICE)) == (0, 0, int(terminal))
    assert ("compiling: " in err) == terminal  # the bar


def test_nothing_is_told_when_nothing_compiles(run, monkeypatch):
    run("compile pba")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert NOTICE not in run("solve f.json --algorithm pba")[2]


def test_the_notice_admits_that_there_is_no_cache(run, cold, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_is_writable", lambda _: False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "at every start" in run("compile pba")[2]


def test_ctrl_c_ends_a_wait_for_the_compiler(run, cold, monkeypatch):
    usual = preparing._report
    monkeypatch.setattr(
        preparing, "_report", lambda done: (signal.raise_signal(signal.SIGINT), usual(done))
    )
    assert run("solve f.json --algorithm pba") == (130, "", "wcsg: interrupted.\n")


def unread(folder, line, unbuffered=""):
    """Run a command whose standard output is a closed pipe: its exit status and errors."""
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        ["sh", "-c", f'exec "$0" -m wcsg.cli {line}', sys.executable],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": unbuffered},
        stdout=writer,
        stderr=subprocess.PIPE,
    )
    os.close(writer)
    return done.returncode, done.stderr.decode()


@posix_only
@pytest.mark.parametrize(("rest", "unbuffered"), [("", ""), ("--json", "1"), (">&- 2>&-", "")])
def test_a_closed_output_still_leaves_the_plan(tmp_path, rest, unbuffered):
    line = f"solve f.json --algorithm pba -o plan.json {rest}"
    assert unread(tmp_path, line, unbuffered) == (0, "")
    assert wcsg.load_plan(tmp_path / "plan.json")[1].covered_weight == 7


@posix_only
@pytest.mark.parametrize(
    ("line", "status"), [("--help", 0), ("generate -o /dev/stdout", 0), ("solve none.json 2>&1", 2)]
)
def test_a_closed_pipe_keeps_the_exit_status(tmp_path, line, status):
    assert unread(tmp_path, line) == (status, "")
