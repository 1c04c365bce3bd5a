"""The Budget page: the budget curve, failures and alternatives."""

from wcsg.ui.screens.budget import page
from wcsg.ui.shell import enter_page

enter_page(__file__)
page.show()
