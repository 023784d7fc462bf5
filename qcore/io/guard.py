"""Run a parser in a child process, with limits on its time, its memory and the size of its result.

A few bytes of a packed file can unpack to gigabytes, and a damaged file can crash a native parser.
In the dashboard's own process, either would end everyone's work.

The child, `qcore.io.worker`, is a fresh interpreter: nothing is forked, and the caller's script is
not imported again. It is kept for the next file. The parent measures it from outside, which works
on every system. Time is CPU time, so a busy server refuses no more files than an idle one.
"""

import atexit
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import IO, Any, TypeVar, cast

import psutil

from qcore.errors import ReadError
from qcore.limits import MAX_FILE_BYTES
from qcore.progress import pulse

T = TypeVar("T")

_MOST_AT_ONCE = 4
_MOST_KEPT_MEMORY = 2**28
_POLL_SECONDS = 0.02
_START = "import sys; sys.path[:] = sys.argv[1:]; from qcore.io.worker import serve; serve()"
# Thread pools and allocators reserve addresses by the gigabyte, which would count as memory.
_ENVIRONMENT = {
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "MALLOC_ARENA_MAX": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
_OUT_OF_MEMORY = (b"memory allocation of", b"bad_alloc", b"MemoryError")  # Rust, C++, Python


@dataclass(frozen=True)
class Limits:
    """What a parser may use, and the `advice` that ends the refusal of a file that needs more.

    It has `seconds` of CPU time, and `seconds_per_mb` more for each megabyte of the file.
    `memory` and `reply`, the size of its pickled result, are in bytes.
    """

    advice: str = "Keep only the rows and columns you need, or save the table as CSV."
    seconds: float = 5
    seconds_per_mb: float = 2
    memory: int = 3 * 2**29
    reply: int = MAX_FILE_BYTES


class ParserCrash(ReadError):
    """The parser's process died of a file, and not for want of memory."""


def guarded(
    parser: Callable[..., T], content: bytes, *arguments: object, limits: Limits | None = None
) -> T:
    """Return `parser(content, *arguments)`, computed in a child process.

    The parser is a module's own function, whose imports the child pays for. Its arguments and its
    result must pickle, the result without cycles. A `QcoreError` of its own is raised here as it
    is, and passing a limit raises a `ReadError` that names the limit.
    """
    call = pickle.dumps((parser, arguments))
    while not _turns.acquire(timeout=_POLL_SECONDS):
        pulse()
    try:
        # A kept worker may have been ended from outside, or harmed by an earlier file.
        with suppress(IndexError, ParserCrash):
            return _idle.pop().run(call, content, limits or Limits())
        return _Worker().run(call, content, limits or Limits())
    finally:
        _turns.release()


class _Worker:
    """A child process, and the parent's ends of its pipes."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | _ENVIRONMENT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._requests = cast(IO[bytes], self._child.stdin)
        self._replies = cast(IO[bytes], self._child.stdout)
        self._process: psutil.Process | None = None
        self._deadline = self._seconds = inf
        self._outcome: tuple[str, Any] = ("died", None)

    def run(self, call: bytes, content: bytes, limits: Limits) -> Any:
        """Return the result of a pickled call. The worker is then kept if it is fit to be."""
        seconds = limits.seconds + limits.seconds_per_mb * len(content) / 2**20
        request = (call, content, seconds, limits.memory, limits.reply)
        self._deadline, self._outcome = inf, ("died", None)
        exchange = threading.Thread(target=self._exchange, args=(request,), daemon=True)
        kind = "interrupted"
        try:
            exchange.start()
            kind, value = self._watch(exchange, limits)
            if kind == "died":
                kind, value = self._cause_of_death()
        finally:
            if kind in ("result", "error") and self._usage()[1] < _MOST_KEPT_MEMORY:
                _idle.append(self)
            else:
                self.stop(exchange)
        if kind == "result":
            return value
        raise value if kind == "error" else _refusal(value, limits, self._seconds)

    def _exchange(self, request: tuple) -> None:
        """Send a request and take the replies. It has a thread, as Windows cannot poll a pipe."""
        try:
            if self._process is None:
                # Its own word for its id: on Windows the process started is only a launcher.
                self._process = psutil.Process(pickle.load(self._replies))
            pickle.dump(request, self._requests, pickle.HIGHEST_PROTOCOL)
            self._requests.flush()
            while (message := pickle.load(self._replies))[0] == "deadline":
                self._seconds, self._deadline = message[1]
            self._outcome = message
        except (OSError, EOFError, pickle.UnpicklingError, psutil.Error):
            pass
        except MemoryError:
            self._outcome = ("limit", "memory")

    def _watch(self, exchange: threading.Thread, limits: Limits) -> tuple[str, Any]:
        while True:
            exchange.join(_POLL_SECONDS)
            if not exchange.is_alive():
                return self._outcome
            seconds, memory = self._usage()
            if memory > limits.memory:
                return "limit", "memory"
            if seconds > self._deadline:
                return "limit", "time"
            pulse()

    def _usage(self) -> tuple[float, int]:
        """Return the CPU time that the child has used so far, and the memory that it holds."""
        with suppress(psutil.Error):
            if self._process:
                return sum(self._process.cpu_times()[:2]), self._process.memory_info().rss
        return 0, 0

    def _cause_of_death(self) -> tuple[str, Any]:
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - 2**14, 0))
        last_words = self._log.read()
        if self._process is None:
            cause = last_words.decode(errors="replace")
            raise RuntimeError(f"The process that reads files did not start. {cause}")
        if any(words in last_words for words in _OUT_OF_MEMORY):
            return "limit", "memory"
        raise ParserCrash("The file is damaged or incomplete. Save or export it again.")

    def stop(self, exchange: threading.Thread | None = None) -> None:
        """End the process, and close its pipes once the thread that uses them has ended."""
        with suppress(psutil.Error):
            if self._process:
                self._process.kill()
        self._child.kill()
        self._child.wait()
        if exchange and exchange.is_alive():
            exchange.join()
        self.close()

    def close(self) -> None:
        for file in self._requests, self._replies, self._log:
            with suppress(OSError):
                file.close()


def _refusal(passed: str, limits: Limits, seconds: float) -> ReadError:
    if passed == "time":
        cause = f"Reading the file takes longer than the limit of {seconds:.0f} s for its size."
    elif passed == "memory":
        cause = f"Reading the file needs more memory than the limit of {limits.memory >> 20:,} MB."
    else:
        cause = f"Unpacked, the file is larger than the limit of {limits.reply >> 20:,} MB."
    return ReadError(f"{cause} {limits.advice}")


def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()


def _disown() -> None:
    """In a forked copy of this process, leave the workers to the original."""
    global _turns
    _turns = threading.Semaphore(_MOST_AT_ONCE)
    while _idle:
        _idle.pop().close()


_idle: list[_Worker] = []
_turns = threading.Semaphore(_MOST_AT_ONCE)
atexit.register(_stop_idle)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown)
