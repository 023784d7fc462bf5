"""XMLBIF, which keeps every name and label as it is. It is written in version 0.3."""

import re
from functools import partial
from xml.etree import ElementTree

from qcore.io.networks.contents import NetworkFile, damaged
from qcore.io.networks.syntax.elements import Element, add, document, parse
from qcore.io.networks.syntax.parsed import CHANCE, Drafts
from qcore.io.networks.syntax.tables import probabilities
from qcore.io.networks.syntax.words import escaped, unescaped
from qcore.io.networks.syntax.writing import entries, numbers

# Weka validates against this. pyAgrum's parser stops at a bare "]>", but takes the last three lines
# for one comment.
_DOCTYPE = """\
<!DOCTYPE BIF [
  <!ELEMENT BIF ( NETWORK )*>
  <!ATTLIST BIF VERSION CDATA #REQUIRED>
  <!ELEMENT NETWORK ( NAME, ( PROPERTY | VARIABLE | DEFINITION )* )>
  <!ELEMENT NAME (#PCDATA)>
  <!ELEMENT VARIABLE ( NAME, ( OUTCOME | PROPERTY )* )>
  <!ATTLIST VARIABLE TYPE (nature|decision|utility) "nature">
  <!ELEMENT OUTCOME (#PCDATA)>
  <!ELEMENT DEFINITION ( FOR | GIVEN | TABLE | PROPERTY )*>
  <!ELEMENT FOR (#PCDATA)>
  <!ELEMENT GIVEN (#PCDATA)>
  <!ELEMENT TABLE (#PCDATA)>
  <!ELEMENT PROPERTY (#PCDATA)>
  <?pyagrum > <!-- ?>
]>
<!-- -->
"""


def read(text: str) -> NetworkFile:
    network, drafts = parse(text).needed("network"), Drafts()
    is_own = network.findtext("name") == "qcore"

    def word(element: Element) -> str:
        return element.text or "" if is_own else _unquoted((element.text or "").strip())

    for variable in network.all("variable"):
        kind = (variable.get("type") or variable.findtext("type") or "nature").strip().lower()
        kind = CHANCE if kind in ("nature", "discrete", "chance") else " ".join(kind.split())[:20]
        draft = drafts.add(word(variable.needed("name")), variable.line, kind)
        draft.states = [word(state) for state in variable.all("outcome") + variable.all("value")]
        for element in variable.all("property"):
            key, _, value = (part.strip() for part in (element.text or "").partition("="))
            if key == "position":
                draft.place(re.sub("[(),]", " ", value).split())
            elif key == "title":
                draft.title = unescaped(value) if is_own else value
    for definition in network.all("definition") + network.all("probability"):
        parents = [word(given) for given in definition.all("given")]
        draft = drafts.define(word(definition.needed("for")), parents, definition.line)
        if draft.kind != CHANCE:
            continue
        if rows := definition.all("entry") + definition.all("default"):
            raise damaged(rows[0].line, "this table is given row by row. Save it as XMLBIF 0.3.")
        values = definition.needed("table").words()
        is_old = definition.tag == "probability"  # before version 0.3, tables ran as in BIF
        draft.table = partial(probabilities, values, draft.id, child_slowest=is_old)
    return drafts.assemble()


def write(file: NetworkFile) -> str:
    root, nodes = ElementTree.Element("BIF", VERSION="0.3"), entries(file)
    network = add(root, "NETWORK")
    add(network, "NAME", "qcore")
    for node in nodes:
        variable = add(network, "VARIABLE", TYPE="nature")
        add(variable, "NAME", node.name)
        for label in node.labels:
            add(variable, "OUTCOME", label)
        for line in node.judgements:
            add(variable, "PROPERTY", f"note = {line.replace('=', ' is ')}")
        if node.title:  # pgmpy allows one equals sign in a property
            add(variable, "PROPERTY", f"title = {escaped(node.title, '=')}")
        add(variable, "PROPERTY", f"position = ({node.x}, {node.y})")
    for node in nodes:
        definition = add(network, "DEFINITION")
        add(definition, "FOR", node.name)
        for parent in node.parents:
            add(definition, "GIVEN", parent.name)
        add(definition, "TABLE", numbers(node.table.ravel()))
    return document(root, _DOCTYPE)


def _unquoted(text: str) -> str:
    r"""Weka puts a name in quotes if it has a space or a sign, and a range in two pairs.

    >>> _unquoted(r"'\'(-inf-5.55]\''")
    '(-inf-5.55]'
    """
    for _ in range(2):
        if re.fullmatch(r"'(?:[^'\\]|\\.)++'", text):
            text = re.sub(r"\\(.)", r"\1", text[1:-1])
    return text
