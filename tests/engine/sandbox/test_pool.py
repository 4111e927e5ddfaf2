import os
import select
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from graderstudio.engine.errors import BlockedError
from graderstudio.engine.sandbox import Sandbox, pool
from graderstudio.engine.sandbox.inside import confinement
from tests.support.sandbox import failure, function, needs_isolation, run

PID = "return os.getpid()"


def test_a_warm_process_serves_one_source_only(sandbox):
    sources = [f"{PID}  # {name}" for name in "abc"]
    first = [run(sandbox, source) for source in sources]
    again = [run(sandbox, source) for source in sources]
    assert first == again
    assert len({*first, os.getpid()}) == 4


def test_callers_beyond_the_limit_wait_their_turn():
    body = "time.sleep(0.01)\nreturn x, os.getpid()"
    with Sandbox(allow_unisolated=True, processes=2) as sandbox, ThreadPoolExecutor(6) as threads:
        results = list(threads.map(lambda x: run(sandbox, body, x), range(24)))
    numbers, pids = zip(*results, strict=True)
    assert numbers == tuple(range(24))
    assert len(set(pids)) <= 2


def test_a_process_outlives_the_thread_that_first_used_it(sandbox):
    body = f"time.sleep(0.05)\n{PID}"
    with ThreadPoolExecutor(1) as thread:
        pid = thread.submit(run, sandbox, body).result()
    assert run(sandbox, body) == pid


def test_closing_ends_a_call_and_removes_its_folder():
    body = "if x: open('started', 'w').close(); time.sleep(20)\nreturn os.getcwd()"
    with ThreadPoolExecutor(2) as threads, Sandbox(allow_unisolated=True, processes=1) as sandbox:
        folder = Path(run(sandbox, body))
        calls = [threads.submit(run, sandbox, body, True) for _ in range(2)]
        while not ((folder / "started").exists() or calls[0].done()):
            time.sleep(0.01)
    assert [type(call.exception()) for call in calls] == [BlockedError, BlockedError]
    assert not folder.exists()


@needs_isolation
def test_a_process_is_paused_between_rows(sandbox):
    pid = run(sandbox, PID)
    assert os.waitid(os.P_PID, pid, os.WSTOPPED | os.WNOWAIT).si_code == os.CLD_STOPPED


@needs_isolation
def test_a_process_dies_with_its_parent(tmp_path):
    script = (
        "from graderstudio.engine.sandbox import Sandbox\nsandbox = Sandbox()\n"
        f"print(sandbox.call({function(PID)!r}, 'run').value, flush=True)\ninput()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, **pipes) as parent:
        child = os.pidfd_open(int(parent.stdout.readline()))
        parent.kill()
        ended, _, _ = select.select([child], [], [], 20)
        assert ended == [child]
    os.close(child)


def test_without_isolation_code_is_off_until_it_is_allowed(monkeypatch):
    monkeypatch.setattr(pool, "isolation_problem", lambda: "This is macOS.")
    with Sandbox() as sandbox, pytest.raises(BlockedError, match=r"off.*macOS.*under Settings"):
        run(sandbox, PID)
    with Sandbox(allow_unisolated=True) as sandbox:
        assert run(sandbox, PID) != os.getpid()
        assert "still running" in str(failure(sandbox, "time.sleep(20)", seconds=0.1))


@needs_isolation
def test_rules_that_do_not_take_hold_are_noticed(monkeypatch):
    monkeypatch.setattr(confinement, "_need", lambda feature, apply: None)
    monkeypatch.setattr(confinement, "_own_memory_map", list)
    with pytest.raises(confinement.NotIsolatedError, match="doesn't enforce"):
        confinement.isolate([], "")
