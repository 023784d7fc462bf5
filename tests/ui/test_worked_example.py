"""The guide's worked example gives what the guide says."""

from pathlib import Path

from qcore.io.examples.catalogue import example_bytes
from qcore.network import edits
from tests.ui.test_pages import click, opened, visit, words

GUIDE = " ".join((Path(__file__).parents[2] / "docs/guide.md").read_text("utf-8").split())


def test_a_wrong_sign_is_noticed_and_put_right():
    session = opened("auto.csv", example_bytes("auto"))
    for parent in "weight", "year":
        session.edit(edits.set_arrow, parent, "-", "mpg")

    def chances():
        return [f"{p:.2f}" for p in session.network.table("mpg")["> 29"].iloc[:4]]

    assert "contradicted" in words(visit("influences", session))
    (flat,) = set(chances())
    assert f"a {flat} chance of more than 29 mpg" in GUIDE

    assert "contradict" not in words(click(visit("tables", session), "Reverse the sign"))
    oldest, *_, newest = chances()
    assert f"from {oldest} for the oldest cars to {newest} for the newest" in GUIDE
    said = "The signs help with 20 and 50 training rows, and make no clear difference with 100."
    assert said in GUIDE
    assert said in words(visit("log_loss", session))
