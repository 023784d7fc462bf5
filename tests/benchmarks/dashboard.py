"""How long the dashboard takes to answer a click, timed inside Chromium."""

import os
import statistics
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import walk
from tests.browser.driver import FLAGS, Person, Server, chromium

# What has to be on screen for each page to count as shown.
SHOWN = {
    "Data": '[aria-label="Preview"]',
    "Discretise": ".js-plotly-plot .xtitle",
    "Influences": '[aria-label="Evidence"]',
    "Tables": ".q-compare",
    "Hasse diagram": ".q-hasse",
    "Log-loss": '[aria-label="Log-loss"]',
}
_WATCH = """([selector, text]) => {
    window.took = new Promise((resolve, reject) => addEventListener("click", () => {
        setTimeout(() => reject(new Error(`${selector} never showed`)), 120000);
        const start = performance.now();
        const look = () => document.querySelector(selector)?.textContent.includes(text)
            ? resolve((performance.now() - start) / 1000) : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }, {once: true, capture: true}));
}"""


def timed(me, target, selector, text=""):
    """Seconds from a click on `target` to the frame in which `selector` holds `text`."""
    me.page.evaluate(_WATCH, [selector, text])
    target.click()
    seconds = me.page.evaluate("window.took")
    me.settle()
    return seconds


def measure(me, parent):
    """With a network drawn and the Influences page open."""
    signs = []
    for choice, way in [("− lowers", "lower"), ("+ raises", "higher")] * 3:
        me.badge(parent).click()
        me.settle()
        button = me.page.get_by_role("button", name=choice)
        signs.append(timed(me, button, '[aria-label="Arrows"]', f"{parent} makes {way}"))
    figures = {"a changed sign, to its sentence and verdict": statistics.median(signs)}
    for page in "Tables", "Log-loss":
        seconds = timed(me, me.nav(page), SHOWN[page], "CML")
        figures[f"first visit to {page}, with all its fitting"] = seconds
    rounds = [{page: timed(me, me.nav(page), SHOWN[page]) for page in SHOWN} for _ in range(3)]
    return figures | {f"switch to {p}": statistics.median(r[p] for r in rounds) for p in SHOWN}


def set_up_diamonds(me, file):
    me.upload(file)
    me.go("Discretise")
    for name, order in ("color", "J I H G F E D"), ("clarity", "I1 SI2 SI1 VS2 VS1 VVS2 VVS1 IF"):
        me.choose("Column", name)
        me.choose("Pick every level, from lowest to highest", *order.split())
        me.click("Set this order")
    me.choose("Column", "carat")
    me.go("Influences")
    for name in "carat", "cut", "color", "clarity", "depth":
        me.draw(name, "price")
    me.click("Tidy layout")


def main():
    real = Path(os.environ["QCORE_TEST_DATA"]) / "real"
    with Server() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=FLAGS)
        me = Person(browser, server.url).open()
        walk.set_up(me, real / "windsor.csv")
        windsor = measure(me, "lotsize")

        me = Person(browser, server.url).open()
        start = time.perf_counter()
        set_up_diamonds(me, real / "diamonds.csv")
        setting_up = time.perf_counter() - start
        diamonds = measure(me, "carat")

    print("| action | Windsor | diamonds |\n|---|---|---|")
    for action, seconds in windsor.items():
        print(f"| {action} | {seconds:.2f} s | {diamonds[action]:.2f} s |")
    print(f"\nDiamonds, from upload to five checked arrows, by script: {setting_up:.0f} s.")
