"""The Saved page: what the store holds of this visitor's work."""

from wcsg.ui.screens import saved
from wcsg.ui.shell import enter_page

enter_page(__file__)
saved.show()
