"""Opening a file of terrain. Its content tells its format, but for an SRTM tile."""

from wcsg.importing.formats import geotiff
from wcsg.importing.formats.archive import SIGNATURE, unpack
from wcsg.importing.formats.bundles import bundle_of
from wcsg.importing.formats.elevation import Elevation, Tile
from wcsg.importing.formats.esri_grid import is_esri_grid, read_esri_tile
from wcsg.importing.formats.gdal import neighbouring_system
from wcsg.importing.formats.hgt import is_hgt, read_hgt
from wcsg.importing.parsing.raw import File, decode, naming
from wcsg.model.errors import InputError

_ENDINGS = (".hgt", ".tif", ".tiff", ".asc", ".grd")
_NO_TERRAIN = (
    "This is no terrain that wcsg reads. Give a GeoTIFF, an SRTM .hgt or an ESRI ASCII grid, "
    "alone or in a zip."
)


def open_terrain(*files: File) -> Elevation:
    """Each file is a tile, or an archive of tiles."""
    tiles = []
    for file in files:
        with naming(file.name):
            if not file.data.startswith(SIGNATURE):
                tiles.append(_tile(file))
                continue
            members = unpack(file.data)
            names = [n for n in members if n.lower().endswith(_ENDINGS) and "__MACOSX/" not in n]
            if not names:
                raise InputError(_NO_TERRAIN)
            tiles += [_tile(bundle_of(name, members), file.name) for name in names]
    return Elevation.of(tiles)


def _tile(file: File, archive: str = "") -> Tile:
    if file.data.startswith(geotiff.SIGNATURES):
        return geotiff.read_geotiff_tile(file)
    if is_esri_grid(file.data[:1000].decode(errors="ignore").replace("\0", "").lstrip("\ufeff")):
        return read_esri_tile(file.name, decode(file)[0].lstrip(), neighbouring_system(file))
    if is_hgt(file):
        return read_hgt(file, archive)
    raise InputError(_NO_TERRAIN)
