"""What a plan buys: its bill of materials, and the load on each gateway."""

import numpy as np
import pandas as pd

from wcsg.model.words import label
from wcsg.plans.plan import Plan, Purchase

_MOST_PRICES = 6  # of one item; beyond that they share a row


def bill_of(plan: Plan) -> pd.DataFrame:
    """Return a row for each item at each of its prices, and one for the total."""
    problem = plan.problem
    rows = [row for purchase in plan.purchases() for row in _rows_by_price(purchase)]
    rows.append(("Total", len(plan.sensors), np.nan, plan.result.cost))
    unit = f" ({problem.currency})" if problem.currency else ""
    return pd.DataFrame(rows, columns=["item", "quantity", f"each{unit}", f"total{unit}"])


def _rows_by_price(purchase: Purchase) -> list[tuple[str, int, float, float]]:
    item, costs = purchase
    prices, quantities = np.unique(costs, return_counts=True)
    if len(prices) > _MOST_PRICES:
        return [(item, len(costs), np.nan, float(costs.sum()))]
    return [
        (item, quantity, price, quantity * price)
        for price, quantity in zip(prices.tolist(), quantities.tolist(), strict=True)
    ]


def gateway_table(plan: Plan) -> pd.DataFrame:
    """Return how many other sensors send through each gateway, along the routes of fewest hops."""
    nodes = plan.sensors[plan.gateways]
    names = [label(plan.graph.ids[node]) for node in nodes]
    return pd.DataFrame({"gateway": names, "sensors_sending_through_it": plan.senders[nodes]})
