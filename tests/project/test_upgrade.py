"""A project of format 1 opens whole, and says where its reading has been corrected."""

import json
from pathlib import Path

import qcore
from qcore.network import edits
from qcore.project import document
from qcore.project.datafile import DataFile

SAVED = json.loads(Path(__file__).with_name("version-1.qcore.json").read_bytes())


def opened(values, rule):
    """x → y, as the released dashboard saved it, on a file with these values of x."""
    if isinstance(rule, list):
        levels = [{"label": "/".join(group), "values": group} for group in rule]
        rule = {"rule": "levels", "ordered": True, "levels": levels}
    blank = json.loads(document.dump(DataFile("a.csv"), document.Project(), with_data=False))
    project = SAVED | {key: blank[key] for key in ("reading", "weight", "data")}
    project |= {"use": {}, "positions": {}}
    project["levels"] = {"x": rule}
    project["arrows"] = [{"parent": "x", "sign": "+", "child": "y", "reason": ""}]
    rows = "".join(f"{value},{at % 2}\n" for at, value in enumerate(values * 5))
    return qcore.open_project(json.dumps(project).encode(), f"x,y\n{rows}".encode())


def upgrade_note(network):
    return " ".join(note for note in network.notes if "earlier qcore" in note)


def test_a_scale_gets_its_ends_back_and_keeps_them_when_saved_again():
    doses = ["Placebo", "10 mg", "20 mg", "40 mg"]
    for saved in [["10"], ["20"], ["40"]], [["10", "20"], ["40"]]:
        network = opened(doses, saved)
        assert network.levels("x") == tuple(doses)
        assert network.counts("y").to_numpy().sum() == 20
        assert "“x”" in upgrade_note(network)
        assert edits.pin_defaults(network).rules["x"] == qcore.Levels(doses)


def test_levels_that_the_user_merged_stay():
    network = opened(["2", "3", "4", "5 - Excellent"], [["2", "3"], ["4"]])
    assert network.levels("x") == ("2/3", "4")
    assert any("not among its levels: “5 - Excellent”" in note for note in network.notes)


def test_a_saved_order_stays_and_is_questioned():
    network = opened(["Has children", "No children"], [["Has children"], ["No children"]])
    assert network.levels("x") == ("Has children", "No children")
    assert "keeps its saved order" in upgrade_note(network)
    assert not any("“No children” counts as low" in note for note in network.notes)


def test_more_bins_among_ties_are_announced_and_an_unchanged_reading_is_not():
    rule = {"rule": "quantiles", "bins": 3}
    assert "Tied values" in upgrade_note(opened([0] * 3 + [1] * 4 + [2] * 5, rule))
    assert upgrade_note(opened(list(range(12)), rule)) == ""
