"""Matching a file's columns to variables that were there before it, and its values to levels."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from qcore.discretise.fitting import FEW_VALUES, has_more_values, own_values, suits
from qcore.discretise.labels import as_numbers, kind_of, typed_value, value_text
from qcore.discretise.rules import Cuts, Levels
from qcore.discretise.scale import Scale
from qcore.discretise.spelling import meant, range_cuts, spelling, truths
from qcore.errors import QcoreError
from qcore.inference.posteriors import Inference
from qcore.io.networks.syntax.words import identifiers
from qcore.io.tables.order.scales import scale_order
from qcore.network import edits
from qcore.network.edits.variables import with_new_names
from qcore.network.network import Network
from qcore.notes import quote, quoted
from qcore.project.project import Project

_NETICA_COUNT = "NumCases"


def match(network: Network) -> Project:
    """Give each declared variable the column of its name or title, and place that column's values.

    A match that the project holds already stays, if the file has that column. Where the answer
    is in doubt there is no match, and `attach` and `place` let the user settle it.
    """
    project, frame = network.project, network.data.frame
    if not (project.declared and network.has_data):
        return project
    wanted = _headers(network)
    network = network.with_project(_freed(project, project.declared))
    trial = network.with_project(_held(network.project, wanted))
    ready = {name: header for name, header in wanted.items() if _fits_as_it_is(trial, name)}
    network = network.with_project(_held(network.project, ready))
    for name in (name for name in wanted if name not in ready):
        with contextlib.suppress(QcoreError):
            network = network.with_project(attach(network, name, wanted[name], is_sure=False))
    if project.tables and project.weight is None and _NETICA_COUNT in frame:
        with contextlib.suppress(QcoreError):
            counted = edits.set_weight(network, _NETICA_COUNT, "frequency")
            note = f"Each row counts as its “{_NETICA_COUNT}”, as in Netica's case files."
            network = network.with_project(_remarked(counted, note))
    return network.project


def attach(network: Network, name: str, header: str | None, *, is_sure: bool = True) -> Project:
    """Let a column hold a declared variable, or with None no column, and place its values.

    A column that holds another declared variable is taken from it. Numbers are cut to fit levels
    that are words; unless the user `is_sure`, only if the words show which of them is the highest.
    """
    holders = [
        n for n, h in network.headers.items() if h == header and n in network.project.declared
    ]
    for freed in (name, *holders) if is_sure else ():
        network = network.with_project(_uncut(network, freed))
    network = network.with_project(_freed(network.project, (name, *holders)))
    if header is None:
        return network.project
    if header not in spare_columns(network):
        raise QcoreError(f"The column “{header}” is already in use. Free it first.")
    if _needs_cuts(network, name, header):
        network = network.with_project(_cut(network, name, header, is_sure))
    network = network.with_project(_held(network.project, {name: header}))
    return _placed(network, name, _guessed(network, name))


def place(network: Network, name: str, value: str, label: str | None) -> Project:
    """Count one of a column's values as this level, or with None as missing."""
    if label is not None:
        return _placed(network, name, {value: label})
    earlier = network.project.reading.column_missing.get(network.header(name), ())
    return edits.set_missing(network, name, (*earlier, value))


def readings(network: Network, name: str) -> dict[str, str]:
    """The level that each of a column's values counts as, where it is not spelled like it."""
    variable = network.variable(name)
    if name not in network.headers or not isinstance(variable.rule, Levels):
        return {}
    values, index = own_values(network.values(name))
    used, first = np.unique(index, return_index=True)
    pairs = zip(used, variable.codes[first], strict=True)
    found = {values[at]: variable.labels[code] for at, code in pairs if min(at, code) >= 0}
    return {value: label for value, label in found.items() if not _alike(value, label)}


def has_lost_words(network: Network, name: str) -> bool:
    """Whether a column was read as numbers, with gaps, while some of its levels are words."""
    variable, found = network.variable(name), network.found(name)
    numeric = {typed_value(label, "number") is not None for label in variable.labels}
    is_mixed = isinstance(variable.rule, Levels) and len(numeric) == 2
    return is_mixed and found.kind == "number" and found.missing > 0


def spare_columns(network: Network) -> list[str]:
    """The columns that no node and no weight uses."""
    used = {network.headers.get(name) for name in (*network.nodes, network.project.weight or "")}
    return [header for header in network.data.frame if header not in used]


def leftovers(network: Network) -> Iterator[str]:
    """Notes on what found no match, and on values that were taken for another word."""
    if names := [name for name in network.nodes if network.is_unobserved(name)]:
        yield f"No column was matched to {quoted(names)}."
    if headers := spare_columns(network):
        yield f"Columns that match no variable, and are not used: {quoted(headers)}."
    for name in network.nodes:
        if read := readings(network, name):
            pairs = ", ".join(f"{quote(value)} as {quote(label)}" for value, label in read.items())
            yield f"In “{name}”, values were counted as levels: {pairs}."


def _headers(network: Network) -> dict[str, str]:
    """Each variable's column: as before, or of its very name, or spelled like its name or title."""
    project, frame = network.project, network.data.frame
    found = {name: network.headers[name] for name in project.declared if name in network.headers}
    taken = {network.headers.get(name) for name in (*network.nodes, project.weight or "")}
    free = [header for header in frame if header not in taken]
    found |= {name: name for name in project.declared if name in free and name not in found}
    ids = dict(zip(project.declared, identifiers(project.declared, "v"), strict=True))
    for spellings in {name: name for name in ids}, project.titles, ids:
        names = {n: [spellings[n]] for n in project.declared if n in spellings and n not in found}
        claims = meant((header for header in free if header not in found.values()), names)
        claimed = list(claims.values())
        found |= {name: header for header, name in claims.items() if claimed.count(name) == 1}
    return found


def _alike(value: str, label: str) -> bool:
    number = typed_value(label, "number")
    return spelling(value) in (spelling(label), number is not None and spelling(value_text(number)))


def _freed(project: Project, names: tuple[str, ...]) -> Project:
    return replace(project, columns={**project.columns, **dict.fromkeys(names)})


def _held(project: Project, headers: Mapping[str, str]) -> Project:
    taken = set(headers.values())
    others = {name: header for name, header in project.columns.items() if header not in taken}
    return replace(project, columns={**others, **headers})


def _fits_as_it_is(network: Network, name: str) -> bool:
    try:
        needs_cuts = _needs_cuts(network, name, network.header(name))
        return not needs_cuts and not network.variable(name).unplaced
    except QcoreError:
        return False


def _remarked(project: Project, note: str) -> Project:
    return replace(project, remarks=tuple(dict.fromkeys((*project.remarks, note))))


def _guessed(network: Network, name: str) -> dict[str, str]:
    """A level for each value that has none yet, where its spelling leaves no doubt."""
    variable, column = network.variable(name), network.values(name)
    if not variable.unplaced:
        return {}
    labels, values = variable.labels, own_values(column)[0]
    groups = dict(variable.rule.groups) if isinstance(variable.rule, Levels) else {}
    ids = identifiers(labels, "s")
    names = {label: (label, ids[at], *groups.get(label, ())) for at, label in enumerate(labels)}
    # A cell such as "<5" is read as a number, and the notation remembers how it was typed.
    typed = {value_text(number): text for number, text in variable.scale.notation.stand_ins}
    found = truths(values, labels) | meant((typed.get(v, v) for v in variable.unplaced), names)
    return {v: found[typed.get(v, v)] for v in variable.unplaced if typed.get(v, v) in found}


def _placed(network: Network, name: str, places: Mapping[str, str]) -> Project:
    """Move values to these levels. Bins that a column holds by name become plain levels."""
    project, scale = network.project, network.variable(name).scale
    if not places:
        return project
    if isinstance(scale.rule, Levels):
        groups = dict(scale.rule.groups)
    else:
        project, groups = _by_label(project, scale), {label: (label,) for label in scale.labels}
    moved = {
        label: [*(v for v in group if v not in places), *(v for v in places if places[v] == label)]
        for label, group in groups.items()
    }
    return edits.set_rule(network.with_project(project), name, Levels(moved, scale.ordered))


def _needs_cuts(network: Network, name: str, header: str) -> bool:
    """Whether the column holds measurements, and not the levels themselves or codes for them."""
    column, scale = network.data.frame[header], network.variable(name).scale
    if kind_of(column) == "date" and not suits(scale.rule, column):
        raise QcoreError(f"“{header}” holds dates, but the levels of “{name}” are plain numbers.")
    if kind_of(column) != "number" or not isinstance(scale.rule, Levels):
        return False
    stand_ins = [text for _, text in network.data.columns[header].notation.stand_ins]
    if meant(stand_ins, {label: [label] for label in scale.labels}):
        return has_more_values(column, len(scale.labels))
    if range_cuts(scale.labels):
        return True
    return has_more_values(column, max(FEW_VALUES, len(scale.labels)))


def _cut(network: Network, name: str, header: str, is_sure: bool) -> Project:
    labels, spelled = network.levels(name), range_cuts(network.levels(name))
    order = spelled.labels if spelled else None
    if any(table.child == name for table in network.project.tables):
        order = order or tuple(scale_order(labels) or ())
        if not (order or is_sure):
            raise QcoreError(f"The levels of “{name}” do not say which is the highest.")
        network = network.with_project(edits.order_levels(network, name, order or labels))
    elif order not in (None, labels) or network.unordered(name):
        raise QcoreError(f"Put the levels of “{name}” in order, from low to high, to cut numbers.")
    if spelled:
        return edits.set_rule(network, name, spelled)
    cuts = Cuts(_shared_out(network, name, header), network.levels(name))
    return _remarked(edits.set_rule(network, name, cuts), _guess_note(name))


def _guess_note(name: str) -> str:
    return (
        f"The levels of “{name}” are words, and its column holds numbers. Its first cuts were a "
        "guess, which gave each level the share of the rows that the network expected. Check them."
    )


def _uncut(network: Network, name: str) -> Project:
    """Cuts that were guessed from a column go when that column does."""
    project, note = network.project, _guess_note(name)
    if note not in project.remarks:
        return project
    remarks = tuple(remark for remark in project.remarks if remark != note)
    if isinstance(network.rule(name), Levels):
        return replace(project, remarks=remarks)
    project = _by_label(project, network.variable(name).scale)
    return replace(project, remarks=remarks)


def _by_label(project: Project, scale: Scale) -> Project:
    """Make plain levels of a variable's bins, and keep its probabilities."""
    renamed = dict(zip(scale.meanings, scale.labels, strict=True))
    project = with_new_names(project, scale.name, scale.name, renamed)
    return replace(project, rules={**project.rules, scale.name: Levels(scale.labels)})


def _shared_out(network: Network, name: str, header: str) -> list[float]:
    """Cuts that give each level its marginal probability, as nearly as the values allow."""
    numbers = as_numbers(network.data.frame[header])
    values, counts = np.unique(numbers[~np.isnan(numbers)], return_counts=True)
    before = Network(None, network.project).bayes_net()
    wanted = Inference(before).posteriors({}, [name])[0][name][0].cumsum()[:-1]
    places = [-1]
    for left, share in zip(range(len(wanted), 0, -1), wanted, strict=True):
        nearest = int(abs(counts.cumsum() / counts.sum() - share).argmin())
        places.append(min(max(nearest, places[-1] + 1), len(values) - 1 - left))
    return [float(values[at]) for at in places[1:]]
