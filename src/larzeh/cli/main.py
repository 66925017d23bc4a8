"""The `larzeh` command: picks the language, runs one subcommand, and turns failures into messages."""

import gc
import io
import os
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from larzeh import __version__, activity
from larzeh.cli.console import say
from larzeh.errors import InputError
from larzeh.i18n import LANGUAGES, _, language
from larzeh.notices import collect_warnings

# Each is the module of that name here, with a function called `command`.
COMMANDS = (
    "demo",
    "example",
    "check",
    "run",
    "serve",
    "gmm",
    "spectrum",
    "catalogue",
    "record",
    "respond",
    "damage",
    "survey",
    "form",
    "parcel",
)
_EPILOG = "Every command takes --lang en|fa, the language of its messages and reports."


def _show_version(asked: bool) -> None:
    if asked:
        print(f"larzeh {__version__}")
        raise typer.Exit


def _larzeh(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Earthquake hazard and risk for Iranian cities. Start with `larzeh demo`."""


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        callback=_larzeh,
        epilog=_EPILOG,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
    )
    for name in names:
        app.command(name, epilog=_EPILOG)(import_module(f"larzeh.cli.{name}").command)
    return app


def _take_language(arguments: list[str]) -> tuple[str, list[str]]:
    """--lang may stand anywhere, since it must be known before any other argument can be complained of."""
    code, rest = os.environ.get("LARZEH_LANG") or "en", []
    remaining = iter(arguments)
    for argument in remaining:
        if argument == "--lang":
            code = next(remaining, "")
        elif argument.startswith("--lang="):
            code = argument.removeprefix("--lang=")
        else:
            rest.append(argument)
    return code.lower(), rest


def execute(arguments: list[str]) -> int:
    """Run a command line and return its exit code: 2 for bad input, 1 where the machine failed, 130 on Ctrl-C."""
    code, arguments = _take_language(arguments)
    if code not in LANGUAGES:
        say(f"Error: --lang: unknown language '{code}'. Write en or fa.")
        return 2
    with language(code), collect_warnings(show=lambda message: say(_("Warning: {message}", message=message))):
        compiling = _("Compiling the fast routines. This happens once, and takes up to a minute.")
        activity.on_first_compile(lambda: say(compiling))
        try:
            return _dispatch(arguments)
        except InputError as error:
            say(_("Error: {message}", message=("\n" * (len(error.problems) > 1) + str(error)).replace("\n", "\n  ")))
            return 2
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants; Python would complain again as it closes stdout.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        except (OSError, MemoryError) as error:
            from larzeh.io.failures import explain_failure

            say(_("Error: {message}", message=explain_failure(error)))
            return 1


def _dispatch(arguments: list[str]) -> int:
    named = tuple(name for name in arguments[:1] if name in COMMANDS)
    code: int | str | None = 0
    try:
        if named:
            from larzeh.cli.output import guarding_inputs

            with guarding_inputs():
                build_app(named)(arguments, prog_name="larzeh")
        else:
            build_app()(arguments, prog_name="larzeh")
    except SystemExit as stop:
        code = stop.code
    except KeyboardInterrupt:
        code = 130
    if code == 130:
        say(_("Stopped. Earlier results are as they were; run the same command again to carry on."))
    return code if isinstance(code, int) else 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console shows what it can; a file or pipe gets every letter.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a polite kill is tidied up like Ctrl-C
    code = execute(sys.argv[1:])
    gc.freeze()  # Python would spend half a second on collecting the compiler's objects before it ends
    sys.exit(code)
