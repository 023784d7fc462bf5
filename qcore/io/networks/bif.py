"""The Bayesian Interchange Format. Comments carry the real names and labels."""

import re
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from qcore.io.networks.contents import MAX_NODES, NetworkFile, damaged
from qcore.io.networks.syntax.parsed import Draft, Drafts, Shape
from qcore.io.networks.syntax.tables import level_index, probabilities
from qcore.io.networks.syntax.tokens import Tokens, Values, grammar
from qcore.io.networks.syntax.writing import comments, entries, numbers
from qcore.notes import counted, quote

_TOKEN = grammar(r"//[^\n]*|/\*.*?(?:\*/|\Z)", r'(?:[^\s(){}\[\],;|"/]|/(?![/*]))++')
_PROPERTY = re.compile(r'(?:"[^"\n]*"|\{[^{}\n]*\}|[^;}\n])*+')
_POSITION = re.compile(r"position\s*=\s*\(([^()]*)\)")


@dataclass
class _Table:
    """A `probability` block: a whole table, or rows by their parents' states and a default."""

    family: list[str]
    line: int
    whole: Values | None = None
    default: Values | None = None
    rows: list[tuple[Values, Values]] = field(default_factory=list)
    is_gate: bool = False


def read(text: str) -> NetworkFile:
    tokens, drafts, tables = Tokens(text, _TOKEN), Drafts(), list[_Table]()
    while tokens.kind != "end":
        line, above = tokens.line, tokens.comments
        match tokens.expect("variable", "probability", "network"):
            case "network":
                tokens.names("{")
                for _ in tokens.block():
                    _property(tokens)
            case "variable":
                draft = drafts.add(tokens.name(), line)
                _variable(tokens, draft)
                draft.restore_from(above)
            case _:
                tables.append(_probability(tokens, line))
                if len(tables) > MAX_NODES:
                    raise damaged(line, f"the network passes the limit of {MAX_NODES:,} nodes.")
        tokens.accept(";")
    for table in tables:
        draft = drafts.define(table.family[0], table.family[1:], table.line)
        draft.table = partial(_filled, table, drafts)
    return drafts.assemble()


def write(file: NetworkFile) -> str:
    lines, nodes = ["network qcore {", "}"], entries(file)
    for node in nodes:
        lines += [
            *comments("//", node, in_ascii=False),
            f"variable {node.id} {{",
            f"  type discrete [ {len(node.labels)} ] {{ {', '.join(node.state_ids)} }};",
            f"  property position = ({node.x}, {node.y});",
            "}",
        ]
    for node in nodes:
        given = f" | {', '.join(parent.id for parent in node.parents)}" if node.parents else ""
        lines.append(f"probability ( {node.id}{given} ) {{")
        for configuration, row in node.rows():
            start = f"({', '.join(configuration)})" if node.parents else "table"
            lines.append(f"  {start} {numbers(row, ', ')};")
        lines.append("}")
    return "\n".join(lines) + "\n"


def _property(tokens: Tokens) -> str:
    """Free text, which some programs end with the line and no semicolon."""
    if not tokens.at("property"):
        raise tokens.unexpected("“property” or “}”")
    return tokens.raw(_PROPERTY)


def _variable(tokens: Tokens, draft: Draft) -> None:
    for line in tokens.block():
        if not tokens.accept("type"):
            if position := _POSITION.search(_property(tokens)):
                draft.place(position[1].replace(",", " ").split())
        elif tokens.expect("discrete", "continuous") == "continuous":
            draft.kind = "continuous"
            tokens.skip()
        else:
            tokens.expect("[")
            count = tokens.name("the number of levels")
            tokens.expect("]")
            tokens.expect("{")
            draft.states = _states(tokens, "}")
            if count.lstrip("0") != str(len(draft.states)):
                listed = counted(len(draft.states), "level")
                raise damaged(line, f"{quote(draft.id)} lists {listed}, but says {quote(count)}.")


def _states(tokens: Tokens, closing: str) -> list[str]:
    states = tokens.names(closing).texts
    tokens.take()
    return states


def _probability(tokens: Tokens, line: int) -> _Table:
    tokens.expect("(")
    family = [tokens.name()]
    tokens.accept("|")
    table = _Table(family + _states(tokens, ")"), line)
    for row_line in tokens.block():
        if tokens.at("property"):
            table.is_gate |= _property(tokens).split()[:1] == ["function"]
        elif (start := tokens.expect("(", "table", "default")) == "(":
            given = tokens.names(")")
            tokens.take()
            table.rows.append((given, tokens.names(";")))
        elif table.whole if start == "table" else table.default:
            raise damaged(row_line, f"{quote(family[0])} has a second {quote(start)}. Keep one.")
        elif start == "table":
            table.whole = tokens.names(";")
        else:
            table.default = tokens.names(";")
    return table


def _filled(table: _Table, drafts: Drafts, shape: Shape) -> np.ndarray:
    name, *parents = table.family
    cells, seen = np.full(shape, np.nan), set()
    if table.default:
        cells[...] = probabilities(table.default, name, shape[-1:])
    if table.whole:
        cells[...] = probabilities(table.whole, name, shape, child_slowest=True)
    for given, row in table.rows:
        if len(given.texts) != len(parents):
            raise damaged(
                given.line,
                f"this row names {counted(len(given.texts), 'level')}, and {quote(name)} has "
                f"{counted(len(parents), 'parent')}.",
            )
        at = tuple(
            level_index(state, given.line, parent, drafts.nodes[parent].states)
            for state, parent in zip(given.texts, parents, strict=True)
        )
        if at in seen:
            raise damaged(given.line, f"{quote(name)} has this row twice. Keep one.")
        seen.add(at)
        cells[at] = probabilities(row, name, shape[-1:])
    if np.isnan(cells).any():
        first = np.argwhere(np.isnan(cells))[0, :-1]
        states = [drafts.nodes[p].states[at] for p, at in zip(parents, first, strict=True)]
        row_name = f"row for {quote(', '.join(states))}" if parents else "numbers"
        advice = "It is given as a function: save it in full" if table.is_gate else "Complete it"
        raise damaged(table.line, f"the table of {quote(name)} has no {row_name}. {advice}.")
    return cells
