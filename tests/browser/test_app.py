from playwright.sync_api import expect

import wcsg
from tests.browser.driving import click, download, headline, upload
from wcsg.fields.generator import Recipe
from wcsg.files.link import Shared, encode_link
from wcsg.studies.scenario import Scenario


def test_move_a_slider_upload_sites_and_download_the_plan(visit, tmp_path):
    page = visit()
    expect(headline(page)).to_contain_text("with 75 sensors")
    expect(page.locator(".js-plotly-plot")).to_be_visible()
    page.get_by_role("slider", name="Budget").press("Home")
    expect(headline(page)).to_contain_text("with 0 sensors")

    sites = tmp_path / "posts.txt"
    sites.write_text("postid x_m y_m\n" + "".join(f"0{i} {3 + 4 * i} 3\n" for i in range(9)))
    click(page, "Upload", "radio")
    upload(page, sites)
    click(page, "Export")
    problem, result = wcsg.load_plan(download(page, "Plan (JSON)"))
    assert problem.sites.ids[:2] == ("00", "01")
    expect(headline(page)).to_contain_text(f"with {len(result.sensors)} sensors")
    assert result.covered_weight > 0
    expect(headline(visit())).to_contain_text("with 75 sensors")  # another visitor sees none of it


def test_prove_it_ends_in_a_sentence(visit):
    page = visit()
    page.get_by_role("button", name="Prove it").click()
    expect(page.get_by_text("This plan achieves that.")).to_be_visible(timeout=180_000)


def test_a_long_proof_shows_the_bound_closing_in_until_it_is_stopped(visit):
    wide = Scenario.of(Recipe(1, 60, 60, 900, sites=7200), budget=600)
    page = visit(f"?s={encode_link(Shared(wide))}")
    page.get_by_role("button", name="Prove it").click()
    expect(page.get_by_text("No plan covers more", exact=True)).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("short of the best.")).to_be_visible()
