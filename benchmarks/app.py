"""Times the app in Chromium, and loads one server with five visitors. All on loopback."""

import argparse
import os
import re
import statistics
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page

from tests.browser.driving import launch_chromium, serve, wait_until_idle
from wcsg.fields.examples import EXAMPLES
from wcsg.fields.generator import Recipe
from wcsg.files.link import Shared, encode_link
from wcsg.studies.scenario import Scenario

# Counts the sensors that were paid for: in the examples, the required site is free.
_SENSORS_DRAWN = """count => {
    const traces = document.querySelector('.js-plotly-plot')?._fullData;
    const marks = name => traces?.find(trace => trace.name == name)?.x.length ?? 0;
    return marks('Sensor') - marks('Required site') == count;
}"""
_PAN = """async plot => {
    const frame = () => new Promise(requestAnimationFrame), box = plot.getBoundingClientRect();
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    const send = (target, type, dx) => target.dispatchEvent(
        new MouseEvent(type, {clientX: x + dx, clientY: y, bubbles: true, buttons: 1}));
    send(plot.querySelector('.nsewdrag'), 'mousedown', 0);
    await frame();
    const began = performance.now();
    for (let step = 1; step <= 20; step++) { send(document, 'mousemove', 5 * step); await frame(); }
    const took = performance.now() - began;
    send(document, 'mouseup', 100);
    return 20000 / took;
}"""


def new_page(browser: Browser) -> Page:
    page = browser.new_context(viewport={"width": 1440, "height": 1100}).new_page()
    page.set_default_timeout(90_000)
    return page


def link_to(address: str, times: int = 1, **changes: float) -> str:
    """Return a link to a random field of `times` the paper's size."""
    side = round(20 * times**0.5)
    scenario = Scenario.of(Recipe(1, side, side, 100 * times, sites=800 * times))
    scenario = scenario.changed(budget=75 * times, **changes)
    return f"{address}/?s={encode_link(Shared(scenario))}"


def hold_slider(page: Page, name: str, to: float) -> int:
    """Drag a slider to about this value without letting go, and return the value that it shows."""
    slider = page.get_by_role("slider", name=name)
    thumb = slider.locator("xpath=../..").bounding_box()
    track = slider.locator("xpath=../../..").bounding_box()
    assert thumb and track
    least, most = (float(slider.get_attribute(end) or 0) for end in ("min", "max"))
    y = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] * (to - least) / (most - least), y, steps=3)
    page.wait_for_timeout(150)
    return round(float(slider.input_value()))


def move_budget(page: Page, to: int) -> float:
    """Return the seconds from letting go of the slider until the map shows the new plan."""
    count = hold_slider(page, "Budget", to)
    began = time.perf_counter()
    page.mouse.up()
    page.wait_for_function(_SENSORS_DRAWN, arg=count, polling=30)
    return time.perf_counter() - began


def first_visit(browser: Browser, folder: Path) -> None:
    """Time a first visit to the home page and to each example, each on a fresh server.

    The visits to the examples come by a link, with nothing compiled.
    """
    visits = [("the home page", True), ("the home page", False)]
    for number, (name, is_compiled) in enumerate(visits + [(name, False) for name in EXAMPLES]):
        cold = os.environ | {"NUMBA_CACHE_DIR": str(folder / f"cache {number}")}
        with serve(folder / "log", None if is_compiled else cold) as (address, process):
            link = f"/?s={encode_link(Shared(Scenario.of(name)))}" if name in EXAMPLES else ""
            page = new_page(browser)
            began = time.perf_counter()
            page.goto(address + link)
            page.get_by_text("Covers ").first.wait_for()
            headline = time.perf_counter() - began
            page.wait_for_selector(".js-plotly-plot")
            drawn = time.perf_counter() - began
            page.get_by_text(re.compile("Against the paper|Solved in")).wait_for()
            page.get_by_text("This is a first plan").wait_for(state="detached")
            searched = time.perf_counter() - began
            print(
                f"first visit to {name}, {'compiled' if is_compiled else 'nothing compiled'}: plan "
                f"{headline:.1f} s, map {drawn:.1f} s, the search's {searched:.1f} s"
            )
            page.context.close()
            for compiler in psutil.Process(process.pid).children():
                compiler.kill()


def time_moves(page: Page, name: str, budgets: Iterable[int]) -> None:
    moves = []
    for budget in budgets:
        moves.append(move_budget(page, budget))
        wait_until_idle(page)
    print(f"slider, {name}: median {statistics.median(moves):.2f} s, longest {max(moves):.2f} s")


def responsiveness(browser: Browser, folder: Path) -> None:
    """Time the budget slider, and the plans and panning of fields 10 and 100 times the paper's."""
    with serve(folder / "log") as (address, _):
        page = new_page(browser)
        page.goto(address)
        wait_until_idle(page)
        time_moves(page, "the paper's field", (40, 90, 55, 100, 65, 85, 50))
        for name in ("valley", "town"):
            page.get_by_role("radio", name=EXAMPLES[name].title).click()
            wait_until_idle(page)
            time_moves(page, name, (6, 15, 8, 13, 5, 11, 9))
        for times in (10, 100):
            page.goto(link_to(address))
            wait_until_idle(page)
            hold_slider(page, "Size", 20 * times**0.5)
            began = time.perf_counter()
            page.mouse.up()
            page.wait_for_function(
                "least => document.querySelector('.js-plotly-plot')?._fullData"
                "?.find(trace => trace.name == 'Sensor')?.x.length > least",
                arg=40 * times,
                polling=50,
            )
            first = time.perf_counter() - began
            page.get_by_text("Against the paper").wait_for()
            final = time.perf_counter() - began
            wait_until_idle(page)
            frames = page.locator(".js-plotly-plot").evaluate(_PAN)
            print(
                f"{times} times: first plan {first:.1f} s, search {final:.1f} s, "
                f"pans at {frames:.0f} frames/s"
            )
        page.context.close()


def crowd(browser: Browser, folder: Path) -> None:
    """Time four visitors' sliders while a fifth runs a proof, and how soon that ends unwatched."""
    with serve(folder / "log") as (address, process):
        server = psutil.Process(process.pid)
        prover, *others = pages = [new_page(browser) for _ in range(5)]
        for page in pages:
            page.goto(link_to(address, 10) if page is prover else address)
            wait_until_idle(page)
        prover.get_by_role("button", name="Prove it").click()
        for number in range(6):
            moves = [
                move_budget(page, 30 + 11 * number + 2 * i + 40 * (number % 2))
                for i, page in enumerate(others)
            ]
            memory = server.memory_info().rss >> 20
            print(
                f"round {number + 1}: slider {statistics.median(moves):.1f} s, server {memory} MB"
            )
        assert prover.get_by_role("button", name="Stop").is_visible(), "the proof ended too soon"
        prover.context.close()
        began = time.perf_counter()
        while server.cpu_percent(0.5) > 20 and time.perf_counter() < began + 60:
            pass
        print(f"the closed tab's proof ended after {time.perf_counter() - began:.0f} s")
        for page in others:
            page.context.close()


def main() -> None:
    parts = {"first": first_visit, "feel": responsiveness, "crowd": crowd}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.app", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, launch_chromium() as browser:
        os.environ["WCSG_STORE"] = str(Path(folder) / "store")
        for name in options.only:
            parts[name](browser, Path(folder))


if __name__ == "__main__":
    main()
