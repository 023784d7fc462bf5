import json

import pytest

import qcore
from tests.browser.driver import Person
from tests.released import second_calls
from tests.released.calls import FILES, plain, tables
from tests.released.test_released import RECORD, differences
from tests.released.test_second_release import departures, kept

STORE = """async ({ state, entry }) => {
    const done = (request) => new Promise((got) => (request.onsuccess = () => got(request.result)));
    localStorage.setItem("qcore", state);
    if (!entry) return;
    const opening = indexedDB.open("qcore", 1);
    opening.onupgradeneeded = () =>
        opening.result.createObjectStore("files").createIndex("time", "time");
    const files = (await done(opening)).transaction("files", "readwrite").objectStore("files");
    await done(files.put(entry, JSON.parse(state).digest));
}"""


def saved_from(stored, browser, server):
    """The project that a browser with this in its storage saves."""
    me = Person(browser, server.url)
    me.page.goto(f"{server.url}/_stcore/health")
    me.page.evaluate(STORE, stored)
    saved = me.open("tables").download("Save project")
    me.context.close()
    return saved


def test_work_that_the_released_dashboard_kept_opens_whole_on_its_own_data(
    browser, server, tmp_path
):
    saved = saved_from(json.loads((FILES / "browser.json").read_text("utf-8")), browser, server)

    assert b"It is a painkiller." in saved
    assert json.loads(saved)["data"]["name"] == "pima.csv"
    (tmp_path / "kept.json").write_bytes(saved)
    network = qcore.open_project(tmp_path / "kept.json")
    assert list(differences(RECORD["project clinic"], plain(tables(network)))) == []


@pytest.mark.parametrize("name", second_calls.KEPT)
def test_work_that_the_second_release_kept_opens_whole(name, browser, server, tmp_path):
    saved = saved_from(kept(name), browser, server)

    then = json.loads((second_calls.FILES / f"{name}.qcore.json").read_text("utf-8"))
    reasons = [entry["reason"] for entry in then["arrows"] + then["judgements"]]
    for text in *reasons, *then["titles"].values(), then["data"]["name"]:
        assert text in saved.decode()
    (tmp_path / "kept.json").write_bytes(saved)
    assert departures(name, qcore.open_project(tmp_path / "kept.json")) == []
