"""The sidebar's controls for a random field."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from wcsg.fields.generator import PATTERNS, PLACEMENTS, RANDOM_SETTINGS, Recipe
from wcsg.model import limits
from wcsg.model.settings import SEED
from wcsg.ui.parts.widgets import PATTERNS_HELP, bound
from wcsg.ui.session.extra_state import extra_state
from wcsg.ui.session.state import session

_PLACEMENT_TITLES = dict(zip(PLACEMENTS, ("Anywhere", "On cell centres"), strict=True))
_LARGEST_SIDE = 200


def show(recipe: Recipe) -> None:
    area = recipe.rows * recipe.cols

    def control(widget: Any, name: str, label: str = "", **options: Any) -> None:
        def apply(value: Any) -> None:
            _change_recipe(**{name: value})

        bound(
            widget,
            label or RANDOM_SETTINGS[name].title,
            name,
            getattr(recipe, name),
            apply,
            **options,
        )

    patterns = {"options": PATTERNS, "format_func": str.capitalize, "help": PATTERNS_HELP}
    bound(st.selectbox, "Pattern", "pattern", recipe.pattern, _change_pattern, **patterns)
    st.caption(PATTERNS[recipe.pattern])
    side = max(recipe.rows, recipe.cols)
    bound(
        st.slider,
        "Size (cells a side)",
        "size",
        side,
        _resize,
        min_value=min(side, 3),
        max_value=max(side, _LARGEST_SIDE),
        help="The critical cells, the sites and the budget grow and shrink with the area.",
    )
    details = st.expander("Cells, sites and seed", key="details", on_change="rerun")
    if not details.open:
        return
    with details:
        most = min(area, limits.MAX_CELLS)
        control(st.slider, "critical_cells", min_value=0, max_value=most)
        bound(
            st.slider,
            "Weights",
            "weights",
            (recipe.min_weight, recipe.max_weight),
            lambda span: _change_recipe(min_weight=span[0], max_weight=span[1]),
            min_value=1,
            max_value=max(100, recipe.max_weight),
            help="How much a critical cell matters. Every weight lies in this span.",
        )
        most = max(recipe.sites, min(5 * area, limits.MAX_SITES))
        control(st.slider, "sites", min_value=0, max_value=most)
        places = {"options": PLACEMENTS, "format_func": _PLACEMENT_TITLES.get}
        control(st.selectbox, "placement", "Sites stand", **places)
        hint = "Another seed draws another field of the same kind."
        control(st.number_input, "seed", SEED.title, min_value=0, max_value=SEED.most, help=hint)


def _change_recipe(**changes: Any) -> None:
    state = session()
    if isinstance(state.scenario.source, Recipe):
        state.change(source=replace(state.scenario.source, **changes))


def _change_pattern(pattern: str) -> None:
    """Change the pattern. Choosing "area" makes every cell critical.

    Leaving "area" undoes that, or no other pattern's shape would show.
    """
    state = session()
    if isinstance(recipe := state.scenario.source, Recipe):
        cells, most = recipe.critical_cells, min(recipe.rows * recipe.cols, limits.MAX_CELLS)
        if pattern == "area":
            state.critical_share, cells = cells / most, most
        elif recipe.pattern == "area" and cells == most:
            cells = round(state.critical_share * most)
        _change_recipe(pattern=pattern, critical_cells=cells)


@dataclass
class _Densities:
    """What the last change of size made of each amount, and the density that it went by.

    Rounding on a small field would lose the density, so it holds until the amount is changed.
    """

    made: dict[str, tuple[float, int]] = field(default_factory=dict)  # the amount, and the area
    per_cell: dict[str, float] = field(default_factory=dict)

    def scaled(self, name: str, amount: float, area: int, new_area: int, most: int) -> int:
        if self.made.get(name) != (amount, area):
            self.per_cell[name] = amount / area
        scaled = min(round(self.per_cell[name] * new_area), most)
        self.made[name] = scaled, new_area
        return scaled


def _resize(side: int) -> None:
    """Change the side, and scale the critical cells, the sites and the budget with the area."""
    state = session()
    if isinstance(recipe := state.scenario.source, Recipe):
        scaled, areas = extra_state(_Densities).scaled, (recipe.rows * recipe.cols, side**2)
        cells = scaled("cells", recipe.critical_cells, *areas, min(side**2, limits.MAX_CELLS))
        sites = scaled("sites", recipe.sites, *areas, limits.MAX_SITES)
        budget = scaled("budget", state.scenario.budget, *areas, limits.MAX_SITES)
        _change_recipe(rows=side, cols=side, critical_cells=cells, sites=sites)
        state.change(budget=float(budget))
