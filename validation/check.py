"""One row of the validation table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """A quantity of ours beside an outside value.

    A check with a `limit` passes when `difference <= limit`. One without is a comparison: reported, never tuned to.
    """

    subject: str  # "CampbellBozorgnia2008 median, 300 rows"
    against: str  # "OpenQuake 3.26.2"
    measured: str  # "largest difference 0.0004%", or "0.29 g against 0.32 g"
    difference: float | None = None
    limit: float | None = None
    limit_text: str = ""  # "0.01%"

    @property
    def passed(self) -> bool:
        return self.limit is None or (self.difference is not None and self.difference <= self.limit)


def relative(subject: str, against: str, difference: float, limit: float) -> Check:
    """A check on the largest relative difference, given as a fraction."""
    return Check(subject, against, f"within {100 * difference:.2g}%", difference, limit, f"{100 * limit:g}%")
