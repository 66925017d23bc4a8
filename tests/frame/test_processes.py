import os
import subprocess
import sys
import time
from functools import partial
from types import SimpleNamespace

import psutil
import pytest

from larzeh.study import processes

# The chunk function lives in a file that each test may rewrite, as an upgrade would.
MODULE = """
import os
def work(parent, chunk):
    print("a library's chatter", flush=True)
    if chunk == "where":
        return os.getpid()
    if chunk == "crash" and os.getpid() != parent:
        os._exit(9)
    if chunk == "fail":
        raise ValueError("the cause")
    return chunk * 2
"""


def wait_until(holds):
    for _try in range(2400):
        if holds():
            return
        time.sleep(0.05)
    pytest.fail("It never happened.")


@pytest.fixture
def share(worker_pool, tmp_path, monkeypatch):
    """Gives the task as the threads of a large job call it, once its workers have had their trial."""
    (tmp_path / "chunk_work.py").write_text(MODULE, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "chunk_work", raising=False)
    import chunk_work

    def shared(threads=2, chunk_count=processes.MANY_CHUNKS):
        task = worker_pool.sharing(partial(chunk_work.work, os.getpid()), "chunk_work", threads, chunk_count)
        assert task(1) == 2
        wait_until(lambda: set(worker_pool.workers.values()) <= {"ready"})
        return task

    return shared


def test_a_worker_takes_chunks_and_serves_the_next_job_too(share, worker_pool):
    task = share()
    worker = task("where")
    assert worker != os.getpid()
    assert task("تهران" * 100_000) == "تهران" * 200_000
    assert share()("where") == worker
    assert worker_pool.sharing(partial(max, 5), "os", 2, 2)(3) == 5
    assert task(3) == 6


def test_a_small_job_starts_workers_only_once_the_program_has_done_much_alone(share, worker_pool, monkeypatch):
    monkeypatch.setattr(processes, "START_AFTER_S", 1e9)
    assert share(chunk_count=5)("where") == os.getpid()
    assert not worker_pool.workers
    monkeypatch.setattr(processes, "START_AFTER_S", -1)
    share(threads=8, chunk_count=3)
    assert len(worker_pool.workers) == 2


def test_the_chunk_of_a_worker_that_dies_is_done_here(share):
    task = share()
    assert task("crash") == "crashcrash"
    assert task("where") == os.getpid()
    assert share()("where") != os.getpid()


def test_an_error_in_a_chunk_is_raised_here_with_its_cause(share):
    with pytest.raises(ValueError, match="the cause"):
        share()("fail")


@pytest.mark.parametrize("changed", [MODULE.replace("chunk * 2", "chunk * 2.000001"), "import a_missing_library"])
def test_a_worker_that_runs_other_code_is_never_used(share, tmp_path, monkeypatch, changed):
    (tmp_path / "chunk_work.py").write_text(changed, encoding="utf-8")
    for _job in range(3):
        assert share()(10) == 20
    monkeypatch.setattr(subprocess, "Popen", lambda *_arguments, **_options: pytest.fail("It tries for ever."))
    assert share()("where") == os.getpid()


@pytest.mark.parametrize("hindrance", ["little memory", "another program", "no python"])
def test_threads_do_all_where_no_worker_can_start(share, worker_pool, hindrance, monkeypatch, tmp_path):
    if hindrance == "little memory":
        monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=500_000_000))
    elif hindrance == "another program":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "qgis-bin.exe"))
        monkeypatch.setattr(subprocess, "Popen", lambda *_arguments, **_options: pytest.fail("It opened QGIS."))
    else:
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python.exe"))
    assert share()("where") == os.getpid()
    assert not worker_pool.workers


def test_work_that_cannot_be_sent_is_done_here(worker_pool):
    assert worker_pool.sharing(lambda chunk: chunk + 1, "os", 2, 100)(1) == 2
    assert not worker_pool.workers


def test_an_idle_worker_ends_and_is_replaced(share, worker_pool, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(processes, "IDLE_LIMIT_S", 1.0)
        share()
    (idle,) = worker_pool.workers
    assert idle.process.wait(120) == 0
    assert share()("where") != os.getpid()


SCRIPT = """
import os, sys, time
from functools import partial
from larzeh.study import processes
from chunk_work import work
processes.FREE_BYTES_PER_WORKER = 1
def job(chunk_count):
    return processes.pool().sharing(partial(work, 0), "chunk_work", 2, chunk_count)
task = job(100)
task(1)
while "busy" in processes.pool().workers.values():
    time.sleep(0.05)
print(task("where"), os.getpid(), file=sys.stderr)
if hasattr(os, "fork"):
    if os.fork() == 0:
        os._exit(job(2)("where") != os.getpid())
    assert os.wait()[1] == 0, "A forked copy used its parent's worker."
os._exit(0)
"""


def test_a_script_is_not_run_again_and_its_sudden_end_leaves_no_worker(tmp_path):
    (tmp_path / "chunk_work.py").write_text(MODULE, encoding="utf-8")
    (tmp_path / "script.py").write_text("open(__file__ + '.log', 'a').write('x')" + SCRIPT, encoding="utf-8")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    worker, script = map(int, done.stderr.split()[:2])
    assert worker != script
    assert (tmp_path / "script.py.log").read_text(encoding="utf-8") == "x"

    def has_ended():
        try:
            return psutil.Process(worker).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended)
