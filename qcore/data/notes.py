"""Collect what the user should know about a reading, in few and short sentences."""

from collections.abc import Sequence

_SHOWN = 5
_KEPT_START, _KEPT_END = 36, 23


def quote(text: str) -> str:
    """Return the user's text in curly quotes, on one line, and without its middle if it is long."""
    if len(text) > _KEPT_START + _KEPT_END + 1:
        text = f"{text[:_KEPT_START]}…{text[-_KEPT_END:]}"
    text = "".join(sign if sign.isprintable() else " " for sign in text)
    return f"“{' '.join(text.split())}”"


def listing(items: Sequence[str], total: int | None = None, most: int = _SHOWN) -> str:
    """Join the first few of `total` items as "a, b and 3 more"."""
    shown = list(items[:most])
    if (rest := (len(items) if total is None else total) - len(shown)) > 0:
        shown.append(f"{rest:,} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def quoted(texts: Sequence[str], most: int = _SHOWN) -> str:
    """List the first few texts, each in quotes."""
    return listing([quote(text) for text in texts[:most]], len(texts), most) if texts else "none"


def counted(number: int, noun: str) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def row_list(rows: Sequence[int]) -> str:
    """Name rows, given by their index from 0, as a spreadsheet numbers them."""
    if len(rows) == 1:
        return f"row {rows[0] + 1}"
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        return f"rows {rows[0] + 1} to {rows[-1] + 1}"
    return "rows " + listing([str(row + 1) for row in rows[:_SHOWN]], len(rows))


class Notes:
    """Notes in the order they came, with those that many columns share folded together."""

    def __init__(self, *, with_advice: bool = True) -> None:
        self._with_advice = with_advice
        self._notes: list[str] = []
        self._shared: dict[str, list[str]] = {}
        self._detailed: dict[str, list[tuple[str, str]]] = {}

    @property
    def advice(self) -> "Notes":
        """Where to put what matters only when a network is to be built from the file."""
        return self if self._with_advice else Notes()

    def add(self, note: str) -> None:
        """Add a note about the whole file."""
        self._notes.append(note)

    def share(self, column: str, template: str) -> None:
        """Add a column to the note `template`, where "{}" stands for the list of columns."""
        self._shared.setdefault(template, []).append(column)

    def detail(self, column: str, note: str, summary: str) -> None:
        """Add a note on one column. Past the first few of a sort, `summary` lists the columns."""
        self._detailed.setdefault(summary, []).append((column, note))

    def sentences(self) -> tuple[str, ...]:
        """Return all the notes."""
        notes = list(self._notes)
        for summary, details in self._detailed.items():
            shown = details if len(details) <= _SHOWN + 1 else details[:_SHOWN]
            notes += [note for _, note in shown]
            if rest := [column for column, _ in details[len(shown) :]]:
                notes.append(summary.replace("{}", quoted(rest), 1))
        notes += [note.replace("{}", quoted(names), 1) for note, names in self._shared.items()]
        return tuple(notes)
