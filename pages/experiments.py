"""The paper's studies, and sweeps of any parameter."""

from wcsg.ui import experiments_page
from wcsg.ui.shell import enter_page

enter_page(__file__)
experiments_page.show()
