"""Predictions for the rows of another data set."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qcore.analysis.inference import check_nodes, joint
from qcore.data.files.source import Source
from qcore.data.frames import typed_frame
from qcore.data.notes import quoted, row_list
from qcore.data.read import source_bytes
from qcore.data.table import Table
from qcore.errors import QcoreError
from qcore.model.network import Network
from qcore.model.scoring import UNKNOWN, encode, read_like
from qcore.progress import steps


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

    `data` is a DataFrame, a Table or a file. The network's own cuts apply, and a value beyond
    their range falls in an outer bin. A missing value or column is summed out. So is an unknown
    level, which is reported. A row that the tables hold impossible gets no probabilities.
    """
    check_nodes(network, [target])
    if not isinstance(data, pd.DataFrame | Table):
        data = read_like(network, source_bytes(data))
    frame = data.frame if isinstance(data, Table) else data.rename(columns=str)
    notes = list(data.notes) if isinstance(data, Table) else []
    others = [name for name in network.nodes if name != target]
    names = [name for name in others if name in frame]
    if not names:
        raise QcoreError(
            f"The data have none of the columns that “{target}” is predicted from: "
            f"{quoted(others)}. Check the column names."
        )
    if absent := [name for name in others if name not in frame]:
        notes.append(f"Not in the file, and so missing in every row: {quoted(absent)}.")

    columns = typed_frame(frame[names])
    codes = np.column_stack([encode(network.variable(name), columns[name]) for name in names])
    problems = np.full(len(frame), "", object)
    for name, unknown in zip(names, (codes == UNKNOWN).T, strict=True):
        if (rows := np.flatnonzero(unknown)).size:
            values = columns[name].iloc[rows].astype(str).tolist()
            problems[rows] += np.array([f"Unknown {name}: “{v}”. " for v in values], object)
            notes.append(
                f"“{name}” has levels that the network does not know, {quoted(sorted(set(values)))}"
                f", in data {row_list(rows.tolist())}. They count as missing."
            )

    mass = _joint_by_row(network, target, names, np.maximum(codes, -1), method)
    total = mass.sum(axis=1, keepdims=True)
    if (rows := np.flatnonzero(total == 0)).size:
        problems[rows] += "Impossible under the tables."
        notes.append(
            f"The tables give probability 0 to data {row_list(rows.tolist())}. Use a prior above 0."
        )
    levels = pd.Index(network.levels(target), name=target)
    return Predictions(
        pd.DataFrame(mass / np.where(total > 0, total, np.nan), frame.index, levels),
        pd.Series(problems, frame.index, dtype=str).str.strip(),
        tuple(notes),
    )


def _joint_by_row(
    network: Network, target: str, names: list[str], codes: np.ndarray, method: str | None
) -> np.ndarray:
    """Solve each distinct row once, and rows with the same gaps together."""
    group = pd.DataFrame(codes).groupby(list(range(len(names))), sort=False).ngroup().to_numpy()
    distinct = codes[np.unique(group, return_index=True)[1]]
    patterns, pattern_of = np.unique(distinct >= 0, axis=0, return_inverse=True)
    mass = np.empty((len(distinct), len(network.levels(target))))
    for at in steps(range(len(patterns))):
        rows = pattern_of == at
        known = {names[column]: distinct[rows, column] for column in np.flatnonzero(patterns[at])}
        mass[rows] = joint(network, target, known, method)
    return mass[group]
