"""Opening a file as a table, a raster or terrain. Its content tells its format, not its name."""

from wcsg.importing.formats.content import Content
from wcsg.importing.formats.elevation import Elevation, Tile
from wcsg.importing.formats.layer_choice import NO_SHAPES, as_layer, choose_layer
from wcsg.importing.formats.raster import Raster
from wcsg.importing.formats.readers import delimited, shapefile
from wcsg.importing.formats.registry import SOURCE_FORMATS, TERRAIN_FORMATS, format_of
from wcsg.importing.formats.sidecars import file_among
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.decoding import File, naming_file
from wcsg.model.errors import InputError, show
from wcsg.model.words import listing

Source = Table | Raster

_OTHER_ARCHIVES = (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!")
_MAPS = tuple(end for each in SOURCE_FORMATS if each.is_map for end in each.endings)
_TABLES = tuple(end for each in SOURCE_FORMATS if not each.is_map for end in each.endings)
_TEXTS = (".json", ".txt")  # in an archive, these are more often a description than the data
_TILES = tuple(end for each in TERRAIN_FORMATS for end in each.terrain_endings)
_NO_TERRAIN = (
    "This is no terrain that wcsg reads. Give a GeoTIFF, an SRTM .hgt or an ESRI ASCII grid, "
    "alone or in a zip."
)


def is_binary(file: File) -> bool:
    """Return whether this is a zip, or a table or raster in a format that is not text."""
    content = Content(file)
    binary = (each for each in SOURCE_FORMATS if each.stored_as == "binary")
    return content.is_zip or format_of(content, binary) is not None


def open_source(file: File, purpose: str, layer: str | None = None) -> Source:
    """Read the named layer or sheet, or else the one that best fits the purpose."""
    content = Content(file)
    with naming_file(file.name):
        source = _read(content, purpose, layer)
    if layer and source.layer is None and not _has_layers(content):
        note = f"{file.name} offers no choice of layers, so {show(layer)} was not looked for."
        return source.noting(note)
    return source


def _has_layers(content: Content) -> bool:
    layered = (each for each in SOURCE_FORMATS if each.has_layers)
    return content.is_zip or format_of(content, layered) is not None


def _read(content: Content, purpose: str, layer: str | None) -> Source:
    if content.file.data.startswith(_OTHER_ARCHIVES):
        raise InputError("This kind of archive is not read. Unpack it, or pack it as a zip.")
    found = format_of(content, SOURCE_FORMATS)
    if found and found.table:
        return found.table(content, purpose, layer)
    if found and found.raster:
        return found.raster(content)
    if content.is_zip:
        return _read_archive(content, purpose, layer)
    # Any other text would have been read as a delimited table.
    raise InputError(
        f"This XML is {show(content.xml.tag)}, not KML or GPX. Export it as GeoPackage, GeoJSON "
        "or CSV."
    )


def _read_archive(archive: Content, purpose: str, wanted: str | None) -> Source:
    """Read the member that is wanted, or else the one that best fits the purpose."""
    if archive.archive_name is not None:
        raise InputError("It holds an archive within an archive. Unpack it first.")
    members, texts = archive.members, archive.members_ending_in(*_TEXTS)
    names = [
        *archive.members_ending_in(*_MAPS),
        *archive.members_ending_in(*_TABLES),
        *(name for name in texts if _names_places(members[name])),
    ] or texts
    if not names:
        raise InputError(
            "This archive holds no Shapefile, GeoPackage, KML, table or grid. Export the places "
            "as one of those."
        )
    if len(names) == 1:
        source = _read(_member(archive, names[0]), purpose, wanted)
        unused = listing([show(name) for name in texts if name != names[0]], 10)
        return source.noting(f"{archive.name}: not used: {unused}.") if unused else source
    name = choose_layer({name: _dimension(name, members[name]) for name in names}, purpose, wanted)
    return as_layer(_read(_member(archive, name), purpose, None), name, names)


def _member(archive: Content, name: str) -> Content:
    return Content(file_among(name, archive.members, archive.file.encoding), archive.name)


def _names_places(data: bytes) -> bool:
    return delimited.has_header(data[:5000].decode(errors="replace"))


def _dimension(name: str, data: bytes) -> int | None:
    """Return the dimension of a member's shapes, if its first bytes tell."""
    if name.lower().endswith((".csv", ".tsv", *_TEXTS)):
        return None if _names_places(data) else NO_SHAPES
    return shapefile.dimension_of(data)


def open_terrain(*files: File) -> Elevation:
    """Read terrain from files that are each a tile, or a zip of tiles."""
    tiles = []
    for file in files:
        content = Content(file)
        with naming_file(file.name):
            if not content.is_zip:
                tiles.append(_read_tile(content))
                continue
            names = [
                name
                for name in content.members
                if name.lower().endswith(_TILES) and "__MACOSX/" not in name
            ]
            if not names:
                raise InputError(_NO_TERRAIN)
            tiles += [_read_tile(_member(content, name)) for name in names]
    return Elevation.of(tiles)


def _read_tile(content: Content) -> Tile:
    found = format_of(content, TERRAIN_FORMATS)
    if found and found.terrain:
        return found.terrain(content)
    raise InputError(_NO_TERRAIN)
