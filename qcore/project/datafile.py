"""A data file's bytes, and the network that a project makes of them."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from qcore.cache import Cache, derived
from qcore.io.tables.read import read_with
from qcore.network.network import Network
from qcore.project.project import Project


@dataclass(frozen=True)
class DataFile:
    """A data file. `content` is None when only its name is known, or when there is none."""

    name: str
    content: bytes | None = None
    is_blank: bool = False

    @classmethod
    def blank(cls, name: str) -> "DataFile":
        """Stands in for the file in work that has no data. `name` is the work's."""
        return cls(name, is_blank=True)

    @property
    def is_ready(self) -> bool:
        """Whether a network can be opened without asking for the file."""
        return self.is_blank or self.content is not None

    @property
    def cache_key(self) -> str:
        return self.digest

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content or b"").hexdigest()


def open_network(source: DataFile, project: Project, memo: Cache = derived) -> Network:
    """Read the file as the project says, unless `memo` shows that to have been done."""
    content = source.content
    if content is None:
        assert source.is_blank
        return Network(None, project, None, memo)
    key = (source.digest, repr(project.reading))
    table = memo.remember(("table", key), lambda: read_with(content, project.reading))
    return Network(table, project, key, memo)
