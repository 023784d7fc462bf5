"""Items on guessed orders and cuts, and on decisions that do not fit the data."""

from collections.abc import Iterator

from qcore.errors import QcoreError
from qcore.network import edits
from qcore.network.network import Network
from qcore.notes import Note, Severity
from qcore.views.attention.items import Fix, Item, Link, named, to_levels
from qcore.views.graph.payload import guessed
from qcore.views.text.sentences import direction

_LABEL = 30


def guess_items(network: Network) -> Iterator[Item]:
    """One item for each variable that has a sign, and whose levels the reader had to guess."""
    for name in guessed(network):
        try:
            levels = direction(network.variable(name), _LABEL)
        except QcoreError:
            continue  # an item of its own says why
        text = (
            f"A sign rests on a guess about the levels of {named(network, name)} ({levels}): "
            "confirm them, or put them right."
        )
        fix = Fix("They are right", edits.confirm_levels, (name,))
        yield Item("guess", (name,), Severity.CHECK, text, to_levels(name), (fix,))


def note_item(network: Network, note: Note) -> Item:
    """A finding with the way to its remedy. One of an unknown kind leads to the Data page."""
    text, link, fixes = note.text, Link("See the data", "data"), list[Fix]()
    name = note.column or ""
    match note.kind:
        case "guessed cuts":
            text = (
                f"The cuts that turn the numbers of {named(network, name)} into its levels are a "
                "guess: confirm them, or move them."
            )
            link, fixes = to_levels(name), [Fix("They are right", edits.confirm_levels, (name,))]
        case "levels":
            link = to_levels(name)
        case "absent":
            text = (
                f"The file has no column {named(network, *note.about)}, so what was decided about "
                "it has no effect: open a file that has it, or forget it."
            )
            fixes = [Fix("Forget the absent columns", edits.forget_absent)]
        case "weight" if note.severity == Severity.PROBLEM:
            fixes = [Fix("It is a sampling weight", edits.set_weight, (name, "sampling"))]
        case "arrow":
            return _arrow_item(network, note)
    return Item(note.kind, note.about, note.severity, text, link, tuple(fixes))


def _arrow_item(network: Network, note: Note) -> Item:
    """An arrow with an end that is out of use, or a sign with an end that has no order."""
    parent, child = note.about
    if unused := [name for name in note.about if name not in network.names]:
        remedy, link = (
            "use it again, or delete the arrow",
            Link("See the column", "data", unused[0]),
        )
        fix = Fix("Delete the arrow", edits.remove_arrow, (parent, child))
    else:
        remedy = "order its levels, or set the sign to ?"
        link = to_levels(network.unordered(parent, child)[0])
        fix = Fix("Set it to ?", edits.set_arrow, (parent, "?", child))
    text = f"{note.text.removesuffix('.')}: {remedy}."
    return Item(note.kind, note.about, note.severity, text, link, (fix,))
