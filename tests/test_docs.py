"""The examples in the docs run as written.

A fenced block whose language is followed by a name is a file. `sh` holds wcsg commands, `output` a
part of what the block before it printed, and `python` continues its page's program.
"""

import re
import shlex
from pathlib import Path

import pytest

import wcsg
from tests.cases import ROOT
from wcsg.cli.main import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = [
    page for page in PAGES if re.search("^```(sh|python)", page.read_text("utf-8"), re.M)
]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for language, name, text in BLOCK.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(text)
        elif language == "python":
            exec(text, names)
        elif language == "output":
            assert text.strip() in printed
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                command, *arguments = shlex.split(line)
                assert (command, main(arguments)) == ("wcsg", 0), line
            printed = capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], anchor


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in wcsg.__all__ if f"`{name}" not in text] == []
