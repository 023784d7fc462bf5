"""The one control that puts levels in order: by mouse, by touch or by keyboard."""

from collections.abc import Callable, Mapping, Sequence

from qcore.discretise.labels import count_text
from qcore.network import edits
from qcore.ui import widgets
from qcore.ui.session import Session


def sorter(
    labels: Sequence[str],
    change: Callable[[list[str]], object],
    *,
    key: str,
    notes: Mapping[str, str] | None = None,
    confirm: str = "",
) -> None:
    """A list of `labels`, lowest first, that reports each new order to `change`.

    With `confirm`, it reports only when the button of that name is clicked, moved or not.
    `notes` stand beside the labels.
    """
    rows = [{"label": label, "note": (notes or {}).get(label, "")} for label in labels]

    def moved(order: list[str]) -> None:
        if sorted(order) == sorted(labels):
            change(order)

    widgets.control("sorter", {"rows": rows, "confirm": confirm}, moved, key=key)


def level_order(
    session: Session,
    name: str,
    *,
    confirm: str = "",
    change: Callable[[list[str]], object] | None = None,
) -> None:
    """A `sorter` of a variable's levels. `change` takes the place of `edits.order_levels`."""
    network = session.network
    variable = network.variable(name)
    counts = zip(variable.labels, variable.counts, strict=True) if variable.counts.any() else ()
    sorter(
        list(edits.level_groups(network, name)),
        change or (lambda order: session.edit(edits.order_levels, name, order)),
        key=widgets.scoped("order", name, confirm),
        notes={label: f"n = {count_text(count)}" for label, count in counts},
        confirm=confirm,
    )
