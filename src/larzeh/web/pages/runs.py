"""One run: its progress, then its findings, map, report and files."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse, RedirectResponse, StreamingResponse

from larzeh.errors import Problem
from larzeh.report.zoomable_maps import map_data
from larzeh.web.forms import Submitted, without_folders
from larzeh.web.pages.stored import NamedRun, NamedStudy, TheQueue, address
from larzeh.web.responses import REPORT_HEADERS, attachment, page
from larzeh.web.result_maps import layer_map, result_layers, scenario_names
from larzeh.web.workspace import StoredRun, files_in

router = APIRouter(prefix="/studies/{name}/runs/{number}")

_BLOCK_BYTES = 1 << 20


@router.api_route("", methods=["GET", "POST"])
def one_run(form: Submitted, study: NamedStudy, run: NamedRun, queue: TheQueue, layer: str = "") -> Response:
    if form.action in ("cancel", "resume"):
        with form.attempt():
            (queue.cancel if form.action == "cancel" else queue.resume)(run)
            return RedirectResponse(address(study, run), 303)
    job = queue.job(run)
    status = job.status if job else queue.status(run)
    shown: dict[str, Any] = {}
    with form.attempt(run.folder):
        if status == "failed":
            form.problems += [Problem(**problem) for problem in run.state()["problems"]]
        elif status == "finished":
            record = run.record()
            form.warnings += [without_folders(warning, [run.inputs]) for warning in record["warnings"]]
            shown |= {"findings": run.state().get("findings", []), "files": files_in(run.results)}
            shown |= {"title": record["title"], "description": record["settings"]["description"]}
            shown |= _explorer(run, layer, scenario_names(record["settings"]))
    return page("run.html", form=form, study=study, run=run, job=job, status=status, shown=shown, address=address)


def _explorer(run: StoredRun, wanted: str, scenarios: dict[str, str]) -> dict[str, Any]:
    layers = {layer.key: layer for layer in result_layers(run.results)}
    if not layers:
        return {}
    key = wanted if wanted in layers else next(iter(layers))
    labels = {layer.key: layer.label(scenarios) for layer in layers.values()}
    return {"layers": labels, "layer": key, "map": map_data(layer_map(layers[key], scenarios))}


@router.get("/files/{file:path}")
def result_file(file: str, run: NamedRun) -> Response:
    path = files_in(run.results).get(file)
    if path is None:
        raise HTTPException(404)
    if path.suffix == ".html":
        return FileResponse(path, media_type="text/html", headers=REPORT_HEADERS)
    return FileResponse(path, media_type="application/octet-stream", headers=attachment(path.name))


@router.get("/all.zip")
def everything(study: NamedStudy, run: NamedRun) -> Response:
    """The results with the inputs that gave them."""
    if not run.record():
        raise HTTPException(404)
    headers = attachment(f"{study.name}-run-{run.number}.zip")
    return StreamingResponse(_zipped([run.inputs, run.results]), media_type="application/zip", headers=headers)


def _zipped(folders: list[Path]) -> Iterator[bytes]:
    with TemporaryFile() as file:
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            for folder in folders:
                for name, path in files_in(folder).items():
                    archive.write(path, f"{folder.name}/{name}")
        file.seek(0)
        while block := file.read(_BLOCK_BYTES):
            yield block
