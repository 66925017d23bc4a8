"""`larzeh serve`: the web app."""

from pathlib import Path
from typing import Annotated

import typer

from larzeh.cli.console import say


def command(
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The port on 127.0.0.1. Default: 8765, or any free one.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the browser.")] = False,
    workspace: Annotated[Path, typer.Option(help="The folder that keeps studies and runs.")] = Path("larzeh-workspace"),
) -> None:
    """Open the web app, which only this computer can reach."""
    from larzeh.web.server import serve

    serve(workspace, port, open_browser=not no_browser, say=say)
