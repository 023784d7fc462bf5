"""Thirty people do the Windsor walk-through at once, on one local server.

Each has a Chromium of their own, and all thirty share the server's machine.
"""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.browser import driver, walk
from tests.browser.driver import FLAGS, Person, Server, chromium

PEOPLE = 30
PATIENCE = 600_000
# Thirty spinners, drawn in software, would take the whole machine.
_STILL = """* { animation: none !important; transition: none !important }
    [data-testid="stStatusWidget"] { display: none }"""


def attend(url, door, together):
    """One person's walk-through. It raises if a number is wrong."""
    with sync_playwright() as playwright:
        with door:  # starting Chromium is not what is measured
            flags = [*FLAGS, "--disable-gpu"]
            me = Person(playwright.chromium.launch(executable_path=chromium(), args=flags), url)
            me.open()
            me.page.add_style_tag(content=_STILL)
        together.wait(1_000)
        walk.set_up(me, Path(os.environ["QCORE_TEST_DATA"]) / "real" / "windsor.csv")
        walk.read_results(me)


def main():
    driver.PATIENCE, driver.POLLING = PATIENCE, 500
    expect.set_options(timeout=PATIENCE)
    door, started = threading.Semaphore(2), []
    together = threading.Barrier(PEOPLE, lambda: started.append(time.perf_counter()))
    with Server() as server, ThreadPoolExecutor(PEOPLE) as pool:
        process, peak = psutil.Process(server.process.pid), 0
        walks = [pool.submit(attend, server.url, door, together) for _ in range(PEOPLE)]
        while not all(one.done() for one in walks):
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.5)
        cpu = sum(process.cpu_times()[:2])
    failures = [one.exception() for one in walks if one.exception()]
    print("| finished, with the right numbers | in | server's CPU time | server's peak memory |")
    print("|---|---|---|---|")
    print(
        f"| {PEOPLE - len(failures)} of {PEOPLE} | {time.perf_counter() - started[0]:.0f} s | "
        f"{cpu:.0f} s | {peak / 2**20:.0f} MB |"
    )
    if failures:
        raise failures[0]
