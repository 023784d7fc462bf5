"""Netica's DNE, written in ASCII. A comment has a node's real name and levels."""

import re
from functools import partial

import numpy as np

from qcore.io.networks.contents import NetworkFile, damaged
from qcore.io.networks.syntax.parsed import CHANCE, Draft, Drafts, Shape
from qcore.io.networks.syntax.tables import certain, floats, probabilities
from qcore.io.networks.syntax.tokens import Tokens, Values, grammar
from qcore.io.networks.syntax.words import plain
from qcore.io.networks.syntax.writing import Entry, comments, entries, nested, numbers
from qcore.limits import MAX_CELLS, MAX_LEVELS
from qcore.notes import quote, quoted

_TOKEN = grammar(r"//[^\n]*|/\*.*?(?:\*/|\Z)", r'(?:[^\s(){},;="/]|/(?![/*]))++')
_FIELDS = {"kind", "discrete", "states", "statetitles", "numstates", "levels", "parents", "title"}
_FIELDS |= {"probs", "functable", "equation", "delays", "evidence", "center"}
_INDEX = re.compile(r"#([0-9]{1,3})")
_Fields = dict[str, Values]


def read(text: str) -> NetworkFile:
    tokens, drafts = Tokens(text, _TOKEN), Drafts()
    classes: dict[str, _Fields] = {}
    nodes: dict[str, _Fields] = {}
    tokens.expect("bnet")
    tokens.name()
    for line in tokens.block():
        above, is_class = tokens.comments, tokens.accept("define")
        if not tokens.accept("node"):
            tokens.skip()
            continue
        name = tokens.name()
        fields = _inherited(tokens, classes) | _fields(tokens)
        if is_class:
            classes[name] = fields
        elif _word(fields, "kind") != "constant":  # a note on the page, or a name for a number
            nodes[name] = fields
            _describe(drafts.add(name, line), fields, above)
    tokens.accept(";")
    if tokens.kind != "end":
        raise tokens.unexpected("the end of the file")
    _note(drafts, nodes)
    return drafts.assemble()


def write(file: NetworkFile) -> str:
    lines = ["// ~->[DNET-1]->~", "", "bnet qcore {", "autoupdate = TRUE;", ""]
    lines += ["visual V1 {", "\tdefdispform = BELIEFBARS;", "\tnodelabeling = TITLE;", "\t};", ""]
    for node in entries(file):
        table = nested(node.table, ",", "\t\t")
        lines += [
            *comments("//", node, in_ascii=True),
            f"node {node.id} {{",
            "\tkind = NATURE;",
            f"\tdiscrete = {'FALSE' if node.cuts else 'TRUE'};",
            "\tchance = CHANCE;",
            f"\tstates = ({', '.join(node.state_ids)});",
            *_level_lines(node),
            f"\tparents = ({', '.join(parent.id for parent in node.parents)});",
            f"\tprobs =\n\t\t{table};",
            f'\ttitle = "{plain(node.title or node.name, node.id)}";',
            f"\tvisual V1 {{\n\t\tcenter = ({node.x + 75}, {node.y + 20});\n\t\t}};",
            "\t};",
            "",
        ]
    return "\n".join([*lines, "};"]) + "\n"


def _level_lines(node: Entry) -> list[str]:
    lines = [f"\tlevels = (-INFINITY, {numbers(node.cuts, ', ')}, INFINITY);"] if node.cuts else []
    titles = tuple(map(plain, node.labels, node.state_ids))
    if titles != node.state_ids and len(set(titles)) == len(titles):
        lines.append("\tstatetitles = (" + ", ".join(f'"{title}"' for title in titles) + ");")
    return lines


def _inherited(tokens: Tokens, classes: dict[str, _Fields]) -> _Fields:
    fields: _Fields = {}
    line = tokens.line
    for name in tokens.value().texts if tokens.at("(") else ():
        if name not in classes:
            raise damaged(line, f"the class {quote(name)} is not defined above.")
        fields |= classes[name]
    return fields


def _fields(tokens: Tokens, *, is_visual: bool = False) -> _Fields:
    fields: _Fields = {}
    for line in tokens.block():
        key = tokens.name("a field or “}”").lower()
        if key == "visual" and not is_visual:
            tokens.name()
            if tokens.at("("):
                tokens.value()
            if center := _fields(tokens, is_visual=True).get("center"):
                fields.setdefault("center", center)
        elif key == "node":
            raise damaged(line, "a node starts inside another. A “}” is missing above.")
        elif key in fields:
            raise damaged(line, f"{quote(key)} is given twice. Keep one.")
        elif key in _FIELDS:
            fields[key] = tokens.field()
        else:
            tokens.skip()
    return fields


def _texts(fields: _Fields, key: str) -> list[str]:
    return fields[key].texts if key in fields else []


def _word(fields: _Fields, key: str) -> str:
    return "".join(_texts(fields, key)).lower()


def _describe(draft: Draft, fields: _Fields, above: list[str]) -> None:
    draft.parents, draft.title = _texts(fields, "parents"), " ".join(_texts(fields, "title"))
    draft.place(_texts(fields, "center"))
    if draft.position:
        draft.position = draft.position[0] - 75, draft.position[1] - 20
    draft.kind = _kind(fields)
    if draft.kind != CHANCE:
        return
    _name_levels(draft, fields)
    title = draft.title
    if draft.restore_from(above) and draft.title == title == plain(draft.name, draft.id):
        draft.title = ""
    if "probs" in fields:
        draft.table = partial(_chances, fields["probs"], draft)
    elif "functable" in fields:
        draft.table = partial(_outcomes, fields["functable"], draft)


def _kind(fields: _Fields) -> str:
    if (kind := _word(fields, "kind")) not in ("nature", ""):
        return kind if kind in ("decision", "utility", "disconnected") else "unknown"
    if _word(fields, "discrete") == "false" and not _texts(fields, "levels"):
        return "continuous"
    if _word(fields, "delays").strip("0"):
        return "time-delayed"
    has_table = "probs" in fields or "functable" in fields
    return "equation" if "equation" in fields and not has_table else CHANCE


def _name_levels(draft: Draft, fields: _Fields) -> None:
    draft.states, titles = _texts(fields, "states"), _texts(fields, "statetitles")
    count = _word(fields, "numstates")
    if _word(fields, "discrete") == "false":
        draft.take_ranges(fields["levels"])
    elif _texts(fields, "levels"):
        draft.name_states(fields["levels"].texts, fields["levels"].line)
    elif not draft.states:
        size = int(count) if re.fullmatch("[0-9]{1,9}", count) else len(titles)
        if size > MAX_LEVELS:
            cause = f"{quote(draft.id)} has {size:,} levels, and the limit is {MAX_LEVELS}."
            raise damaged(draft.line, cause)
        draft.states = [f"state{at}" for at in range(size)]
    padded = [*titles, *[""] * len(draft.states)]
    draft.labels = [title.strip() or s for title, s in zip(padded, draft.states, strict=False)]


def _state_at(text: str, draft: Draft) -> int | None:
    """The state that `#2` or a state's name stands for."""
    if (index := _INDEX.fullmatch(text)) and int(index[1]) < len(draft.states):
        return int(index[1])
    return draft.states.index(text) if text in draft.states else None


def _chances(values: Values, draft: Draft, shape: Shape) -> np.ndarray:
    """`#2` is a whole row, certain of that state. A row of `@imposs` is never reached."""
    cells, levels = Values([], [], values.line), shape[-1]
    for text, line in zip(values.texts, values.lines, strict=True):
        row = [text]
        if text[:1] == "#" and (state := _state_at(text, draft)) is not None:
            row = [str(int(at == state)) for at in range(levels)]
        cells.texts.extend(row)
        cells.lines.extend([line] * len(row))
        if len(cells.texts) > MAX_CELLS:
            break
    for start in range(0, len(cells.texts), levels):
        row = cells.texts[start : start + levels]
        filler = repr(1 / levels) if set(row) == {"@imposs"} else "0"
        cells.texts[start : start + levels] = [filler if t == "@imposs" else t for t in row]
    return probabilities(cells, draft.id, shape)


def _outcomes(values: Values, draft: Draft, shape: Shape) -> np.ndarray:
    """A node of ranges has numbers for its outcomes, and any other has states."""
    states = Values([], values.lines, values.line)
    for text, line in zip(values.texts, values.lines, strict=True):
        at = 0 if text == "@imposs" else _state_at(text, draft)
        if draft.edges and text[:1] not in "#@" and not text.isidentifier():
            at = _range_at(floats(Values([text], [line], line), draft.id)[0], draft)
        states.texts.append(text if at is None else draft.states[at])
    table = certain(states, draft.id, draft.states, shape)
    table[np.reshape([text == "@imposs" for text in values.texts], shape[:-1])] = 1 / shape[-1]
    return table


def _range_at(value: float, draft: Draft) -> int | None:
    """A range holds its low edge; its high edge only if it is one value, or the highest range."""
    ranges = [sorted(pair) for pair in zip(draft.edges, draft.edges[1:], strict=False)]
    top = max(draft.edges)
    holding = [
        (low < high, at)
        for at, (low, high) in enumerate(ranges)
        if low <= value < high or (value == high and high in (low, top))
    ]
    return min(holding)[1] if holding else None


def _note(drafts: Drafts, nodes: dict[str, _Fields]) -> None:
    chance = {name: fields for name, fields in nodes.items() if drafts.nodes[name].kind == CHANCE}
    if found := [name for name, fields in chance.items() if "evidence" in fields]:
        drafts.notes.append(
            f"The findings entered for {quoted(found)} were left out. No table depends on them."
        )
    if found := [
        name
        for name, fields in chance.items()
        if "@imposs" in (*_texts(fields, "probs"), *_texts(fields, "functable"))
    ]:
        drafts.notes.append(
            f"Rows of {quoted(found)} that the file marks as impossible were given equal chances."
        )
