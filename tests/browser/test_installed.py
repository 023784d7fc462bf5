"""The command that a built wheel installs, which `.ci/run` names in QCORE_INSTALLED."""

import os
import subprocess

import pytest
from playwright.sync_api import expect

from qcore.io.examples.catalogue import example_bytes
from tests.browser.driver import Person, Server

COMMAND = os.environ.get("QCORE_INSTALLED")
pytestmark = pytest.mark.skipif(not COMMAND, reason="QCORE_INSTALLED names no installed command")


def test_fit_prints_a_table_in_any_folder(tmp_path):
    (tmp_path / "houses.csv").write_bytes(example_bytes("windsor"))
    words = [COMMAND, "fit", "houses.csv", "--child", "price", "--plus", "bedrooms"]
    assert "> 2.5,408," in subprocess.check_output(words, cwd=tmp_path).decode()


def test_the_dashboard_opens_in_any_folder_with_its_own_settings(browser, tmp_path):
    with Server([COMMAND], tmp_path) as server:
        me = Person(browser, server.url).open("influences")
        asked = []
        me.page.on("request", lambda request: asked.append(request.url))
        me.refresh()
        me.click("Auto MPG")
        expect(me.page.locator(".badge")).to_have_count(5)
        me.go("Export")
        assert b"Hasse diagram" in me.download("Download report")
        me.context.close()
    assert [url for url in asked if not url.startswith((server.url, "blob:", "data:"))] == []
    assert f"started on 127.0.0.1:{server.port}" in server.output
