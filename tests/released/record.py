"""Record what a release of qcore gives. For the first, from a checkout of ae3f6f8 in RELEASED:

    PYTHONPATH=RELEASED python tests/released/record.py

It saves the version-1 projects in files/ as the released dashboard does, copies what that dashboard
leaves in Chromium's storage, and writes record.json. The data files beside them are made up.

For the second, copy this folder into a checkout of c9a7ad1, and run there:

    PYTHONPATH=. python tests/released/record.py second

That copies Chromium's storage and writes second_record.json. The version-2 projects in
files/second/ were saved by that commit's dashboard code, and are not made again.
"""

import json
import sys
from pathlib import Path

from calls import CALLS, FILES, plain
from playwright.sync_api import sync_playwright
from qcore.data.examples import example_bytes
from qcore.data.table import ReadOptions
from qcore.model import document, edits
from qcore.model.project import Arrow, Project, Settings

from qcore import Cuts, Levels, Mdl, Quantiles
from qcore.ui.shell import TITLES
from tests.browser.driver import FLAGS, Person, Server, chromium

PROJECTS = {
    "windsor": Project(
        rules={"price": Quantiles(3), "lotsize": Mdl("price", 1, 3), "bedrooms": Cuts([2, 3])},
        arrows=(Arrow("lotsize", "+", "price", "Land is dear."), Arrow("bedrooms", "+", "price")),
        settings=Settings("cml", 0.5, (30, 60), 5, 7, False, False),
    ),
    "clinic": Project(
        reading=ReadOptions(day_first=True, column_missing={"dose": ("10",)}),
        use={"patient": False},
        rules={
            "seen": Cuts([1_719_792_000]),
            "pain": Levels({"none": ["None"], "some": ["Mild", "Severe"]}),
            "ward": Levels([["East", "West"], "North"], ordered=False),
            "absent": Quantiles(2),
        },
        arrows=(
            Arrow("dose", "-", "pain", "It is a painkiller."),
            Arrow("seen", "+", "pain"),
            Arrow("ward", "?", "dose"),
            Arrow("absent", "+", "pain"),
        ),
        positions={"dose": (40, 20.5), "pain": (300, 120)},
        settings=Settings("shrink", relearn=True),
    ),
    "weights": Project(weight="people", arrows=(Arrow("age", "+", "risk"),)),
    "workbook": Project(
        reading=ReadOptions(sheet="Visits"),
        rules={"seen": Quantiles(3)},
        arrows=(Arrow("seen", "-", "pain"), Arrow("smoker", "+", "pain")),
    ),
    "bare": Project(arrows=(Arrow("dose", "-", "pain"), Arrow("smoker", "+", "pain"))),
}
DATA = {"weights": "tally.csv", "workbook": "clinic.xlsx"}


def save_projects():
    from qcore.model.source import Source, open_network  # only the first release has it

    for name, project in PROJECTS.items():
        if name == "windsor":
            source = Source("windsor.csv", example_bytes(name))
        else:
            path = FILES / DATA.get(name, "clinic.csv")
            source = Source(path.name, path.read_bytes())
        pinned = edits.pin_defaults(open_network(source, project))
        text = document.dump(source, pinned, with_data=name not in ("bare", "windsor"))
        (FILES / f"{name}.qcore.json").write_text(text, "utf-8")


_STORED = """async () => {
    const done = (request) => new Promise((got) => (request.onsuccess = () => got(request.result)));
    const state = localStorage.getItem("qcore");
    if (!(await indexedDB.databases()).length) return { state, entry: null }; // work with no data
    const files = (await done(indexedDB.open("qcore"))).transaction("files").objectStore("files");
    return { state, entry: await done(files.get(JSON.parse(state).digest)) };
}"""


def save_browser(saved, child, path):
    """Open a project in the dashboard, look at a table, and copy what the browser then holds."""
    upload = {"name": "a.json", "mimeType": "text/json", "buffer": json.dumps(saved).encode()}
    with Server() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=FLAGS)
        person = Person(browser, server.url).open()
        person.upload(upload)
        person.go("Tables")
        person.choose("Child", child)
        person.go("Export")
        kept = person.page.evaluate(_STORED)
    kept["state"] = json.dumps(json.loads(kept["state"]) | {"token": "of a stopped server"})
    path.write_text(json.dumps(kept, ensure_ascii=False) + "\n", "utf-8")


def save_record(calls, file):
    record = {name: plain(call()) for name, call in calls.items()} | {"pages": list(TITLES)}
    lines = [f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in record.items()]
    Path(__file__).with_name(file).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def first():
    save_projects()
    saved = json.loads((FILES / "clinic.qcore.json").read_text("utf-8"))
    saved["data"]["name"] = "pima.csv"  # as the released Pima example was named, but other data
    save_browser(saved, "ward", FILES / "browser.json")
    save_record(CALLS, "record.json")


def second():
    from tests.released import second_calls  # the first release lacks its names

    for name, child in second_calls.KEPT.items():
        saved = json.loads((second_calls.FILES / f"{name}.qcore.json").read_text("utf-8"))
        save_browser(saved, child, second_calls.FILES / f"{name}.browser.json")
    save_record(second_calls.CALLS, "second_record.json")


if __name__ == "__main__":
    {(): first, ("second",): second}[tuple(sys.argv[1:])]()
