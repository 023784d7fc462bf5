"""The command line: `qcore` opens the dashboard, and `qcore fit` prints a table or a network."""

import argparse
import csv
import io
import os
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

from qcore import __version__
from qcore.discretise.labels import kind_of
from qcore.discretise.rules import Levels, Quantiles
from qcore.errors import QcoreError, ReadError, UnorderedError
from qcore.estimators import METHODS
from qcore.io.networks.files import FORMATS, is_network
from qcore.io.tables.read import read_table, source_bytes
from qcore.io.tables.table import ReadOptions, Table
from qcore.network.edits import set_settings
from qcore.network.fitting import fit, rules_for_all
from qcore.network.imported import read_network, update
from qcore.network.network import Network
from qcore.network.opening import open_project
from qcore.notes import quoted
from qcore.project.document import is_document
from qcore.project.project import GAPS, WEIGHT_KINDS
from qcore.views.export.network_file import export_notes, network_text
from qcore.views.export.spreadsheet import table_csv
from qcore.views.text.sentences import rule_phrase

_HELP = """\
usage: qcore [streamlit options]   open the dashboard, as in: qcore --server.port 8600
       qcore fit FILE ...          print a table or a network; see qcore fit --help
       qcore --version"""

_READING = tuple(field.name for field in fields(ReadOptions))
_LEVELS = ("bins", "quantiles", "order", "weight", "weight_kind")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    try:
        if words[:1] == ["fit"]:
            sys.stdout.write(_fit(_parser().parse_args(words[1:])))
            sys.stdout.flush()
        elif words[:1] in (["-h"], ["--help"]):
            print(_HELP)
        elif words[:1] == ["--version"]:
            print("qcore", __version__)
        elif words and not words[0].startswith("-"):
            raise QcoreError(f"There is no command “{words[0]}”. Run qcore, or qcore fit FILE.")
        else:
            _dashboard(words)
    except QcoreError as error:
        print("qcore:", " ".join(str(error).splitlines()) + _flag_for(error), file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _flag_for(error: QcoreError) -> str:
    """The flag that settles a refusal, if there is one."""
    if isinstance(error, UnorderedError):
        return " (--order or --free)"
    if isinstance(error, ReadError) and error.option:
        return f" (--{error.option.replace('kinds', 'kind').replace('_', '-')})"
    return ""


def _dashboard(options: list[str]) -> None:
    from streamlit.web import cli  # slow to load, and `fit` does without

    package = Path(__file__).parent
    checkout, wheel = package.parent / "app.py", package / "_app" / "app.py"
    cli.main(["run", str(wheel if wheel.exists() else checkout), *options], prog_name="qcore")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise QcoreError(f"{message}. See qcore fit --help.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="qcore fit",
        allow_abbrev=False,
        description="Print a child's table, or the whole network. Notes go to standard error.",
    )
    add = parser.add_argument
    add("file", help="a data file, a network file or a saved project")
    add("--child", metavar="COL", help="the column whose table is printed")
    for flag, sign, meaning in (
        ("--plus", "+", "makes a higher child more likely"),
        ("--minus", "-", "makes a lower child more likely"),
        ("--free", "?", "has no sign"),
    ):
        add(
            flag,
            dest="parents",
            action="append",
            metavar="COL",
            type=lambda name, sign=sign: (name, sign),  # type: ignore[misc]
            help=f"a parent that {meaning}",
        )
    add("--bins", type=int, help="quantile bins for a numeric child (default 4)")
    add("--quantiles", type=int, metavar="N", help="N bins for every column of many numbers")
    add("--order", action="append", type=_pair, metavar="COL=A,B,C", help="levels, low to high")
    add("--weight", metavar="COL", help="a column of weights")
    add("--weight-kind", choices=WEIGHT_KINDS, help="default frequency")
    add("--gaps", type=str.lower, choices=GAPS, help="drop incomplete rows (default), or use EM")
    add("--method", type=str.lower, choices=METHODS, help="the estimator (default iso)")
    add("--prior", type=float, help="the count added to every cell (default 1)")
    add("--format", choices=["csv", *FORMATS], default="csv", help="default csv")
    add("--excel", action="store_true", help="write the CSV as the dashboard does, for Excel")
    add("--data", metavar="FILE", help="apply a project to this data file, or update a network")
    add("--worth", type=float, help="cases that each row of a network file is worth (default 10)")

    add = parser.add_argument_group("reading (guessed unless given)").add_argument
    add("--encoding", help="such as utf-8 or cp1252")
    add("--separator", help="one character, or tab")
    add("--decimal", metavar="MARK", help="a point or a comma")
    add("--sheet", help="a sheet of the workbook")
    add("--header-row", type=int, metavar="ROW", help="where the header starts, from 1")
    add("--header-rows", type=int, metavar="N", help="rows of header; 0 for none")
    add("--footer-rows", type=int, metavar="N", help="rows to leave out at the end")
    add("--day-first", action="store_const", const=True, help="01/02 is 1 February")
    add("--month-first", action="store_const", const=False, dest="day_first", help="or 2 January")
    add("--missing", action="append", metavar="WORD", help="a word for a gap")
    add("--column-missing", action="append", type=_pair, metavar="COL=VALUE", help="in one column")
    add("--kind", action="append", type=_pair, dest="kinds", metavar="COL=number|date|words|ticks")
    return parser


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write COLUMN=VALUE, not “{text}”")
    return name, value


def _fit(given: argparse.Namespace) -> str:
    content = source_bytes(given.file)
    if is_document(given.file, content):
        network = _from_project(given)
    else:
        network = (_from_network if is_network(content) else _from_data)(given, content)
    chosen = {key: getattr(given, key) for key in ("method", "prior", "gaps", "worth")}
    network = network.with_project(
        set_settings(network, **{key: value for key, value in chosen.items() if value is not None})
    )
    notes = list(network.notes)
    if given.format != "csv":
        text, names = network_text(network, given.format), network.nodes
        notes += export_notes(network)
    else:
        if given.child is None and len(network.children) != 1:
            raise QcoreError(
                f"Choose a table with --child: {quoted(network.nodes or network.names)}."
            )
        family = network.family(_spelled(given.child or network.children[0], network.names))
        settings = network.project.settings
        table = family.probabilities(settings.method, settings.prior)
        text = table_csv(family, {"": table}, excel=given.excel)
        names = tuple(member.name for member in family.members)
    variables = [network.variable(name) for name in names]
    levels = [f"{v.name} ({rule_phrase(v.rule)}): {' | '.join(v.labels)}" for v in variables]
    for note in dict.fromkeys([*notes, *(n for v in variables for n in v.notes), *levels]):
        print(note, file=sys.stderr)
    return text


def _from_project(given: argparse.Namespace) -> Network:
    if _any_of(given, "parents", *_LEVELS, *_READING):
        raise QcoreError(
            "A project has its own arrows, levels and reading options. With one, give only "
            "--child, --method, --prior, --gaps, --worth, --format, --excel or --data."
        )
    return open_project(given.file, given.data)


def _from_network(given: argparse.Namespace, content: bytes) -> Network:
    if _any_of(given, *_LEVELS):
        raise QcoreError("A network file has its own levels, and takes no weight column.")
    if given.data is None and _any_of(given, *_READING):
        raise QcoreError("The reading options are for a file of cases. Give one with --data.")
    if given.parents and given.child is None:
        raise QcoreError("Name the variable whose signs these are with --child.")
    network = read_network(content)
    if given.data is None and not given.parents:
        return network
    table = None if given.data is None else _read(given, source_bytes(given.data))
    return update(network, table, signs=_arrows(given, network.nodes))


def _from_data(given: argparse.Namespace, content: bytes) -> Network:
    if given.child is None:
        raise QcoreError("Name the column to predict with --child.")
    if _any_of(given, "data", "worth"):
        raise QcoreError("--data and --worth go with a project or a network, not with a data file.")
    table = _read(given, content)
    names = list(table.frame)
    child = _spelled(given.child, names)

    levels = {} if given.quantiles is None else rules_for_all(Quantiles(given.quantiles), table)
    if given.bins is not None and child in names and kind_of(table.frame[child]) != "words":
        levels[child] = Quantiles(given.bins)
    for name, words in given.order or ():
        levels[_spelled(name, names)] = Levels(map(str.strip, next(csv.reader([words]))))
    return fit(
        table,
        _arrows(given, names),
        levels=levels,
        weight=given.weight and _spelled(given.weight, names),
        weight_kind=given.weight_kind or "frequency",
    )


def _read(given: argparse.Namespace, content: bytes) -> Table:
    options: dict[str, Any] = {key: getattr(given, key) for key in _READING}
    kinds, gaps = options.pop("kinds") or (), options.pop("column_missing") or ()

    def read(names: Sequence[str]) -> Table:
        missing = defaultdict(list)
        for name, word in gaps:
            missing[_spelled(name, names)].append(word)
        asked = {_spelled(name, names): kind for name, kind in kinds}
        return read_table(content, **options, kinds=asked, column_missing=dict(missing))

    try:
        return read(())
    except ReadError as error:
        if error.option not in ("kinds", "column_missing"):
            raise
    return read(list(read_table(content, **options).frame))


def _arrows(given: argparse.Namespace, names: Sequence[str]) -> list[tuple[str, str, str]]:
    return [
        (_spelled(name, names), sign, _spelled(given.child, names))
        for name, sign in given.parents or ()
    ]


def _spelled(name: str, names: Sequence[str]) -> str:
    """The name as the file has it, where just one differs from it in case alone."""
    alike = [other for other in names if other.casefold() == name.casefold()]
    if len(alike) > 1 and name not in alike:
        raise QcoreError(f"“{name}” could be {quoted(alike)}. Type it in the file's own case.")
    return alike[0] if len(alike) == 1 else name


def _any_of(given: argparse.Namespace, *options: str) -> bool:
    return any(getattr(given, option) is not None for option in options)
