"""Tables of held-out losses."""

import math
from collections.abc import Iterable, Mapping, Sequence
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from qcore.analysis.validation.losses import LogLoss, Question
from qcore.discretise.labels import shortened
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.tutorial.simulation import Simulation
from qcore.views.bars import method_name
from qcore.views.markup import Child, grid, tag

_VERDICTS = {"helps": ("✓", "supported"), "hurts": ("✗", "contradicted"), "tie": ("=", "tie")}
_RIVALS = {
    "parents": "plain frequencies",
    "signs": "no signs",
    "judgements": "no judgements",
    "imported tables": "the data alone",
    "data": "the tables as imported",
    "incomplete rows": "dropping them",
}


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


def tone(result: LogLoss) -> str:
    """The kind of notice that the answers call for."""
    verdicts = [c.verdicts for question, c in result.contrasts.items() if isinstance(question, str)]
    if result.harmful or any("hurts" in found for found in verdicts):
        return "warning"
    return "success" if verdicts and all("helps" in found for found in verdicts) else "info"


def answers(result: LogLoss) -> str:
    """The answers as one paragraph, harmful signs first, with what to do about them."""
    said = result.answers()
    if result.harmful:
        said.insert(len(result.harmful), "Check the order of the levels, or set such a sign to ?.")
    text = " ".join(said)
    return text and f"Under SHRINK, t{text[1:]}"


def gains(result: LogLoss) -> Element:
    """What each part of the network, and each sign, takes off the loss."""

    def cell(gain: float, error: float, verdict: str) -> Element:
        mark, kind = _VERDICTS[verdict]
        badge = tag("span", f"{mark} {verdict}", class_="q-verdict", data_verdict=kind)
        return tag("span", badge, tag("br"), _signed(gain), tag("small", _spread(error)))

    def row(question: Question) -> list[Child]:
        found = result.contrasts[question]
        if isinstance(question, str):
            title, ablation = f"The {question}", _RIVALS[question]
        else:
            title, ablation = " → ".join(shortened(question, 40)), "its sign set to ?"
        name = tag("span", title, tag("br"), tag("small", f"against {ablation}"))
        return [name, *map(cell, found.gain, found.error, found.verdicts)]

    signs = [question for question in result.contrasts if isinstance(question, tuple)]
    parts: list[Question] = [question for question in result.contrasts if question not in signs]
    shown = dict.fromkeys([*parts, *result.harmful, *(signs if len(signs) > 1 else ())])
    header = ["", *(f"{size:,} rows" for size in result.sizes)]
    return grid(header, map(row, shown), name="Gains")


def gains_caption(network: Network, scored: Sequence[Family]) -> str:
    children = {family.child.name for family in scored}
    chosen = any(arrow.from_data and arrow.child in children for arrow in network.arrows)
    return (
        "How much lower SHRINK's loss is with each, ± a standard error that allows for having only "
        "these rows. Within two standard errors of 0, it is a tie."
        + " Arrows that these same data suggested look better here than on new data."
        * chosen
    )


def sources(result: LogLoss) -> Element | None:
    """For imported tables, the mean loss as imported, as updated and from the data alone."""
    if "data" not in result.contrasts:
        return None
    imported, alone = (result.own + result.contrasts[q].gain for q in ("data", "imported tables"))
    rows: Iterable[list[Child]] = (
        [f"{size:,}", *(tag("b" if x == min(means) else "span", f"{x:.3f}") for x in means)]
        for size, *means in zip(result.sizes, imported, result.own, alone, strict=True)
    )
    header = ["training rows", "as imported", "as updated", "from the data alone"]
    return grid(header, rows, name="Imported and updated")


def paired(result: LogLoss) -> Element:
    """Each estimator's difference from STAND on the same splits, and how often it wins."""

    def row(size: int, method: str, pair: pd.Series) -> list[Child]:
        gap = "–" if math.isnan(pair.difference) else _signed(pair.difference)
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


def _signed(number: float) -> str:
    return f"{round(number, 3) + 0:+.3f}".replace("-", "−")


def _spread(deviation: float) -> str:
    return "" if math.isnan(deviation) else f" ± {deviation:.3f}"
