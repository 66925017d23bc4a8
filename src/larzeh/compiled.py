"""The one way to compile a loop."""

from collections.abc import Callable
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

    numba keeps the cache beside the module, or in the user's cache folder where that is read-only. It notices
    edits to the kernel's own file only, so a kernel should call no kernel of another file.
    """
    compile_function = cast(Any, numba.njit)(**{"cache": True, "nogil": True, "error_model": "numpy", **options})
    return compile_function if function is None else compile_function(function)


class _CompileListener(event.Listener):
    def on_start(self, event: Any) -> None:
        activity.announce_compiling()

    def on_end(self, event: Any) -> None:
        pass


cast(Any, event.register)("numba:compile", _CompileListener())
