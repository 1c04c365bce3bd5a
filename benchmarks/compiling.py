"""Times the first commands after installing, each with an empty cache of kernels."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import wcsg
from wcsg.fields.examples import example

HERE = Path(__file__).parents[1]


def seconds_for(checkout: Path, arguments: list[str]) -> float:
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "wcsg.cli", *arguments],
            cwd=checkout,
            env=os.environ | {"NUMBA_CACHE_DIR": cache},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compiling", description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="of another version")
    options = parser.parse_args()
    fields = {
        "a default field": wcsg.generate(1),
        "devices": example("orchards"),
        "two routes": replace(wcsg.generate(1, transmission_range=2), two_routes=True),
        "terrain": example("valley"),
    }
    with tempfile.TemporaryDirectory() as folder:
        commands = {"compile": ["compile"]}
        for name, field in fields.items():
            wcsg.save(field, path := Path(folder) / f"{name}.json")
            commands[f"solve, {name}"] = ["solve", str(path)]
        for name, arguments in commands.items():
            line = f"{name}: {(ours := seconds_for(HERE, arguments)):.1f} s"
            if options.against:
                theirs = seconds_for(options.against, arguments)
                line += f", against {theirs:.1f} s ({ours / theirs:.0%})"
            print(line, flush=True)


if __name__ == "__main__":
    main()
