"""The reading of a file in whichever format its content shows."""

import codecs
import re
import zlib
from dataclasses import replace

from qcore.errors import ReadError
from qcore.io.networks.contents import MAX_BYTES, NetworkFile
from qcore.io.networks.formats import FORMATS, Format

EXTENSIONS = ("bif", "bifxml", "xmlbif", "xml", "net", "oobn", "hugin", "xdsl", "dne", "dnet")

_HEAD = 2**16
_PREAMBLE = re.compile(
    r"(?:\s|(?:%|//)[^\n]*|/\*.*?\*/|<\?.*?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+",
    re.DOTALL,
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})""", re.IGNORECASE)
_GZIP = b"\x1f\x8b"


def is_network(content: bytes) -> bool:
    """Whether the file starts as a network does. Only its start is looked at."""
    return _format(content) is not None


def read(content: bytes) -> NetworkFile:
    """The network in a file of any of the formats, gzipped or not."""
    if (found := _format(content)) is None:
        raise ReadError(
            "This is not a network in BIF, XMLBIF, Hugin NET, GeNIe XDSL or Netica DNE. Save it in "
            "one of those: from Netica, as .dne and not .neta."
        )
    content, is_whole = _unpacked(content, MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise ReadError(f"A network file can have at most {MAX_BYTES // 2**20} MB.")
    if not is_whole:
        raise ReadError("This compressed file is damaged or cut short. Get another copy.")
    text, notes = _decoded(content)
    file = found.read(text)
    return replace(file, notes=(*notes, *file.notes))


def _format(content: bytes) -> Format | None:
    head = _unpacked(content[:_HEAD], _HEAD)[0]
    text = _tidied(head.decode(_wide_encoding(head) or "utf-8", "replace"))
    preamble = _PREAMBLE.match(text)
    start = text[preamble.end() if preamble else 0 :]
    if text.startswith("<?xml"):  # the parser can then give the line of any stray text
        start = start[max(start.find("<"), 0) :]
    return next((found for found in FORMATS.values() if re.match(found.opening, start)), None)


def _unpacked(content: bytes, most: int) -> tuple[bytes, bool]:
    """The content, or at most so many bytes of it if it is gzipped, and whether that is all."""
    if not content.startswith(_GZIP):
        return content, True
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        return unpacker.decompress(content, most), unpacker.eof
    except zlib.error:
        return b"", False


def _wide_encoding(content: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if content.startswith(mark)), None):
        return marked
    zeros = "".join("x" if byte else "0" for byte in content[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def _decoded(content: bytes) -> tuple[str, list[str]]:
    """UTF-8 comes before a declared code page, which GeNIe writes whatever the text is in."""
    declared = _DECLARED.match(content)
    page = declared[1].decode().lower() if declared else "utf-8"
    for encoding in _wide_encoding(content) or "utf-8", "cp1252" if page == "iso-8859-1" else page:
        try:
            text = content.decode(encoding)
            text.encode()  # some codecs give lone surrogates, which are no text
        except (UnicodeError, LookupError):
            continue
        return _tidied(text), []
    line = content.decode("utf-8", "replace").partition("\ufffd")[0].count("\n") + 1
    if _wide_encoding(content):
        raise ReadError("The text of this file is damaged or cut short. Get another copy.")
    note = (
        f"What is not UTF-8 in the file (see line {line}) was read as Western European text. If a "
        "name looks wrong, save the file as UTF-8."
    )
    text = content.decode("utf-8", "surrogateescape")
    return _tidied(re.sub("[\udc80-\udcff]", _western, text)), [note]


def _western(byte: re.Match[str]) -> str:
    return bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace")


def _tidied(text: str) -> str:
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
