"""Keys that several sections share, so that each is spelt and read alike in all."""

from typing import Annotated

from pydantic import AliasChoices, BeforeValidator, Field

# For a file that may be a workbook or a GeoPackage.
SheetOrLayer = Annotated[str | None, Field(validation_alias=AliasChoices("sheet", "layer"))]

# A bare number is an EPSG code.
CrsKey = Annotated[str | None, BeforeValidator(lambda given: f"EPSG:{given}" if type(given) is int else given)]
