"""How it works, on the paper's small example."""

from wcsg.ui import method_page
from wcsg.ui.shell import enter_page

enter_page(__file__)
method_page.show()
