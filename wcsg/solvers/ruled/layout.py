from wcsg.solvers.rules.network import ruled_network as layout_of

__all__ = ["layout_of"]
