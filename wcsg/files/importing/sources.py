"""Opening a file of sites or targets. Its content tells its format; its name may be anything."""

from wcsg.files.importing.archive import unpack
from wcsg.files.importing.delimited import read_delimited
from wcsg.files.importing.geojson import read_geojson
from wcsg.files.importing.kml import read_kml
from wcsg.files.importing.raster import Raster, is_esri_grid, read_esri_grid
from wcsg.files.importing.table import Table
from wcsg.files.importing.workbook import read_workbook
from wcsg.files.raw import File, decode, naming, parse_json, parse_xml
from wcsg.model.errors import InputError

Source = Table | Raster


def is_binary(file: File) -> bool:
    return file.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def open_source(file: File, purpose: str, sheet: str | None = None) -> Source:
    """`purpose` is "sites" or "targets", and with `sheet` picks from a workbook."""
    with naming(file.name):
        if not is_binary(file):
            return _open_text(file)
        if not file.data.startswith(b"PK"):
            raise InputError("This is an old or locked Excel file. Save it as xlsx or CSV.")
        members = unpack(file.data)
        if "[Content_Types].xml" in members:
            return read_workbook(file.name, members, purpose, sheet)
        for name, data in members.items():
            if name.lower().endswith(".kml"):
                return _open_text(File(file.name, data))
        raise InputError("This archive is neither xlsx nor KMZ. Export it as xlsx, CSV or GeoJSON.")


def _open_text(file: File) -> Source:
    text, guessed = decode(file)
    start = text.lstrip()
    if start.startswith("<"):
        return read_kml(file.name, parse_xml(start))
    if start.startswith("{") or (start.startswith("[") and start[1:].lstrip()[:1] in "[{"):
        return read_geojson(file.name, parse_json(text))
    if is_esri_grid(start):
        return read_esri_grid(file.name, start)
    note = f"{file.name} is not clean UTF-8 and was read as {guessed}. Check its names."
    return read_delimited(file.name, text, *([note] if guessed else []))
