"""The one way to split work. Chunks never depend on the number of workers, so neither do results."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

Shared = TypeVar("Shared")
Chunk = TypeVar("Chunk")
Result = TypeVar("Result")
Key = TypeVar("Key")
Function = TypeVar("Function", bound=Callable[..., Any])


def split(count: int, most_per_chunk: int) -> list[slice]:
    """Cut `count` items into the fewest slices of nearly equal size.

    >>> split(10, 4)
    [slice(0, 3, None), slice(3, 6, None), slice(6, 10, None)]
    """
    pieces = -(-count // max(1, most_per_chunk))
    return [slice(count * index // pieces, count * (index + 1) // pieces) for index in range(pieces)]


def tapered(parts: list[slice], fewest: int) -> list[slice]:
    """The same items with the last slices cut smaller, down to `fewest`, so that the workers finish together.

    >>> [part.stop - part.start for part in tapered(split(160, 40), 10)]
    [40, 40, 20, 20, 10, 10, 10, 10]
    """
    cut = list(parts[:-2])
    for part, pieces in zip(parts[-2:], (2, 4), strict=False):
        count = part.stop - part.start
        inner = split(count, max(-(-count // pieces), fewest))
        cut += [slice(part.start + each.start, part.start + each.stop) for each in inner]
    return cut


@dataclass(frozen=True)
class OnDemand(Sequence[Chunk], Generic[Key, Chunk]):
    """Chunks that are made only when their turn comes, so that they never all take memory at once."""

    make: Callable[[Key], Chunk]
    keys: Sequence[Key]

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, index: Any) -> Any:
        return OnDemand(self.make, self.keys[index]) if isinstance(index, slice) else self.make(self.keys[index])

    def __iter__(self) -> Iterator[Chunk]:
        return map(self.make, self.keys)


class Mapper(Protocol):
    """Yields `function(shared, chunk)` for each chunk, in order.

    `function` is a module-level function that reads no file and changes neither argument. `shared` goes to each
    worker once. Both must pickle. Random parts take their seed from the chunk.
    """

    def __call__(
        self, function: Callable[[Shared, Chunk], Result], shared: Shared, chunks: Sequence[Chunk], label: str = ""
    ) -> Iterator[Result]: ...


def interpreter_bound(function: Function) -> Function:
    """Mark a chunk function that makes many short calls, and so runs faster in processes than in threads."""
    vars(function)["interpreter_bound"] = True
    return function


def in_turn(
    function: Callable[[Shared, Chunk], Result], shared: Shared, chunks: Sequence[Chunk], label: str = ""
) -> Iterator[Result]:
    """The plainest Mapper: one chunk after another in this thread."""
    return (function(shared, chunk) for chunk in chunks)
