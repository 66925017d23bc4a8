"""Finds the study or run that an address names. Names are only compared, never made into paths."""

from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, HTTPException, Request

from larzeh.web.run_queue import RunQueue
from larzeh.web.workspace import StoredRun, StoredStudy, Workspace


def _workspace(request: Request) -> Workspace:
    workspace: Workspace = request.app.state.workspace
    return workspace


def _queue(request: Request) -> RunQueue:
    queue: RunQueue = request.app.state.queue
    return queue


TheWorkspace = Annotated[Workspace, Depends(_workspace)]
TheQueue = Annotated[RunQueue, Depends(_queue)]


def _study(name: str, workspace: TheWorkspace) -> StoredStudy:
    for study in workspace.studies():
        if study.name == name:
            return study
    raise HTTPException(404)


NamedStudy = Annotated[StoredStudy, Depends(_study)]


def _run(number: str, study: NamedStudy) -> StoredRun:
    for run in study.runs():
        if str(run.number) == number:
            return run
    raise HTTPException(404)


NamedRun = Annotated[StoredRun, Depends(_run)]


def address(study: StoredStudy, run: StoredRun | None = None) -> str:
    return f"/studies/{quote(study.name, safe='')}" + (f"/runs/{run.number}" if run else "")
