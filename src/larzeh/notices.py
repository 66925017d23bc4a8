"""Warnings that reach the user however deep they arise."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from larzeh.i18n import plain


class LarzehWarning(UserWarning):
    """A result was computed, but something about it needs the engineer's attention."""


_listener: ContextVar[Callable[[str], None] | None] = ContextVar("warning_listener", default=None)


def warn(message: str) -> None:
    """Hand a translated warning to the nearest `collect_warnings`, or else to Python's warnings."""
    listener = _listener.get()
    if listener is None:
        warnings.warn(plain(message), LarzehWarning, stacklevel=2)
    else:
        listener(message)


@contextmanager
def collect_warnings(*, pass_on: bool = False, show: Callable[[str], None] | None = None) -> Iterator[list[str]]:
    """Gather the block's warnings, each once. `pass_on` also hands them outward; `show` sees each as it comes."""
    collected: list[str] = []
    outer = _listener.get()

    def listen(message: str) -> None:
        if message in collected:
            return
        collected.append(message)
        if show is not None:
            show(message)
        if pass_on and outer is not None:
            outer(message)
        elif pass_on:
            warnings.warn(plain(message), LarzehWarning, stacklevel=3)

    token = _listener.set(listen)
    try:
        yield collected
    finally:
        _listener.reset(token)
