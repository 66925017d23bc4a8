"""Where the font, Leaflet and our own style sheet and script are installed."""

from importlib.resources import files
from pathlib import Path

STATIC = Path(__file__).parent / "static"
FONT = Path(str(files("fontpkg_noto_sans_arabic"))) / "files" / "NotoSansArabic[wdth,wght].ttf"
FONT_FAMILY = "Noto Sans Arabic"
LEAFLET = Path(str(files("xstatic.pkg.leaflet"))) / "data"
