"""Starting the app and Chromium, and acting as a visitor. The app's benchmark uses these too."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)

_IDLE = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState
    == 'notRunning' && !!document.querySelector('[data-testid=stSidebar]')
    && !document.querySelector('[data-testid=stProgress], [data-testid=stSkeleton]')"""


@contextmanager
def launch_chromium():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield chromium
        chromium.close()


@contextmanager
def serve(log, environment=None):
    """The address and process of a fresh server."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [
        sys.executable,
        "-m",
        "wcsg.cli",
        "app",
        f"--server.port={port}",
        "--server.headless=1",
    ]
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


def wait_until_idle(page):
    """No script runs and no job shows its progress, twice in a row."""
    for _ in range(2):
        page.wait_for_timeout(300)
        page.wait_for_function(_IDLE, timeout=120_000)
    expect(page.get_by_test_id("stException")).to_have_count(0)


def click(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    wait_until_idle(page)


def headline(page):
    return page.get_by_test_id("stMain").get_by_role("heading").first


def upload(page, *paths, within="stSidebar", index=0):
    page.get_by_test_id(within).locator("input[type=file]").nth(index).set_input_files(paths)
    wait_until_idle(page)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).first.click()
    return started.value.path()
