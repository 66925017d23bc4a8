"""[catalogue]: from earthquake catalogues as downloaded to a region's recurrence."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field, field_validator

from larzeh.arrays import Floats
from larzeh.errors import Problems
from larzeh.hazard.catalogue import Catalogue
from larzeh.hazard.catalogue_cleaning import CleanCatalogue, clean, warn_of_conversions, warn_of_missing_magnitudes
from larzeh.hazard.catalogue_fit import CatalogueFit, fit_catalogue
from larzeh.hazard.recurrence import Recurrence
from larzeh.io.catalogues import read_catalogue_file
from larzeh.quick.catalogue_steps import FileOptions, Steps
from larzeh.quick.catalogue_tables import completeness_table, merged_events_table, rates_table, recurrence_table
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import LayerOutput, Output, TableOutput
from larzeh.study.stage import Stage, Study


class _File(FileOptions):
    file: Path


class CatalogueSection(Steps):
    files: list[_File] = Field(min_length=1)

    @field_validator("files", mode="before")
    @classmethod
    def _bare_names(cls, given: Any) -> Any:
        entries = given if isinstance(given, list) else [given]
        return [{"file": entry} if isinstance(entry, str) else entry for entry in entries]


@dataclass(frozen=True, eq=False)
class Seismicity:
    """A region's earthquakes, and their recurrence unless the study asks for no fit."""

    catalogue: CleanCatalogue
    fit: CatalogueFit | None

    @property
    def fits(self) -> dict[str, Recurrence]:
        return self.fit.fits if self.fit else {}

    @property
    def recurrence(self) -> Recurrence | None:
        """By the first method that the study lists."""
        return next(iter(self.fits.values()), None)

    @property
    def region(self) -> Floats | None:
        """The outline that cut the catalogue, as (n, 2) longitudes and latitudes."""
        region = self.catalogue.steps.region
        return None if region is None else region.ring

    @property
    def main_shocks(self) -> Catalogue:
        return self.catalogue.main_shocks


def prepare(section: CatalogueSection, study: Study) -> Seismicity:
    """The fit is quick, and is made here so that `larzeh check` finds a catalogue that cannot be fitted."""
    problems, files = Problems(), []
    for entry in section.files:
        with problems.catching():
            files.append(read_catalogue_file(entry.file, **entry.model_dump(exclude={"file"})))
    with problems.catching():
        steps = section.cleaning()
    problems.raise_any()
    catalogue = clean(files, steps)
    warn_of_missing_magnitudes(catalogue.events)
    warn_of_conversions(catalogue.events, steps.conversions)
    fit = fit_catalogue(catalogue.main_shocks, catalogue.span, section.fitting()) if section.fit else None
    return Seismicity(catalogue, fit)


def outputs(seismicity: Seismicity, _result: None) -> Iterator[Output]:
    import shapely

    events = seismicity.catalogue.events
    table = merged_events_table(events).assign(main_shock=seismicity.catalogue.is_main)
    yield TableOutput("catalogue_events", table)
    yield LayerOutput("catalogue_events", table, shapely.points(events.lon, events.lat))
    if seismicity.fit is not None:
        yield TableOutput("catalogue_completeness", completeness_table(seismicity.fit))
        yield TableOutput("catalogue_recurrence", recurrence_table(seismicity.fit))
        yield TableOutput("catalogue_rates", rates_table(seismicity.fit))


def chapter(seismicity: Seismicity, _result: None) -> Chapter:
    from larzeh.report.chapters.catalogue import catalogue_chapter

    return catalogue_chapter(seismicity.catalogue, seismicity.fit)


STAGE: Stage[Seismicity, None] = Stage(
    name="catalogue", section=CatalogueSection, prepare=prepare, outputs=outputs, chapter=chapter
)
