"""GeNIe's XDSL. A node's name is its title or real name; its comment has the real labels."""

import re
from functools import partial
from xml.etree import ElementTree

import numpy as np

from qcore.io.networks.contents import NetworkFile, damaged
from qcore.io.networks.syntax.elements import Element, add, document, parse
from qcore.io.networks.syntax.parsed import CHANCE, Draft, Drafts, Shape
from qcore.io.networks.syntax.tables import certain, check_count, noisy_max, probabilities
from qcore.io.networks.syntax.writing import entries, numbers
from qcore.notes import quote

_KINDS = dict.fromkeys(("cpt", "deterministic", "noisymax"), CHANCE)
_KINDS |= {"mau": "utility", "noisyadder": "noisy-adder"}
_WIDTH, _HEIGHT = 150, 40


def read(text: str) -> NetworkFile:
    root, drafts = parse(text), Drafts()
    if dynamic := root.all("dynamic"):
        cause = "this is a dynamic network. Unroll it in GeNIe, and save the result."
        raise damaged(dynamic[0].line, cause)
    for element in root.needed("nodes"):
        assert isinstance(element, Element)
        kind = _KINDS.get(element.tag, element.tag)
        draft = drafts.add(element.get("id", ""), element.line, kind)
        if kind == CHANCE:
            _define(draft, element)
    for extensions in root.all("extensions"):
        for genie in extensions.all("genie"):
            _describe(genie, drafts)
    return drafts.assemble()


def write(file: NetworkFile) -> str:
    root = ElementTree.Element("smile", version="1.0", id="qcore", numsamples="10000")
    tables = add(root, "nodes")
    genie = add(add(root, "extensions"), "genie", version="1.0", app="qcore", name="qcore")
    for node in entries(file):
        table = add(tables, "cpt", id=node.id)
        for state in node.state_ids:
            add(table, "state", id=state)
        if node.parents:
            add(table, "parents", " ".join(parent.id for parent in node.parents))
        add(table, "probabilities", numbers(node.table.ravel()))

        look = add(genie, "node", id=node.id)
        add(look, "name", node.title or node.name)
        add(look, "interior", color="e5f6f7")
        add(look, "outline", color="000080")
        add(look, "font", color="000000", name="Arial", size="8")
        add(look, "position", f"{node.x} {node.y} {node.x + _WIDTH} {node.y + _HEIGHT}")
        lines = [*node.judgements, *([f"Name: {node.name}"] if node.title else [])]
        lines += [f"{s}: {label}" for s, label in zip(node.state_ids, node.labels, strict=True)]
        add(look, "comment", "\n".join(lines))
    return document(root)


def _define(draft: Draft, element: Element) -> None:
    draft.states = [state.get("id", "") for state in element.all("state")]
    if (parents := element.one("parents")) is not None:
        draft.parents = parents.words().texts
    if element.tag == "cpt":
        draft.table = partial(probabilities, element.needed("probabilities").words(), draft.id)
    elif element.tag == "deterministic":
        outcomes = element.needed("resultingstates").words()
        draft.table = partial(certain, outcomes, draft.id, draft.states)
    else:
        draft.table = partial(_noisy_max, element, draft)


def _noisy_max(element: Element, draft: Draft, shape: Shape) -> np.ndarray:
    """`parameters` has a row for each state of each parent, and then the leak.

    A parent's rows are in the order of its `strengths`, which lists the indices of its states.
    """
    *sizes, levels = shape
    rows = probabilities(element.needed("parameters").words(), draft.id, (sum(sizes) + 1, levels))
    causes = []
    if sizes:
        strengths = element.needed("strengths").words()
        check_count(strengths, draft.id, [sum(sizes)], "strength")
        for parent, size, end in zip(draft.parents, sizes, np.cumsum(sizes), strict=True):
            order, states = strengths.texts[end - size : end], [str(at) for at in range(size)]
            if set(order) != set(states):
                cause = f"the strengths of {quote(draft.id)} do not list each level of"
                raise damaged(strengths.line, f"{cause} {quote(parent)} once.")
            causes.append(rows[end - size : end][[order.index(state) for state in states]])
    return noisy_max(causes, rows[-1])


def _describe(genie: Element, drafts: Drafts) -> None:
    """Titles and positions. A submodel has a page of its own, and is put below the rest."""
    bottom = None
    for page in (genie, *genie.iter("submodel")):
        placed = []
        for look in page.findall("node"):
            if draft := drafts.nodes.get(look.get("id", "")):
                draft.title = look.findtext("name", "")
                _restore(draft, look.findtext("comment", ""))
                draft.place(look.findtext("position", "").split())
                if draft.position:
                    placed.append((draft, *draft.position))
        if placed:
            drop = 0 if bottom is None else bottom + 3 * _HEIGHT - min(y for _, _, y in placed)
            for draft, x, y in placed:
                draft.position = x - _WIDTH / 2, y + drop - _HEIGHT / 2
            bottom = drop + max(y for _, _, y in placed)


def _restore(draft: Draft, comment: str) -> None:
    """Read the comment that `write` makes."""
    parts, rest = [], f"\n{comment}"
    for state in draft.states:
        part, found, rest = rest.partition(f"\n{state}: ")
        if not found:
            return
        parts.append(part)
    named = (
        re.fullmatch(r"(?:\nJudged [^\n]*)*(?:\nName: (.+))?", parts[0], re.DOTALL)
        if parts
        else None
    )
    if named and draft.restore(named[1] or draft.title, [*parts[1:], rest]) and not named[1]:
        draft.title = ""
