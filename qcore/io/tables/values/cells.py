"""A column of text as its distinct values, so that work on it does not grow with the rows."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qcore.notes import listing, quote

USUAL_MISSING = (
    *("NA", "N/A", "n.a.", "<NA>", "NaN", "NaT", "null", "\\N", "?", "."),
    *("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"),
)
PADDING = " \t\r\n\v\f\0\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"
_NAMES = ("Na", "Nan", "Nat")  # sodium and two people, unless they are listed in this spelling


@dataclass(frozen=True)
class Cells:
    """Row `i` holds `texts[codes[i]]`, which is trimmed. Two texts may be equal once trimmed."""

    texts: pa.Array
    codes: np.ndarray

    @classmethod
    def of(cls, column: pa.ChunkedArray) -> "Cells":
        """Find the distinct values of a column of strings that has no nulls."""
        encoded = pc.dictionary_encode(column)
        typed = encoded.chunk(encoded.num_chunks - 1).dictionary
        texts = pc.utf8_trim(typed, PADDING)
        codes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
        return cls(texts, codes)

    @classmethod
    def from_codes(cls, texts: Sequence[str], codes: np.ndarray) -> "Cells":
        """Take texts that are known to be distinct. The code -1 stands for an empty cell."""
        if (codes < 0).any():
            texts, codes = [*texts, ""], np.where(codes < 0, len(texts), codes.astype(np.intp))
        return cls(pc.utf8_trim(pa.array(texts, pa.large_string()), PADDING), codes)

    @cached_property
    def counts(self) -> np.ndarray:
        """How many rows hold each text."""
        return np.bincount(self.codes, minlength=len(self.texts))

    @cached_property
    def empty(self) -> np.ndarray:
        """Which texts are empty."""
        return pc.binary_length(self.texts).to_numpy() == 0

    def pick(self, chosen: np.ndarray, limit: int | None = None) -> list[str]:
        """Return the texts that a mask chooses; with a limit, that many spread evenly."""
        indices = np.flatnonzero(chosen)
        if limit is not None and len(indices) > limit:
            indices = indices[np.linspace(0, len(indices) - 1, limit).astype(int)]
        return self.texts.take(indices).to_pylist() if len(indices) else []

    def among(self, words: Collection[str]) -> np.ndarray:
        """Mark the texts that are one of `words`, in any letter case."""
        if not words:
            return np.zeros(len(self.texts), bool)
        lowered = pc.utf8_lower(pa.array(list(words), pa.string()))
        found = flags(pc.is_in(pc.utf8_lower(self.texts), lowered))
        if found.any():
            found[found] = [is_among(text, words) for text in self.pick(found)]
        return found

    def matching(self, pattern: str) -> np.ndarray:
        """Mark the texts that match a regular expression from start to end."""
        return flags(pc.match_substring_regex(self.texts, f"^(?:{pattern})$"))

    def describe(self, chosen: np.ndarray, rows: Sequence[int] | np.ndarray) -> str:
        """List the chosen texts with where they are: “n/a” (row 4 and 2 more)."""
        indices = np.flatnonzero(chosen)
        items = []
        for index in indices[:5]:
            first, others = rows[int(np.argmax(self.codes == index))], self.counts[index] - 1
            more = f" and {others:,} more" if others else ""
            items.append(f"{quote(self.texts[index].as_py())} (row {first + 1}{more})")
        return listing(items, len(indices))


def is_among(text: str, words: Collection[str]) -> bool:
    """Tell whether a trimmed text is one of `words`, as `Cells.among` does for many."""
    return text in words or (text not in _NAMES and text.lower() in map(str.lower, words))


def flags(mask: pa.Array | pa.ChunkedArray) -> np.ndarray:
    """Return an Arrow mask as a numpy one that can be written to."""
    return np.array(mask.to_numpy(zero_copy_only=False), dtype=bool)
