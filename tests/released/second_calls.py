"""Calls that the second release added, each giving plain JSON values. They use public names only.

Results that the release got wrong are left out: verdicts beside another parent that was cut from
numbers, log-loss with a dormant judgement or with judgements on an imported table, and the table
of a judgement made before its quantile bins were named. So is the text of a network written back.
"""

import json
from functools import partial

import pandas as pd

import qcore
from qcore import Cuts, Judgement, Levels, Mdl, Quantiles
from tests.released import calls
from tests.released.calls import METHODS, are_sentences, command, described

FILES = calls.FILES / "second"
ENDINGS = "bif", "bifxml", "net", "xdsl", "dne"
PROJECTS = "imported", "attached", "judged", "judged-data", "named-later", "edited", "bare"
KEPT = {"imported": "heron", "judged-data": "birds"}  # in a browser, with the table on show

COVER = [("rain", "+", "cover"), ("fence", "+", "cover")]
RAIN = {"rain": Cuts([35, 65], ["dry", "usual", "wet"])}
ANSWERS = [
    Judgement("cover", {"rain": "wet", "fence": "yes"}, [5, 15, 80]),
    Judgement("cover", {"rain": "dry", "fence": "no"}, [0.7, 0.3, 0], 5, reason="Two summers."),
]
SIGNS = [("rain", "+", "frogs"), ("shade", "-", "frogs")]


def whole(network):
    """All that a network shows. A huge prior leaves even odds in rows that nobody gave."""

    def given(name):
        table = network.table(name, "stand", prior=1e6).to_numpy()
        return (abs(table - 1 / table.shape[1]).max(axis=1) > 0.005).nonzero()[0]

    return {
        "nodes": network.nodes,
        "levels": {name: network.levels(name) for name in network.nodes},
        "parents": {name: network.parents(name) for name in network.nodes},
        "counts": {name: network.counts(name).to_numpy() for name in network.nodes},
        "tables": {name: network.table(name).to_numpy() for name in network.nodes},
        "given rows": {name: given(name) for name in network.nodes},
        "notes": are_sentences(network.notes),
    }


def read(name):
    return qcore.read_table(FILES / name)


def meadow(file="meadow.csv", arrows=COVER, levels=RAIN, **options):
    return qcore.fit(read(file), arrows, levels=levels, **options)


def judged():
    levels = {
        "rain": Levels(["dry", "usual", "wet"]),
        "fence": Levels(["no", "yes"]),
        "cover": Levels(["low", "medium", "high"]),
    }
    return qcore.fit(None, COVER, levels=levels, judgements=ANSWERS, method="shrink")


def hidden():
    rows = [
        Judgement("foxes", {}, [7, 3]),
        Judgement("cover", {"rain": "wet", "foxes": "yes"}, [1, 2, 7]),
    ]
    arrows, levels = [COVER[0], ("foxes", "+", "cover")], RAIN | {"foxes": Levels(["no", "yes"])}
    return meadow("meadow.csv", arrows, levels, unobserved=["foxes"], judgements=rows, gaps="em")


def named_bins():
    levels = {
        "rain": Mdl("cover", 1, 2, ["dry", "wet"]),
        "slope": Quantiles(2, ["flat", "steep"]),
        "birds": Cuts([8, 12], right=False),
    }
    return meadow(
        arrows=[COVER[0], ("slope", "?", "cover"), ("cover", "+", "birds")], levels=levels
    )


def pond(ending="bif"):
    return qcore.read_network(FILES / f"pond.{ending}")


def updated(file="cases.csv", ending="bif", **options):
    return qcore.update(pond(ending), file and read(file), **options)


NETWORKS = {
    "fit with no data": judged,
    "fit with judgements": partial(meadow, judgements=ANSWERS, method="shrink"),
    "fit with an unobserved variable": hidden,
    "fit with named bins": named_bins,
    "fit with gaps dropped": partial(meadow, "gaps.csv", gaps="drop"),
    "fit with EM": partial(meadow, "gaps.csv", gaps="em"),
    "fit with sampling weights": partial(meadow, weight="share", weight_kind="sampling"),
    **{f"read {ending}": partial(pond, ending) for ending in ENDINGS},
    "read bytes": lambda: qcore.read_network((FILES / "pond.net").read_bytes()),
    "update with signs": partial(updated, None, signs=SIGNS),
    "update with data": updated,
    "update with options": partial(updated, signs=SIGNS, worth=3, gaps="drop"),
    "update with other spellings": partial(updated, "field.csv", "dne"),
    "update with guessed cuts": partial(updated, "field.csv", "xdsl"),
    "update a fitted network": lambda: qcore.update(meadow(), pd.read_csv(FILES / "gaps.csv")),
}


def signatures():
    return calls.signatures() | {"Network.parents": described(qcore.Network.parents)}


def values():
    cuts, answer = Cuts([2, 1], ["a", "b", "c"], False), ANSWERS[1]
    return {
        "labels": [cuts.labels, Quantiles(2, ["a", "b"]).labels, Mdl("y", 1, 2, ["a", "b"]).labels],
        "right": [cuts.right, Cuts([1]).right],
        "judgement": [answer.child, answer.given, answer.worth, answer.reason],
        "default": [ANSWERS[0].probabilities, ANSWERS[0].worth, ANSWERS[0].reason],
    }


def estimators():
    networks = {"no data": judged(), "data": meadow(judgements=ANSWERS)}
    networks["imported"] = updated(signs=SIGNS, gaps="drop")
    children = "cover", "cover", "frogs"
    return {
        name: {method: network.table(child, method).to_numpy() for method in METHODS}
        for (name, network), child in zip(networks.items(), children, strict=True)
    } | {"labelled": judged().table("cover")}


def table_signs():
    networks = pond(), updated(None, signs=SIGNS), meadow()
    found = [qcore.table_signs(network) for network in networks]
    return {"columns": found[0].columns, "signs": [f[["sign", "reversal", "rows"]] for f in found]}


def queries():
    row = pd.read_csv(FILES / "meadow.csv").loc[0, ["rain", "fence"]]
    return [
        qcore.query(pond(), {"heron": "present", "shade": None}),
        qcore.query(pond("dne"), {"rain": 20}),
        qcore.query(judged(), {"cover": "high"}, "iso"),
        qcore.query(meadow(), row),
    ]


def predictions():
    cases = pd.read_csv(FILES / "cases.csv").head(6)
    return [
        qcore.predict(pond(), cases.drop(columns="heron"), "frogs").probabilities,
        qcore.predict(judged(), pd.DataFrame({"rain": ["dry", "wet"]}), "cover").probabilities,
        qcore.predict(hidden(), FILES / "meadow.csv", "foxes").probabilities.head(4),
    ]


def sensitivity():
    return [
        qcore.sensitivity(pond(), "frogs"),
        qcore.sensitivity(meadow(), "cover", {"fence": "yes"}),
    ]


def suggestions():
    return [qcore.suggest(meadow(arrows=arrows), "cover") for arrows in ([], COVER[:1])]


def verdicts():
    arrows = [("fence", "+", "cover"), ("cover", "-", "birds")]
    suggested = qcore.verdicts(qcore.open_project(FILES / "named-later.qcore.json"))
    return {
        "one parent": qcore.verdicts(meadow(arrows=arrows)),
        "learned cuts": qcore.verdicts(meadow(arrows=COVER[:1], levels={"rain": Mdl("cover")})),
        "from data": suggested.loc[("cover", "birds"), "verdict"],
    }


def losses(make, child):
    result = qcore.log_loss(make(), child, sizes=25, replications=6)
    return {
        "summary": result.summary(),
        "questions": result.questions(),
        "signs": result.signs(),
        "harmful": result.harmful,
        "answers": are_sentences(tuple(result.answers())) and bool(result.answers()),
    }


def questions_with_em():
    result = qcore.log_loss(meadow("gaps.csv", gaps="em"), "cover", sizes=[30], replications=2)
    return result.questions().index


def written():
    """The numbers that come back from each format."""
    texts = {kind: qcore.network_text(judged(), kind) for kind in (*calls.FORMATS, "dne")}
    back = {kind: qcore.read_network(text.encode()) for kind, text in texts.items()}
    return {kind: network.table("cover").to_numpy() for kind, network in back.items()}


def pictures():
    network = judged()
    pages = qcore.hasse(network, "cover"), qcore.hasse(network, "cover", "cml")
    pages += (qcore.report(network, "Meadow"),)
    curve = qcore.learning_curve(meadow(), "cover", sizes=[20, 40], replications=2)
    return {
        "html": [isinstance(page, str) and "<" in page._repr_html_() for page in pages],
        "graph": "<svg" in network._repr_html_(),
        "curve": type(curve).__name__,
    }


def refusals():
    return [
        calls.refused(qcore.read_network, FILES / "cases.csv"),
        calls.refused(updated, signs=[("moon", "+", "frogs")]),
        calls.refused(updated, worth=0),
        calls.refused(Judgement, "cover", {}, [0, 0]),
        calls.refused(meadow, judgements=[Judgement("cover", {"rain": "wet"}, [1, 1, 1])]),
        calls.refused(meadow, gaps="guess"),
        calls.refused(meadow, weight="share", weight_kind="survey"),
        calls.refused(qcore.fit, None, COVER),
        calls.refused(qcore.sensitivity, pond(), "frogs", {"frogs": "few"}),
    ]


def project(name, data=None):
    path = FILES / f"{name}.qcore.json"
    network = qcore.open_project(path, data and FILES / data)
    saved, found = json.loads(path.read_text("utf-8")), whole(network)
    in_force = 0 if saved["tables"] else sum(map(len, found["given rows"].values()))
    found["judgements"] = {"in force": in_force, "dormant": len(saved["judgements"]) - in_force}
    found["stand"] = {node: network.table(node, "stand").to_numpy() for node in network.nodes}
    return found


def project_named_quantiles():
    """Naming the bins wrongly made the cover's judgement dormant, so that table is left out."""
    found = whole(qcore.open_project(FILES / "named-quantiles.qcore.json"))
    del found["tables"]["cover"], found["given rows"]["cover"]
    return found


def network_command(line):
    status, out = calls.run(line, FILES)
    return {"status": status, "tables": whole(qcore.read_network(out.encode()))["tables"]}


MEADOW = "fit meadow.csv --child cover --plus rain"
COMMANDS = [
    f"{MEADOW} --quantiles 3",
    f"{MEADOW} --quantiles 2 --weight share --weight-kind sampling",
    f"{MEADOW} --quantiles 2 --weight share --weight-kind frequency",
    *(f"fit gaps.csv --child cover --plus fence --gaps {way}" for way in ("drop", "em")),
    *(f"fit pond.{ending} --child frogs" for ending in ENDINGS),
    "fit pond.bif --child frogs --plus rain --minus shade --method cml",
    "fit pond.net --child frogs --data cases.csv",
    "fit pond.net --child frogs --data cases.csv --worth 20 --gaps drop --separator ,",
    "fit attached.qcore.json --child frogs --worth 5 --gaps drop",
    "fit judged.qcore.json",
    "fit bare.qcore.json --data meadow.csv",
    f"{MEADOW} --worth 5",
    "fit pond.bif --child frogs --quantiles 3",
]
NETWORK_COMMANDS = [
    "fit pond.dne --data cases.csv --worth 20 --gaps drop --format dne",
    "fit judged.qcore.json --format dne",
]

CALLS = {
    **{call.__name__: call for call in (signatures, values, estimators, table_signs, queries)},
    **{call.__name__: call for call in (predictions, sensitivity, suggestions, verdicts, written)},
    **{call.__name__: call for call in (pictures, refusals, questions_with_em)},
    **{name: lambda make=make: whole(make()) for name, make in NETWORKS.items()},
    "log-loss judged": partial(losses, partial(meadow, judgements=ANSWERS), "cover"),
    "log-loss wrong sign": partial(losses, partial(meadow, arrows=[("rain", "-", "cover")]), None),
    "log-loss imported": partial(losses, partial(updated, signs=SIGNS, gaps="drop"), "frogs"),
    **{f"project {name}": partial(project, name) for name in PROJECTS},
    "project named-quantiles": project_named_quantiles,
    "project on other data": partial(project, "bare", "meadow.csv"),
    **{f"qcore {line}": partial(command, line, FILES) for line in COMMANDS},
    **{f"qcore {line}": partial(network_command, line) for line in NETWORK_COMMANDS},
}
