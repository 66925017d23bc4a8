"""What the web app accepts at one time. The readers' own limits, in io/limits.py, apply too."""

from larzeh.i18n import _

UPLOAD_BYTES = 500_000_000
UPLOAD_FILES = 1000
QUEUED_RUNS = 5  # the running one included


def upload_limit() -> str:
    return _(
        "One upload may hold up to {size:,.0f} MB in {count:,} files.", size=UPLOAD_BYTES / 1e6, count=UPLOAD_FILES
    )
