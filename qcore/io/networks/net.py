"""Hugin's NET language, written in ASCII. A comment has a node's real name and levels."""

import re
from functools import partial

from qcore.io.networks.contents import NetworkFile, damaged
from qcore.io.networks.syntax.parsed import CHANCE, Draft, Drafts
from qcore.io.networks.syntax.tables import probabilities
from qcore.io.networks.syntax.tokens import Tokens, Values, grammar
from qcore.io.networks.syntax.words import plain
from qcore.io.networks.syntax.writing import comments, entries, nested
from qcore.notes import quote

_TOKEN = grammar(r"%[^\n]*", r'[^\s(){}\[\],;:=|"%]++')
_KINDS = ("node", "decision", "utility", "function", "temporal", "instance")
_FIELDS = ("states", "label", "position", "subtype", "state_values")
# gRain and pgmpy look for these words anywhere on a line, but in lower case only.
_SOUGHT = re.compile(r"states|label|potential|node(?= )|data(?= *=)")


def read(text: str) -> NetworkFile:
    tokens, drafts = Tokens(text, _TOKEN), Drafts()
    while tokens.kind != "end":
        line = tokens.line
        if start := tokens.accept("net", "class"):
            if drafts.nodes:
                raise damaged(line, f"a second {start} starts here. Save one network in a file.")
            tokens.names("{")
            for _ in tokens.block():
                if tokens.at("potential", "discrete", "continuous", *_KINDS):
                    _definition(tokens, drafts)
                else:
                    tokens.name()
                    tokens.expect("=")
                    tokens.skip()
        else:
            _definition(tokens, drafts)
    top = max((draft.position[1] for draft in drafts.nodes.values() if draft.position), default=0)
    for draft in drafts.nodes.values():  # Hugin's y axis points up
        if draft.position:
            draft.position = draft.position[0], top + 20 - draft.position[1]
    return drafts.assemble()


def write(file: NetworkFile) -> str:
    lines, nodes = ["net", "{", "  node_size = (150 40);", "}"], entries(file)
    bottom = max(node.y for node in nodes) + 20
    for node in nodes:
        states = " ".join(f'"{state.replace("label", "Label")}"' for state in node.state_ids)
        lines += [
            *comments("%", node, in_ascii=True),
            f"node {_unsought(node.id)}",
            "{",
            f"  states = ({states});",
            f'  label = "{_unsought(plain(node.title or node.name, node.id))}";',
            f"  position = ({node.x} {bottom - node.y});",
            "}",
        ]
    for node in nodes:
        given = "".join(f" {_unsought(parent.id)}" for parent in node.parents)
        lines += [
            f"potential ({_unsought(node.id)}{given and ' |'}{given})",
            "{",
            f"  data = {nested(node.table, '', '    ')};",
            "}",
        ]
    return "\n".join(lines) + "\n"


def _unsought(text: str) -> str:
    return _SOUGHT.sub(lambda found: found[0].capitalize(), text)


def _definition(tokens: Tokens, drafts: Drafts) -> None:
    line, above = tokens.line, tokens.comments
    if tokens.accept("potential"):
        _potential(tokens, drafts, line)
        return
    prefix = tokens.accept("discrete", "continuous")
    if not tokens.at(*_KINDS):
        raise tokens.unexpected("“node” or “potential”")
    kind, name = tokens.take(), tokens.name()
    if kind == "instance":
        cause = f"{quote(name)} is an instance of another class. Save the network as one NET file."
        raise damaged(line, cause)
    if kind == "node":
        kind = prefix if prefix == "continuous" else CHANCE
    if tokens.accept(":"):
        tokens.name()
    draft = drafts.add(name, line, kind)
    _describe(draft, _fields(tokens, _FIELDS))
    label = draft.title
    if draft.restore_from(above) and draft.title == label:
        written = _unsought(plain(draft.name, draft.id)), above[-1][2:].partition(": ")[0]
        draft.title = "" if label in (draft.name, *written) else label


def _fields(tokens: Tokens, wanted: tuple[str, ...]) -> dict[str, Values | None]:
    """The fields of a block, with None for the value of those that are not wanted."""
    fields: dict[str, Values | None] = {}
    for line in tokens.block():
        key = tokens.name("a field or “}”")
        if key not in wanted:
            tokens.expect("=")
            tokens.skip()
            fields[key] = None
        elif key in fields:
            raise damaged(line, f"{quote(key)} is given twice. Keep one.")
        else:
            fields[key] = tokens.field()
    return fields


def _describe(draft: Draft, fields: dict[str, Values | None]) -> None:
    texts = {key: values.texts for key, values in fields.items() if values}
    draft.states, draft.title = texts.get("states", ()), " ".join(texts.get("label", ()))
    draft.place(texts.get("position", ()))
    subtype, values = texts.get("subtype"), fields.get("state_values")
    if subtype == ["boolean"]:
        draft.name_states(["false", "true"], draft.line)
    elif values and subtype == ["interval"]:
        draft.take_ranges(values)
    elif values and subtype == ["number"]:
        draft.name_states(values.texts, values.line)


def _potential(tokens: Tokens, drafts: Drafts, line: int) -> None:
    tokens.expect("(")
    name = tokens.name()
    parents = tokens.names(")").texts if tokens.accept("|") else []
    tokens.expect(")")
    draft = drafts.define(name, parents, line)
    fields = _fields(tokens, ("data",) if draft.kind == CHANCE else ())
    if data := fields.get("data"):
        draft.table = partial(probabilities, data, name)
    elif "model_data" in fields and draft.kind == CHANCE:
        draft.kind = "equation"
