"""Read an accelerogram by its content, whatever the file is called."""

from dataclasses import replace
from pathlib import Path

from larzeh.errors import InputError, located
from larzeh.i18n import _
from larzeh.io.files import FilePath, read_text
from larzeh.io.records import bhrc, esm, peer, plain
from larzeh.io.records.plain import PlainFormat
from larzeh.notices import warn
from larzeh.records.motion import Motion

# Each has detect(lines) -> bool and read(lines) -> list[Motion]. A file that none detects is plain columns.
FORMATS = (peer, bhrc, esm)

RECORD_BYTES = 100_000_000
STEP_RANGE_S = (1e-4, 0.1)
MOST_PGA_G = 10.0
_DOUBTFUL_PGA_G = 2.5


def read_motions(path: FilePath, plain_format: PlainFormat | None = None) -> list[Motion]:
    """The file's components in its own order, in g. `plain_format` counts only for a file with no known header."""
    lines = read_text(path, RECORD_BYTES).replace("\u00a0", " ").split("\n")
    with located(file=path):
        known = next((each for each in FORMATS if each.detect(lines)), None)
        motions: list[Motion] = known.read(lines) if known else plain.read(lines, plain_format or PlainFormat())
        for motion in motions:
            _check(motion, path)
    synthetic = "synthetic" in " ".join(lines[:2]).lower()
    return [replace(motion, name=Path(path).name, synthetic=synthetic) for motion in motions]


def _check(motion: Motion, path: FilePath) -> None:
    shortest, longest = STEP_RANGE_S
    if not shortest <= motion.dt_s <= longest:
        raise InputError(
            _(
                "The time step is {value:g} s, but a record's is {least:g} to {most:g} s. Give it in seconds.",
                value=motion.dt_s,
                least=shortest,
                most=longest,
            )
        )
    if motion.pga_g == 0:
        raise InputError(_("Every acceleration is zero. Give a file that holds a record."))
    if motion.pga_g > MOST_PGA_G:
        raise InputError(_("The peak is {value:.4g} g, which no earthquake gives. Check the unit.", value=motion.pga_g))
    if motion.pga_g > _DOUBTFUL_PGA_G:
        warn(
            _("The peak of {file} is {value:.3g} g, which is very rare. Check the unit.", file=path, value=motion.pga_g)
        )
