"""Files that belong together, such as a .shp and its .dbf: on a disk, in a zip, or uploaded."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

from wcsg.importing.formats.geotiff import WORLD_FILES
from wcsg.importing.parsing.raw import File
from wcsg.model.errors import InputError

_NEIGHBOURS = (".shx", ".dbf", ".prj", ".cpg", *WORLD_FILES)
_HAVE_NEIGHBOURS = (".shp", ".asc", ".grd", ".tif", ".tiff")
# Indexes, styles and descriptions that a GIS leaves beside its files.
_LITTER = (".sbn", ".sbx", ".qix", ".fix", ".qmd", ".qpj", ".qml", ".lyr", ".ovr", ".rrd", ".aux")
_LITTER_XML = (".shp.xml", ".aux.xml", ".tif.xml")


def is_neighbour(name: str) -> bool:
    """Whether such a file means nothing on its own."""
    return name.lower().endswith((*_NEIGHBOURS, *_LITTER, *_LITTER_XML))


def bundle_at(path: str | os.PathLike[str], encoding: str | None = None) -> File:
    path = Path(path)
    if path.suffix.lower() in _NEIGHBOURS:
        raise _alone(path.name)
    file, neighbours = File.at(path, encoding), {}
    if path.suffix.lower() in _HAVE_NEIGHBOURS:
        for ending in _NEIGHBOURS:
            for beside in (path.with_suffix(ending), path.with_suffix(ending.upper())):
                if beside.is_file() and beside.stat().st_size:
                    neighbours[ending] = File.at(beside).data
    return replace(file, neighbours=neighbours)


def bundle_of(name: str, files: Mapping[str, bytes], encoding: str | None = None) -> File:
    """The file of this name with its neighbours among the others."""
    stem, neighbours = name.lower().rpartition(".")[0], {}
    if name.lower().endswith(_HAVE_NEIGHBOURS):
        lower = {other.lower(): data for other, data in files.items() if data}
        neighbours = {end: lower[stem + end] for end in _NEIGHBOURS if stem + end in lower}
    return File(PurePosixPath(name).name, files[name], encoding, neighbours)


def newest_bundles(files: Mapping[str, bytes], most: int) -> list[File]:
    """Of uploads in the order in which they came, the last first."""
    names = [name for name in files if not is_neighbour(name)]
    last = list(files)[-1]
    owners = [name for name in names if last.lower().startswith(name.lower().rpartition(".")[0])]
    if is_neighbour(last) and not owners:
        raise _alone(last)
    newest = owners[-1] if is_neighbour(last) else last
    others = [name for name in reversed(names) if name != newest and files[name].strip()]
    return [bundle_of(name, files) for name in [newest, *others][:most]]


def _alone(name: str) -> InputError:
    return InputError(f"{name} only goes with another file. Give the .shp or the grid itself too.")
