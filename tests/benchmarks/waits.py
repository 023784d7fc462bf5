"""The longest waits, beside those of the last release, whose source is taken from git.

Each job runs in a new process, first on the release and then on this tree. Times are CPU seconds.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from tests.benchmarks.measuring import data_folder, duration, print_header, print_row
from tests.benchmarks.waits_jobs import NETWORKS

RELEASE = "c9a7ad1"
ROOT = Path(__file__).parents[2]
JOBS = Path(__file__).with_name("waits_jobs.py")


def unpack_release(folder):
    archive = folder / "release.zip"
    command = ["git", "archive", "--output", archive, RELEASE, "qcore"]
    if subprocess.run(command, cwd=ROOT).returncode:
        sys.exit(f"This benchmark needs a git clone that has the commit {RELEASE}.")
    with zipfile.ZipFile(archive) as files:
        files.extractall(folder)
    return folder


def python(source, *arguments):
    """Run Python with the qcore of `source`. Return its CPU time and the finished process."""
    environment = {**os.environ, "PYTHONPATH": str(source)}
    before = os.times()
    done = subprocess.run(
        [sys.executable, *arguments], cwd=source, env=environment, capture_output=True, text=True
    )
    after = os.times()
    user, system = (after[at] - before[at] for at in (2, 3))
    return user + system, done


def job(source, name):
    """A job's result. One that is short, and so noisy, gives the best of five runs."""
    results = []
    while len(results) < 5 and all(result["all"] < 4 for result in results):
        _, done = python(source, "-P", JOBS, name, data_folder())
        if done.returncode:
            sys.exit(done.stderr)
        results.append(json.loads(done.stdout))
    return min(results, key=lambda result: result["all"])


def log_loss(sources):
    columns = "release", "now", "ratio", "main sentence", "largest change in a mean loss"
    print_header("Default log-loss", "data", *columns)
    for name in NETWORKS:
        old, new = (job(source, name) for source in sources)
        change = np.abs(np.subtract(new["losses"], old["losses"])).max()
        times = duration(old["all"]), duration(new["all"]), f"{new['all'] / old['all']:.2f}"
        print_row(name, *times, duration(new["first"]), f"{change:.0e}")


def report(sources):
    print_header("The report of a mended table of 92,000 cells", "", "release", "now")
    results = [job(source, "report") for source in sources]
    print_row("time", *(duration(result["all"]) for result in results))
    print_row("size", *(f"{result['bytes'] / 1e6:.2f} MB" for result in results))


def command_line(sources):
    print_header("The command line, best of five", "qcore", "release", "now")
    for flags in "--version", "--help", "fit --wrong":
        runs = ([python(s, "-m", "qcore", *flags.split())[0] for _ in range(5)] for s in sources)
        print_row(flags, *(duration(min(times)) for times in runs))


def main():
    with tempfile.TemporaryDirectory() as folder:
        sources = unpack_release(Path(folder)), ROOT
        for measure in log_loss, command_line, report:
            measure(sources)
