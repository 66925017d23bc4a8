"""Runs chunks on a dask.distributed cluster. Inputs travel with the tasks, so workers need no shared disk."""

import ctypes
import logging
import pickle
import platform
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from threadpoolctl import threadpool_limits

from larzeh import __version__
from larzeh.errors import InputError
from larzeh.i18n import _, current_language
from larzeh.study.execution import Backend, Outcome, in_order, run_chunk

CONNECT_TIMEOUT_S = 10.0
NO_WORKER_TIMEOUT_S = 60.0
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h
_LARGEST_KEPT_BYTES = 2**25


@cache
def _one_blas_thread(module: str) -> None:
    """Once for each module of chunk functions, whose import may have loaded another BLAS."""
    threadpool_limits(1)


@cache
def keep_freed_memory() -> None:
    """Dask has glibc return freed memory at once. Fetching it again for every array makes hazard three times slower."""
    if platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        library.mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT_BYTES)
        library.mallopt(_M_TRIM_THRESHOLD, 2 * _LARGEST_KEPT_BYTES)


def _on_worker(function: Any, shared: Any, pickled_chunk: bytes, language_code: str, version: str) -> Outcome:
    if version != __version__:
        message = _(
            "A worker has larzeh {theirs}, not {ours}. Install one version on all.", theirs=__version__, ours=version
        )
        raise InputError(message, file="--scheduler")
    keep_freed_memory()
    _one_blas_thread(getattr(function, "__module__", ""))
    return run_chunk(function, shared, pickle.loads(pickled_chunk), language_code)


@dataclass
class _Cluster:
    client: Any
    address: str

    def outcomes(self, function: Callable[[Any, Any], Any], shared: Any, chunks: Sequence[Any]) -> Iterator[Outcome]:
        from distributed import KilledWorker
        from distributed.client import ClosedClientError, FutureCancelledError

        try:
            yield from self._outcomes(function, shared, chunks)
        except (KilledWorker, FutureCancelledError, ClosedClientError, ModuleNotFoundError, OSError) as error:
            reason = " ".join(str(error).split()).rstrip(".")
            message = _("The cluster could not finish the work: {reason}. Mend it, then run again.", reason=reason)
            raise InputError(message, file="--scheduler") from None

    def _outcomes(self, function: Callable[[Any, Any], Any], shared: Any, chunks: Sequence[Any]) -> Iterator[Outcome]:
        # A task, not a scatter: the scheduler can then make it again if the worker that holds it dies.
        # Arguments go as bytes, since Dask would take some tuples and strings for tasks and keys.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            on_workers = self.client.submit(pickle.loads, pickle.dumps(shared), pure=False)

        def submit(chunk: Any) -> Any:
            arguments = (function, on_workers, pickle.dumps(chunk), current_language(), __version__)
            return self.client.submit(_on_worker, *arguments, pure=False)

        yield from in_order(submit, self._wait, chunks, 4 * max(2, sum(self.client.nthreads().values())))

    def _wait(self, future: Any) -> Outcome:
        last_worker_seen_s = time.monotonic()
        while True:
            try:
                outcome: Outcome = future.result(timeout=2)
                return outcome
            except TimeoutError:
                if self.client.nthreads():
                    last_worker_seen_s = time.monotonic()
                elif time.monotonic() - last_worker_seen_s > NO_WORKER_TIMEOUT_S:
                    message = _(
                        "The scheduler at {address} has no workers. Start some, then run again.", address=self.address
                    )
                    raise InputError(message, file="--scheduler") from None


@contextmanager
def cluster(address: str) -> Iterator[Backend]:
    try:
        import distributed
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        message = _('A scheduler needs Dask. In larzeh\'s folder, run: pip install ".[dask]"')
        raise InputError(message, key="--scheduler") from None
    connect: Any = distributed.Client
    try:
        # On a malformed address the client hangs, then prints a traceback. One in this process has no port.
        if not address.startswith("inproc://"):
            get_address_host_port(address)
        client = connect(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, TypeError):
        message = _(
            "No Dask scheduler answers at {address}. Check the address, and that it is running.", address=address
        )
        raise InputError(message, key="--scheduler") from None
    # On losing its scheduler the client logs tracebacks; the user gets one message instead.
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        with client:
            yield _Cluster(client, address)
    finally:
        log.disabled = was_disabled
