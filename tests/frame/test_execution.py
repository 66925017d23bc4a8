import os
import platform
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import distributed
import numpy as np
import pandas as pd
import pytest

import larzeh
from benchmarks.harness import DATA
from larzeh.notices import collect_warnings, warn
from larzeh.study import cluster, execution, processes
from larzeh.study.runner import run_study

SOURCES = (DATA / "city-sources.xml").as_posix()
# Many chunks of hazard, then seeded records through seeded soil columns.
STUDY = f"""
seed = 3
[sites]
file = "sites.csv"
[ground_motion]
models = {{ AkkarBommer2010 = 0.5, KaleEtAl2015Iran = 0.5 }}
imts = ["PGA", "SA(1.0)"]
[hazard]
sources = "{SOURCES}"
return_periods = [475]
rupture_step_km = 8
[boreholes]
file = "logs.csv"
[records]
pairs = 1
[site_spectrum]
code = {{ zone = 1 }}
rock = {{ pga_g = 0.3, magnitude = 6, distance_km = 15 }}
randomise = {{ count = 4 }}
"""
LOGS = "borehole,bottom_m,soil,spt_n\nBH1,10,SM,20\nBH1,30,GM,45\n"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    pd.read_csv(DATA / "city-sites.csv").to_csv(folder / "sites.csv", index=False)
    (folder / "logs.csv").write_text(LOGS, encoding="utf-8")
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    return folder / "study.toml"


@pytest.fixture(scope="module")
def on_one_thread(study):
    tables = larzeh.run(study, workers=1)
    assert {"hazard_curves", "random_column_spectra"} <= set(tables)
    return tables


def assert_identical(tables, expected):
    assert list(tables) == list(expected)
    for name, frame in expected.items():
        pd.testing.assert_frame_equal(tables[name], frame, check_exact=True)


def test_threads_give_identical_results(study, on_one_thread):
    assert_identical(larzeh.run(study, workers=3), on_one_thread)


def test_worker_processes_give_identical_results_even_if_one_is_killed(study, on_one_thread, worker_pool, monkeypatch):
    monkeypatch.setattr(processes, "MANY_CHUNKS", 0)
    assert_identical(larzeh.run(study, workers=3), on_one_thread)
    for _wait in range(2400):
        if "busy" in worker_pool.workers.values():
            time.sleep(0.05)
    assert list(worker_pool.workers.values()) == ["ready", "ready"]
    killed, other = worker_pool.workers
    sent, result = [], other.result
    monkeypatch.setattr(other, "result", lambda task, chunk: sent.append(chunk) or result(task, chunk))

    def kill_one(label, done, total):
        if done == 2:
            killed.process.kill()

    assert_identical(run_study(study, workers=3, progress=kill_one).tables, on_one_thread)
    assert sent
    assert (other in worker_pool.workers, killed in worker_pool.workers) == (True, False)


def test_a_warning_in_a_chunk_reaches_the_user():
    def double(shared, chunk):
        warn(f"chunk {chunk}")
        return shared * chunk

    with execution.local_threads(2) as backend, collect_warnings() as warnings:
        assert list(execution.Executor(backend)(double, 2, range(20))) == list(np.arange(20) * 2)
    assert warnings == [f"chunk {chunk}" for chunk in range(20)]


def test_an_interrupted_run_resumes_only_while_its_inputs_are_unchanged(study, on_one_thread, tmp_path, monkeypatch):
    monkeypatch.setattr(execution, "CHECKPOINT_AFTER_S", 0)

    def interrupt(label, done, total):
        if done == 2:
            raise KeyboardInterrupt

    def run_after_interruption(path):
        with pytest.raises(KeyboardInterrupt):
            run_study(study, tmp_path / "out", report=False, progress=interrupt)
        return run_study(path, tmp_path / "out", report=False)

    resumed = run_after_interruption(study)
    assert resumed.resumed_chunks >= 2
    assert_identical(resumed.tables, on_one_thread)
    changed = study.with_name("changed.toml")
    changed.write_text(STUDY.replace("[475]", "[975]"), encoding="utf-8")
    assert run_after_interruption(changed).resumed_chunks == 0
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_cluster_that_loses_a_worker_gives_identical_results(study, on_one_thread, tmp_path):
    with ExitStack() as stack:
        options = {"n_workers": 0, "host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
        scheduler = stack.enter_context(distributed.LocalCluster(**options))
        command = [sys.executable, "-m", "dask", "worker", scheduler.scheduler_address, "--host", "127.0.0.1"]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [stack.enter_context(subprocess.Popen(command, cwd=tmp_path)) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.kill)
        scheduler.wait_for_workers(2, timeout=120)

        def kill_one(label, done, total):
            if done == 1 and total > 2:
                workers[0].kill()

        finished = run_study(study, scheduler=scheduler.scheduler_address, progress=kill_one)
        assert [worker.poll() is None for worker in workers] == [False, True]
    assert_identical(finished.tables, on_one_thread)


def test_a_scheduler_that_stops_midway_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 2)
    options = {"n_workers": 0, "host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as scheduler, cluster.cluster(scheduler.scheduler_address) as backend:
        scheduler.close()
        with pytest.raises(larzeh.InputError, match=r"^--scheduler: The cluster could not finish"):
            list(backend.outcomes(max, 1, [2, 3]))


@pytest.mark.parametrize("address", ["tpc://127.0.0.1:0", "127.0.0.1"])
def test_a_malformed_address_is_refused_before_connecting(address, monkeypatch):
    monkeypatch.setattr(distributed, "Client", lambda *_arguments, **_options: pytest.fail("It tried to connect."))
    with pytest.raises(larzeh.InputError, match="Check the address"), cluster.cluster(address):
        pass


def test_an_unreachable_scheduler_is_a_clear_error(study, tmp_path, cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        refused = cli("run", study, "--out", tmp_path / "out", "--scheduler", address)
    assert (refused.code, address in refused.err) == (2, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="the setting is glibc's")
def test_a_worker_uses_freed_memory_again_in_spite_of_dasks_setting():
    script = """
import resource, numpy as np
from larzeh.study.cluster import keep_freed_memory
for prepare in (int, keep_freed_memory):
    prepare()
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    for _ in range(100):
        np.ones(100_000)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""
    environment = os.environ | {"MALLOC_TRIM_THRESHOLD_": "65536"}
    printed = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, check=True).stdout
    faults_as_set, faults_after = map(int, printed.split())
    assert faults_after < faults_as_set / 10
