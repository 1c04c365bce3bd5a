import pytest

from wcsg.ui.parts.widgets import escaped


@pytest.mark.parametrize(
    ("text", "markdown"),
    [
        ("Covers 5%: 1 x 2.8mm (wide); no more.", "Covers 5%: 1 x 2.8mm (wide); no more."),
        ("T&H hub", r"T\&H hub"),
        ("$a$ *b* _c_ `d`", r"\$a\$ \*b\* \_c\_ \`d\`"),
        ("![a](b) <i>", r"!\[a\](b) \<i\>"),
        ("1. a\n\n# b", r"1\. a \# b"),
        ("- a", r"\- a"),
        ("1.5 a", "1.5 a"),
        ("see http://a.example", "see ` http://a.example `"),
        (
            "www.a.example a@b.example :smile: ->",
            "` www.a.example ` ` a@b.example ` ` :smile: ` ` -> `",
        ),
    ],
)
def test_any_text_is_shown_as_typed(text, markdown):
    assert escaped(text) == markdown
