"""What a stage is, and what it may ask of the study and the run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from larzeh.chunks import Mapper
from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.report.blocks import Chapter
from larzeh.study.outputs import Output

Inputs = TypeVar("Inputs")
Result = TypeVar("Result")


@dataclass(frozen=True, kw_only=True)
class Stage(Generic[Inputs, Result]):
    """One section of a study file and the work that it turns on.

    `prepare` reads and checks every input, quickly; it is all that `larzeh check` runs. A stage that only supplies
    inputs to later ones has no `compute`, and its result is None.
    """

    name: str
    section: Any  # a Section subclass, or a type built on one, such as list[Scenario]
    prepare: Callable[[Any, "Study"], Inputs]
    compute: Callable[[Inputs, "Run"], Result] | None = None
    outputs: Callable[[Inputs, Result], Iterable[Output]] | None = None
    chapter: Callable[[Inputs, Result], Chapter] | None = None


class EarlierStageFailed(Exception):
    """A stage cannot be checked until one that it builds on is mended."""


@dataclass
class Study:
    """A study file, with the inputs of the stages prepared so far."""

    path: Path
    title: str
    description: str
    seed: int
    sections: tuple[str, ...]
    stages: list[Stage[Any, Any]] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    prepared: dict[str, Any] = field(default_factory=dict)

    def has(self, section: str) -> bool:
        return section in self.sections

    def inputs(self, stage: Stage[Inputs, Any]) -> Inputs:
        """An earlier stage's inputs. The user is told if its section is absent."""
        if not self.has(stage.name):
            raise InputError(_("This section needs a [{section}] section too. Add one.", section=stage.name))
        if stage.name not in self.prepared:
            raise EarlierStageFailed(stage.name)
        return cast(Inputs, self.prepared[stage.name])

    def optional(self, stage: Stage[Inputs, Any]) -> Inputs | None:
        return self.inputs(stage) if self.has(stage.name) else None


@dataclass
class Run:
    """A study being computed. `map` runs chunks on this machine's cores or on a cluster."""

    study: Study
    map: Mapper
    results: dict[str, Any] = field(default_factory=dict)

    def result(self, stage: Stage[Any, Result]) -> Result:
        """An earlier stage's result."""
        return cast(Result, self.results[stage.name])
