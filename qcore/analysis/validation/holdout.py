"""Held-out log-loss by the paper's protocol: train on n random rows, test on the rest, repeat."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any

from qcore.analysis.leakage import without_leakage
from qcore.analysis.validation.ablations import BASELINE, ablations
from qcore.analysis.validation.experiment import Experiment, Model
from qcore.analysis.validation.holdout_sets import predictors
from qcore.analysis.validation.losses import Gains, LogLoss, Question
from qcore.analysis.validation.scores import Score, contrast
from qcore.analysis.validation.splits import ShuffleSplit
from qcore.cache import remembered
from qcore.checks import listed
from qcore.discretise.rules import Mdl, Rule
from qcore.errors import QcoreError
from qcore.estimators import METHODS
from qcore.network.family import Family
from qcore.network.network import Network, check_network
from qcore.progress import steps
from qcore.project.project import Settings

_DEFAULT_CELLS = 300_000  # fitted by each estimator, when the replications are left open
_WITH_EM = 20  # replications, likewise
_UNSUPERVISED_CELLS = 2_000  # a table may grow to this, when its MDL cuts give way to quartiles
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
    settings = replace(network.project.settings, **chosen)
    scored = _scored(network, child)
    return copy.deepcopy(_compared(network, scored, _options(settings), settings.prior))


def gains(network: Network, child: str | None = None) -> Gains:
    """The part of `log_loss` that says what helps, which is much quicker than the whole."""
    return _ablated(network, _scored(network, child), _options(network.project.settings))[0]


def finished_runs(network: Network) -> list[Gains]:
    """The `gains` at hand under the network's own settings, of a child or of the whole network.

    Nothing is fitted.
    """
    options = _options(network.project.settings)
    try:
        families = network.families()
    except QcoreError:  # a table cannot be made, so no run was
        return []
    observed = [family for family in families if family.child.counts.any()]
    choices = [*([family] for family in observed if family.parents), observed]
    runs = (_ablated.peek(network, scored, options) for scored in choices)
    return [run[0] for run in runs if run]


def protocol(
    network: Network, child: str | None, settings: Settings
) -> tuple[list[Family], Settings]:
    """The families to score, and the settings with sizes and replications filled in."""
    scored = _scored(network, child)
    return scored, _plan(network, scored, settings)


def _scored(network: Network, child: str | None) -> list[Family]:
    families = network.families() if child is None else [network.family(child)]
    if not families:
        raise QcoreError("The network has no arrows, so there is nothing to compare. Draw one.")
    if not (families := [family for family in families if family.child.counts.any()]):
        what = "any variable" if child is None else f"“{child}”"
        raise QcoreError(f"Log-loss is scored on real rows, and no row has a value for {what}.")
    return families


def _plan(network: Network, families: list[Family], settings: Settings) -> Settings:
    sizes = tuple(sorted(map(int, set(settings.sizes or _default_sizes(network, families)))))
    cells = len(sizes) * sum(family.counts.size for family in families)
    most = _WITH_EM if network.uses_em else 100
    replications = settings.replications or min(max(_DEFAULT_CELLS // cells, 5), most)
    return replace(settings, sizes=sizes, replications=replications)


def _options(settings: Settings) -> Settings:
    """The settings that a run depends on, whichever estimator is in use."""
    return replace(settings, method="iso", prior=1.0, show_verdicts=True)


@remembered
def _ablated(
    network: Network, families: list[Family], options: Settings
) -> tuple[Gains, Score | None]:
    """What each part gains; and SHRINK's score, if that was on the network's own levels."""
    plan = _plan(network, families, options)
    rules = _unsupervised(network, families, plan.relearn)
    experiment = Experiment(network, families, plan, rules)
    models: dict[Question | None, Model] = {None: BASELINE}
    models.update(ablations(network, families).items())
    scores = experiment.scores(models)
    own = scores[None]
    contrasts = {q: contrast(own, s, experiment.splitter) for q, s in scores.items() if q}
    found = Gains(sizes=plan.sizes or (), own=own.floored.mean(axis=1), contrasts=contrasts)
    return found, None if rules else own


@remembered
def _compared(network: Network, families: list[Family], options: Settings, prior: float) -> LogLoss:
    """Score every estimator, and put that together with what each part gains."""
    plan = _plan(network, families, options)
    experiment = Experiment(network, families, plan)
    stages = steps(range(2))
    next(stages)
    found, own = _ablated(network, families, options)
    scores = {} if own is None else {BASELINE.method: own}
    for _ in stages:
        scores |= experiment.scores({m: Model(m, prior) for m in METHODS if m not in scores})
    stand, splitter = scores["stand"], experiment.splitter
    return LogLoss(
        **vars(found),
        losses={method: scores[method].loss for method in METHODS},
        reversals=stand.reversed,
        rows=splitter.total,
        prior=prior,
        seed=plan.seed,
        over_stand={
            m: contrast(scores[m], stand, splitter) for m in METHODS if scores[m] is not stand
        },
    )


def _unsupervised(network: Network, scored: list[Family], relearn: bool) -> dict[str, Rule]:
    """Rules in place of the cuts that have seen the test rows' other columns.

    Levels that judgements are tied to stay, and so do the predictors' if they are relearned anyway.
    """
    families = [*scored, *network.families()]
    kept = {member.name for family in families if family.priors for member in family.members}
    used = [name for f in scored for name in (*predictors(network, f), f.child.name)]
    if relearn:
        given = (name for family in scored for name in predictors(network, family))
        kept.update(name for name in given if isinstance(network.rule(name), Mdl))
    names = [name for name in used if name not in kept and network.is_supervised(name)]
    unsupervised = without_leakage(network, names, families, _UNSUPERVISED_CELLS)
    return {name: unsupervised.rule(name) for name in names}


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
