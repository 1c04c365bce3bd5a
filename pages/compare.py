"""Several algorithms on the current problem."""

from wcsg.ui import compare_page
from wcsg.ui.shell import enter_page

enter_page(__file__)
compare_page.show()
