"""`wcsg app` serves the app, and `wcsg compile` compiles the solvers ahead of their first use."""

import argparse
import os
import runpy
import sys
from collections.abc import Callable
from pathlib import Path

from wcsg.cli.flags import Commands
from wcsg.compiling.preparing import awaits_compiling, prepare, prepare_in_background
from wcsg.fields.examples import example
from wcsg.plans.plan import Plan
from wcsg.solvers.kernel_needs import GROUND, KERNEL_SETS, RULES, kernels_named
from wcsg.solvers.solve import solve
from wcsg.solvers.table import BASELINE, DEFAULT_ALGORITHM


def register(commands: Commands) -> None:
    commands.add_parser(
        "app",
        help="open the app in a browser",
        usage="wcsg app [streamlit flags]",
        description="Serves this computer only, unless --server.address says otherwise. "
        "All flags go to 'streamlit run', such as --server.port 8600.",
    )
    compiling = commands.add_parser("compile", help="compile the solvers now, not at first use")
    compiling.add_argument(
        "names", nargs="*", metavar="ALGORITHM", help=f"or {GROUND} or {RULES}; default: all"
    )
    compiling.set_defaults(run=_compile)


def streamlit_arguments(flags: list[str]) -> list[str]:
    """Return the arguments for `streamlit`, which bind to loopback unless an address is given."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "_app" / "app.py"
    script = packaged if packaged.exists() else package.parent / "app.py"
    has_address = "STREAMLIT_SERVER_ADDRESS" in os.environ or any(
        "server.address" in flag for flag in flags
    )
    loopback = [] if has_address else ["--server.address", "127.0.0.1"]
    return ["run", str(script), *loopback, *flags]


def launch(flags: list[str], announce_compiling: Callable[[], None]) -> int:
    """Run Streamlit in this process, so that the first visitor waits for no import.

    If the default algorithm is compiled already, it is loaded too, so that visitor gets a plan at
    once.
    """
    everything = kernels_named(*KERNEL_SETS)
    if awaits_compiling(everything):
        announce_compiling()
    prepare_in_background(everything)
    default_kernels = kernels_named(DEFAULT_ALGORITHM)
    if not awaits_compiling(default_kernels):
        prepare(default_kernels)
    _warm_up_plotly()
    sys.argv = ["streamlit", *streamlit_arguments(flags)]
    runpy.run_module("streamlit", run_name="__main__")
    return 0


def _warm_up_plotly() -> None:
    """Draw one map, since plotly loads much of itself when it makes its first figure."""
    from wcsg.figures.maps import coverage_map

    field = example("paper")
    coverage_map(Plan.of(field, solve(field, BASELINE)).as_field()).to_json()


def _compile(options: argparse.Namespace) -> int:
    names = options.names or KERNEL_SETS
    prepare(kernels_named(*names))
    return 0
