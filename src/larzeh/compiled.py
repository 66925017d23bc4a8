"""The one way to compile a loop."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import event

from larzeh import activity

Function = TypeVar("Function", bound=Callable[..., Any])


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """Compile with numba: cached on disk, and free of the interpreter lock so that threads run side by side.

    numba keeps the cache beside the module, or in the user's cache folder where that is read-only.
    """
    if function is None:
        return partial(kernel, **options)
    compiled = cast(Any, numba.njit)(function, **{"nogil": True, "error_model": "numpy", **options})
    if compiled is function:  # NUMBA_DISABLE_JIT is set
        return compiled
    try:
        compiled.enable_caching()
    except RuntimeError:  # no folder can be written: compile on every run
        return compiled
    # numba notices edits to a kernel's own file only, and would go on running a stale copy of one that it calls.
    # So the cache's stamp also covers the files of the kernels that this module has imported.
    imported = [
        value._cache._cache_file._source_stamp
        for value in function.__globals__.values()
        if type(value) is type(compiled)
        and value.__module__ != function.__module__
        and hasattr(value._cache, "_cache_file")
    ]
    index = compiled._cache._cache_file
    index._source_stamp = (index._source_stamp, *imported)
    return compiled


class _CompileListener(event.Listener):
    def on_start(self, event: Any) -> None:
        activity.announce_compiling()

    def on_end(self, event: Any) -> None:
        pass


cast(Any, event.register)("numba:compile", _CompileListener())
