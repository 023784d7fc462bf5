"""Undo and redo, over edits and over loading other files alike."""

from dataclasses import dataclass

from qcore.limits import MAX_FILE_BYTES
from qcore.project.datafile import DataFile
from qcore.project.project import Project

_MAX_STEPS = 100


@dataclass(frozen=True)
class Work:
    """A data file and what has been decided about it."""

    source: DataFile
    project: Project


@dataclass(frozen=True)
class History:
    """`present` is None when nothing is open. The last of `past` is the most recent."""

    present: Work | None = None
    past: tuple[Work | None, ...] = ()
    future: tuple[Work | None, ...] = ()

    def then(self, work: Work | None) -> "History":
        if work == self.present:
            return self
        history = History(work, (*self.past, self.present)[-_MAX_STEPS:])
        while history.size > 2 * MAX_FILE_BYTES:
            history = History(work, history.past[1:])
        return history

    def undo(self) -> "History":
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.present, *self.future))

    def redo(self) -> "History":
        if not self.future:
            return self
        return History(self.future[0], (*self.past, self.present), self.future[1:])

    @property
    def sources(self) -> list[DataFile]:
        """Every file that it keeps alive."""
        works = filter(None, (self.present, *self.past, *self.future))
        return list({id(work.source): work.source for work in works}.values())

    @property
    def size(self) -> int:
        """The bytes of data in those files."""
        return sum({id(s.content): len(s.content or b"") for s in self.sources}.values())
