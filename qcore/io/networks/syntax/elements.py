"""The XML of XMLBIF and XDSL: elements that know their lines, with no entity expanded."""

import re
from xml.etree import ElementTree
from xml.parsers import expat

from qcore.io.networks.contents import MAX_NESTING, damaged, too_deep
from qcore.io.networks.syntax.tokens import Values
from qcore.limits import MAX_CELLS
from qcore.notes import quote

_MAX_ELEMENTS = 1_000_000
_DECLARATION = re.compile(r"\A\s*<\?xml\b[^>]*>", re.IGNORECASE)


class Element(ElementTree.Element):
    line: int

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self if isinstance(child, Element) and child.tag == tag]

    def one(self, tag: str) -> "Element | None":
        """The child of this tag, of which there may be no second."""
        first, second, *_ = (*self.all(tag), None, None)
        if second is not None:
            raise damaged(second.line, f"<{self.tag}> has a second <{tag}>. Keep one.")
        return first

    def needed(self, tag: str) -> "Element":
        if (found := self.one(tag)) is None:
            raise damaged(self.line, f"<{self.tag}> has no <{tag}>.")
        return found

    def words(self) -> Values:
        """The text, split at white space."""
        values = Values([], [], self.line)
        for line, text in enumerate((self.text or "").split("\n"), self.line):
            words = text.split(None, MAX_CELLS)
            values.texts.extend(words)
            values.lines.extend([line] * len(words))
            if len(values.texts) > MAX_CELLS:
                raise damaged(self.line, f"a table passes the limit of {MAX_CELLS:,} cells.")
        return values


def parse(text: str) -> Element:
    """The root element. Tags and the names of attributes are put in lower case."""
    builder, parser = ElementTree.TreeBuilder(Element), expat.ParserCreate()
    depth = count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > MAX_NESTING:
            raise too_deep(parser.CurrentLineNumber)
        if count > _MAX_ELEMENTS:
            cause = f"the file passes the limit of {_MAX_ELEMENTS:,} XML elements."
            raise damaged(parser.CurrentLineNumber, cause)
        element = builder.start(tag.lower(), {k.lower(): v for k, v in attributes.items()})
        assert isinstance(element, Element)
        element.line = parser.CurrentLineNumber

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.lower())

    def entity(name: str, *_: object) -> None:
        cause = f"the XML entity {quote(name)} is not expanded. Write its text in its place."
        raise damaged(parser.CurrentLineNumber, cause)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    parser.buffer_text = True
    try:  # The text is decoded already, and JavaBayes wrote a declaration that is not XML.
        parser.Parse(_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            cause = "it is cut short"
        raise damaged(error.lineno, f"the XML is damaged: {cause}.") from None
    root = builder.close()
    assert isinstance(root, Element)
    return root


def add(
    parent: ElementTree.Element, tag: str, text: str | None = None, /, **attributes: str
) -> ElementTree.Element:
    """Append an element."""
    element = ElementTree.SubElement(parent, tag, attributes)
    element.text = text
    return element


def document(root: ElementTree.Element, doctype: str = "") -> str:
    """An XML document. Control characters, which XML cannot hold, are written as escapes."""
    ElementTree.indent(root)
    text = ElementTree.tostring(root, "unicode").replace("\r", "&#13;")
    text = re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", lambda m: ascii(m[0])[1:-1], text)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}{text}\n'
