"""One small network, written by hand in every format."""

from pathlib import Path

from qcore.io.networks.files import FORMATS

FROGS = [[[0.8, 0.2], [1, 0]], [[0.5, 0.5], [0.25, 0.75]], [[0.1, 0.9], [0.3, 0.7]]]
SHADE = (
    '<cpt id="shade"><state id="yes"/><state id="no"/><probabilities>0.4 0.6</probabilities></cpt>'
)


def pond(file_format="xdsl", old="", new=""):
    """The file's bytes, with one piece of its text replaced."""
    path = Path(__file__).parent / "samples" / f"pond.{FORMATS[file_format].extension}"
    text = path.read_text("utf-8")
    assert old in text
    return text.replace(old, new, 1).encode()
