"""The files of the walk-through's park, as a name and its bytes."""

import re

from tests.cases import ROOT

_TEXT = (ROOT / "docs" / "walkthrough.md").read_text()
POSTS, PLACES, BANK = (
    (name, re.findall(rf"```\w+ {name}\n(.*?)```", _TEXT, re.DOTALL)[0].encode())
    for name in ("posts.csv", "places.csv", "bank.asc")
)
MORE_POSTS = ("more posts.csv", POSTS[1] + b"009;52,50900;13,39880;1;no\n")
FAR_BANK = ("far.asc", BANK[1].replace(b"13.3986", b"14.3986"))
DAMAGED = ("damaged.xlsx", b"PK\x03\x04 cut off")
NO_PLACES = ("prices.csv", b"item,colour\nmast,grey\nclamp,red\n")
