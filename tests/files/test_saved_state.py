"""Where a stored plan came from decides whether its proof is believed."""

from dataclasses import replace

import pytest

import wcsg
from wcsg.files.link import Shared
from wcsg.files.saved_state import PackedSource, load_state, state_document
from wcsg.files.store import Store
from wcsg.studies.scenario import Scenario

SCENARIO = Scenario.of("paper", algorithm="exhaustive")
RECEIVED = "The proof or bound here came with the link or file. 'Prove it' checks it afresh."


def reopened(**changes):
    result = replace(wcsg.solve(SCENARIO.problem, "exhaustive"), **changes)
    shared, source = Shared(SCENARIO, result, proof=result), PackedSource.of(SCENARIO.source)
    document = state_document(shared, source)
    store = Store.from_environment()
    found = load_state(store, store.put("owner", document, source.parts, "A field", "A plan"))
    return found.result.origin, found.proof.origin


@pytest.mark.parametrize("origin", ["solved", "stopped", "adopted", "received"])
def test_the_origin_is_kept_whatever_the_note_says(origin):
    assert reopened(origin=origin, note="Any words.") == (origin, origin)


@pytest.mark.parametrize(
    ("note", "origin"),
    [(RECEIVED, "received"), ("Stopped early: this is the best plan found until then.", "stopped")],
)
def test_a_state_from_before_origins_is_told_by_its_note(note, origin):
    assert reopened(note=note) == (origin, origin)
