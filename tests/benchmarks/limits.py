"""Files past the limits, files at the limits, and what the guard costs an ordinary file.

Each file is read by a fresh process with 3 GB of addresses, so this runs on Linux. Time is the CPU
time of that process and its child, after the imports. Memory is the most that both held at once.
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import psutil

from tests.benchmarks.limit_files import AT_THE_LIMITS, ORDINARY, OVERSIZE
from tests.benchmarks.measuring import in_new_process, print_header, print_row

_RUN = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
import psutil, qcore
def clock():
    family = [psutil.Process(), *psutil.Process().children()]
    return sum(sum(process.cpu_times()[:4]) for process in family)
read, runs = getattr(qcore, sys.argv[1]), []
for _ in range(int(sys.argv[3])):
    start, outcome = clock(), "read"
    try:
        read(sys.argv[2])
    except qcore.QcoreError as error:
        outcome = str(error).partition(". ")[0]
    runs.append(clock() - start)
print(json.dumps([outcome, runs]))
"""
_READERS = {"network": "read_network", "project": "open_project"}


def _write(make, path):
    with open(path, "wb") as file:
        return file.write(make())


def measure(make, times=1):
    """Return the file's size, the outcome, the time of each reading, and the peak memory."""
    reader = _READERS.get(make.__name__.partition("_")[0], "read_table")
    with tempfile.NamedTemporaryFile() as file:
        size, peak = in_new_process(_write, make, file.name), 0
        command = [sys.executable, "-c", _RUN, reader, file.name, str(times)]
        with psutil.Popen(command, stdout=subprocess.PIPE) as run:
            while run.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, sum(p.memory_info().rss for p in (run, *run.children())))
                time.sleep(0.2)
            outcome, seconds = json.loads(run.stdout.read() or '["FAILED", [NaN]]')
    return size, outcome, seconds, peak


def report(title, cases):
    print_header(title, "file", "size", "time", "memory", "outcome")
    for make in cases:
        size, outcome, (seconds,), peak = measure(make)
        cells = f"{size / 2**20:.3g} MB", f"{seconds:.1f} s", f"{peak / 2**30:.2f} GB"
        print_row(make.__name__.replace("_", " "), *cells, outcome)


def main():
    report("Past the limits", OVERSIZE)
    report("At the limits", AT_THE_LIMITS)
    print_header("5,000 rows by 10 columns", "file", "first reading", "second")
    for make in ORDINARY:
        _, outcome, runs, _ = measure(make, 2)
        assert outcome == "read"
        print_row(make.__name__.replace("_", " "), *(f"{seconds:.2f} s" for seconds in runs))


if __name__ == "__main__":
    main()
