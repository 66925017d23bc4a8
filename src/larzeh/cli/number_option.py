"""An option that takes a number as people type it, in Persian digits or with a decimal comma too."""

from typing import Any

import typer


def number_option(*names: str, help: str) -> Any:
    """Use in place of `typer.Option`, on a parameter of type float."""
    return typer.Option(*names, help=help, metavar="NUMBER", parser=str, callback=_parse)


def _parse(option: typer.CallbackParam, text: str | None) -> float | None:
    if text is None:
        return None
    from larzeh.io.numbers import parse_number

    return parse_number(text, key=option.opts[0])
