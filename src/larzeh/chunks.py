"""The one way to split work. Chunks never depend on the number of workers, so neither do results."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

Shared = TypeVar("Shared")
Chunk = TypeVar("Chunk")
Result = TypeVar("Result")


def split(count: int, most_per_chunk: int) -> list[slice]:
    """Cut `count` items into the fewest slices of nearly equal size.

    >>> split(10, 4)
    [slice(0, 3, None), slice(3, 6, None), slice(6, 10, None)]
    """
    pieces = -(-count // max(1, most_per_chunk))
    return [slice(count * index // pieces, count * (index + 1) // pieces) for index in range(pieces)]


class Mapper(Protocol):
    """Yields `function(shared, chunk)` for each chunk, in order.

    `function` is a module-level function that reads no file and changes neither argument. `shared` goes to each
    worker once. Both must pickle. Random parts take their seed from the chunk.
    """

    def __call__(
        self, function: Callable[[Shared, Chunk], Result], shared: Shared, chunks: Sequence[Chunk], label: str = ""
    ) -> Iterator[Result]: ...


def in_turn(
    function: Callable[[Shared, Chunk], Result], shared: Shared, chunks: Sequence[Chunk], label: str = ""
) -> Iterator[Result]:
    """The plainest Mapper: one chunk after another in this thread."""
    return (function(shared, chunk) for chunk in chunks)
