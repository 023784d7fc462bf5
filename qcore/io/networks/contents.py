"""What a network file holds, and the limits on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from qcore.errors import ReadError
from qcore.inference.bayesnet import BayesNet

MAX_BYTES = 64 * 2**20
MAX_NODES = 5_000
MAX_PARENTS = 30
MAX_NESTING = 40
MAX_TOTAL_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class NetworkFile:
    """A Bayesian network, and what a file adds to it, by the name of the node.

    `positions` has y pointing down. `cuts` are the points between a node's ranges, from low to
    high; a value equal to one is in the range above. `codes` are the file's identifiers for levels
    that it shows under other labels, since its owner's data may use either. `judgements` are
    lines for people to read, which start with "Judged "; they are written, and not read back.
    """

    net: BayesNet
    titles: Mapping[str, str] = field(default_factory=dict)
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    cuts: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    codes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    judgements: Mapping[str, Sequence[str]] = field(default_factory=dict)


def damaged(line: int, cause: str) -> ReadError:
    """The refusal of a file, for a cause that was met on this line."""
    return ReadError(f"Line {line}: {cause}")


def too_deep(line: int) -> ReadError:
    return damaged(line, f"the file is nested more than {MAX_NESTING} deep, which no network is.")
