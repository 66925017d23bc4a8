"""Runs a study: prepare, compute, write, report."""

import hashlib
import json
import os
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import larzeh
from larzeh import spill
from larzeh.errors import InputError, located
from larzeh.i18n import _, current_language, plain
from larzeh.io.files import watch_inputs
from larzeh.io.run_folder import RECORD, RunFolder, open_run_folder
from larzeh.notices import collect_warnings
from larzeh.report.blocks import Report
from larzeh.study.cluster import cluster
from larzeh.study.execution import Executor, Progress, local_threads, no_progress
from larzeh.study.loading import load_study
from larzeh.study.outputs import LongTable, Output, TableOutput
from larzeh.study.stage import Run, Study

if TYPE_CHECKING:
    from pandas import DataFrame

RUN_FORMAT = 1
REPORTS = ("report.html", "report.docx")


@dataclass
class Finished:
    title: str
    tables: dict[str, "DataFrame"]
    warnings: list[str]
    resumed_chunks: int
    files: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)


def check_study(path: Path, *, confine_to: Path | None = None) -> Study:
    """Read and check every input. With `confine_to`, no input may lie outside that folder."""
    with watch_inputs(confine_to):
        return load_study(path)


def run_study(
    path: Path,
    out: Path | None = None,
    *,
    report: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
    confine_to: Path | None = None,
    tables: bool = True,
) -> Finished:
    """Without `tables`, no long table is ever whole in memory, and none is returned."""
    if workers is not None and workers < 1:
        raise InputError(_("{value} is too small. It must be at least {ge:g}.", value=workers, ge=1), key="--workers")
    with ExitStack() as stack:
        inputs = stack.enter_context(watch_inputs(confine_to))
        warnings = stack.enter_context(collect_warnings(pass_on=True))
        progress(_("Reading the inputs"), 0, 1)
        study = load_study(path)
        progress(_("Reading the inputs"), 1, 1)
        folder = None if out is None else stack.enter_context(open_run_folder(out))
        if folder is not None:
            folder.refuse_to_overwrite([RECORD, *(REPORTS if report else ())], inputs)
        backend = stack.enter_context(cluster(scheduler) if scheduler else local_threads(workers))
        executor = Executor(backend, progress, folder.checkpoints(_fingerprint(study, inputs)) if folder else None)

        run = Run(study, executor)
        outputs = _compute(run)
        finished = Finished(study.title, _frames(outputs) if tables else {}, warnings, executor.resumed_chunks)
        if folder is not None:
            _write(outputs, folder, progress)
            if report:
                finished.findings = _write_report(run, _hashes(study, inputs), warnings, folder, progress)
            finished.files = folder.publish(_record(study, inputs, warnings), inputs)
        return finished


def _compute(run: Run) -> list[Output]:
    outputs: list[Output] = []
    for stage in run.study.stages:
        inputs = run.study.prepared[stage.name]
        with located(file=run.study.path, key=stage.name):
            result = run.results[stage.name] = stage.compute(inputs, run) if stage.compute else None
            outputs.extend(stage.outputs(inputs, result) if stage.outputs else ())
    return outputs


def _frames(outputs: list[Output]) -> dict[str, "DataFrame"]:
    return {output.name: output.frame for output in outputs if isinstance(output, TableOutput | LongTable)}


def _write(outputs: list[Output], folder: RunFolder, progress: Progress) -> None:
    for done, output in enumerate(spill.each(outputs), 1):
        output.write(folder.staging)
        progress(_("Writing the results"), done, len(outputs))


def _write_report(
    run: Run, hashes: dict[str, str], warnings: list[str], folder: RunFolder, progress: Progress
) -> list[str]:
    """Write both reports; return their findings."""
    from larzeh.report.html import render_html
    from larzeh.report.word import write_word

    study = run.study
    chapters = [
        stage.chapter(study.prepared[stage.name], run.results[stage.name]) for stage in study.stages if stage.chapter
    ]
    # A report goes to a client, who has no use for the author's folders.
    warnings = [warning.replace(f"{study.path.absolute().parent}{os.sep}", "") for warning in warnings]
    report = Report(study.title, chapters, warnings=warnings, input_hashes=hashes, description=study.description)
    pictures = report.pictures()
    for done, picture in enumerate(spill.each(pictures), 1):
        picture.png()
        progress(_("Drawing the report"), done, len(pictures))
    (folder.staging / REPORTS[0]).write_text(render_html(report), encoding="utf-8", errors="replace")
    write_word(report, folder.staging / REPORTS[1])
    return [finding for chapter in chapters for finding in chapter.findings]


def _hashes(study: Study, inputs: dict[Path, str]) -> dict[str, str]:
    """Input hashes under paths relative to the study, so that a report gives away no one's folders."""
    home = study.path.resolve().parent
    named = {}
    for path, digest in inputs.items():
        try:
            named[Path(os.path.relpath(path, home)).as_posix()] = digest
        except ValueError:  # another drive
            named[path.as_posix()] = digest
    return named


def _record(study: Study, inputs: dict[Path, str], warnings: list[str]) -> dict[str, Any]:
    return {
        "program": "larzeh",
        "format": RUN_FORMAT,
        "version": larzeh.__version__,
        "title": study.title,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "language": current_language(),
        "seed": study.seed,
        "settings": study.settings,
        "inputs": _hashes(study, inputs),
        "warnings": [plain(warning) for warning in warnings],
    }


def _fingerprint(study: Study, inputs: dict[Path, str]) -> str:
    """Changes with any input, and with the installed code: two builds may share a version number."""
    package = Path(larzeh.__file__).parent
    code = [(path.name, path.stat().st_mtime_ns) for kind in ("*.py", "*.csv") for path in sorted(package.rglob(kind))]
    described = json.dumps([code, current_language(), study.settings, sorted(_hashes(study, inputs).items())])
    return hashlib.sha256(described.encode()).hexdigest()[:20]
