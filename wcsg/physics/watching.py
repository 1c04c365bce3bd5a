"""The former name of `hooks`."""

from wcsg.physics.hooks import Hooks

Watch = Hooks
