import math
from io import BytesIO

import numpy as np
from PIL import Image, ImageColor
from playwright.sync_api import expect

import wcsg
from tests.browser.driving import TILE_COLOUR, click, upload, wait_until_idle
from tests.plans.worked import meadow
from wcsg.figures.theme import SENSOR


def tile_at(zoom, longitude, latitude):
    north = math.asinh(math.tan(math.radians(latitude))) / math.pi
    return zoom, int(2**zoom * (longitude + 180) / 360), int(2**zoom * (1 - north) / 2)


def test_the_plan_is_drawn_over_the_hosts_tiles_and_only_on_request(visit, tiles, tmp_path):
    # In this system the point is at 15 degrees east and 45.1535 north.
    where = wcsg.Georeference("EPSG:32633", 499_950, 4_999_950)
    wcsg.save(meadow(georeference=where), tmp_path / "meadow.json")
    page, elsewhere = visit(), []

    def keep_on_loopback(route):
        elsewhere.append(route.request.url)
        route.abort()

    page.context.route(
        lambda url: url.startswith("http") and "//127.0.0.1:" not in url, keep_on_loopback
    )
    click(page, "Upload", "radio")
    upload(page, tmp_path / "meadow.json")
    assert not tiles.asked
    page.get_by_text("Street map").click()
    wait_until_idle(page)
    expect(page.get_by_text("Tiles of the test")).to_be_attached()
    page.wait_for_function(
        "() => document.querySelector('.js-plotly-plot')._fullLayout?.map?._subplot.map.loaded()"
    )
    zoom = max(z for z, _, _ in tiles.asked)
    assert zoom >= 15 and tile_at(zoom, 15, 45.1535) in tiles.asked

    picture = page.locator(".maplibregl-canvas").screenshot()
    pixels = np.array(Image.open(BytesIO(picture)).convert("RGB"))
    assert (pixels == TILE_COLOUR).all(axis=2).mean() > 0.5
    assert (pixels == ImageColor.getrgb(SENSOR)).all(axis=2).sum() > 100
    assert not elsewhere
