"""The peer: OR-Tools CP-SAT on a single-commodity flow model.

It runs as a script in a process of its own, since OR-Tools and highspy each bring their own HiGHS.
Standard input is a node-link graph with whole costs and profits; the output is one JSON object.
"""

import json
import os
import sys
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model


def solve(graph: dict[str, Any], seconds: float) -> dict[str, Any]:
    """The root sends one unit of flow to every chosen site, through chosen sites only."""
    nodes = {str(node["id"]): node for node in graph["nodes"]}
    sites = [name for name, node in nodes.items() if not node["terminal"]]
    budget = int(graph["graph"]["budget"])
    model = cp_model.CpModel()
    chosen = {name: model.new_bool_var("") for name in nodes}
    inflow, outflow, seers = defaultdict(list), defaultdict(list), defaultdict(list)
    for edge in graph["edges"]:
        ends = str(edge["source"]), str(edge["target"])
        for tail, head in (ends, ends[::-1]):
            if nodes[head]["terminal"]:
                seers[head].append(chosen[tail])
            elif not nodes[tail]["terminal"]:
                flow = model.new_int_var(0, budget, "")
                model.add(flow <= budget * chosen[tail])
                model.add(flow <= budget * chosen[head])
                outflow[tail].append(flow)
                inflow[head].append(flow)
    required = [site for site in sites if nodes[site]["required"]]
    root = {site: model.new_bool_var("") for site in required[:1] or sites}
    model.add_exactly_one(root.values())
    for site, is_root in root.items():
        supply = model.new_int_var(0, budget, "")
        model.add(supply <= budget * is_root)
        model.add_implication(is_root, chosen[site])
        inflow[site].append(supply)
    for name, node in nodes.items():
        if node["terminal"]:
            model.add(chosen[name] <= sum(seers[name]))
        else:
            model.add(sum(inflow[name]) - sum(outflow[name]) == chosen[name])
        if node["required"]:
            model.add(chosen[name] == 1)
    model.add(sum(int(nodes[site]["cost"]) * chosen[site] for site in sites) <= budget)
    model.maximize(sum(int(node["profit"]) * chosen[name] for name, node in nodes.items()))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count() or 1
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    plan = [nodes[site]["id"] for site in sites if found and solver.value(chosen[site])]
    return {"sensors": plan if found else None, "bound": solver.best_objective_bound}


if __name__ == "__main__":
    print(json.dumps(solve(json.load(sys.stdin), float(sys.argv[1]))))
