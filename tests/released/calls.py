"""Calls that a program written for the released qcore can make, each giving plain JSON values.

They use public names only, so that they run on the released code and on today's alike. The wording
of notes and refusals is free to change, and so are verdicts on cuts learned from the arrow's other
end, which were wrong.
"""

import contextlib
import dataclasses
import inspect
import io
import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import qcore
from qcore import Cuts, Levels, Mdl, Quantiles, reference
from qcore.cli import main

FILES = Path(__file__).parent / "files"
METHODS = "stand", "iso", "cml", "shrink"
FORMATS = "xmlbif", "bif", "net", "xdsl"
WINDSOR = next(Path(qcore.__file__).parent.rglob("windsor.csv"))
PROJECTS = "clinic", "weights", "workbook", "bare"

LINE = [[6, 3, 1], [7, 1, 2], [1, 4, 5]]
GRID = [[[4, 1, 0], [0, 0, 0], [2, 2, 5]], [[1, 6, 2], [5, 0, 1], [0, 3, 3]]]
HOUSES = [("lotsize", "+", "price"), ("bedrooms", "+", "price")]
CARS = [("weight", "-", "mpg"), ("year", "+", "mpg"), ("cylinders", "+", "weight")]
CLINIC = [("dose", "-", "pain"), ("smoker", "+", "pain"), ("ward", "?", "dose")]


def plain(value):
    """A result as JSON values, its numbers to nine figures."""
    match value:
        case pd.DataFrame():
            return {
                "index": plain(value.index),
                "names": plain([value.index.names, value.columns.names]),
                "columns": plain(value.columns),
                "values": plain(value.to_numpy(object)),
            }
        case pd.Series():
            return {"name": value.name, "index": plain(value.index), "values": plain(value.array)}
        case np.generic():
            return plain(value.item())
        case float():
            return float(f"{value:.9g}") if np.isfinite(value) else str(value)
        case None | bool() | int() | str():
            return value
        case _ if hasattr(value, "items"):
            return {str(key): plain(item) for key, item in value.items()}
        case _ if dataclasses.is_dataclass(value):
            return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
        case _ if hasattr(value, "__iter__"):
            return [plain(item) for item in value]
    return str(value)


def described(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "required": [p.name for p in parameters if p.default is p.empty],
        "parameters": {
            p.name: [
                None if p.kind is p.KEYWORD_ONLY else at,
                None if p.default is p.empty else repr(p.default),
            ]
            for at, p in enumerate(parameters)
        },
    }


def signatures():
    """Each public callable's parameters: position (None for a keyword) and default."""
    public = {name: getattr(qcore, name) for name in qcore.__all__}
    public |= {f"reference.{name}": getattr(reference, name) for name in reference.__all__}
    public |= {f"Network.{n}": getattr(qcore.Network, n) for n in ("table", "counts", "levels")}
    del public["Network"], public["QcoreError"]  # made by qcore, not by its users

    return {name: described(function) for name, function in public.items()}


def rules():
    made = [
        *(Quantiles(), Quantiles(3), Mdl("y"), Mdl("y", 1, 5), Cuts([20, 10.5]), Levels()),
        *(Levels(["a", ["b", "c"]]), Levels({"few": [1, 2.0], "many": 3}, ordered=False)),
    ]
    return {
        "repr": [repr(rule) for rule in made],
        "members": [made[1].bins, made[3].against, made[4].points, made[6].groups, made[7].ordered],
    }


def shape(frame):
    kinds = [str(dtype) if dtype.kind != "M" else "date" for dtype in frame.dtypes]
    return {"columns": frame.columns, "types": kinds, "length": len(frame)}


def content(frame):
    levels = {
        name: [column.cat.categories, column.cat.ordered]
        for name, column in frame.items()
        if column.dtype == "category"
    }
    rows = frame.iloc[[0, 1, -1]].to_numpy(object)
    sums = frame.select_dtypes("number").sum().to_numpy()
    gaps = frame.isna().sum().to_numpy()
    return shape(frame) | {"levels": levels, "rows": rows, "sums": sums, "gaps": gaps}


def examples():
    whole = {name: content(qcore.example(name)) for name in ("windsor", "auto")}
    return whole | {"pima": shape(qcore.example("pima"))}


def read(name, **options):
    table = qcore.read_table(FILES / name, **options)
    return content(table.frame) | {
        "about": table.columns,
        "options": {key: value for key, value in vars(table.options).items() if key != "missing"},
        "sheets": table.sheets,
        "notes": are_sentences(table.notes),
    }


def are_sentences(notes):
    return isinstance(notes, tuple) and all(isinstance(note, str) for note in notes)


def on_arrays():
    signs = ["+", "-"]
    check = qcore.check_sign(GRID, signs, 1, seed=3)
    lots = qcore.example("windsor")
    size, dear, rooms = lots.lotsize, (lots.price > 70_000).astype(int), lots.bedrooms
    return {
        "default": qcore.estimate(LINE, ["+"]),
        "methods": {m: qcore.estimate(GRID, signs, m, prior=0.5) for m in METHODS},
        "no prior": {m: qcore.estimate(LINE, ["+"], m, prior=0) for m in METHODS},
        "batch": qcore.estimate(GRID, ["-"], "cml"),
        "no sign": qcore.estimate(GRID, ["?", "+"], "shrink"),
        "intervals": {m: qcore.intervals(LINE, ["+"], m) for m in METHODS},
        "cumulative": qcore.intervals(
            LINE, ["+"], "iso", prior=2, level=0.5, draws=40, seed=1, cumulative=True
        ),
        "check": [check.p_against, check.p_for, check.verdict],
        "checks": [vars(qcore.check_sign(LINE, [sign], 0)) for sign in "+-"],
        "quantiles": [qcore.quantile_cuts(size, 4), qcore.quantile_cuts(size, 3, weights=rooms)],
        "mdl": [
            qcore.mdl_cuts(size, dear),
            qcore.mdl_cuts(size, dear, weights=rooms),
            qcore.mdl_cuts(size, np.arange(len(size)) % 2, min_cuts=1),
        ],
    }


def paper_algorithms():
    values, weights = [0.3, 0.6, 0.2, 0.4], [2, 1, 4, 3]
    return {
        "pav": reference.pav(values, weights),
        "pav steps": list(reference.pav_steps(values, weights)),
        "dykstra": reference.dykstra(GRID, ["+", "-"], prior=1),
        "dykstra step": next(iter(reference.dykstra_steps(LINE, ["+"], prior=1))),
        "hoff": reference.hoff(LINE, ["+"], prior=1),
        "hoff step": next(iter(reference.hoff_steps(LINE, ["+"], prior=1))),
        "extreme points": reference.extreme_points([2, 2], ["+", "-"], 2),
    }


def tables(network):
    return {
        "nodes": network.nodes,
        "levels": {name: network.levels(name) for name in network.nodes},
        "counts": network.counts(network.nodes[-1]),
        "tables": {name: network.table(name).to_numpy() for name in network.nodes},
        "notes": are_sentences(network.notes),
    }


def houses():
    return qcore.fit(qcore.example("windsor"), HOUSES)


def cars():
    levels = {"weight": Quantiles(3), "year": Cuts([75]), "cylinders": Levels([[3, 4], [5, 6], 8])}
    return qcore.fit(qcore.example("auto"), CARS, levels=levels, method="cml", prior=0.5)


def clinic():
    levels = {"dose": Quantiles(2), "pain": Levels(["None", "Mild", "Severe"])}
    return qcore.fit(qcore.read_table(FILES / "clinic.csv"), CLINIC, levels=levels)


def frequencies():
    frame = pd.read_csv(FILES / "tally.csv")
    return qcore.fit(frame, [("age", "+", "risk")], levels={"age": Mdl("risk", 1)}, weight="people")


def estimators():
    network = houses()
    return {m: network.table("price", m, prior=2).to_numpy() for m in METHODS} | {
        "labelled": network.table("price")
    }


def verdicts():
    learned = qcore.verdicts(houses())
    return {"index": learned.index, "columns": learned.columns, "cars": qcore.verdicts(cars())}


def losses(make, *child, **options):
    result = qcore.log_loss(make(), *child, **options)
    return {
        "summary": result.summary(),
        "paired": result.paired(),
        "best": result.best,
        "reading": type(result.reading()).__name__,
        "losses": {method: loss[:, :2] for method, loss in result.losses.items()},
    }


def queries():
    network = cars()
    return [
        qcore.query(network, {}),
        qcore.query(network, {"mpg": 31.5, "year": network.levels("year")[0]}),
        qcore.query(network, {"cylinders": 8}, "shrink"),
        qcore.query(clinic(), {"pain": "Severe", "ward": "East"}),
    ]


def predictions():
    rows = qcore.example("auto").iloc[[0, 150, 300, 391]].astype({"weight": float})
    rows.loc[150, "weight"], rows.loc[300, "cylinders"] = np.nan, 12
    scored = qcore.predict(cars(), rows, "mpg")
    return {
        "probabilities": scored.probabilities,
        "problems": scored.problems != "",
        "notes": are_sentences(scored.notes),
        "file": qcore.predict(clinic(), FILES / "clinic.csv", "pain", "iso").probabilities.head(8),
    }


def network_file(text):
    """What another program takes from a network file: its probabilities and its identifiers."""
    numbers = [float(number) for number in re.findall(r"\b0\.\d{5,}", text)]
    words = set(re.findall(r"\b(?:age|risk|[a-z]+_?\d\d?)\b", text))
    return {"numbers": numbers, "words": dict.fromkeys(sorted(words), True)}


def network_files():
    network = frequencies()
    return {kind: network_file(qcore.network_text(network, kind)) for kind in FORMATS} | {
        "default": qcore.network_text(network) == qcore.network_text(network, "xmlbif", "iso"),
        "method": network_file(qcore.network_text(network, "bif", "shrink")),
    }


def project(name, data=None):
    network = qcore.open_project(FILES / f"{name}.qcore.json", data and FILES / data)
    return tables(network)


def project_settings():
    """The saved sizes, replications, seed and prior are the defaults of log-loss."""
    network = qcore.open_project(FILES / "windsor.qcore.json", WINDSOR)
    return qcore.log_loss(network, "price").summary()


def refused(call, *arguments, **options):
    try:
        call(*arguments, **options)
    except qcore.QcoreError as error:
        return isinstance(error, ValueError)
    return False


def refusals():
    frame, network = qcore.example("windsor"), houses()
    return [
        refused(qcore.example, "iris"),
        refused(qcore.fit, frame, [("lot", "+", "price")]),
        refused(qcore.fit, frame, [*HOUSES, ("price", "+", "lotsize")]),
        refused(qcore.fit, frame, HOUSES, method="mle"),
        refused(qcore.estimate, LINE, ["+"], prior=-1),
        refused(qcore.estimate, [[1, -1], [1, 1]], ["+"]),
        refused(network.table, "garage door"),
        refused(qcore.query, network, {"price": "dear"}),
        refused(qcore.log_loss, network, "price", sizes=[600]),
        refused(qcore.network_text, network, "pdf"),
        refused(qcore.open_project, FILES / "clinic.csv"),
        refused(qcore.read_table, b""),
        refused(Quantiles, 51),
    ]


def run(line, folder):
    """The exit status and standard output of `qcore`, run among the files."""
    out = io.StringIO()
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        status = main(line.split())
    return status, out.getvalue()


def command(line, folder=FILES):
    status, out = run(line, folder)
    if re.search("--format (?!csv)", line):
        return {"status": status, "file": network_file(out)}
    parts = re.split(r"(\d\.\d{5,})", out)
    return {"status": status, "out": [float(p) if at % 2 else p for at, p in enumerate(parts)]}


PAIN = "fit clinic.csv --child pain"
RISK = "fit tally.csv --child risk --plus age --weight people"
COMMANDS = [
    f"{PAIN} --minus dose --plus smoker",
    f"{PAIN} --free ward --method CML --prior 0.25 --format csv",
    f"{PAIN} --plus ward --order ward=West,East,North --excel",
    f"{PAIN} --plus seen --day-first --method shrink",
    f"{PAIN} --minus dose --column-missing dose=10 --missing Mild",
    "fit clinic.csv --child dose --bins 3 --plus smoker --method stand",
    "fit export.txt --child y --plus größe --encoding cp1252 --separator ; --decimal , "
    "--header-row 3 --header-rows 1 --footer-rows 2",
    "fit export.txt --child y --plus day --header-row 3 --footer-rows 2 --month-first",
    "fit tally.csv --child risk --free age --kind age=words",
    "fit clinic.xlsx --sheet Visits --child pain --plus smoker",
    RISK,
    *(f"{RISK} --format {kind}" for kind in FORMATS),
    "fit weights.qcore.json",
    "fit clinic.qcore.json --child pain --method stand --prior 2",
    "fit bare.qcore.json --data clinic.xlsx",
    "fit clinic.csv",
    f"{PAIN} --plus ward",
    "fit weights.qcore.json --plus age",
    "draw",
]

CALLS = {
    **{call.__name__: call for call in (signatures, rules, examples, on_arrays, paper_algorithms)},
    **{call.__name__: call for call in (estimators, verdicts, queries, predictions, refusals)},
    **{call.__name__: call for call in (network_files, project_settings)},
    **{
        f"fit {make.__name__}": lambda make=make: tables(make())
        for make in (houses, cars, clinic, frequencies)
    },
    "read csv": partial(read, "clinic.csv"),
    "read workbook": partial(read, "clinic.xlsx", sheet="Visits"),
    "read options": partial(
        read,
        "export.txt",
        **{"encoding": "cp1252", "separator": "semicolon", "decimal": ",", "day_first": False},
        **{"header_row": 3, "header_rows": 1, "footer_rows": 2, "missing": ["?"]},
        **{"column_missing": {"größe": [1.5]}, "kinds": {"y": "words"}},
    ),
    "log-loss default": partial(losses, houses, "price"),
    "log-loss network": partial(losses, cars, sizes=[30, 60], replications=4, seed=5, prior=2),
    "log-loss relearn": partial(losses, houses, "price", sizes=[40], replications=4, relearn=True),
    "log-loss weights": partial(losses, frequencies, "risk", sizes=[25], replications=4),
    **{f"project {name}": partial(project, name) for name in PROJECTS},
    "project windsor": partial(project, "windsor", WINDSOR),
    "project on other data": partial(project, "bare", "clinic.xlsx"),
    **{f"qcore {line}": partial(command, line) for line in COMMANDS},
}
