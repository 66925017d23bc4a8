"""Runs a stage's chunks in order, on threads or a cluster, keeping finished ones for a later resume."""

import os
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from threadpoolctl import threadpool_limits

from larzeh.chunks import Chunk, OnDemand, Result, Shared
from larzeh.i18n import _, current_language, language
from larzeh.notices import collect_warnings, warn
from larzeh.study import processes

# Told what is being done, how many steps are finished, and of how many. It cancels the run by raising.
Progress = Callable[[str, int, int], None]
Outcome = tuple[Any, list[str]]  # a chunk's result and its warnings

# A run shorter than this is cheaper to repeat than to store.
CHECKPOINT_AFTER_S = 1.0


def no_progress(label: str, done: int, total: int) -> None:
    pass


def run_chunk(function: Callable[[Any, Any], Any], shared: Any, chunk: Any, language_code: str) -> Outcome:
    with language(language_code), collect_warnings() as warnings:
        return function(shared, chunk), warnings


class Backend(Protocol):
    def outcomes(self, function: Callable[[Any, Any], Any], shared: Any, chunks: Sequence[Any]) -> Iterator[Outcome]:
        """Each chunk's outcome, in order."""


def in_order(
    submit: Callable[[Any], Any], wait: Callable[[Any], Outcome], chunks: Sequence[Any], ahead: int
) -> Iterator[Outcome]:
    """Keep only `ahead` chunks in flight, so that results that wait their turn cannot fill the memory."""
    pending: deque[Any] = deque()
    try:
        for chunk in chunks:
            pending.append(submit(chunk))
            if len(pending) >= ahead:
                yield wait(pending.popleft())
        while pending:
            yield wait(pending.popleft())
    finally:
        for future in pending:
            future.cancel()


@dataclass
class _Threads:
    """Long kernels release the interpreter lock, so threads use every core without copying the inputs."""

    pool: ThreadPoolExecutor
    workers: int

    def outcomes(self, function: Callable[[Any, Any], Any], shared: Any, chunks: Sequence[Any]) -> Iterator[Outcome]:
        task: Callable[[Any], Outcome] = partial(run_chunk, function, shared, language_code=current_language())
        # One BLAS thread a chunk: the sums then come out the same whatever the number of cores.
        with threadpool_limits(1):
            if self.workers == 1 or len(chunks) == 1:
                yield from map(task, chunks)
            else:
                if getattr(function, "interpreter_bound", False):
                    task = processes.pool().sharing(task, function.__module__, self.workers, len(chunks))
                yield from in_order(
                    lambda chunk: self.pool.submit(task, chunk), Future.result, chunks, 3 * self.workers
                )


@contextmanager
def local_threads(workers: int | None = None) -> Iterator[Backend]:
    """As many threads as asked, or one for each core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = workers or cores or 1
    pool = ThreadPoolExecutor(count, "larzeh")
    try:
        yield _Threads(pool, count)
    finally:
        pool.shutdown(cancel_futures=True)


@dataclass
class Executor:
    """The Mapper of a run. `checkpoints` is a folder that belongs to this study's exact inputs."""

    backend: Backend
    progress: Progress = no_progress
    checkpoints: Path | None = None
    resumed_chunks: int = 0
    _calls: int = 0
    _started_s: float = field(default_factory=time.monotonic)

    def __call__(
        self, function: Callable[[Shared, Chunk], Result], shared: Shared, chunks: Sequence[Chunk], label: str = ""
    ) -> Iterator[Result]:
        self._calls += 1
        return self._results(self._calls, function, shared, chunks, label or _("Computing"))

    def _results(self, call: int, function: Any, shared: Any, chunks: Sequence[Any], label: str) -> Iterator[Any]:
        names = [f"{call}-{index}-of-{len(chunks)}" for index in range(len(chunks))]
        stored = {path.name: path for path in self.checkpoints.iterdir()} if self.checkpoints else {}
        missing = OnDemand(chunks.__getitem__, [index for index, name in enumerate(names) if name not in stored])
        fresh = self.backend.outcomes(function, shared, missing)
        self.progress(label, 0, len(chunks))
        for index, name in enumerate(names):
            if name in stored:
                outcome = self._load(stored[name]) or run_chunk(function, shared, chunks[index], current_language())
            else:
                outcome = next(fresh)
                self._store(name, outcome)
            for message in outcome[1]:
                warn(message)
            self.progress(label, index + 1, len(chunks))
            yield outcome[0]

    def _load(self, path: Path) -> Outcome | None:
        """None where a power cut left the file short."""
        try:
            outcome: Outcome = pickle.loads(path.read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        self.resumed_chunks += 1
        return outcome

    def _store(self, name: str, outcome: Outcome) -> None:
        if self.checkpoints is None or time.monotonic() - self._started_s < CHECKPOINT_AFTER_S:
            return
        partial_file = self.checkpoints / "partial"
        # A checkpoint is a convenience: the run goes on without it.
        with suppress(OSError):
            partial_file.write_bytes(pickle.dumps(outcome, pickle.HIGHEST_PROTOCOL))
            partial_file.replace(self.checkpoints / name)
