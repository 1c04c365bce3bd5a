"""The Compare page: algorithms, kept plans, or any plan against the best."""

from wcsg.ui.screens.compare import page
from wcsg.ui.shell import enter_page

enter_page(__file__)
page.show()
