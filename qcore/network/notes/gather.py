"""What a network has to tell its user: guesses, and decisions that do not fit the data."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from qcore.discretise.labels import count_text
from qcore.discretise.rules import Levels, Mdl
from qcore.errors import QcoreError
from qcore.network.notes import upgrade
from qcore.network.notes.clashes import clash_notes
from qcore.network.notes.gap_notes import table_notes
from qcore.network.weights import effective, look_like_sampling, noun
from qcore.notes import counted, quoted
from qcore.project.priors import ElicitedPrior

if TYPE_CHECKING:
    from qcore.network.network import Network


def all_notes(network: "Network") -> tuple[str, ...]:
    """The notes on the file and on the network's own columns, the mismatches, and the tables'."""
    data = network.data
    read = standing(network, data.notes_on(_headers_used(network))) if network.nodes else data.notes
    return tuple(
        dict.fromkeys([*network.project.remarks, *read, *network.mismatches, *_on_tables(network)])
    )


def guesses(network: "Network", name: str) -> tuple[str, ...]:
    """The reader's guesses about a variable, unless the user has since set other levels."""
    if name not in network.headers:
        return ()
    rule = network.rule(name)
    if isinstance(rule, Levels) and rule.groups and not network.has_default_levels(name):
        return ()
    return network.data.guesses(network.header(name))


def mismatches(network: "Network") -> tuple[str, ...]:
    parts = (_on_upgrade, _on_absent, _on_weights, _on_rules, _on_arrows, _on_priors, clash_notes)
    return tuple(note for part in parts for note in part(network))


def dormant(network: "Network") -> tuple[tuple[ElicitedPrior, str], ...]:
    found, names = [], set(network.names)
    for elicited in (*network.project.tables, *network.project.judgements):
        why: str | None = "it is not in use"
        if elicited.child in names:
            members = (*network.parents(elicited.child), elicited.child)
            try:
                why = elicited.misfit([network.variable(name).scale for name in members])
            except QcoreError:
                why = "its table cannot be made"
        if why:
            found.append((elicited, why))
    return tuple(found)


def _headers_used(network: "Network") -> list[str]:
    rules = map(network.project.rules.get, network.nodes)
    against = [rule.against for rule in rules if isinstance(rule, Mdl)]
    names = dict.fromkeys([*network.nodes, *against, network.project.weight or ""])
    return [network.headers[name] for name in names if name in network.headers]


def _on_upgrade(network: "Network") -> Iterator[str]:
    if not network.project.migrated:
        return
    revised = standing(network, network.data.revised(_headers_used(network)))
    if changes := [*revised, *upgrade.changes(network)]:
        yield (
            "This project was saved by an earlier qcore, which read its data differently, so its "
            f"tables may have changed. {' '.join(changes)}"
        )


def standing(network: "Network", notes: Iterable[str]) -> list[str]:
    """The reader's notes, less those that the user has overruled: by setting levels, or by using
    a column that was set aside."""
    moot: set[str] = set()
    for name in network.headers.keys() & {*network.nodes, network.project.weight}:
        header, reason = network.header(name), network.found(name).set_aside
        if not guesses(network, name):
            moot.update(network.data.guesses(header))
        if reason:
            moot.update(note for note in network.data.notes_on([header]) if reason in note)
    return [note for note in notes if note not in moot]


def _absent(network: "Network") -> list[str]:
    project = network.project
    named = [*(n for a in project.arrows for n in a.ends), *project.rules, project.weight]
    present = {*network.headers, *project.declared}
    return [name for name in dict.fromkeys(named) if name is not None and name not in present]


def _on_absent(network: "Network") -> Iterator[str]:
    if absent := _absent(network):
        yield (
            f"The file has no column {quoted(absent)}. What was decided about it is kept, "
            "and has no effect on this file."
        )


def _on_weights(network: "Network") -> Iterator[str]:
    name, kind, weights = network.project.weight, network.project.weight_kind, network.weights
    if name is None or weights is None:
        return
    if gaps := int(network.column(name).isna().sum()):
        yield f"{gaps:,} rows have no {noun(kind)} in “{name}” and are left out."
    header = network.header(name)
    if kind == "frequency" and network.memo.remember(
        ("like sampling weights", network.key, header),
        lambda: look_like_sampling(weights, network.data.frame.drop(columns=header)),
    ):
        yield (
            f"“{name}” is taken to count cases, so {counted(int((weights > 0).sum()), 'row')} "
            f"stand for {count_text(weights.sum())}. It looks more like a sampling weight. If it "
            f"is one, say so: the rows are then worth {effective(weights).sum():,.0f} cases, and "
            "until then every verdict and interval is off."
        )


def _on_rules(network: "Network") -> Iterator[str]:
    for name, rule in network.project.rules.items():
        if name in network.headers and network.rule(name) != rule:
            chosen = "levels" if isinstance(rule, Levels) else "cuts"
            yield f"The {chosen} chosen for “{name}” do not fit this file, so it has the default."
    for name in network.nodes:
        try:
            yield from network.variable(name).notes
        except QcoreError as error:
            yield str(error)


def _on_arrows(network: "Network") -> Iterator[str]:
    in_force, absent = {arrow.ends: arrow for arrow in network.arrows}, set(_absent(network))
    for arrow in network.project.arrows:
        ends = f"from “{arrow.parent}” to “{arrow.child}”"
        if arrow.ends not in in_force and absent.isdisjoint(arrow.ends):
            yield f"The arrow {ends} has no effect while either is not in use."
        elif in_force.get(arrow.ends, arrow).sign != arrow.sign:
            unordered = quoted(network.unordered(*arrow.ends))
            yield f"The sign {ends} counts as ? while {unordered} is unordered."


def _on_priors(network: "Network") -> Iterator[str]:
    kinds = Counter((b.child, b.row is None, why) for b, why in network.dormant)
    for (child, imported, why), count in kinds.items():
        what = "The imported table" if imported else counted(count, "judgement")
        verb, they = ("lies", "It applies") if count == 1 else ("lie", "They apply")
        yield f"{what} of “{child}” {verb} dormant: {why}. {they} again if that is undone."


def _on_tables(network: "Network") -> Iterator[str]:
    weights, project = network.weights, network.project
    if weights is not None and project.weight_kind == "sampling":
        yield (
            f"With the sampling weights in “{project.weight}”, the "
            f"{counted(int((weights > 0).sum()), 'row')} are worth {weights.sum():,.0f} cases."
        )
    for family in network.families():
        yield from table_notes(network, family)
