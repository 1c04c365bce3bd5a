"""An import in the making: the parsed files, the user's corrections, and what comes of them."""

from dataclasses import dataclass, field
from functools import cached_property

from wcsg.files.importing.importer import build_instance
from wcsg.files.importing.layers import read_sites, read_targets
from wcsg.files.importing.layout import Layout, guess_layout
from wcsg.files.importing.sources import Source, open_source
from wcsg.files.importing.suggestions import Settings, suggest
from wcsg.files.importing.survey import Survey
from wcsg.files.importing.table import Table
from wcsg.files.raw import File
from wcsg.model.instance import Instance


@dataclass(frozen=True)
class Upload:
    file: File
    source: Source
    layout: Layout
    sheet: str | None = None

    @classmethod
    def of(cls, file: File, purpose: str, sheet: str | None = None) -> "Upload":
        source = open_source(file, purpose, sheet)
        layout = guess_layout(source, purpose) if isinstance(source, Table) else Layout(None)
        return cls(file, source, layout, sheet)


@dataclass(frozen=True)
class Draft:
    sites: Upload | None = None
    targets: Upload | None = None
    crs: str | None = None
    given: dict[str, float] = field(default_factory=dict)  # settings that the user has typed

    @cached_property
    def survey(self) -> Survey:
        sites, targets = self.sites, self.targets
        return Survey.of(
            read_sites(sites.source, sites.layout) if sites else None,
            read_targets(targets.source, targets.layout) if targets else None,
            self.crs,
        )

    @cached_property
    def settings(self) -> Settings:
        return suggest(self.survey, **self.given)

    @cached_property
    def outcome(self) -> tuple[Instance, list[str]]:
        return build_instance(self.survey, self.settings)
