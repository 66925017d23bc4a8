"""Messages and progress on stderr."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from larzeh.i18n import plain

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Without direction marks, and without the control codes by which a name could repaint the terminal."""
    return _CONTROL.sub("\ufffd", plain(text))


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A moving bar on a terminal; in a log, a line for each step."""
    if not sys.stderr.isatty():
        last = [""]

        def log(label: str, done: int, total: int) -> None:
            if label != last[0]:
                last[0] = label
                say(f"{label} ...")

        yield log
        return

    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("")

        def advance(label: str, done: int, total: int) -> None:
            if printable(label) != bar.tasks[0].description:
                bar.reset(task)
            bar.update(task, description=printable(label), completed=done, total=total)

        yield advance
