"""Failures of the machine, put into words that say what to do."""

import errno

from larzeh.i18n import _


def explain_failure(error: OSError | MemoryError) -> str:
    if isinstance(error, MemoryError):
        cause = _("The memory ran out. Close other programs, or use fewer sites or workers.")
    elif error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause = _("The disk is full, or allows no file this large. Free some space, or write to another disk.")
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause = _(
            "{file} cannot be written. If it is open in Excel, Word or QGIS, close it; or choose another folder.",
            file=error.filename,
        )
    else:
        cause = _("A file could not be read or written: {reason}.", reason=error)
    return cause + " " + _("Earlier results are as they were.")
