"""A real server on loopback, and Chromium to visit it."""

import os
import shutil

import pytest

from tests.browser.driving import launch_chromium, serve, serve_tiles, wait_until_idle


@pytest.fixture(scope="session")
def browser():
    if not shutil.which("chromium") and not shutil.which("chromium-browser"):
        missing = "Chromium is not on PATH; install it to run the browser tests."
        (pytest.fail if os.environ.get("WCSG_REQUIRE_BROWSER") else pytest.skip)(missing)
    with launch_chromium() as chromium:
        yield chromium


@pytest.fixture(scope="session")
def tiles():
    with serve_tiles() as tile_server:
        yield tile_server


@pytest.fixture(scope="session")
def server(browser, tiles, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    own_tiles = {"WCSG_TILES": tiles.url, "WCSG_TILES_CREDIT": "Tiles of the test"}
    with serve(log, os.environ | own_tiles) as (address, _):
        yield address
    assert "Traceback" not in log.read_text() and "deprecat" not in log.read_text().lower()


@pytest.fixture
def visit(browser, server):
    """Open a path or URL as a new visitor."""
    contexts = []

    def visit(where="", **options):
        options.setdefault("viewport", {"width": 1440, "height": 1200})
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.goto(where if "://" in where else f"{server}/{where}")
        wait_until_idle(page)
        return page

    yield visit
    for context in contexts:
        context.close()
