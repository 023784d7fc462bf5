"""From a large CSV file to fitted tables, beside `pandas.read_csv` alone on that file.

Each run is a fresh process. Time and memory are counted from after the imports; memory is
read from /proc, so this runs on Linux.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import qcore
from tests.benchmarks.measuring import duration, print_header, print_row, timed

_RUN = """
import json, sys, time
import pandas, qcore
from qcore import fit, read_table  # which loads their modules
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
base, start = peak(), time.perf_counter()
{work}
print(json.dumps([time.perf_counter() - start, peak() - base, rows]))
"""
PANDAS = "rows = len(pandas.read_csv(sys.argv[1]))"
_FIT = """
arrows = [(name, "+", "y") for name in ("x0", "x1", "x2", "grade")] + {more}
network = qcore.fit(qcore.read_table(sys.argv[1]), arrows, levels={levels})
tables = [network.table(name) for name in network.nodes]
rows = network.counts("y").sum(axis=None)
"""
_CAPPED = 'dict.fromkeys(("x0", "x1", "x2"), qcore.Mdl("y", max_bins=6))'
_SECOND_CHILD = [(f"x{at}", "+", "sold") for at in range(3, 7)]
NETWORKS = {
    "3 MDL columns of up to 6 bins": _FIT.format(more=[], levels=_CAPPED),
    "3 MDL columns": _FIT.format(more=[], levels=None),
    "7 MDL columns, two children": _FIT.format(more=_SECOND_CHILD, levels=None),
}


def write(path, rows):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(rows, 7))
    frame = pd.DataFrame(x.round(4)).add_prefix("x")
    grade = rng.integers(0, 3, rows)
    frame["grade"] = np.array(["low", "medium", "high"])[grade]
    frame["y"] = (x[:, :3] @ [0.6, 0.3, 0.1] + 0.3 * grade + rng.normal(size=rows)).round(4)
    frame["sold"] = np.where(x[:, 3:] @ [0.5, 0.3, 0.2, 0.1] > rng.logistic(size=rows), "yes", "no")
    frame.to_csv(path, index=False)


def measure(work, path, rows):
    command = [sys.executable, "-c", _RUN.format(work=work), str(path)]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(5)]
    assert all(run[2] == rows for run in runs)
    return np.median(runs, axis=0)[:2]


def line_breaks():
    print_header("50,000 quoted cells", "each cell", "read_table, CPU")
    for name, cell in (
        ("one line", "first line, second one"),
        ("two lines", "first line,\nsecond one"),
    ):
        rows = (f'{at % 9},"{cell}",{at % 7}\n' for at in range(50_000))
        print_row(name, duration(timed(qcore.read_table, "".join(["a,b,c\n", *rows]).encode())[0]))


def main():
    print_header(
        "A large file", "rows", "network", "pandas.read_csv", "qcore, to tables", "time", "memory"
    )
    with tempfile.TemporaryDirectory() as folder:
        for rows in 100_000, 1_000_000:
            path = Path(folder) / "large.csv"
            write(path, rows)
            theirs = measure(PANDAS, path, rows)
            for name, work in NETWORKS.items():
                ours = measure(work, path, rows)
                cells = (f"{seconds:.2f} s, {memory:.0f} MB" for seconds, memory in (theirs, ours))
                print_row(f"{rows:,}", name, *cells, *(f"{ratio:.1f}×" for ratio in ours / theirs))
    line_breaks()


if __name__ == "__main__":
    main()
