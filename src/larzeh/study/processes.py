"""Worker processes on this machine, for chunks whose threads would queue for the interpreter lock.

They only add speed. A chunk that no process is ready for, or that a process fails, is computed in this one, and any
error is raised here. `multiprocessing` will not do: it runs the user's script again in every worker.
"""

import atexit
import io
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

import psutil

Task = Callable[[Any], Any]

# A worker takes a second or two to start. That is won back by a job of many chunks, or by a program that has already
# spent some time on such work.
MANY_CHUNKS, START_AFTER_S = 40, 3.0
IDLE_LIMIT_S = 600.0
MOST_WORKERS = 15
FREE_BYTES_PER_WORKER = 750_000_000
_MOST_FAILED_TRIALS = 3
_PROGRAM = "import sys; sys.path[:] = sys.argv[3:]; from larzeh.study.processes import serve; serve(*sys.argv[1:3])"
_ONE_BLAS_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def serve(module: str, idle_limit_s: str) -> None:
    """The whole life of a worker. It ends with its parent, at any error, or when it has long been idle."""
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # what a library prints must not pass for a reply
        import_module(module)
        task: Any = None
        while True:
            idle = threading.Timer(float(idle_limit_s), os._exit, [0])
            idle.daemon = True
            idle.start()
            new_task, chunk = pickle.load(sys.stdin.buffer)
            idle.cancel()
            task = task if new_task is None else pickle.loads(new_task)
            pickle.dump(pickle.dumps(task(chunk)), replies)
            replies.flush()


class _Worker:
    def __init__(self, module: str) -> None:
        self._task: bytes | None = None
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, module, str(IDLE_LIMIT_S), *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            pipesize=2**20,
            cwd=Path(sys.executable).anchor,  # Windows cannot delete a folder in which a process stands
            env=os.environ | _ONE_BLAS_THREAD,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def result(self, task: bytes, chunk: Any) -> Any:
        self.process.stdin.write(pickle.dumps((None if task is self._task else task, chunk)))
        self.process.stdin.flush()
        self._task = task
        # As one block through a wide pipe, since every read waits its turn at the interpreter.
        return pickle.loads(pickle.load(self.process.stdout))

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


class Pool:
    """Workers outlive a run, so that the next run of a script or of the web app finds them ready."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.workers: dict[_Worker, Literal["new", "busy", "ready"]] = {}
        self._unaided_s = 0.0
        self._failed_trials = 0

    def sharing(self, task: Task, module: str, threads: int, chunk_count: int) -> Task:
        """`task`, for `threads` threads to call. All but one hand their chunks to workers, once there are any.

        A new worker imports `module` while it waits for its first chunk.
        """
        try:
            pickled = pickle.dumps(task)
        except Exception:
            return task
        wanted = min(threads - 1, chunk_count - 1, MOST_WORKERS)
        for worker in list(self.workers):
            if worker.process.poll() is not None:
                self._drop(worker)
        self._grow(module, wanted, math.inf if chunk_count >= MANY_CHUNKS else 0.0)

        def run(chunk: Any) -> Any:
            if worker := self._take("ready"):
                try:
                    result = worker.result(pickled, chunk)
                except Exception:  # a reply cut short can raise nearly anything
                    self._drop(worker)
                else:
                    self._hand_back(worker)
                    return result
            started_s = time.monotonic()
            result = task(chunk)
            self._grow(module, wanted, (time.monotonic() - started_s) / threads)
            while worker := self._take("new"):
                trial = (worker, pickled, chunk, _contents(result))
                threading.Thread(target=self._try_out, args=trial, daemon=True).start()
            return result

        return run

    def stop(self) -> None:
        for worker in list(self.workers):
            self._drop(worker)

    def _grow(self, module: str, wanted: int, unaided_s: float) -> None:
        # Inside another program, such as QGIS, the executable is that program.
        is_python = Path(sys.executable or "").name.lower().startswith("python")
        with self._lock:
            if len(self.workers) >= wanted or self._failed_trials >= _MOST_FAILED_TRIALS or not is_python:
                return
            self._unaided_s += unaided_s
            if self._unaided_s > START_AFTER_S:
                self._unaided_s = 0.0
                with suppress(OSError):
                    affordable = psutil.virtual_memory().available // FREE_BYTES_PER_WORKER
                    for _worker in range(min(wanted, affordable) - len(self.workers)):
                        self.workers[_Worker(module)] = "new"

    def _try_out(self, worker: _Worker, task: bytes, chunk: Any, expected: bytes) -> None:
        """A worker must repeat a finished chunk to the last bit: larzeh may have been upgraded under this program."""
        with suppress(Exception):
            if _contents(worker.result(task, chunk)) == expected:
                self._hand_back(worker)
                return
        self._failed_trials += 1
        self._drop(worker)

    def _take(self, state: str) -> _Worker | None:
        with self._lock:
            worker = next((each for each in self.workers if self.workers[each] == state), None)
            if worker:
                self.workers[worker] = "busy"
            return worker

    def _hand_back(self, worker: _Worker) -> None:
        with self._lock:
            if worker in self.workers:
                self.workers[worker] = "ready"

    def _drop(self, worker: _Worker) -> None:
        with self._lock:
            self.workers.pop(worker, None)
        worker.stop()


def _contents(result: Any) -> bytes:
    """Equal for equal results. An ordinary pickle also records which of their parts are one object."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, protocol=4)
    pickler.fast = True
    pickler.dump(pickle.loads(pickle.dumps(result)))
    return buffer.getvalue()


def pool() -> Pool:
    # A forked copy of this program must not talk to the original's workers.
    return _pool_of(os.getpid())


@cache
def _pool_of(process_id: int) -> Pool:
    made = Pool()
    atexit.register(made.stop)
    return made
