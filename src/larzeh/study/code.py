"""The `code` key that several sections share: which Standard 2800 spectrum applies."""

from larzeh.codes.cities import design_code
from larzeh.codes.standard2800 import DesignCode
from larzeh.errors import located
from larzeh.io.sections import Section


class CodeSection(Section):
    """A city or a zone, with an edition; or Ss and S1 for the 5th edition."""

    city: str | None = None
    province: str | None = None
    zone: int | None = None
    edition: int | None = None
    ss_g: float | None = None
    s1_g: float | None = None

    def resolve(self) -> DesignCode:
        """Look the city up. Call it in a stage's `prepare`, where its warnings and faults are gathered."""
        with located(key="code"):
            return design_code(**self.model_dump())
