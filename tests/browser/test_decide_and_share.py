import json
import re

from playwright.sync_api import expect

import wcsg
from tests.browser.driving import (
    click,
    click_chart,
    download,
    headline,
    serve,
    upload,
    wait_until_idle,
)
from tests.cases import corridor
from wcsg.fields.generator import Recipe
from wcsg.files.link import Shared, encode_link
from wcsg.studies.scenario import Scenario


def copy_link(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    click(page, "Copy link")
    expect(page.get_by_text("Copied to the clipboard")).to_be_visible()
    return page.evaluate("navigator.clipboard.readText()")


def test_a_link_opened_cold_on_a_fresh_server_shows_the_same_page_and_adopted_plan(
    visit, server, tmp_path
):
    page = visit("budget")
    curve = page.locator(".js-plotly-plot").first.evaluate("plot => plot.data[0]")
    click_chart(page, curve["x"][3], curve["y"][3])
    expect(page.get_by_role("combobox", name="Plan")).to_have_value(
        f"Search, budget {curve['x'][3]:g}"
    )
    click(page, "Adopt this plan")
    click(page, "Compare", "link")
    click(page, "Difference", "tab")
    sentence = page.get_by_text("that Profit-based (PBA) misses").inner_text()
    link = copy_link(page)
    assert link.startswith(f"{server}/compare?k=") and len(link) < len(server) + 40
    page.keyboard.press("Escape")
    click(page, "Plan", "link")
    click(page, "Export")
    sent = wcsg.load_plan(download(page, "Plan (JSON)"))
    page.close()

    with serve(tmp_path / "log") as (fresh, _):
        reader = visit(link.replace(server, fresh))
        expect(headline(reader)).to_have_text("Compare algorithms")
        expect(reader.get_by_text("that Profit-based (PBA) misses")).to_have_text(sentence)
        click(reader, "Plan", "link")
        click(reader, "Export")
        seen = wcsg.load_plan(download(reader, "Plan (JSON)"))
    assert (seen[0], seen[1].sensors) == (sent[0], sent[1].sensors)
    assert seen[0].budget == curve["x"][3]


def test_a_damaged_link_gets_a_message_and_a_working_app(visit):
    page = visit("?s=1.eNrLSM3J")
    expect(page.get_by_text("This link cannot be opened. It is damaged")).to_be_visible()
    expect(headline(page)).to_contain_text("Covers")


def test_experiments_fill_in_stop_and_download(visit):
    """The sweep has 10,000 fields, which no machine finishes before it is stopped."""
    budgets = ", ".join(map(str, range(50, 150)))
    options = {"study": "sweep", "fields": 100, "parameter": "budget", "values of budget": budgets}
    link = encode_link(Shared(Scenario.of(Recipe()), options=options))
    page = visit(f"experiments?s={link}")
    expect(page.get_by_text("Press Run to start")).to_be_visible()

    def rows_when_stopped():
        unfinished = page.get_by_text(re.compile(r"Not finished: [\d,]+ of 40,000 runs"))
        expect(unfinished).to_be_visible()
        wait_until_idle(page)
        header, *rows = download(page, "Raw rows").read_text().splitlines()
        assert header.startswith("study,") and len(rows) % 4 == 0
        expect(unfinished).to_contain_text(f": {len(rows):,} of")
        return rows

    def run_beyond(fields):
        page.get_by_role("button", name="Run").click()
        page.wait_for_function(
            "n => document.body.innerText.match(/Field ([\\d,]+) of/)?.[1].replace(',', '') > n",
            arg=fields + 1,
        )
        expect(page.get_by_text(re.compile(r"Means over \d+ field")).first).to_be_visible()
        page.get_by_role("button", name="Stop").click()
        return rows_when_stopped()

    first = run_beyond(0)
    page.reload()
    assert rows_when_stopped() == first
    second = run_beyond(len(first) // 4)
    assert 0 < len(first) < len(second) and second[: len(first)] == first


def test_users_text_stays_text_in_the_app_and_in_a_report_that_needs_no_network(
    visit, browser, tmp_path
):
    hostile = (
        "</script><img src=x onerror=alert(1)> [a](http://127.0.0.1:9/a) <a href='x'>b</a> $x$"
    )
    wcsg.save(corridor([3, 1], 2), tmp_path / "f.json")
    document = json.loads((tmp_path / "f.json").read_text())
    document["name"] = document["units"] = document["sites"][0]["id"] = hostile
    (tmp_path / "f.json").write_text(json.dumps(document))
    document["sites"][0]["x"] = None
    (tmp_path / "bad.json").write_text(json.dumps(document))
    page = visit()
    click(page, "Upload", "radio")
    upload(page, tmp_path / "f.json")
    click(page, "Graph", "tab")
    upload(page, tmp_path / "bad.json")
    expect(page.get_by_test_id("stAlert").first).to_contain_text("<img src=x")
    injected = "img[src=x], a[href*=':9/a'], .js-plotly-plot a, .katex"
    expect(page.locator(injected)).to_have_count(0)

    report = download(page, "Download report").rename(tmp_path / "report.html")
    with browser.new_context(offline=True) as context:
        reader, requests = context.new_page(), []
        reader.on("request", lambda request: requests.append(request.url))
        reader.goto(report.as_uri())
        expect(reader.locator("h1")).to_contain_text("Covers 100% of the weight with 2 sensors")
        expect(reader.locator(".js-plotly-plot .main-svg").first).to_be_visible()
        expect(reader.get_by_role("cell", name=hostile).first).to_be_visible()
        expect(reader.locator(injected)).to_have_count(0)
        assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
