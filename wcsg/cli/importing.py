"""`wcsg import`."""

import argparse
from dataclasses import replace

from wcsg.cli.shared import Commands, check_writable, say
from wcsg.files.documents import save
from wcsg.files.importing.importer import build_instance
from wcsg.files.importing.layers import read_sites, read_targets
from wcsg.files.importing.layout import KINDS, ROLES, Layout, find_column, guess_layout
from wcsg.files.importing.sources import Source, open_source
from wcsg.files.importing.suggestions import Settings, suggest
from wcsg.files.importing.survey import Survey
from wcsg.files.importing.table import Table
from wcsg.files.raw import File
from wcsg.model.errors import InputError, show
from wcsg.model.reduction import reduce
from wcsg.studies.wording import advice, describe


def register(commands: Commands) -> None:
    parser = commands.add_parser("import", help="make an instance from tables or maps")
    add = parser.add_argument
    add("--sites", metavar="FILE", help="CSV, text, xlsx, GeoJSON or KML; default: a lattice")
    add("--targets", metavar="FILE", help="the same, or an ESRI grid; default: every cell counts 1")
    hint = "in metres for map coordinates; default: suggested from the data"
    add("--cell-size", type=float, metavar="L", help=hint)
    add("--sensing-range", type=float, metavar="R", help="likewise")
    add("--transmission-range", type=float, metavar="R", help="likewise")
    add("--budget", type=float, metavar="N", help="default: suggested")
    add("--lattice", type=float, metavar="L", help="the sites' spacing, without --sites")
    add("--weight-column", metavar="NAME")
    add("--crs", help="of coordinates that are not degrees, such as EPSG:32633; or 'plain'")
    add("-o", "--output", required=True, metavar="FILE")
    add = parser.add_argument_group("corrections").add_argument
    for purpose, prefix in (("sites", "--site"), ("targets", "--target")):
        roles = f"ROLE is one of {', '.join(ROLES[purpose])}; no NAME for none; may be repeated"
        add(
            f"{prefix}-column",
            dest=f"{purpose}_columns",
            metavar="ROLE=NAME",
            action="append",
            default=[],
            help=roles,
        )
        add(f"{prefix}-sheet", dest=f"{purpose}_sheet", metavar="NAME", help="of a workbook")
    add("--targets-as", choices=KINDS, help="what the rows of the targets are")
    add("--decimal", choices=[".", ","], metavar="MARK", help="where 1,234 could be read both ways")
    add("--encoding", help="of text that is not Unicode, such as cp1250")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    check_writable(options.output)
    if options.weight_column:
        if not options.targets:
            raise InputError("--weight-column names a column of the targets. Give --targets too.")
        options.targets_columns.append(f"weight={options.weight_column}")
    sites = read_sites(*_open("sites", options)) if options.sites else None
    targets = read_targets(*_open("targets", options)) if options.targets else None
    survey = Survey.of(sites, targets, options.crs)
    given = {name: getattr(options, name) for name in Settings.__annotations__}
    settings = suggest(survey, **given)
    instance, notes = build_instance(survey, settings)
    notes += [
        f"Suggested --{name.replace('_', '-')} {getattr(settings, name):g}."
        for name, value in given.items()
        if value is None and name != "lattice"
    ]
    notes += advice(instance, reduce(instance), None)
    save(instance, options.output)
    for note in notes:
        say(note, error=True)
    say(f"{options.output}: {describe(instance)}")
    return 0


def _open(purpose: str, options: argparse.Namespace) -> tuple[Source, Layout]:
    file = File.at(getattr(options, purpose), options.encoding)
    source = open_source(file, purpose, getattr(options, f"{purpose}_sheet"))
    if not isinstance(source, Table):
        return source, Layout(None)
    layout = replace(guess_layout(source, purpose), decimal=options.decimal)
    if purpose == "targets" and options.targets_as:
        layout = layout.as_kind(options.targets_as, source)
    for choice in getattr(options, f"{purpose}_columns"):
        role, equals, name = choice.partition("=")
        if not equals or role not in ROLES[purpose]:
            raise InputError(
                f"{show(choice)} must be ROLE=NAME, with one of {', '.join(ROLES[purpose])}."
            )
        layout = layout.with_column(role, find_column(source, name) if name else None)
    return source, layout
