import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from larzeh.io.run_folder import open_run_folder
from larzeh.io.saving import whole_file
from larzeh.study.outputs import TableOutput, file_stems
from validation.survey import WORKED_FORM


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def write_study(folder, forms="forms.csv", **changes):
    pd.DataFrame([WORKED_FORM | changes]).to_csv(folder / forms, index=False)
    (folder / "study.toml").write_text(f'[survey]\nfile = "{forms}"', encoding="utf-8")


@pytest.fixture
def run(tmp_path, cli):
    write_study(tmp_path)
    return lambda out="out": cli("run", tmp_path / "study.toml", "--out", tmp_path / out, "--no-report")


@pytest.mark.parametrize(
    ("failure", "code", "said"),
    [(OSError(errno.ENOSPC, "No space left on device"), 1, "disk is full"), (KeyboardInterrupt(), 130, "Stopped")],
)
def test_a_failure_while_writing_leaves_everything_as_it_was(tmp_path, run, monkeypatch, failure, code, said):
    run()
    write_study(tmp_path, quality="good")
    before, write = contents(tmp_path), TableOutput.write

    def write_then_fail(output, folder):
        write(output, folder)
        raise failure

    monkeypatch.setattr(TableOutput, "write", write_then_fail)
    for out in ("out", "new"):
        outcome = run(out)
        assert (outcome.code, said in outcome.err) == (code, True)
    assert contents(tmp_path) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["forms.csv", "out", "study.toml"]


def test_a_result_held_open_by_excel_leaves_the_previous_results(tmp_path, run, monkeypatch):
    run()
    write_study(tmp_path, quality="good")
    before, replace = contents(tmp_path), Path.replace

    def as_windows_does(source, target):
        if source == tmp_path / "out" / "survey_terms.csv":
            raise PermissionError(errno.EACCES, "in use", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_windows_does)
    outcome = run()
    assert (outcome.code, "survey_terms.csv" in outcome.err, "Excel" in outcome.err) == (1, True, True)
    assert contents(tmp_path) == before


def test_a_saved_table_held_open_by_excel_is_named_and_kept(tmp_path, cli, monkeypatch):
    def as_windows_does(source, target):
        raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))

    (tmp_path / "soil.csv").write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", as_windows_does)
    outcome = cli("spectrum", "--zone", 1, "--soil", "II", "--out", tmp_path / "soil.csv")
    assert (outcome.code, f"{tmp_path / 'soil.csv'} cannot be written" in outcome.err) == (1, True)
    assert contents(tmp_path) == {Path("soil.csv"): b"earlier"}


def test_a_file_held_for_a_moment_is_waited_for(tmp_path, run, monkeypatch):
    scanned, replace = set(), Path.replace

    def as_under_a_virus_scanner(source, target):
        if source not in scanned:
            scanned.add(source)
            raise PermissionError(errno.EACCES, "in use", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_under_a_virus_scanner)
    assert [run().code, run().code] == [0, 0]
    with whole_file(tmp_path / "state.json") as temporary:
        temporary.write_bytes(b"new")
    assert (tmp_path / "state.json").read_bytes() == b"new"


def test_an_unwritable_folder_is_named_as_the_user_gave_it(tmp_path, run, monkeypatch):
    def refuse(path, *arguments, **options):
        raise PermissionError(errno.EACCES, "Permission denied", str(path))

    monkeypatch.setattr(Path, "mkdir", refuse)
    outcome = run()
    assert (outcome.code, f"{tmp_path / 'out'} cannot be written" in outcome.err) == (1, True)


def test_a_file_in_place_of_a_folder_is_bad_input(tmp_path, run, cli):
    below = tmp_path / "forms.csv" / "out"
    for outcome in (
        run(below),
        cli("spectrum", "--zone", 1, "--soil", "II", "--out", below / "soil.csv"),
        cli("example", "tehran-parcels", below),
        cli("serve", "--port", 0, "--no-browser", "--workspace", below),
    ):
        assert (outcome.code, "this is a file" in outcome.err) == (2, True)


@pytest.mark.parametrize("moves", [1, 3, 5])
def test_a_swap_that_was_killed_is_undone_even_after_the_project_is_moved(tmp_path, moves):
    def publish(text):
        return f"""
from pathlib import Path
from larzeh.io.run_folder import open_run_folder
with open_run_folder(Path("out")) as folder:
    for name in ("a.csv", "b.csv"):
        (folder.staging / name).write_text("{text}")
    folder.publish({{"program": "larzeh"}}, ())
"""

    killer = f"""
import os, pathlib
done, replace = [], pathlib.Path.replace
pathlib.Path.replace = lambda a, b: os._exit(9) if len(done) == {moves} else done.append(replace(a, b))
"""
    project = tmp_path / "project"
    project.mkdir()
    subprocess.run([sys.executable, "-c", publish("old")], cwd=project, check=True)
    before = contents(project / "out")
    assert subprocess.run([sys.executable, "-c", killer + publish("new")], cwd=project).returncode == 9
    assert not (project / "out" / "run.json").exists()
    project = project.rename(tmp_path / "moved")
    with open_run_folder(project / "out"):
        assert contents(project / "out") == before


def test_a_rerun_replaces_its_own_results_and_keeps_the_users_files(tmp_path, run):
    write_study(tmp_path, year_built=1370)
    run(".")
    (tmp_path / "notes.txt").write_bytes(b"mine")
    (tmp_path / "survey_means.csv").write_bytes(b"edited")
    write_study(tmp_path, quality="good")
    assert "survey_means.edited-1.csv" in run(".").err
    assert pd.read_csv(tmp_path / "survey_scores.csv")["lr_7"][0] == pytest.approx(0.6 * 0.47355)
    assert not (tmp_path / "survey_eras.csv").exists()
    assert [(tmp_path / name).read_bytes() for name in ("notes.txt", "survey_means.edited-1.csv")] == [
        b"mine",
        b"edited",
    ]


@pytest.mark.parametrize("name", ["survey_scores.csv", "run.json"])
def test_a_file_that_larzeh_did_not_write_is_never_replaced(tmp_path, run, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_bytes(b"{}")
    refused = run()
    assert (refused.code, name in refused.err) == (2, True)
    assert contents(tmp_path / "out") == {Path(name): b"{}"}


def test_an_input_is_never_replaced(tmp_path, run, cli):
    write_study(tmp_path, forms="survey_scores.csv")
    before = contents(tmp_path)
    assert run(".").code == 2
    assert cli("survey", tmp_path / "survey_scores.csv", "--out", tmp_path / "survey_scores.csv").code == 2
    assert contents(tmp_path) == before


def test_an_edited_record_cannot_remove_files_outside_the_folder(tmp_path, run):
    run()
    (tmp_path / "precious.txt").write_bytes(b"mine")
    record = {"program": "larzeh", "outputs": dict.fromkeys(["../precious.txt", str(tmp_path / "precious.txt")])}
    record["outputs"] |= json.loads((tmp_path / "out" / "run.json").read_bytes())["outputs"]
    (tmp_path / "out" / "run.json").write_text(json.dumps(record), encoding="utf-8")
    assert run().code == 0
    assert (tmp_path / "precious.txt").read_bytes() == b"mine"


def test_two_runs_cannot_share_a_folder(tmp_path, run):
    with open_run_folder(tmp_path / "out"):
        assert "Another run" in run().err


def test_names_become_safe_and_distinct_file_names():
    assert file_stems(["../a", "A", "con", "گسل ری", "", "a"]) == ["a", "A-2", "con-2", "گسل-ری", "_", "a-3"]


def test_a_console_that_is_not_utf8_gets_every_letter(tmp_path):
    write_study(tmp_path, id="خانه [bold]")
    for options in ([], ["--csv"]):
        command = [sys.executable, "-m", "larzeh", "survey", tmp_path / "forms.csv", "--lang", "fa", *options]
        done = subprocess.run(command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "cp437"})
        assert "خانه [bold]" in done.stdout.decode("utf-8")
