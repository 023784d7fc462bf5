"""Held-out log-loss by the paper's protocol: train on n random rows, test on the rest, repeat."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any

from qcore.analysis.leakage import unsupervised_rules
from qcore.analysis.validation.ablations import ablations
from qcore.analysis.validation.losses import LogLoss
from qcore.analysis.validation.runs import ValidationRun
from qcore.analysis.validation.scores import OWN
from qcore.analysis.validation.splits import ShuffleSplit
from qcore.checks import listed
from qcore.discretise.rules import Mdl
from qcore.errors import QcoreError
from qcore.estimators import METHODS
from qcore.limits import check_replications
from qcore.network.family import Family
from qcore.network.network import Network, check_network
from qcore.progress import steps
from qcore.project.project import Settings

_DEFAULT_CELLS = 300_000  # fitted by each estimator, when the replications are left open
_WITH_EM = 20  # replications, likewise
_FAIR_CELLS = 2_000  # a table may grow to this, when its MDL cuts give way to quartiles
_RARE = 1e-5  # the chance of a split with no test row that a default size may run


def log_loss(
    network: Network,
    child: str | None = None,
    *,
    sizes: Iterable[int] | int | None = None,
    replications: int | None = None,
    seed: int | None = None,
    prior: float | None = None,
    relearn: bool | None = None,
) -> LogLoss:
    """Compare the estimators on rows that they have not seen, all on the same splits.

    A training sample is n rows of the data, whatever gaps they have, and is fitted as the network
    is. The loss of a child is the mean of −ln P(child | parents) over the other rows that are
    complete for its family. With no `child` it is the sum over every node that has data.

    Options left out come from the network's settings. Unless set there, there are 100 replications
    at sizes 20, 50 and 100; a large table gets larger sizes and fewer replications, and EM fewer
    too. Levels are fixed before splitting, except that `relearn` learns the parents' quantile and
    MDL cuts from each training sample (MDL makes at least one). Otherwise the result's
    `questions` and `signs` are answered on quartiles, wherever MDL made the cuts.
    """
    check_network(network)
    sizes = [int(sizes)] if isinstance(sizes, Integral) else sizes
    given: dict[str, Any] = {
        "sizes": None if sizes is None else tuple(listed(sizes, "The training sizes")),
        "replications": replications,
        "seed": seed,
        "prior": prior,
        "relearn": relearn,
    }
    chosen = {name: value for name, value in given.items() if value is not None}
    families, plan = protocol(network, child, replace(network.project.settings, **chosen))
    assert plan.sizes is not None
    assert plan.replications is not None
    sizes, replications = plan.sizes, plan.replications

    splitter = ShuffleSplit(network)
    splitter.check(max(sizes))
    check_replications(replications, len(sizes) * sum(f.counts.size for f in families))
    scored = tuple(family.child.key for family in families)
    priors = network.project.tables, network.project.judgements
    key = (
        "log-loss",
        network.cache_key,
        scored,
        priors,
        replace(plan, method="iso", show_verdicts=True),
    )
    result = network.memo.remember(key, lambda: _run(network, families, plan, splitter))
    return copy.deepcopy(result)


def protocol(
    network: Network, child: str | None, settings: Settings
) -> tuple[list[Family], Settings]:
    """The families to score, and the settings with sizes and replications filled in."""
    families = network.families() if child is None else [network.family(child)]
    if not families:
        raise QcoreError("The network has no arrows, so there is nothing to compare. Draw one.")
    if not (families := [family for family in families if family.child.counts.any()]):
        what = "any variable" if child is None else f"“{child}”"
        raise QcoreError(f"Log-loss is scored on real rows, and no row has a value for {what}.")
    sizes = tuple(sorted(map(int, set(settings.sizes or _default_sizes(network, families)))))
    cells = len(sizes) * sum(family.counts.size for family in families)
    most = _WITH_EM if network.uses_em else 100
    replications = settings.replications or min(max(_DEFAULT_CELLS // cells, 5), most)
    return families, replace(settings, sizes=sizes, replications=replications)


def _run(
    network: Network, families: list[Family], plan: Settings, splitter: ShuffleSplit
) -> LogLoss:
    fair = _fair(network, families, plan.relearn)
    scored = [fair.family(family.child.name) for family in families]
    runs = (
        ValidationRun(network, families, plan, splitter, False),
        ValidationRun(fair, scored, plan, splitter, True),
    )
    table, asked = (run.run() for run in steps(runs))
    return LogLoss(
        sizes=plan.sizes or (),
        losses={method: table.losses(method) for method in METHODS},
        reversals=table.broken.reshape(-1, table.replications),
        rows=splitter.total,
        prior=plan.prior,
        seed=plan.seed,
        own=asked.losses(OWN).mean(axis=1),
        contrasts={question: asked.contrast(question) for question in ablations(fair, scored)},
        over_stand={method: table.contrast(method) for method in METHODS if method != "stand"},
    )


def _fair(network: Network, scored: list[Family], relearn: bool) -> Network:
    """The network for the questions, with no cuts that have seen the test rows' other columns.

    Levels that judgements are tied to stay, and so do the parents' if they are relearned anyway.
    """
    families = [*scored, *network.families()]
    kept = {member.name for family in families if family.priors for member in family.members}
    if relearn:
        kept.update(p.name for f in scored for p in f.parents if isinstance(p.rule, Mdl))
    names = [member.name for f in scored for member in f.members if member.name not in kept]
    if not (rules := unsupervised_rules(network, names, families, _FAIR_CELLS)):
        return network
    return network.with_rules(rules)


def _default_sizes(network: Network, families: list[Family]) -> list[int]:
    """The paper's sizes, unless they would leave most of a large table empty, or no test row."""
    rows = ShuffleSplit(network).total
    fewest = rows * min((f.rows or f.child.counts.sum()) / f.total for f in families)

    def leaves_a_test(size: int) -> bool:
        return size < fewest or (size < rows and (size / rows) ** fewest < _RARE)

    larger = [size for size in (100, 1_000, 10_000) if 2 * size <= rows and leaves_a_test(size)]
    if len(larger) > 1 and max(family.row_counts.size for family in families) > 200:
        return larger
    return list(filter(leaves_a_test, (20, 50, 100))) or [max(int(fewest) // 2, 1)]
