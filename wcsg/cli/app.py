"""`wcsg app` and `wcsg compile`."""

import argparse
import os
import sys
from pathlib import Path

from wcsg.cli.shared import Commands
from wcsg.solvers.solve import compile_kernels
from wcsg.solvers.table import ALGORITHMS


def register(commands: Commands) -> None:
    commands.add_parser(
        "app",
        help="open the app in a browser",
        usage="wcsg app [streamlit flags]",
        description="Serves this computer only, unless --server.address says otherwise. "
        "All flags go to 'streamlit run', such as --server.port 8600.",
    )
    compiling = commands.add_parser("compile", help="compile the solvers now, not at first use")
    compiling.set_defaults(run=_compile)


def streamlit_command(flags: list[str]) -> list[str]:
    package = Path(__file__).resolve().parents[1]
    packaged = package / "_app" / "app.py"
    script = packaged if packaged.exists() else package.parent / "app.py"
    told = "STREAMLIT_SERVER_ADDRESS" in os.environ or any("server.address" in f for f in flags)
    loopback = [] if told else ["--server.address", "127.0.0.1"]
    return [sys.executable, "-m", "streamlit", "run", str(script), *loopback, *flags]


def launch(flags: list[str]) -> int:
    command = streamlit_command(flags)
    if os.name == "nt":  # where exec would return to the prompt at once
        import subprocess

        return subprocess.call(command)
    os.execv(command[0], command)


def _compile(_: argparse.Namespace) -> int:
    for name in ALGORITHMS:
        compile_kernels(name)
    return 0
