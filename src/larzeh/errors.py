"""Bad input: what is wrong, where it is, and how to mend it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike

from larzeh.i18n import _, listed, plain

MOST_PROBLEMS_SHOWN = 25


@dataclass(frozen=True)
class Problem:
    """One fault. The message gives the value and the remedy; the other fields say where it is."""

    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    key: str | None = None

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.row is not None:
            place.append(_("row {row}", row=self.row))
        if self.column is not None:
            place.append(_("column {column}", column=self.column))
        if self.key:
            place.append(_("key {key}", key=self.key))
        return f"{listed(place)}: {self.message}" if place else self.message


class InputError(ValueError):
    """Input that cannot be used. `problems` lists the faults; `omitted` counts those past the display limit."""

    def __init__(
        self,
        message: str | Iterable[Problem],
        *,
        file: str | PathLike[str] | None = None,
        row: int | None = None,
        column: str | None = None,
        key: str | None = None,
        omitted: int = 0,
    ) -> None:
        if isinstance(message, str):
            message = [Problem(message, None if file is None else str(file), row, column, key)]
        problems = list(dict.fromkeys(message))
        self.problems = tuple(problems[:MOST_PROBLEMS_SHOWN])
        self.omitted = omitted + len(problems) - len(self.problems)
        lines = [str(problem) for problem in self.problems]
        if self.omitted:
            lines.append(_("... and {count} more.", count=self.omitted))
        super().__init__(plain("\n".join(lines)))


class Problems:
    """Gathers faults so that the user hears of all of them at once."""

    def __init__(self) -> None:
        self._found: list[Problem] = []
        self._omitted = 0

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(
        self,
        message: str,
        *,
        file: str | PathLike[str] | None = None,
        row: int | None = None,
        column: str | None = None,
        key: str | None = None,
    ) -> None:
        self._found.append(Problem(message, None if file is None else str(file), row, column, key))

    def count_more(self, count: int) -> None:
        """Count faults that are too many to word one by one."""
        self._omitted += count

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Keep an InputError raised in the block, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self._found.extend(error.problems)
            self._omitted += error.omitted

    def raise_any(self) -> None:
        if self._found:
            raise InputError(self._found, omitted=self._omitted)


@contextmanager
def located(*, file: str | PathLike[str] | None = None, key: str | None = None) -> Iterator[None]:
    """Give a file and key to the faults raised in the block that name no file of their own.

    A key that the fault already has is taken to lie under `key`: "dip" under "scenarios[2]" is "scenarios[2].dip".
    """

    def locate(problem: Problem) -> Problem:
        if problem.file:
            return problem
        inner = problem.key
        if key and inner and not (inner == key or inner.startswith((f"{key}.", f"{key}["))):
            inner = f"{key}.{inner}"
        return replace(problem, file=None if file is None else str(file), key=inner or key)

    try:
        yield
    except InputError as error:
        raise InputError(map(locate, error.problems), omitted=error.omitted) from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists the choices when none is near."""
    from difflib import get_close_matches

    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return _("Did you mean '{choice}'?", choice=by_lower_case[nearest[0]])
    shown = list(by_lower_case.values())
    return _("Choose from: {choices}.", choices=", ".join(shown[:40] + ["..."] * (len(shown) > 40)))
