"""One visitor's work. Widgets show this state and write to it; they never hold it themselves."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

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
_EDITED = ("cells", "sites", "obstacles", "devices", "currency")


@dataclass
class Session:
    scenario: Scenario = field(default_factory=lambda: Scenario.of(Recipe()))
    tab: str = "random"  # the kind of source that the sidebar offers
    left: dict[str, Scenario] = field(default_factory=dict)  # where each kind was left
    critical_share: float = 0.25  # of a random field's cells, before "area" made them all critical
    results: dict[Hashable, Result] = field(default_factory=dict)
    jobs: dict[str, tuple[Job, Callable[[Scenario], bool]]] = field(default_factory=dict)
    draft: Draft = field(default_factory=Draft)
    upload_error: InputError | None = None
    upload_notes: list[str] = field(default_factory=list)  # on a graph's file
    guessed: dict[str, float] = field(default_factory=dict)  # the ranges that an import suggested
    options: dict[str, Any] = field(default_factory=dict)  # see parts/options.py
    # The link that was opened, the scenario that it left, and what was wrong with it.
    link: tuple[str | None, Scenario | None, str] = (None, None, "")
    owner: str = ""  # the secret that this browser has for the store
    addresses: list[str] = field(default_factory=list)  # the states met here, the current last
    saved: bytes | None = None  # the document of the current one
    store_trouble: str = ""  # why the last save failed
    experiment: str = ""  # what the experiment job is running
    # For each edit, the scenario before it and the upload that it displaced.
    edits: list[tuple[Scenario, Scenario | None]] = field(default_factory=list)
    derived: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def switch_to(self, scenario: Scenario) -> None:
        self.left[kind_of(self.scenario.source)] = self.scenario
        self.scenario, self.tab = scenario, kind_of(scenario.source)

    def open(self, source: Source) -> None:
        """Turn to another source, with its own budget and ranges."""
        self.switch_to(Scenario.of(source, **self.scenario.solver_choices))
        if kind_of(source) == "upload":
            self.edits.clear()
            self.guessed, self.upload_notes, self.upload_error = {}, [], None

    def open_draft(self) -> None:
        self.open(self.draft.outcome[0])
        self.guessed = self.draft.guessed_ranges

    @property
    def has_guessed_ranges(self) -> bool:
        """Whether the user's own field still has a range that nobody chose."""
        settings, own = self.scenario.settings, kind_of(self.scenario.source) == "upload"
        return own and any(settings.get(name) == value for name, value in self.guessed.items())

    def edit(self, edited: Instance) -> None:
        """From here on the field is the user's own. The sensors' settings stay."""
        before = self.scenario
        self.edits = [*self.edits[1 - _EDITS_KEPT :], (before, self.left.get("upload"))]
        assert isinstance(before.base, Instance)
        # The sliders keep the scale that the source gave them.
        parts: dict[str, Any] = {n: getattr(edited, n) for n in _EDITED}
        if edited.budget != before.budget:
            parts["budget"] = edited.budget
        source = replace(before.base, **parts)
        self.switch_to(before.changed(source=source, budget=edited.budget))

    def undo(self) -> None:
        if self.can_undo:
            before, displaced = self.edits.pop()
            same_money = before.base.budget == self.scenario.base.budget
            budget = (self.scenario if same_money else before).budget
            self.switch_to(self.scenario.changed(source=before.source, budget=budget))
            self.left.pop("upload")
            if displaced:
                self.left["upload"] = displaced

    @property
    def can_undo(self) -> bool:
        return bool(self.edits) and kind_of(self.scenario.source) == "upload"

    def change(self, **changes: Any) -> None:
        self.scenario = self.scenario.changed(**changes)

    def keep(self, key: Hashable, result: Result) -> None:
        self.results.pop(key, None)
        self.results[key] = result
        while len(self.results) > _RESULTS_KEPT:
            del self.results[next(iter(self.results))]

    def derive(self, name: str, key: Hashable, make: Callable[[], Value]) -> Value:
        """`make()`, made again only when `key` changes. One value a name bounds the memory."""
        if name not in self.derived or self.derived[name][0] != key:
            self.derived[name] = (key, make())
        return self.derived[name][1]

    @property
    def graph(self) -> SteinerProblem:
        problem = self.scenario.problem
        return self.derive("graph", problem.digest, lambda: as_graph(problem))

    @property
    def positions(self) -> Floats:
        """Where to draw each node."""
        base = self.scenario.base
        return self.derive("positions", base.digest, lambda: node_positions(base))


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    return st.session_state["session"]


def start_afresh(fresh: Session) -> None:
    st.session_state["session"] = fresh


def kind_of(source: Source) -> str:
    if isinstance(source, Recipe):
        return "random"
    return "example" if isinstance(source, str) else "upload"


def setter(name: str) -> Callable[[Any], None]:
    """For a widget: makes its value this setting of the scenario."""
    return lambda value: session().change(**{name: value})


def change_draft(**changes: Any) -> None:
    session().draft = replace(session().draft, **changes)
