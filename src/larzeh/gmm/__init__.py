"""Ground-motion models: one module per paper, and their registry."""

from larzeh.errors import InputError, suggest
from larzeh.gmm.akkar_2014 import AkkarEtAl2014Rjb
from larzeh.gmm.akkar_bommer_2010 import AkkarBommer2010
from larzeh.gmm.ambraseys_1996 import AmbraseysEtAl1996
from larzeh.gmm.ambraseys_2005 import AmbraseysEtAl2005
from larzeh.gmm.boore_2014 import BooreEtAl2014
from larzeh.gmm.campbell_bozorgnia_2003 import CampbellBozorgnia2003
from larzeh.gmm.campbell_bozorgnia_2008 import CampbellBozorgnia2008
from larzeh.gmm.ghasemi_2009 import GhasemiEtAl2009
from larzeh.gmm.kale_2015 import KaleEtAl2015Iran
from larzeh.gmm.model import Model, SiteTerm
from larzeh.gmm.sadigh_1997 import SadighEtAl1997
from larzeh.gmm.zafarani_2018 import ZafaraniEtAl2018
from larzeh.i18n import _
from larzeh.text import fold

_PUBLISHED: tuple[type[Model], ...] = (
    AkkarBommer2010,
    AkkarEtAl2014Rjb,
    AmbraseysEtAl1996,
    AmbraseysEtAl2005,
    BooreEtAl2014,
    CampbellBozorgnia2003,
    CampbellBozorgnia2008,
    GhasemiEtAl2009,
    KaleEtAl2015Iran,
    SadighEtAl1997,
    ZafaraniEtAl2018,
)
MODELS = {model.name: model for model in _PUBLISHED}
# The models of the average component with little bias against Iranian records of PGA: see docs/recorded-motions.md.
DEFAULT_WEIGHTS = {
    "AkkarBommer2010": 0.26,
    "BooreEtAl2014": 0.26,
    "KaleEtAl2015Iran": 0.24,
    "CampbellBozorgnia2008": 0.24,
}


def get_model(name: str, site_term: SiteTerm = "published", *, odd_mechanism: bool = True) -> Model:
    """A published model by its name, in any letter case."""
    for model in _PUBLISHED:
        if fold(model.name) == fold(name):
            return model(site_term=site_term, odd_mechanism=odd_mechanism)
    if fold(name) == fold("ZareSabzali2006"):
        raise InputError(
            _(
                "larzeh does not have the coefficients of Zare & Sabzali (2006). If you hold the "
                "paper, load its table as a model of your own: see docs/ground-motion.md."
            )
        )
    message = _("There is no ground-motion model named '{name}'.", name=name)
    raise InputError(f"{message} {suggest(name, MODELS)}")
