"""One visitor's work. Widgets show this state and write to it; they never hold it themselves."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from wcsg.fields.generator import Recipe
from wcsg.figures.graphs import node_positions
from wcsg.importing.draft import Draft
from wcsg.model.arrays import Floats
from wcsg.model.errors import InputError
from wcsg.model.instance import Instance
from wcsg.model.problem import SteinerProblem
from wcsg.model.result import Result
from wcsg.physics.reduction import as_graph
from wcsg.studies.scenario import Scenario, Source
from wcsg.ui.session.queues import Job

Value = TypeVar("Value")

_RESULTS_KEPT = 40
_EDITS_KEPT = 30
_EDITABLE_PARTS = ("cells", "sites", "obstacles", "devices", "currency")


class StartedJob(NamedTuple):
    job: Job
    is_wanted_for: Callable[[Scenario], bool]


class OpenedLink(NamedTuple):
    """The last link or stored state that the address bar named."""

    token: str | None = None
    scenario: Scenario | None = None  # the one on screen just after it was opened
    error: str = ""


class Edit(NamedTuple):
    """What is needed to undo one edit of the field."""

    before: Scenario
    displaced_upload: Scenario | None


class Cached(NamedTuple):
    key: Hashable
    value: Any


@dataclass
class Session:
    scenario: Scenario = field(default_factory=lambda: Scenario.of(Recipe()))
    source_kind: str = "random"  # which kind's controls the sidebar shows; see `kind_of`
    last_scenarios: dict[str, Scenario] = field(default_factory=dict)  # by kind of source
    critical_share: float = 0.25  # of a random field's cells, before "area" made them all critical
    options: dict[str, Any] = field(default_factory=dict)  # see parts/options.py
    edits: list[Edit] = field(default_factory=list)
    link: OpenedLink = field(default_factory=OpenedLink)

    # What has been worked out, or is being.
    results: dict[Hashable, Result] = field(default_factory=dict)
    jobs: dict[str, StartedJob] = field(default_factory=dict)
    experiment: str = ""  # what the experiment job is running
    cache: dict[str, Cached] = field(default_factory=dict)

    # Uploads.
    draft: Draft = field(default_factory=Draft)
    upload_error: InputError | None = None
    upload_notes: list[str] = field(default_factory=list)  # on a graph's file
    guessed_ranges: dict[str, float] = field(default_factory=dict)  # as an import suggested them

    # The store.
    owner: str = ""  # this browser's secret
    state_ids: list[str] = field(default_factory=list)  # the states shown here, the current last
    saved_document: bytes | None = None  # of the current state
    store_error: str = ""  # why the last save failed

    def switch_to(self, scenario: Scenario) -> None:
        """Show another scenario, and remember where the current kind of source was left."""
        self.last_scenarios[kind_of(self.scenario.source)] = self.scenario
        self.scenario, self.source_kind = scenario, kind_of(scenario.source)

    def open(self, source: Source) -> None:
        """Turn to another source, with its own budget and ranges."""
        self.switch_to(Scenario.of(source, **self.scenario.solver_choices))
        if kind_of(source) == "upload":
            self.edits.clear()
            self.guessed_ranges, self.upload_notes, self.upload_error = {}, [], None

    def open_draft(self) -> None:
        self.open(self.draft.outcome[0])
        self.guessed_ranges = self.draft.guessed_ranges

    @property
    def has_guessed_ranges(self) -> bool:
        """Whether the user's own field still has a range that nobody chose."""
        if kind_of(self.scenario.source) != "upload":
            return False
        settings = self.scenario.settings
        return any(settings.get(name) == value for name, value in self.guessed_ranges.items())

    def edit(self, edited: Instance) -> None:
        """Show the edited field, which is the user's own from now on. The settings stay."""
        before = self.scenario
        self.edits.append(Edit(before, self.last_scenarios.get("upload")))
        del self.edits[:-_EDITS_KEPT]
        # The sliders keep the scale that the source gave them.
        parts: dict[str, Any] = {name: getattr(edited, name) for name in _EDITABLE_PARTS}
        if edited.budget != before.budget:
            parts["budget"] = edited.budget
        source = replace(before.base, **parts)
        self.switch_to(before.changed(source=source, budget=edited.budget))

    def undo(self) -> None:
        if not self.can_undo:
            return
        before, displaced_upload = self.edits.pop()
        edit_changed_budget = before.base.budget != self.scenario.base.budget
        budget = before.budget if edit_changed_budget else self.scenario.budget
        self.switch_to(self.scenario.changed(source=before.source, budget=budget))
        self.last_scenarios.pop("upload")
        if displaced_upload:
            self.last_scenarios["upload"] = displaced_upload

    @property
    def can_undo(self) -> bool:
        return bool(self.edits) and kind_of(self.scenario.source) == "upload"

    def change(self, **changes: Any) -> None:
        self.scenario = self.scenario.changed(**changes)

    def remember(self, key: Hashable, result: Result) -> None:
        """Add a result, and drop the oldest if there are too many."""
        self.results.pop(key, None)
        self.results[key] = result
        while len(self.results) > _RESULTS_KEPT:
            del self.results[next(iter(self.results))]

    def cached(self, name: str, key: Hashable, make: Callable[[], Value]) -> Value:
        """Return `make()`, which is called again only when `key` changes.

        Only one value is kept under each name, which bounds the memory.
        """
        if name not in self.cache or self.cache[name].key != key:
            self.cache[name] = Cached(key, make())
        value: Value = self.cache[name].value
        return value

    @property
    def graph(self) -> SteinerProblem:
        problem = self.scenario.problem
        return self.cached("graph", problem.digest, lambda: as_graph(problem))

    @property
    def positions(self) -> Floats:
        """The point at which each node is drawn."""
        base = self.scenario.base
        return self.cached("positions", base.digest, lambda: node_positions(base))


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    state: Session = st.session_state["session"]
    return state


def replace_session(fresh: Session) -> None:
    st.session_state["session"] = fresh


def kind_of(source: Source) -> str:
    """Return "random", "example" or "upload". An edited field counts as an upload."""
    if isinstance(source, Recipe):
        return "random"
    return "example" if isinstance(source, str) else "upload"


def setter(name: str) -> Callable[[Any], None]:
    """Return a widget's callback that makes the widget's value this setting of the scenario."""
    return lambda value: session().change(**{name: value})


def change_draft(**changes: Any) -> None:
    session().draft = replace(session().draft, **changes)
