"""Results too large to keep in memory: ordinary arrays, whose values live in temporary files.

The system may drop such pages whenever it is short of memory. `release` drops them at once, so code that passes over
a large result does so through `blocks` or `each`.
"""

import math
import mmap
import tempfile
import threading
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar
from weakref import WeakSet

import numpy as np
from numpy.typing import DTypeLike, NDArray

from larzeh.chunks import split

Item = TypeVar("Item")

LEAST_SPILLED_BYTES = 4_000_000
VALUES_PER_BLOCK = 500_000
# Each holds a file open, and some systems allow a process only 256.
_MOST_SPILLED = 128
_ZEROS_AT_ONCE = 65_536

_mappings: WeakSet[mmap.mmap] = WeakSet()
_lock = threading.Lock()


def zeros(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Like `np.zeros`. A large array lives in a file that goes with it, or in memory if no file can be made."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size < max(LEAST_SPILLED_BYTES, 1) or len(_mappings) >= _MOST_SPILLED:
        return np.zeros(shape, dtype)
    try:
        with tempfile.TemporaryFile(prefix="larzeh-") as file:
            # Written out, since a disk that filled up under a mapped page would kill the process.
            file.writelines(bytes(part.stop - part.start) for part in split(size, _ZEROS_AT_ONCE))
            file.flush()
            mapping = mmap.mmap(file.fileno(), size)
    except OSError:
        return np.zeros(shape, dtype)
    with _lock:
        _mappings.add(mapping)
    return np.frombuffer(mapping, dtype).reshape(shape)


def release() -> None:
    """Give back the memory of every spilled array. No value changes. Windows does this by itself, as it needs to."""
    if hasattr(mmap, "MADV_DONTNEED"):
        with _lock:
            for mapping in _mappings:
                mapping.madvise(mmap.MADV_DONTNEED)


def each(items: Iterable[Item]) -> Iterator[Item]:
    """The items, with a `release` after each."""
    for item in items:
        yield item
        release()


def blocks(count: int, values_each: int) -> Iterator[slice]:
    """Slices of `count` items, each small enough to work on in memory."""
    return each(split(count, VALUES_PER_BLOCK // max(values_each, 1)))
