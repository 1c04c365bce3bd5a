from playwright.sync_api import expect

import wcsg
from tests.browser.driving import (
    click,
    click_chart,
    download,
    drag_chart,
    headline,
    upload,
    wait_until_idle,
)
from tests.ui.park import PLACES, POSTS
from wcsg.importing.templates import TEMPLATES


def test_import_edit_undo_and_find_the_edits_on_another_page(visit, tmp_path):
    page = visit("field")
    for i, name in enumerate(("plain-sites.csv", "matrix.csv")):
        (tmp_path / name).write_text(TEMPLATES[name])
        upload(page, tmp_path / name, within="stMain", index=i)
    expect(page.get_by_text("3 x 4 cells of 0.8, 3 of them critical, and 4 sites")).to_be_visible()
    page.get_by_label("Cell size").fill("1")
    page.get_by_label("Cell size").press("Enter")
    expect(page.get_by_text("3 x 4 cells of 1,")).to_be_visible()
    click(page, "Use this field")
    expect(headline(page)).to_contain_text("Covers")

    click(page, "Field", "link")
    click(page, "Edit the field", "tab")
    click_chart(page, 1.5, 2.5)
    click(page, "Box", "radio")
    drag_chart(page, (2.1, 0.1), (3.9, 0.9))
    click(page, "Require", "radio")
    click(page, "Lasso", "radio")
    drag_chart(page, (0.1, 0.1), (1.1, 0.1), (1.1, 1.1), (0.1, 1.1))
    click(page, "Remove sites", "radio")
    drag_chart(page, (3.1, 2.1), (3.9, 2.1), (3.9, 2.9), (3.1, 2.9))
    expect(page.get_by_text("and 3 sites")).to_be_visible()
    click(page, "Undo")

    click(page, "Plan", "link")
    page.get_by_role("slider", name="Budget").press("End")
    click(page, "Export")
    instance = wcsg.load(download(page, "Instance"))
    assert {(2, 1), (0, 2), (0, 3)} < set(instance.cells.ids) and instance.total_weight == 171
    assert (list(instance.sites.required), instance.budget) == ([True, False, False, False], 4)


def test_an_upload_keeps_its_own_sensors_through_later_runs(visit, tmp_path):
    page = visit()
    click(page, "Type exact values")
    page.keyboard.press("Escape")
    click(page, "Upload", "radio")
    (tmp_path / "sites.csv").write_text("x,y\n0,0\n900,0\n0,900\n900,900\n")
    upload(page, tmp_path / "sites.csv")
    click(page, "Type exact values")
    expect(page.get_by_role("spinbutton", name="Sensing range")).to_have_attribute(
        "placeholder", "Suggested: 600"
    )


def type_into_table(page, row, x, text):
    """Type into the first table. It is a canvas, so a cell is found by its pixels."""
    table = page.get_by_test_id("stDataFrame").first
    table.scroll_into_view_if_needed()
    box = table.bounding_box()
    page.mouse.click(box["x"] + x, box["y"] + 35 * (row + 1.5), delay=50)
    page.wait_for_timeout(300)
    page.keyboard.press("Enter")
    page.locator("#portal").locator("input, textarea").fill(text)
    page.keyboard.press("Enter")
    wait_until_idle(page)


def test_what_is_typed_in_a_table_outlasts_another_tab_and_a_reload(visit, tmp_path):
    page = visit("field")
    click(page, "Upload", "radio")
    for name, data in (POSTS, PLACES):
        (tmp_path / name).write_bytes(data)
    upload(page, tmp_path / POSTS[0], tmp_path / PLACES[0])
    click(page, "Edit the field", "tab")
    type_into_table(page, 1, 60, "lamp")
    click(page, "Devices", "tab")
    click(page, "Start from")
    type_into_table(page, 0, 60, "camera")
    click(page, "Import files", "tab")
    page.reload()
    wait_until_idle(page)
    expect(page.get_by_text("Your edits stay: 3 devices, 1 added site")).to_be_visible()
    click(page, "Devices", "tab")
    expect(page.get_by_test_id("glide-cell-1-0")).to_have_text("camera")
