"""The exports by file name. A new entry here appears in the app and on the command line."""

from collections.abc import Callable
from dataclasses import dataclass

from wcsg.files.documents import document_bytes
from wcsg.files.exporting import spreadsheets
from wcsg.files.exporting.geojson import geojson
from wcsg.files.exporting.geopackage import geopackage
from wcsg.files.exporting.gpx import gpx
from wcsg.files.exporting.graphml import graph_graphml, tree_graphml
from wcsg.files.exporting.kml import kml
from wcsg.model.errors import InputError, Message, Remedy
from wcsg.model.instance import Instance
from wcsg.model.problem import Problem
from wcsg.plans.plan import FieldPlan, Plan


@dataclass(frozen=True)
class Format:
    title: str
    write: Callable[[Plan], bytes]
    needs_map: bool = False  # whether it takes a field that is placed on Earth

    def suits(self, problem: Problem) -> bool:
        return not self.needs_map or (isinstance(problem, Instance) and problem.crs is not None)


def _map_format(title: str, write: Callable[[FieldPlan], bytes]) -> Format:
    return Format(title, lambda plan: write(plan.as_field()), needs_map=True)


REPORT_ENDING = ".html"  # the report has figures, so `figures` writes it
# By the ending of the file's name.
FORMATS = {
    ".json": Format("Plan (JSON)", lambda plan: document_bytes(plan.problem, plan.result)),
    ".xlsx": Format("Sensors and cells (Excel)", spreadsheets.workbook),
    ".csv": Format("Sensors (CSV)", spreadsheets.sensors_csv),
    ".cells.csv": Format("Cells (CSV)", spreadsheets.cells_csv),
    ".geojson": _map_format("Map (GeoJSON)", geojson),
    ".kml": _map_format("Map (KML)", kml),
    ".gpkg": _map_format("Map (GeoPackage)", geopackage),
    ".gpx": _map_format("Waypoints (GPX)", gpx),
    ".graphml": Format("Whole graph (GraphML)", graph_graphml),
    ".tree.graphml": Format("Tree (GraphML)", tree_graphml),
}


def format_for(path: str, problem: Problem) -> Format:
    """Choose by the longest ending that fits, so cells.csv and plan.cells.csv both hold cells."""
    name = "." + path.lower().replace("\\", "/").rpartition("/")[2]
    ending = max((e for e in FORMATS if name.endswith(e)), key=len, default=None)
    if ending is None and "." in name[1:]:
        raise InputError(
            f"{path}: the name must end in one of {', '.join([*FORMATS, REPORT_ENDING])}."
        )
    chosen = FORMATS[ending or ".json"]
    if not chosen.suits(problem):
        raise InputError(
            Message(
                f"{path}: this problem is not placed on Earth, so it has no map. Import it from "
                "longitude and latitude",
                Remedy("crs", phrase=" or with {}"),
                ", or export it as CSV.",
            )
        )
    return chosen
