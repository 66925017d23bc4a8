"""The largest inputs that are read. Each lies well above a city of two million buildings."""

from os import PathLike

from larzeh.errors import InputError
from larzeh.i18n import _

FILE_BYTES = 2_000_000_000
STUDY_BYTES = 20_000_000
XML_BYTES = 500_000_000
UNPACKED_BYTES = 4_000_000_000
ARCHIVE_MEMBERS = 10_000
ROWS = 10_000_000
COLUMNS = 2_000
CELLS = 200_000_000
XML_DEPTH = 100
RASTER_BLOCK_CELLS = 200_000_000


def check_file_size(size: int, most: int, file: str | PathLike[str]) -> None:
    if size > most:
        raise InputError(
            _(
                "The file holds {size:,.0f} MB; the limit is {most:,.0f} MB. Keep only the part that the study needs.",
                size=size / 1e6,
                most=most / 1e6,
            ),
            file=file,
        )


def check_table_size(rows: int, columns: int, file: str | PathLike[str]) -> None:
    if rows > ROWS or columns > COLUMNS or rows * columns > CELLS:
        raise InputError(
            _(
                "The table has at least {rows:,} rows and {columns:,} columns; the limits are {most_rows:,} rows, "
                "{most_columns:,} columns and {most_cells:,} cells. Delete stray cells, or split the table.",
                rows=rows,
                columns=columns,
                most_rows=ROWS,
                most_columns=COLUMNS,
                most_cells=CELLS,
            ),
            file=file,
        )
