from qcore.network import edits
from qcore.ui.judgements import judging
from qcore.views.text.judgements import blank_csv
from tests.ui.test_pages import click, ran, scene, visit, with_example, words


def send(session, child, given, numbers, levels=None):
    levels = levels or session.network.levels(child)
    sent = {"about": [child, given], "levels": levels, "numbers": numbers, "worth": 20}
    judging.reply(session, {**sent, "reason": ""})


def test_a_clash_can_be_mended_by_changing_the_sign():
    session = with_example("pasture")
    send(session, "cover", {"rainfall": "low", "grazing": "low"}, [1, 9, 90])
    app = visit("judgements", session)
    assert "That breaks your + sign on rainfall" in words(app)
    assert "That breaks your + sign on rainfall" in words(visit("tables", session))
    app = click(app, "Drop the sign on ` rainfall `")
    assert session.network.project.arrow("rainfall", "cover").sign == "?"
    assert "breaks your" not in words(app)


def test_dormant_judgements_are_shown_and_dropped_only_on_request():
    session = with_example("pasture")
    session.edit(edits.remove_arrow, "grazing", "cover")
    app = visit("judgements", session)
    assert "poor: 5; fair: 15; good: 80. Dormant: its parents have changed" in words(app)
    app = click(app, "Drop")
    assert len(session.network.dormant) == 3
    assert "Dormant" not in words(click(app, "Drop them all"))
    assert len(session.network.project.judgements) == 8


def test_data_are_hidden_while_a_question_is_open():
    session = with_example("windsor")
    family = session.network.family("price")
    best = {parent.name: parent.labels[-1] for parent in family.parents}
    send(session, "price", best, [70, 10, 10, 10])
    app = visit("judgements", session)
    assert "n = " not in words(app)
    assert "unlikely" not in words(app)
    shown = words(ran(app.toggle[0].set_value(False)))
    assert "n = " in shown
    assert "The data make a judgement unlikely" in shown
    assert "The data make a judgement unlikely" in words(visit("tables", session))


def test_a_reply_about_levels_that_have_changed_is_refused():
    session = with_example("pasture")
    before = session.work
    send(session, "slope", {}, [10, 90], ["flat", "steep"])
    assert session.work is before
    assert "have just changed" in session.message[1]


def test_tables_shows_the_papers_estimators_first_while_shrink_is_in_use():
    session = with_example("windsor")
    text = words(visit("tables", session))
    assert session.network.project.settings.method == "shrink"
    assert "ISO changes 2 of the 6 rows" in text
    assert "ISOCMLSTANDSHRINK" in text


def test_tables_and_diagrams_of_roots_and_children_need_no_data():
    session = with_example("pasture")
    for child, said in ("slope", "judged (100)"), ("erosion", "filled in"):
        session.view.update(child=child, intervals=True)
        for page, kind in ("tables", "table"), ("hasse", "order"):
            text = words(app := visit(page, session))
            assert said in text + str(scene(app, kind))
            assert "⚠" not in text


def test_cases_collected_in_the_blank_csv_join_the_judgements():
    session = with_example("pasture")
    line = ",".join(session.network.levels(name)[0] for name in session.network.nodes)
    filled = blank_csv(session.network) + f"{line}\r\n" * 20
    session.open_file("cases.csv", filled.encode(), keep=True)
    session.settle()
    assert session.network.table("slope").iloc[0, 0] == (70 + 20) / 120
