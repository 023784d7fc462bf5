"""Plain tables of data, levels, evidence and losses, for the pages and the report alike."""

import math
from collections.abc import Iterable, Mapping, Sequence
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from qcore.analysis.evidence import Reversal, Verdict
from qcore.analysis.losses import LogLoss
from qcore.analysis.simulation import Simulation
from qcore.data.labels import count_text, kind_of
from qcore.errors import QcoreError
from qcore.model.network import Network
from qcore.model.sentences import rule_phrase
from qcore.plots.bars import method_name
from qcore.plots.markup import Child, grid, tag
from qcore.progress import steps

VERDICT_MARKS = {"supported": "✓", "contradicted": "✗", "mixed": "≈", "cannot tell": "…"}


def preview(frame: pd.DataFrame, name: str = "Preview") -> Element:
    """Rows of data as they were understood."""

    def text(value: object) -> Child:
        if pd.isna(value):
            return tag("small", "missing")
        if isinstance(value, float):
            return f"{value:.15g}"
        return str(value).removesuffix(" 00:00:00" * isinstance(value, pd.Timestamp))

    rows = (list(map(text, row)) for row in frame.astype(object).to_numpy())
    return grid(list(frame.columns), rows, name=name, text_columns=frame.shape[1])


def columns(network: Network, names: Sequence[str]) -> Element:
    """Each column's kind, use and missing count."""

    def row(name: str) -> list[Child]:
        column, found = network.column(name), network.data.columns[name]
        kind: str = kind_of(column)
        if kind == "words":
            kind += ", unordered" if network.unordered(name) else ", ordered"
        if name == network.project.weight:
            use = "frequency"
        elif name in network.names:
            use = "variable"
        else:
            use = f"set aside: {found.set_aside}" if found.set_aside else "left out"
        hint = f"{', '.join(found.suspects)} may mean missing" if found.suspects else ""
        return [name, kind, use, hint, f"{found.missing:,}"]

    header = ["column", "kind", "use", "", "missing"]
    return grid(header, map(row, names), name="Columns", text_columns=4)


def levels(network: Network, names: Sequence[str]) -> Element:
    """How each variable is cut, with each level's count."""

    def row(name: str) -> list[Child]:
        try:
            variable = network.variable(name)
        except QcoreError as error:
            return [name, "", str(error)]
        chips = (
            tag("span", label, " ", tag("small", f"n = {count_text(count)}"), class_="q-chip")
            for label, count in zip(variable.labels, variable.counts, strict=True)
        )
        how = rule_phrase(variable.rule) + ("" if variable.ordered else ", unordered")
        return [name, how, tag("div", *chips)]

    header = ["variable", "cut by", "levels from low to high, and their rows"]
    return grid(header, map(row, steps(names)), name="All variables", text_columns=3)


def verdict_badge(verdict: Verdict) -> Element:
    text = f"{VERDICT_MARKS.get(verdict.kind, '')} {verdict.label}".strip()
    return tag("span", text, class_="q-verdict", data_verdict=verdict.kind)


def reversals(found: Sequence[Reversal], parent: str) -> Element:
    rows = (
        [
            "; ".join(f"{name}: {label}" for name, label in reversal.context) or "all rows",
            " → ".join(reversal.levels),
            " → ".join(map(count_text, reversal.counts)),
            f"{reversal.size:.2f}",
        ]
        for reversal in found
    )
    return grid(["context", parent, "n", "reversed by"], rows, name="Reversals", text_columns=2)


def losses(result: LogLoss) -> Element:
    """Mean ± standard deviation, with each size's lowest mean in bold."""
    summary = result.summary()

    def cell(at: int, method: str) -> Element:
        row = summary.iloc[at]
        if infinite := int(np.isinf(result.losses[method][at]).sum()):
            return tag("span", "∞ ", tag("small", f"in {infinite} of {result.replications}"))
        lowest = row[method] <= row[list(result.losses)].min() + 1e-9
        mean = tag("b" if lowest else "span", f"{row[method]:.3f}")
        return tag("span", mean, tag("small", _spread(row[f"{method}_sd"])))

    rows: Iterable[list[Child]] = (
        [f"{size:,}", *(cell(at, m) for m in result.losses), f"{result.reversals[at].mean():.0%}"]
        for at, size in enumerate(result.sizes)
    )
    header: list[Child] = [
        "training rows",
        *map(method_name, result.losses),
        "samples with reversals",
    ]
    return grid(header, rows, name="Log-loss")


def paired(result: LogLoss) -> Element:
    """Each estimator's difference from STAND on the same splits, and how often it wins."""

    def row(size: int, method: str, pair: pd.Series) -> list[Child]:
        gap = "–" if math.isnan(pair.difference) else f"{pair.difference:+.3f}".replace("-", "−")
        shares = (pair.wins, pair.ties, abs(1 - pair.wins - pair.ties))
        spread = tag("span", gap, tag("small", _spread(pair.sd)))
        return [f"{size:,}", method_name(method), spread, *(f"{share:.0%}" for share in shares)]

    rows = (row(size, method, pair) for (size, method), pair in result.paired().iterrows())
    header = ["training rows", "estimator", "loss minus STAND's", "wins", "ties", "loses"]
    return grid(header, rows, name="Paired differences", text_columns=2)


def beside_published(result: LogLoss, published: Mapping[int, Sequence[float]]) -> Element:
    """Our mean losses, each above the published one."""
    summary, methods = result.summary(), ("iso", "cml", "stand")
    rows: list[list[Child]] = []
    for size, (*means, share) in published.items():
        ours = summary.loc[size]
        here = (tag("b", f"{ours[m]:.3f}", tag("small", _spread(ours[f"{m}_sd"]))) for m in methods)
        rows.append([str(size), "qcore", *here, f"{ours.reversals:.0%}", f"{ours.shrink:.3f}"])
        rows.append(["", "published", *(f"{mean:.3f}" for mean in means), f"{share:.0%}", ""])
    header: list[Child] = ["n", "", *map(method_name, methods), "reversals", method_name("shrink")]
    return grid(header, rows, name="Beside the paper", text_columns=2)


def distances(result: Simulation) -> Element:
    """A simulation's mean distances, and its share of samples with reversals."""
    rows = (
        [
            str(size),
            *(f"{runs[at].mean():.3f}" for runs in result.distance.values()),
            f"{share:.0%}",
        ]
        for at, (size, share) in enumerate(zip(result.sizes, result.reversed_share, strict=True))
    )
    header: list[Child] = ["n", *map(method_name, result.distance), "samples with reversals"]
    return grid(header, rows, name="Distances")


def _spread(deviation: float) -> str:
    return "" if math.isnan(deviation) else f" ± {deviation:.3f}"
