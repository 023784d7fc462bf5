"""Run the benchmarks: `python -m tests.benchmarks [name ...]`. Each prints Markdown tables."""

import importlib
import os
import platform
import sys

NAMES = ("solvers", "large_file", "shrink", "calibration", "dashboard", "classroom")

names = sys.argv[1:] or NAMES
if unknown := set(names) - set(NAMES):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
if {"shrink", "dashboard", "classroom"} & set(names) and not os.environ.get("QCORE_TEST_DATA"):
    sys.exit("Set QCORE_TEST_DATA to the folder of test data; see docs/architecture.md.")

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
for name in names:
    print(f"\n## {name}\n", flush=True)
    importlib.import_module(f"tests.benchmarks.{name}").main()
