"""Get a file's bytes, and refuse what cannot be a table."""

import io
import os
from pathlib import Path
from typing import IO

from qcore.errors import ReadError
from qcore.limits import MAX_COLUMNS, MAX_FILE_BYTES

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]

SAVE_AS = "Save the table as CSV or as an .xlsx workbook, and open that."
_SIGNATURES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF87a": "a GIF image",
    b"GIF89a": "a GIF image",
    b"II*\x00": "a TIFF image",
    b"MM\x00*": "a TIFF image",
    b"\xd0\xcf\x11\xe0": "an old Office file (.xls or .doc) or a workbook with a password",
    b"{\\rtf": "a rich-text document",
    b"\x1f\x8b": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"Rar!\x1a": "a compressed archive",
    b"\xfd7zXZ": "a compressed archive",
    b"PAR1\x15": "a Parquet file",
    b"SQLite format 3": "a database",
    b"$FL2": "an SPSS file",
    b"$FL3": "an SPSS file",
    b"<stata_dta>": "a Stata file",
}


def source_bytes(source: Source) -> bytes:
    """Return the content of a path, bytes or binary file, if it is within the size limit.

    A file that can seek is read from its start.
    """
    if isinstance(source, bytes | bytearray | memoryview):
        check_size(memoryview(source).nbytes)
        return bytes(source)
    if isinstance(source, str | os.PathLike):
        return _path_bytes(os.fspath(source))
    if isinstance(source, io.TextIOBase):
        raise ReadError("The file is open as text. Open it in binary mode, or give its path.")
    if not hasattr(source, "read"):
        raise ReadError(f"Expected a path, bytes or a binary file, not {type(source).__name__}.")
    if getattr(source, "closed", False):
        raise ReadError("The file is closed. Open it again, or give its path.")
    return _stream_bytes(source)


def _path_bytes(name: str) -> bytes:
    if "\n" in name or "\0" in name:
        raise ReadError("Expected the path of a file. To read text itself, pass it as bytes.")
    if "://" in name:
        raise ReadError(f"“{name}” is a web address. Download the file, and open the copy.")
    path = Path(os.path.expanduser(name))
    try:
        if path.is_dir():
            raise ReadError(f"“{name}” is a folder. Choose a file in it.")
        with path.open("rb") as file:
            return _stream_bytes(file)
    except FileNotFoundError:
        raise ReadError(f"There is no file “{name}”. Check its name and folder.") from None
    except OSError as error:
        raise ReadError(f"“{name}” cannot be opened: {error.strerror}.") from None


def _stream_bytes(file: IO[bytes]) -> bytes:
    if hasattr(file, "seekable") and file.seekable():
        file.seek(0, os.SEEK_END)
        size = file.tell()
        check_size(size)
        file.seek(0)
        if size:
            return file.read(size)
    pieces, size = [], 0
    while piece := file.read(2**20):
        size += len(piece)
        check_size(size, "The file is at least")
        pieces.append(piece)
    return b"".join(pieces)


def check_size(size: int, subject: str = "The file is") -> None:
    """Refuse more bytes than the limit for a file."""
    if size > MAX_FILE_BYTES:
        raise ReadError(
            f"{subject} {-(-size // 2**20):,} MB, and the limit is {MAX_FILE_BYTES // 2**20} MB. "
            "Keep only the columns you need, or a sample of the rows."
        )


def check_extent(rows: int, columns: int, most_cells: int = MAX_FILE_BYTES) -> None:
    """Refuse too many columns, or more cells than a file within the size limit could fill."""
    if columns > MAX_COLUMNS:
        raise ReadError(
            f"The file has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. Keep only the "
            "columns you need, with one row for each case."
        )
    if rows * columns > most_cells:
        raise ReadError(
            f"The file spans {rows:,} rows by {columns:,} columns, which is too many cells. "
            "Delete stray cells far from the table, or keep only the columns you need."
        )


def check_format(data: bytes) -> None:
    """Refuse a file whose first bytes show that it is some other kind of file."""
    for signature, what in _SIGNATURES.items():
        if data.startswith(signature):
            raise ReadError(f"This is {what}, whatever its name says. {SAVE_AS}")
