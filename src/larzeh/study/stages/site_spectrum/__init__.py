"""[site_spectrum]: three spectra for each cell, and the design spectrum that comes of them."""

from larzeh.report.chapters.site_spectrum import chapter
from larzeh.study.stage import Stage
from larzeh.study.stages.site_spectrum.job import SiteSpectrumSection, SpectrumJob, prepare
from larzeh.study.stages.site_spectrum.spectra import SiteSpectra, compute
from larzeh.study.stages.site_spectrum.tables import outputs

STAGE: Stage[SpectrumJob, SiteSpectra] = Stage(
    name="site_spectrum",
    section=SiteSpectrumSection,
    prepare=prepare,
    compute=compute,
    outputs=outputs,
    chapter=chapter,
)
