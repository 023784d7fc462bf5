"""The child process that parses packed files. The parsers here stand for a file's worst."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from qcore.errors import ReadError
from qcore.io.guard import Limits, guarded
from qcore.progress import watching
from tests.io import parsers

BRIEF = Limits(seconds=0.2, seconds_per_mb=0)


def test_a_result_and_a_refusal_come_back_from_one_kept_process():
    worker = guarded(parsers.process_id, b"")
    assert guarded(parsers.repeat, b"ab", 3) == [b"ab"] * 3
    with pytest.raises(ReadError, match="Choose a sheet") as refusal:
        guarded(parsers.refuse, b"")
    assert refusal.value.option == "sheet"
    assert guarded(parsers.process_id, b"") == worker != os.getpid()


@pytest.mark.parametrize(
    ("parser", "argument", "limits", "message"),
    [
        (parsers.spin, 60, Limits("Trim it.", seconds=0.6), "limit of 1 s for its size. Trim it."),
        (parsers.hoard, 150 * 2**20, Limits(memory=100 * 2**20), "memory than the limit of 100 MB"),
        (parsers.hoard, 2**50, Limits(), "memory than the limit of 1,536 MB"),
        (parsers.repeat, 3_000, Limits(reply=2**21), "larger than the limit of 2 MB"),
        (parsers.abort, b"memory allocation of 9 bytes failed", Limits(), "more memory"),
        (parsers.abort, b"", Limits(), "damaged"),
    ],
)
def test_a_limit_or_a_crash_refuses_that_file_alone(parser, argument, limits, message):
    with pytest.raises(ReadError, match=message):
        guarded(parser, b"x" * 1_000, argument, limits=limits)
    assert guarded(parsers.repeat, b"a", 1) == [b"a"]


def test_waiting_for_the_processor_does_not_count():
    assert guarded(parsers.wait, b"a", 0.5, limits=BRIEF) == b"a"


def test_a_parser_can_be_allowed_more_time():
    assert guarded(parsers.spin, b"a", 0.4, 5, limits=BRIEF) == b"a"


def test_a_fault_of_the_program_is_not_blamed_on_the_file():
    with pytest.raises(RuntimeError, match="TypeError"):
        guarded(parsers.repeat, b"a", "twice")


def test_a_worker_that_was_ended_is_replaced():
    worker = guarded(parsers.process_id, b"")
    psutil.Process(worker).kill()
    assert guarded(parsers.process_id, b"") != worker


def test_a_watcher_that_raises_ends_the_parser():
    def cancel(share):
        raise KeyboardInterrupt

    worker = guarded(parsers.process_id, b"")
    with pytest.raises(KeyboardInterrupt), watching(cancel):
        guarded(parsers.wait, b"", 60)
    assert not psutil.pid_exists(worker)


def test_threads_get_their_own_results():
    contents = [bytes([number]) * 100_000 for number in range(12)]
    with ThreadPoolExecutor(6) as pool:
        results = pool.map(lambda content: guarded(parsers.wait, content, 0.05), contents)
    assert list(results) == contents


def test_a_busy_worker_ends_with_a_script_that_has_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import os, sys, threading\nsys.path[:] = {sys.path!r}\n"
        "from qcore.io.guard import guarded\nfrom tests.io import parsers\n"
        "print(guarded(parsers.process_id, b''), flush=True)\n"
        "threading.Timer(0.2, os._exit, [0]).start()\nguarded(parsers.wait, b'', 600)\n"
    )
    worker = int(subprocess.check_output([sys.executable, script]))
    for _ in range(600):
        try:
            if psutil.Process(worker).status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.05)
    pytest.fail("The worker outlived its parent.")
