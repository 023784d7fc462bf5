"""Other rows for a network whose tables are to stay as they are, such as a file to score.

A value is first taken as the network's own data were: in their unit, with their decimal mark and
at their cuts. What that leaves without a level is matched by `attach`, as any new data are.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from math import inf

import numpy as np
import pandas as pd

from qcore.discretise.fitting import own_values
from qcore.discretise.scale import UNKNOWN
from qcore.errors import QcoreError
from qcore.io.tables.frames import table_of
from qcore.io.tables.notation import Notation, read_values
from qcore.io.tables.read import read_with
from qcore.io.tables.table import ReadOptions, Table
from qcore.network import attach
from qcore.network.loading.imported import frozen
from qcore.network.network import Network
from qcore.notes import listing, quote
from qcore.project.project import Project


@dataclass(frozen=True, eq=False)
class Cases:
    """A table, with the header and each row's level of the variables that it holds.

    `headers` includes the network's weight. `codes` are as `Scale.codes` gives them, and `notes`
    say what the matching guessed.
    """

    table: Table
    headers: Mapping[str, str]
    codes: Mapping[str, np.ndarray]
    notes: tuple[str, ...] = ()

    def column(self, name: str) -> pd.Series:
        return _column(self.table.frame, self.headers[name])


def match_cases(
    network: Network,
    data: pd.DataFrame | Table | bytes,
    copy: Network | None = None,
    *,
    target: str | None = None,
) -> Cases:
    """Find the network's variables in the data, and their levels in its rows.

    `copy` is the network's `fixed_copy` attached to the same data, with the user's corrections.
    The values of `target` are not looked at.
    """
    given = copy.project.reading if copy else ReadOptions()
    if isinstance(data, bytes):
        table = _read_like(network, data, given, copy)
    else:
        table = data if isinstance(data, Table) else Table(data)
    headers = _headers(network, table.frame, copy)
    names = (name for name in network.nodes if name in headers and name != target)
    codes = {name: _codes(network, name, table, headers[name]) for name in names}
    if copy is None:
        if not (unsettled := [headers[name] for name in codes if UNKNOWN in codes[name]]):
            return Cases(table, headers, codes)
        if isinstance(data, bytes):
            plain = read_with(data, given, advice=False)
        else:
            rows = table.frame.reset_index(drop=True)
            frame = pd.DataFrame({header: _column(rows, header) for header in unsettled})
            try:
                plain = table_of(replace(table, frame=frame))
            except QcoreError:  # a value that nothing can read stays unknown, and is reported
                return Cases(table, headers, codes)
        copy = Network(plain, attach.attach(Network(plain, fixed_copy(network))))
    notes = []
    for name in (name for name in codes if copy.headers.get(name) == headers[name]):
        found, own = copy.variable(name), network.variable(name).scale
        if (places := own.places(found.scale.level_ids)) is None:
            continue
        if note := _on_new_cuts(network, copy, name):
            taken = found.codes >= 0
        elif moved := _placed(network, copy, name):
            pairs = listing([f"{quote(value)} as {quote(to)}" for value, to in moved.items()])
            note = f"In “{name}”, values were counted as levels: {pairs}."
            values, index = own_values(copy.values(name))
            taken = np.append(np.isin(values, list(moved)), False)[index]
        else:
            continue
        codes[name] = np.where(taken, np.take(places, found.codes), codes[name])
        notes.append(note)
    return Cases(table, headers, codes, tuple(notes))


def fixed_copy(network: Network) -> Project:
    """The network with its levels fixed, and with no weights, for `attach` to match to cases."""
    project = frozen(network)
    specs = (replace(spec, unobserved=False, cuts_from="user") for spec in project.variables)
    return replace(project.with_specs(specs), weight="")


def _on_new_cuts(network: Network, copy: Network, name: str) -> str:
    """How the copy cuts a column, if the network itself would not cut it so."""
    own, found = network.variable(name).scale, copy.variable(name).scale
    if found.cuts and found.kind == "date" != own.kind:  # an imported network's cuts are seconds
        return f"The dates in “{copy.header(name)}” are cut into {listing(found.ranges)}."
    if found.cuts != own.cuts and found.cuts:
        bins = listing(found.ranges)
        if copy.project.spec(name).cuts_from != "guessed":
            return f"The numbers in “{copy.header(name)}” are cut into {bins}."
        return (
            f"“{name}” has words for levels and “{copy.header(name)}” holds numbers, so the cuts "
            f"are a guess: {bins}. They give each level the share of rows that the network expects."
        )
    return ""


def _placed(network: Network, copy: Network, name: str) -> dict[str, str]:
    """The values that matching gave another level than the network itself would, with that level.

    A bin takes a value only by name: the copy knows no unit, and would read "900 g" as 900 kg.
    """
    own, found = network.variable(name).scale, copy.variable(name).scale
    read = attach.readings(copy, name)
    if found.ranges:
        read = {value: label for value, label in read.items() if value in dict(found.aliases)}
    pairs = zip(read.items(), own.codes(pd.Series(list(read), dtype=object)), strict=True)
    return {value: label for (value, label), at in pairs if at < 0 or own.labels[at] != label}


def _headers(network: Network, frame: pd.DataFrame, copy: Network | None) -> dict[str, str]:
    names = filter(None, (*network.nodes, network.weight))
    specs = [replace(network.project.spec(name), unobserved=False) for name in names]
    found = attach.match_headers(specs, list(map(str, frame.columns)))
    if copy is None:
        return found
    chosen = {name: header for name, header in copy.headers.items() if network.is_node(name)}
    kept = (n for n, header in found.items() if header not in chosen.values())
    return {n: found[n] for n in kept if not copy.project.spec(n).unobserved} | chosen


def _column(frame: pd.DataFrame, header: str) -> pd.Series:
    headers = list(map(str, frame.columns))
    if headers.count(header) > 1:
        raise QcoreError(f"More than one column is named “{header}”. Rename them.")
    return frame.iloc[:, headers.index(header)]


def _codes(network: Network, name: str, table: Table, header: str) -> np.ndarray:
    """A short file of labelled numbers may hold labels where the network's own held numbers."""
    scale, column = network.variable(name).scale, _column(table.frame, header)
    codes = scale.codes(column, extend=True)
    if header in table.columns and (labels := table.columns[header].notation.codes):
        numbers = column.astype(object).map({label: code for code, label in labels})
        is_stored = (codes == UNKNOWN) & (scale.kind == "number") & numbers.notna().to_numpy()
        codes[is_stored] = scale.codes(numbers[is_stored], extend=True)
    return codes


def _read_like(network: Network, content: bytes, given: ReadOptions, copy: Network | None) -> Table:
    """Read a file, and the network's columns in it as its own were, but for what is `given`.

    In those columns, whatever is not plainly a number or a date stays text, for a scale to place.
    """
    own = network.data.options
    options = replace(
        given,
        day_first=own.day_first if given.day_first is None else given.day_first,
        missing=own.missing if given.missing is None else given.missing,
    )

    def read(as_text: Collection[str]) -> Table:
        return read_with(content, options, advice=False, as_text=as_text)

    known = copy.headers if copy else network.headers
    table = read(expected := {known.get(name, name) for name in network.nodes})
    headers = {n: h for n, h in _headers(network, table.frame, copy).items() if network.is_node(n)}
    if not expected.issuperset(headers.values()):
        table = read(set(headers.values()))
    notations = {h: network.variable(name).scale.notation for name, h in headers.items()}
    typed = {h: _typed(table.frame[h], _as_given(it, given, h)) for h, it in notations.items()}
    frame = pd.DataFrame({name: typed.get(name, column) for name, column in table.frame.items()})
    return replace(table, frame=frame)


def _as_given(notation: Notation, given: ReadOptions, header: str) -> Notation:
    return replace(
        notation,
        decimal=given.decimal or notation.decimal,
        day_first=notation.day_first if given.day_first is None else given.day_first,
        missing=(*notation.missing, *(given.missing or ()), *given.column_missing.get(header, ())),
    )


def _typed(cells: pd.Series, notation: Notation) -> pd.Series:
    """Turn a Categorical of cells as they were typed into values."""
    texts, codes = cells.cat.categories.to_series(), cells.cat.codes.to_numpy()
    if notation.kind == "words":
        return cells.cat.remove_categories([text for text in texts if notation.is_gap(str(text))])
    numbers, refused = read_values(texts, replace(notation, span=(-inf, inf), undetected=None))
    values = pd.Series(numbers)
    if notation.kind == "date":
        values = pd.Series((numbers * 1e6).round().astype("datetime64[us]"))
    if refused.any():
        values = values.astype(object).mask(refused, texts.to_numpy())
    column = values.reindex(codes).set_axis(cells.index)
    return column.astype("category") if refused.any() else column
