"""The formats by name. Their modules are loaded on use, so the names cost no import of numpy."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qcore.io.networks.contents import NetworkFile


@dataclass(frozen=True)
class Format:
    """`opening` is the pattern that a file starts with, after its comments."""

    name: str
    title: str
    extension: str
    opening: str

    def read(self, text: str) -> "NetworkFile":
        return import_module(f"{__package__}.{self.name}").read(text)

    def write(self, file: "NetworkFile") -> str:
        return import_module(f"{__package__}.{self.name}").write(file)


_NAME = r'(?:\s*"[^"\n]*"|\s+[^\s{},;"][^{},;"\n]{0,200}?)'
_BRACE = r"(?:\s|(?:%|//)[^\n]*)*+\{(?![^\s;{}][^=;{}\n]*\})"  # unlike a header "net {kg}"
FORMATS = {
    found.name: found
    for found in (
        Format("xmlbif", "XMLBIF", "bifxml", r"<(?i:bif)[\s>]"),
        Format("bif", "BIF", "bif", rf"(?:network|variable){_NAME}?{_BRACE}"),
        Format("net", "Hugin NET", "net", rf"(?:net|(?:net|class|node){_NAME}){_BRACE}"),
        Format("xdsl", "GeNIe XDSL", "xdsl", r"<smile[\s>]"),
        Format("dne", "Netica DNE", "dne", rf"bnet{_NAME}{_BRACE}"),
    )
}
