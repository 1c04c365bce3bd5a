"""ITU's validation cases for P.1812, from the GitHub repository eeveetza/Py1812."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wcsg.compiling.decorators import kernel
from wcsg.physics.ground.diffraction import Link, delta_bullington, free_space


@kernel
def profile_losses(
    link: Link, at: np.ndarray, ground: np.ndarray, cover: np.ndarray
) -> tuple[float, float]:
    return free_space(link), delta_bullington(link, at, ground, cover, len(at))


def errors(folder: Path) -> Iterator[tuple[float, float]]:
    """Yield, for each case, how far our free-space and diffraction losses are from ITU's."""
    for log in sorted((folder / "validation_results").glob("*_log.csv")):
        logged: dict[str, float] = {}
        for row in csv.reader(log.read_text().splitlines()[1:]):
            if len(row) > 3 and row[3].strip():
                logged.setdefault(row[0].split()[0], float(row[3]))
        name = log.stem.rsplit("_", 2)[0]
        distance, ground, clutter = _profile(folder / "validation_profiles" / f"{name}.csv")
        link = Link(
            distance[-1],
            ground[0] + logged["htg"],
            ground[-1] + logged["hrg"],
            logged["f"],
            logged["ae"],
            logged["w"],
            logged["pol"] == 2,
        )
        free, diffracted = profile_losses(link, distance / distance[-1], ground, ground + clutter)
        yield abs(free - logged["Lbfs"]), abs(diffracted - logged["Ld50"])


def _profile(path: Path) -> np.ndarray:
    text = path.read_text(errors="replace")
    lines = text.split("{Begin of Profile}")[1].split("{End of Profile}")[0].splitlines()[2:]
    rows = np.array([[float(row[i] or 0) for i in (0, 1, 3)] for row in csv.reader(lines)])
    if "First Point TX or RX:,R" in text:
        rows = rows[::-1]
        rows[:, 0] = rows[0, 0] - rows[:, 0]
    return np.ascontiguousarray(rows.T)
