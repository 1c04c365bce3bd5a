"""Three of a move's four parts: ruin the plan somewhere, reconnect it, and grow it again."""

import numpy as np

from wcsg.solvers.compiling import helper, inline, signed
from wcsg.solvers.network import Network
from wcsg.solvers.search.paths import NO_PATH, add_path, find_path
from wcsg.solvers.search.scratch import Scratch, begin_walk, meet
from wcsg.solvers.search.state import (
    State,
    below,
    links_of,
    log_is_full,
    mates_of,
    toggle,
    uniform,
)

_ACROSS_GAPS = 0.4  # the odds that a ruin takes all members nearby, linked or not
_LOOK_FURTHER = 0.1  # the odds that growth tries the whole plan without needing to


@helper
def ruin(network: Network, state: State, scratch: Scratch, centre: int, count: int) -> None:
    """Remove about `count` members around `centre`, and the relays that then lead nowhere."""
    run, doomed, size = scratch.run, scratch.wounds, 0
    across_gaps = uniform(state) < _ACROSS_GAPS  # else along the plan's own links
    begin_walk(scratch)
    meet(scratch, centre)
    i = 0
    while i < run.sources and size < count:
        site = scratch.queue[i]
        i += 1
        if state.place[site] >= 0 and not network.required[site]:
            doomed[size] = site
            size += 1
        if run.sources < 16 * count:
            near = links_of(network, site) if across_gaps else mates_of(network, state, site)
            first = below(state, len(near))
            state.now.work += min(len(near), 64)
            for j in range(min(len(near), 64)):
                meet(scratch, near[(first + j) % len(near)])

    begin_walk(scratch)
    for site in doomed[:size]:
        _remove_noting_mates(network, state, scratch, signed(site))
    i = 0
    while i < run.sources:
        site = scratch.queue[i]
        i += 1
        useless = state.mate_count[site] <= 1 and state.loss[site] == 0
        if useless and state.place[site] >= 0 and not network.required[site]:
            _remove_noting_mates(network, state, scratch, signed(site))
    for i in range(run.sources):
        scratch.wounds[i] = scratch.queue[i]
    run.wounds = run.sources


@inline
def _remove_noting_mates(network: Network, state: State, scratch: Scratch, site: int) -> None:
    if state.now.size > 1:
        for mate in mates_of(network, state, site):
            meet(scratch, mate)
        toggle(network, state, site)


@helper
def _spread(network: Network, state: State, scratch: Scratch, first: int, most: int) -> None:
    """Go on with a walk along the plan's links, from place `first` in its queue."""
    run, i = scratch.run, first
    while i < run.sources and run.sources < most:
        mates = mates_of(network, state, scratch.queue[i])
        state.now.work += 2 + len(mates)
        for mate in mates:
            meet(scratch, mate)
        i += 1


@helper
def reconnect(network: Network, state: State, scratch: Scratch, drop_up_to: int) -> bool:
    """Join the plan's fragments, the smallest first. False if that proves impossible.

    One of at most `drop_up_to` members is dropped instead, as is one that no path leaves.
    """
    run, now = scratch.run, state.now
    while True:
        fragments, first, size = 0, 0, now.size + 1
        begin_walk(scratch)
        for member in state.members[: now.size]:
            if scratch.mark[member] != run.stamp:
                before = run.sources
                meet(scratch, member)
                _spread(network, state, scratch, before, now.size)
                fragments += 1
                if run.sources - before < size:
                    first, size = before, run.sources - before
        if fragments <= 1:
            return True
        needed = False
        for i in range(size):
            scratch.queue[i] = scratch.queue[first + i]
            needed |= network.required[scratch.queue[i]]
        run.sources, end = size, NO_PATH
        if needed or size > drop_up_to:
            end = find_path(network, state, scratch, np.inf, signed(-1))[0]
        if end != NO_PATH:
            add_path(network, state, scratch, end)
        elif needed:
            return False
        else:
            for site in scratch.queue[:size]:
                toggle(network, state, signed(site))
            drop_up_to = 0
        if fragments == 2:
            return True


@helper
def gather_sources(network: Network, state: State, scratch: Scratch, most: int) -> None:
    """Let paths start at about `most` members near the wounds, or else near a random member."""
    begin_walk(scratch)
    for site in scratch.wounds[: scratch.run.wounds]:
        if state.place[site] >= 0 and scratch.run.sources < most:
            meet(scratch, site)
    if scratch.run.sources == 0:
        meet(scratch, state.members[below(state, state.now.size)])
    _spread(network, state, scratch, signed(0), most)


@helper
def grow(
    network: Network,
    state: State,
    scratch: Scratch,
    limit: float,
    threshold: float,
    patience: int,
) -> None:
    """Add paths up to a cost of `limit`, while the floor is unmet or they beat `threshold`.

    Once the sources have no such path, the whole plan is tried: always below the floor, else
    now and then.
    """
    run, now = scratch.run, state.now
    while now.weight < run.all_weight and not run.stop and not log_is_full(state):
        short = now.weight < run.floor
        if now.cost >= limit and not short:
            return
        end, ratio = find_path(network, state, scratch, limit - now.cost, patience)
        if end != NO_PATH and (short or ratio >= threshold):
            add_path(network, state, scratch, end)
        elif run.sources < now.size and (short or uniform(state) < _LOOK_FURTHER):
            for i in range(now.size):
                scratch.queue[i] = state.members[i]
            run.sources = now.size
            patience += 10 * now.size
        else:
            return
