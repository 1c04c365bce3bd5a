"""One sensor of a plan: where it stands, and what it is."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

from wcsg.model.words import label


@dataclass(frozen=True)
class Placement:
    """A site, or a graph's node, with its device if the field offers any."""

    site: Hashable
    device: str | None = None

    @classmethod
    def from_node(cls, node: Hashable) -> "Placement":
        """Return the placement with this id in a graph whose nodes may be sites with devices."""
        match node:
            case (str(site), str(device)):
                return cls(site, device)
        return cls(node)

    @property
    def node(self) -> Hashable:
        """Its id in the field's graph, which has a node for each site and device."""
        return self.site if self.device is None else (self.site, self.device)

    def __str__(self) -> str:
        return label(self.node)


def placements_at(
    sites: Iterable[Hashable], devices: Mapping[str, str] | None = None
) -> tuple[Placement, ...]:
    """Return a placement for each site, with the device that `devices` gives it, if any."""
    return tuple(Placement(site, (devices or {}).get(str(site))) for site in sites)


def devices_by_site(placements: Iterable[Placement]) -> dict[str, str]:
    """Return the devices as results and files list them."""
    return {str(each.site): each.device for each in placements if each.device is not None}
