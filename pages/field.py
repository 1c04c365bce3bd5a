"""The Field page: importing a real site, and editing the current one."""

from wcsg.ui.screens.field import page
from wcsg.ui.shell import enter_page

enter_page(__file__)
page.show()
