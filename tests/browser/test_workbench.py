"""Work that is kept, and screens that fit."""

import os

import pytest
from playwright.sync_api import expect

import wcsg
from tests.browser.driving import (
    click,
    download,
    drag_chart,
    headline,
    serve,
    upload,
    wait_until_idle,
)
from tests.browser.test_decide_and_share import copy_link
from wcsg.fields.examples import example


def set_budget(page, budget):
    click(page, "Type exact values")
    page.get_by_role("spinbutton", name="Budget").fill(str(budget))
    page.keyboard.press("Enter")
    wait_until_idle(page)
    page.keyboard.press("Escape")
    wait_until_idle(page)


def keep(page, name):
    click(page, "Keep")
    page.get_by_label("A name for this plan").fill(name)
    click(page, "Keep this plan")
    page.keyboard.press("Escape")
    wait_until_idle(page)


def exported(page):
    click(page, "Export")
    field, result = wcsg.load_plan(download(page, "Plan (JSON)"))
    page.keyboard.press("Escape")
    return field, result.sensors


def test_work_outlives_a_killed_server_and_a_reader_cannot_touch_it(visit, server, tmp_path):
    wcsg.save(example("valley"), tmp_path / "valley.json")
    with serve(tmp_path / "log") as (first, _):
        page = visit(f"{first}/")
        click(page, "Upload", "radio")
        upload(page, tmp_path / "valley.json")
        keep(page, "Twelve")
        set_budget(page, 5)
        keep(page, "Five")
        sent, link, address = exported(page), copy_link(page), page.url
        assert len(link) < len(first) + 30
    page.goto(address.replace(first, server))  # another server on the same store
    wait_until_idle(page)
    assert exported(page) == sent and sent[0].terrain is not None

    reader = visit(link.replace(first, server))
    expect(headline(reader)).to_have_text(headline(page).inner_text())
    set_budget(reader, 2)
    click(reader, "Saved", "link")
    expect(reader.get_by_text("Press Keep beside a plan")).to_be_visible()
    click(reader, "Delete everything")
    click(reader, "Yes, delete")

    click(page, "Compare", "link")
    click(page, "Kept plans", "tab")
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    click(page, "Saved", "link")
    click(page, "Delete everything")
    click(page, "Yes, delete")
    expect(page.get_by_text("Now: 0 states")).to_be_visible()
    expect(page.get_by_test_id("stPopoverBody")).to_have_count(0)
    expect(visit(link.replace(first, server)).get_by_text("not stored here")).to_be_visible()


def test_a_key_opens_the_list_in_another_browser_and_deleting_asks_first(visit):
    page = visit()
    keep(page, "Yard")
    click(page, "Saved", "link")
    click(page, "Show my key")
    key = page.get_by_test_id("stCode").inner_text()

    other = visit("saved")
    click(other, "Enter a key")
    other.get_by_label("Recovery key", exact=True).fill(key)
    click(other, "Open that list")
    expect(other.get_by_test_id("stPopoverBody")).to_have_count(0)
    other.reload()
    wait_until_idle(other)
    click(other, "Delete")
    expect(other.get_by_text("Yard (")).to_be_visible()
    click(other, "Delete this plan")
    expect(other.get_by_text("Press Keep beside a plan")).to_be_visible()


def test_without_a_store_the_app_works_and_says_so(visit, tmp_path):
    with serve(tmp_path / "log", os.environ | {"WCSG_STORE": "off"}) as (address, _):
        page = visit(f"{address}/")
        expect(page.get_by_text("Not saved. The store is turned off")).to_be_visible()
        assert "?" not in page.url and "?s=1." in copy_link(page)


@pytest.mark.parametrize("size", [(1366, 657), (390, 800)])
def test_the_headline_and_the_whole_map_are_in_the_first_screen(visit, size):
    page = visit(viewport={"width": size[0], "height": size[1]})
    plot = page.locator(".js-plotly-plot").bounding_box()
    numbers = page.locator(".st-key-numbers").bounding_box()
    assert plot["y"] + plot["height"] <= size[1] and plot["height"] > 380
    if size[0] > 1000:
        assert numbers["y"] + numbers["height"] <= size[1] and numbers["width"] < plot["width"] / 2
        expect(page.get_by_role("radio", name="Wildfire cameras")).to_be_in_viewport()
    else:
        assert numbers["y"] > plot["y"]


def test_zoom_survives_a_new_plan_and_back_leads_from_a_page_without_sliders_to_that_plan(visit):
    page = visit()
    page.locator(".js-plotly-plot").hover()
    page.locator("[data-title=Zoom]").click()
    drag_chart(page, (4, 4), (9, 9))
    set_budget(page, 30)
    expect(headline(page)).to_contain_text("with 30 sensors")
    span = page.locator(".js-plotly-plot").evaluate("plot => plot._fullLayout.xaxis.range")
    assert span == pytest.approx([4, 9], abs=0.5)
    click(page, "How it works", "link")
    expect(page.get_by_role("slider", name="Sensing range")).to_have_count(0)
    page.go_back()
    expect(headline(page)).to_contain_text("with 30 sensors")
