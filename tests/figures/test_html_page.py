import math
import re

import pandas as pd

from wcsg.figures.html_page import bullets, figure_html, page, paragraph, table_html
from wcsg.figures.theme import figure


def test_a_table_words_its_headings_and_values():
    row = {"id": "<a>", "mast_m": 1234.5, "sum": 0.1 + 0.2, "each": math.nan, "required": True}
    text = table_html(pd.DataFrame([row]))
    assert re.findall("<th>(.*?)</th>", text) == ["Id", "Mast (m)", "Sum", "Each", "Required"]
    assert re.findall("<td>(.*?)</td>", text) == ["&lt;a&gt;", "1,234.5", "0.3", "", "yes"]


def test_text_is_escaped_and_an_empty_paragraph_left_out():
    assert (paragraph("a < b", "aside"), paragraph("")) == ('<p class="aside">a &lt; b</p>', "")
    assert bullets(["T&H", "b"]) == "<ul><li>T&amp;H</li><li>b</li></ul>"
    assert b"<title>T&amp;H</title>" in page("T&H", [])


def test_a_caption_ends_with_the_figures_notes():
    text = figure_html(figure([], ["Some are left out."]), "A & B.")
    assert "<figcaption>A &amp; B. Some are left out.</figcaption>" in text
