"""Lets a front end say why the first run waits, without importing numba to ask."""

from collections.abc import Callable

_waiting_for_compile: list[Callable[[], None]] = []


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call `callback` once, when a kernel is not in the cache and has to be compiled."""
    _waiting_for_compile[:] = [callback]


def announce_compiling() -> None:
    while _waiting_for_compile:
        _waiting_for_compile.pop()()
