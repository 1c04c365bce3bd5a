"""The Experiments page: the paper's studies, and sweeps of any parameter."""

from wcsg.ui.screens import experiments
from wcsg.ui.shell import enter_page

enter_page(__file__)
experiments.show()
