"""Parsers for the guard's tests, in a module that is quick for its child process to import."""

import os
import time

from qcore.errors import ReadError
from qcore.io.worker import allow


def process_id(content):
    print("A parser may print.", flush=True)
    return os.getpid()


def repeat(content, times):
    return [content] * times


def refuse(content):
    raise ReadError("Choose a sheet.", "sheet")


def wait(content, seconds):
    time.sleep(seconds)
    return content


def spin(content, seconds, allowed=0):
    allow(allowed)
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass
    return content


def hoard(content, size):
    return len(wait(b"x" * size, 60))


def abort(content, last_words):
    os.write(2, last_words)
    os.abort()
