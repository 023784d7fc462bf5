import gc
import json
import weakref

import pytest

from qcore.cache import Cache
from qcore.io.examples.catalogue import example_bytes
from qcore.network import edits
from qcore.project.datafile import DataFile
from qcore.ui import browser_storage
from qcore.ui.session import Session
from tests.ui.test_pages import opened, with_example, without_data

PRIVATE = b"patient,ill\n1,yes\n2,no\n2,yes\n"


def reopened(handed, *files, restart=False):
    """The session of a tab that starts from what the browser was handed."""
    state = json.loads(handed["state"]) | ({"token": "lost"} if restart else {})
    packed = {file.digest: browser_storage._pack(Cache(), file) for file in files}
    session = Session()
    browser_storage.restore(session, {"state": json.dumps(state), "files": packed})
    return session


def test_closing_frees_every_file_and_its_results():
    first = opened("private.csv", PRIVATE)
    first.scored = DataFile("cases.csv", PRIVATE + b"1,no\n")
    session = reopened(browser_storage.hand_over(first))
    held = [weakref.ref(it) for it in (session.work.source, session.scored, session.network.data)]
    del first
    session.open_example("auto")
    session.settle()
    browser_storage.hand_over(session)
    session.clear()
    browser_storage.hand_over(session)
    gc.collect()
    assert [reference() for reference in held] == [None] * 3


def test_no_earlier_secret_reaches_closed_work():
    first = opened("private.csv", PRIVATE)
    earlier = browser_storage.hand_over(first)
    session = reopened(earlier)
    assert session.has_data
    session.clear()
    assert earlier["tab"]["mark"] in browser_storage.hand_over(session)["closed"]
    assert not reopened(earlier).has_data


def test_one_persons_closing_leaves_anothers_work_on_the_same_file():
    mine, yours = with_example("windsor"), with_example("windsor")
    handed = browser_storage.hand_over(yours)
    mine.clear()
    browser_storage.hand_over(mine)
    assert reopened(handed).history == yours.history


@pytest.mark.parametrize("restart", [False, True])
def test_work_with_no_data_is_kept(restart):
    session = without_data()
    again = reopened(browser_storage.hand_over(session), restart=restart)
    assert again.is_open
    assert again.work == session.work


@pytest.mark.parametrize("restart", [False, True])
def test_the_file_of_cases_is_kept_with_its_reading(restart):
    session = with_example("windsor")
    session.scored = DataFile("new.csv", example_bytes("windsor")[:200])
    session.reread_scored(footer_rows=1)
    again = reopened(
        browser_storage.hand_over(session), session.work.source, session.scored, restart=restart
    )
    assert (again.scored, again.scored_reading.footer_rows) == (session.scored, 1)


def test_the_server_has_what_the_browser_could_not_store():
    session = with_example("windsor")
    stored = browser_storage.hand_over(session)
    session.edit(edits.remove_arrow, "lotsize", "price")
    browser_storage.hand_over(session)
    assert reopened(stored).work == session.work


@pytest.mark.parametrize("state", ["{", "[]", '{"project": "{}"}', '{"view": 3}'])
def test_damaged_browser_storage_is_reported(state):
    session = Session()
    browser_storage.restore(session, {"state": state})
    assert "was not opened" in session.message[1]
    assert session.work is None
