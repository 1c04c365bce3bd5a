"""The budget curve, failures and alternatives."""

from wcsg.ui import budget_page
from wcsg.ui.shell import enter_page

enter_page(__file__)
budget_page.show()
