"""Predictions for the rows of another data set."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np
import pandas as pd

from qcore.discretise.scale import GAP, UNKNOWN
from qcore.errors import QcoreError
from qcore.inference.posteriors import Inference
from qcore.io.source import Source
from qcore.io.tables.notation import Notation, read_values
from qcore.io.tables.read import read_with, source_bytes
from qcore.io.tables.table import ReadOptions, Table
from qcore.network.network import Network, check_nodes
from qcore.notes import quoted, row_list


@dataclass(frozen=True, eq=False)
class Predictions:
    """`probabilities` has a row for each row of the data and a column for each level.

    `problems` has a sentence for each row that had one, and is empty text elsewhere. `notes` sums
    them up, with whatever reading the file had to guess.
    """

    probabilities: pd.DataFrame
    problems: pd.Series
    notes: tuple[str, ...]


def predict(
    network: Network, data: pd.DataFrame | Table | Source, target: str, method: str | None = None
) -> Predictions:
    """The distribution of `target` in each row, given the row's other nodes.

    `data` is a DataFrame, a Table or a file. Its values are read as the network's own were, and
    one beyond the range of the cuts falls in an outer bin. A missing value or column is summed out.
    So is an unknown level, which is reported. A row that the tables hold impossible gets no
    probabilities.
    """
    (target,) = check_nodes(network, [target])
    if not isinstance(data, pd.DataFrame | Table):
        data = read_like(network, source_bytes(data))
    frame = data.frame if isinstance(data, Table) else data
    notes = list(data.notes) if isinstance(data, Table) else []
    others = [name for name in network.nodes if name != target]
    columns = {n: column for n in others if (column := column_for(network, n, frame)) is not None}
    if not columns:
        raise QcoreError(
            f"The data have none of the columns that “{target}” is predicted from: "
            f"{quoted(others)}. Check the column names."
        )
    if absent := [name for name in others if name not in columns]:
        notes.append(f"Not in the file, and so missing in every row: {quoted(absent)}.")

    evidence, problems = {}, np.full(len(frame), "", object)
    for name, column in columns.items():
        codes = network.variable(name).scale.codes(column, extend=True)
        if (rows := np.flatnonzero(codes == UNKNOWN)).size:
            values = [str(value) for value in column.iloc[rows]]
            problems[rows] += np.array([f"Unknown {name}: “{v}”. " for v in values], object)
            notes.append(
                f"“{name}” has levels that the network does not know, {quoted(sorted(set(values)))}"
                f", in data {row_list(rows.tolist())}. They count as missing."
            )
        evidence[name] = np.maximum(codes, GAP)

    posteriors, possible = Inference(network.bayes_net(method)).posteriors(evidence, [target])
    if (rows := np.flatnonzero(~possible)).size:
        problems[rows] += "Impossible under the tables."
        advice = " Use a prior above 0." * (not network.project.settings.prior)
        notes.append(f"The tables give probability 0 to data {row_list(rows.tolist())}.{advice}")
    chances = np.where(possible[:, None], posteriors[target], np.nan)
    return Predictions(
        pd.DataFrame(chances, frame.index, pd.Index(network.levels(target), name=target)),
        pd.Series(problems, frame.index, dtype=str).str.strip(),
        tuple(notes),
    )


def column_for(network: Network, name: str, frame: pd.DataFrame) -> pd.Series | None:
    """The column of other data that holds a variable, under its own header or its name."""
    headers = [str(header) for header in frame.columns]
    for header in _headers(network, name):
        if headers.count(header) > 1:
            raise QcoreError(f"More than one column is named “{header}”. Rename them.")
        if header in headers:
            return frame.iloc[:, headers.index(header)]
    return None


def read_like(network: Network, content: bytes, given: ReadOptions | None = None) -> Table:
    """Read another file, and the network's columns in it as its own were, but for what is `given`.

    In those columns, whatever is not plainly a number or a date stays text, for a scale to place.
    """
    own, given = network.data.options, given or ReadOptions()
    options = replace(
        given,
        day_first=own.day_first if given.day_first is None else given.day_first,
        missing=own.missing if given.missing is None else given.missing,
    )
    table = read_with(content, options, advice=False, as_text=wanted_headers(network))
    typed = {
        column.name: _typed(column, _as_given(network.variable(name).scale.notation, given))
        for name in network.nodes
        if (column := column_for(network, name, table.frame)) is not None
    }
    frame = pd.DataFrame({name: typed.get(name, column) for name, column in table.frame.items()})
    return replace(table, frame=frame)


def _as_given(notation: Notation, given: ReadOptions) -> Notation:
    return replace(
        notation,
        decimal=given.decimal or notation.decimal,
        day_first=notation.day_first if given.day_first is None else given.day_first,
        missing=(*notation.missing, *(given.missing or ())),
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


def wanted_headers(network: Network) -> tuple[str, ...]:
    """Every header under which other data may hold one of the network's variables."""
    return tuple(header for name in network.nodes for header in _headers(network, name))


def _headers(network: Network, name: str) -> list[str]:
    titles = network.project.titles
    return [network.headers.get(name, name), name, titles.get(name, name)]
