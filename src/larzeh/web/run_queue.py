"""Runs studies in the background, one at a time, since each uses every core."""

import threading
from contextlib import suppress
from dataclasses import asdict, dataclass
from queue import SimpleQueue

from larzeh.errors import InputError
from larzeh.i18n import _, language
from larzeh.notices import collect_warnings
from larzeh.study.runner import run_study
from larzeh.web import limits
from larzeh.web.forms import problems_of
from larzeh.web.workspace import StoredRun, StoredStudy, study_file

_CLOSING_WAIT_S = 5


class _Stopped(Exception):
    pass


@dataclass(eq=False)
class Job:
    """A run that is waiting or running. `ending` is the status that it has been told to stop with."""

    run: StoredRun
    status: str = "queued"
    ending: str = ""
    label: str = ""
    done: int = 0
    total: int = 0

    def progress(self, label: str, done: int, total: int) -> None:
        if self.ending:
            raise _Stopped
        self.label, self.done, self.total = label, done, total


class RunQueue:
    def __init__(self) -> None:
        self._jobs: dict[StoredRun, Job] = {}
        self._waiting: SimpleQueue[Job | None] = SimpleQueue()
        self._lock = threading.Lock()
        self._worker = threading.Thread(target=self._work, name="larzeh-runs", daemon=True)
        self._worker.start()

    def job(self, run: StoredRun) -> Job | None:
        return self._jobs.get(run)

    def status(self, run: StoredRun) -> str:
        """queued, running, finished, failed, cancelled, or interrupted: begun, and never heard of again."""
        if job := self.job(run):
            return job.status
        if run.record():
            return "finished"
        noted = run.state().get("status")
        return str(noted) if noted in ("failed", "cancelled") else "interrupted"

    def start(self, study: StoredStudy) -> StoredRun:
        with self._lock:
            self._need_room()
            run = study.new_run()
            self._add(run)
        return run

    def resume(self, run: StoredRun) -> None:
        """Run it again from its own copy of the inputs, keeping the chunks that it had finished."""
        with self._lock:
            if not (self.job(run) or run.record()):
                self._need_room()
                self._add(run)

    def cancel(self, run: StoredRun) -> None:
        with self._lock:
            if job := self.job(run):
                job.ending = "cancelled"
                if job.status == "queued":
                    self._end(job, status="cancelled")

    def close(self) -> None:
        with self._lock:
            for job in self._jobs.values():
                job.ending = job.ending or "interrupted"
        self._waiting.put(None)
        self._worker.join(_CLOSING_WAIT_S)

    def _need_room(self) -> None:
        if len(self._jobs) >= limits.QUEUED_RUNS:
            message = _(
                "The queue is full: it holds {count} runs. Wait for one to end, or cancel one.",
                count=limits.QUEUED_RUNS,
            )
            raise InputError(message)

    def _add(self, run: StoredRun) -> None:
        run.note(status="begun", problems=[])
        self._jobs[run] = Job(run)
        self._waiting.put(self._jobs[run])

    def _end(self, job: Job, **outcome: object) -> None:
        with suppress(OSError):  # on a full disk the run shows as cut off, and the queue goes on
            job.run.note(**outcome)
        del self._jobs[job.run]

    def _work(self) -> None:
        while job := self._waiting.get():
            with self._lock:
                if job.ending:
                    continue
                job.status = "running"
            outcome = _execute(job)
            with self._lock:
                self._end(job, **outcome)


def _execute(job: Job) -> dict[str, object]:
    run = job.run
    # The warnings are kept in run.json.
    with language("fa" if run.state().get("language") == "fa" else "en"), collect_warnings():
        try:
            finished = run_study(
                study_file(run.inputs), run.results, progress=job.progress, confine_to=run.inputs, tables=False
            )
        except _Stopped:
            return {"status": job.ending}
        except Exception as error:
            return {"status": "failed", "problems": [asdict(problem) for problem in problems_of(error, [run.inputs])]}
    return {"status": "finished", "findings": finished.findings}
