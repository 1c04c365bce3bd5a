"""The home page: the current scenario's plan."""

from wcsg.ui import plan_page
from wcsg.ui.shell import enter_page

enter_page(__file__)
plan_page.show()
