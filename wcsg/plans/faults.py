"""The sentences that say which rules the routes of a scored plan break."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import compress

from wcsg.model.arrays import Flags
from wcsg.model.errors import show
from wcsg.model.problem import Problem
from wcsg.model.words import count, label, listing
from wcsg.physics.routes import Network


def naming(fault: str, sites: Iterable[Hashable]) -> list[str]:
    """Return the fault with the sites that have it, or nothing if none has."""
    names = [show(label(site)) for site in sites]
    return [f"{fault}: {listing(names, 5)}."] if names else []


def broken_rules(problem: Problem, network: Network, sites: Sequence[Hashable]) -> Iterator[str]:
    """Yield a sentence for each rule that these sensors, which all have a route, break."""

    def at(flags: Flags) -> Iterable[Hashable]:
        return compress(sites, flags)

    if not len(network):
        return
    has_gateway = network.gateways.any()
    if (most := problem.max_hops) is not None:
        if has_gateway:
            yield from naming(
                f"Over {count(most, 'hop')} from a gateway", at(network.hops_to_gateway > most)
            )
        elif not network.has_centre(most):
            yield f"No sensor is within {count(most, 'hop')} of all others."
    if problem.two_routes:
        if has_gateway:
            yield from naming("Without two routes to a gateway", at(~network.with_two_routes()))
        else:
            fault = "There are no two routes, since the network splits if one of these fails"
            yield from naming(fault, at(network.weak_points()))
