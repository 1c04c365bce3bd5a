"""The "How it works" page: the method, on the paper's small example."""

from wcsg.ui.screens import method
from wcsg.ui.shell import enter_page

enter_page(__file__)
method.show()
