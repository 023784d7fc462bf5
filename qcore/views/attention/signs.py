"""Items on signs that the data stand against, from results that are at hand or quick to get."""

import contextlib
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from qcore.analysis.monotonicity import as_imported
from qcore.analysis.sign_tests import verdicts
from qcore.analysis.validation.holdout import finished_runs
from qcore.analysis.validation.losses import Gains
from qcore.errors import QcoreError
from qcore.network.network import Network
from qcore.notes import Severity
from qcore.project.project import Arrow
from qcore.views.attention.items import (
    OPPOSITE,
    Item,
    drop_sign,
    reverse_sign,
    sign_phrase,
    to_arrow,
)

MOST_CHECKS = 6  # quick checks that the list makes by itself; many would add up to a wait

_verdicts: WeakKeyDictionary[Network, dict[Arrow, str | None]] = WeakKeyDictionary()


def sign_items(network: Network) -> Iterator[Item]:
    """One item for each sign that is contradicted, harmful or both."""
    if not (found := _verdicts_at_hand(network)):
        return
    runs = finished_runs(network)
    for arrow, verdict in found.items():
        scored = [run for run in runs if arrow.ends in run.contrasts]
        is_harmful = any(arrow.ends in run.harmful for run in scored)
        sign = sign_phrase(network, arrow)
        if verdict == "contradicted":
            finding = f"The data contradict your {sign}"
            if is_harmful:
                yield _item(network, arrow, verdict, f"{finding}, and it makes predictions worse")
            else:
                yield _item(network, arrow, verdict, finding, _on_log_loss(arrow, scored))
        elif is_harmful:
            finding = f"Your {sign} makes predictions worse on Log-loss"
            yield _item(network, arrow, "harmful", finding)


def unchecked(network: Network) -> list[Arrow]:
    """The signs that the list cannot speak for, since their check has not been made yet."""
    return [arrow for arrow, verdict in _verdicts_at_hand(network).items() if verdict is None]


def _verdicts_at_hand(network: Network) -> dict[Arrow, str | None]:
    """Each signed arrow's verdict, or None where it would take a wait. Empty while hidden."""
    if not (network.has_data and network.project.settings.show_verdicts):
        return {}
    found = _verdicts.setdefault(network, {a: None for a in network.arrows if a.sign != "?"})
    waiting = []
    for arrow in [arrow for arrow, verdict in found.items() if verdict is None]:
        found[arrow] = "cannot tell"  # which stands if there is no table, or no row for it
        with contextlib.suppress(QcoreError):
            if not network.family_alone(arrow.child).rows:
                continue
            if verdicts.is_known(network, arrow):
                found[arrow] = verdicts.check(network, arrow).verdict
            else:
                found[arrow] = None
                waiting.append(arrow)
    for arrow in waiting if len(waiting) <= MOST_CHECKS else ():
        with contextlib.suppress(QcoreError):
            if verdicts.is_ready(network, arrow):
                found[arrow] = verdicts.check(network, arrow).verdict
    return found


def _item(network: Network, arrow: Arrow, kind: str, finding: str, aside: str = "") -> Item:
    """To reverse a sign against an imported table takes a mend, which is not made unseen."""
    remedy, fixes = "reverse it, set it to ?,", [reverse_sign(arrow), drop_sign(arrow)]
    family = network.family_alone(arrow.child)
    axis = family.spec.parents.index(arrow.parent)
    if as_imported.breaks(family, axis, OPPOSITE[arrow.sign]):
        remedy, fixes = "set it to ?,", fixes[1:]
    text = f"{finding}: {remedy} or check the order of the levels."
    return Item(kind, arrow.ends, Severity.PROBLEM, text, to_arrow(arrow.ends), tuple(fixes), aside)


def _on_log_loss(arrow: Arrow, runs: list[Gains]) -> str:
    """Why a run did not find a contradicted sign harmful."""
    if not runs:
        return ""
    rows = f"{max(runs[0].sizes):,} training rows or fewer"
    if "helps" in runs[0].contrasts[arrow.ends].verdicts:
        return (
            "Log-loss says “helps” because a wrong sign flattens this influence, and with "
            f"{rows} a flat guess can beat a noisy one."
        )
    return (
        "Log-loss says “tie” because a wrong sign only flattens this influence, and with "
        f"{rows} that costs too little to measure."
    )
