"""The network that a project makes of a data file."""

import os
from pathlib import Path, PureWindowsPath
from typing import Any

from qcore.cache import Cache, derived
from qcore.errors import QcoreError
from qcore.io.tables.read import read_with, source_bytes
from qcore.network.network import Network
from qcore.project.datafile import DataFile
from qcore.project.document import load
from qcore.project.project import Project


def open_network(source: DataFile, project: Project, memo: Cache = derived) -> Network:
    """Read the file as the project says, unless `memo` shows that to have been done."""
    content = source.content
    if content is None:
        assert source.is_blank
        return Network(None, project, None, memo)
    key = (source.digest, repr(project.reading))
    table = memo.remember(("table", key), lambda: read_with(content, project.reading))
    return Network(table, project, key, memo)


def open_project(path: str | os.PathLike[str], data: Any = None) -> Network:
    """Open a saved project, on its own data or on the file `data` (a path, bytes or binary file).

    A project saved without its data looks for the file of that name in its own folder.
    """
    source, project = load(source_bytes(path))
    if data is None and not source.is_ready:
        data = Path(path).parent / PureWindowsPath(source.name).name
        if not data.is_file():
            raise QcoreError(
                f"The project was saved without its data, and “{source.name}” is not beside it. "
                "Give the data file too."
            )
    if data is not None:
        source = DataFile(source.name, source_bytes(data))
    return open_network(source, project, Cache())
