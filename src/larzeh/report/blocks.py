"""What a report is made of. All text is plain and already translated; the renderers escape it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Tone = Literal["note", "good", "warning", "bad"]

MOST_SHAPES = 60_000  # on a map of more, each is smaller than a dot


@dataclass(frozen=True)
class Heading:
    text: str
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Note:
    """A boxed statement: a verdict, or a caveat that the reader must not miss."""

    text: str
    tone: Tone = "note"


@dataclass(frozen=True)
class Toned:
    """A table cell in a tone's colour."""

    text: str
    tone: Tone


@dataclass(frozen=True)
class Table:
    """Cells are text, `Toned`, or numbers (shown to three significant digits). Rows past `most_rows` are counted."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    most_rows: int = 60


@dataclass(eq=False)
class Plot:
    """`draw` gets an empty matplotlib figure, with the fonts, style and layout already set."""

    caption: str
    draw: Callable[["Figure"], object]
    height_in: float = 3.8
    width_in: float = 7.2
    _png: bytes | None = field(default=None, init=False, repr=False)

    def png(self) -> bytes:
        from larzeh.report.figures import render_png

        if self._png is None:
            self._png = render_png(self.draw, self.width_in, self.height_in)
        return self._png


@dataclass(frozen=True)
class MapField:
    """One value a feature: numbers (NaN for none), or texts, which are drawn as categories."""

    label: str  # with its unit
    values: Any
    colours: Mapping[str, str] | None = None  # for categories, in the legend's order
    colormap: str = "YlOrRd"
    limits: tuple[float, float] | None = None  # give several fields the same, so that their colours compare


@dataclass(frozen=True)
class Overlay:
    """Shapely geometry in WGS84 drawn over a map's values. A fault's or point's `name` is written beside it."""

    kind: Literal["fault", "outline", "zone", "point"]
    geometry: Any
    name: str = ""


@dataclass(eq=False)
class Map:
    """Points or polygons (a shapely array in WGS84) coloured by value, with a legend, a scale and a north arrow.

    A still map has a panel for each field. A `zoomable` one offers the fields in a list and shows them all on a
    click; on paper it shows the first. The view fits the features, and with `fit_overlays` the overlays too.
    More than MOST_SHAPES features are drawn as dots, and `geometry` may then be just rows of longitude and latitude.
    """

    caption: str
    geometry: Any
    fields: Sequence[MapField]
    overlays: Sequence[Overlay] = ()
    ids: Any = None
    zoomable: bool = False
    fit_overlays: bool = False
    _png: bytes | None = field(default=None, init=False, repr=False)

    def extents(self) -> Any:
        """The south-west and the north-east corner of each feature, as two arrays of longitude and latitude."""
        import numpy as np
        import shapely

        geometry = np.asarray(self.geometry)
        return (geometry, geometry) if geometry.ndim == 2 else np.split(shapely.bounds(geometry), 2, axis=1)

    def png(self) -> bytes:
        from larzeh.report.still_maps import map_png

        if self._png is None:
            self._png = map_png(self)
        return self._png


Block = Heading | Paragraph | Bullets | Note | Table | Plot | Map


@dataclass(frozen=True)
class Chapter:
    """A stage's part of the report. Findings open the report; inputs and assumptions close it."""

    title: str
    findings: Sequence[str] = ()
    blocks: Sequence[Block] = ()
    inputs: Sequence[Block] = ()
    assumptions: Sequence[str] = ()


@dataclass(frozen=True)
class Report:
    title: str
    chapters: Sequence[Chapter]
    warnings: Sequence[str] = ()
    input_hashes: Mapping[str, str] = field(default_factory=dict)
    description: str = ""

    def pictures(self) -> list[Plot | Map]:
        blocks = [block for chapter in self.chapters for block in (*chapter.blocks, *chapter.inputs)]
        return [block for block in blocks if isinstance(block, Plot | Map)]
