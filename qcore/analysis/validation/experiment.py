"""One log-loss run: fit the contenders to each training sample, and keep their scores."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qcore.analysis.validation.ablations import ASKED, Ablation, ablations
from qcore.analysis.validation.holdout_sets import (
    HeldOut,
    HoldoutSet,
    family_holdout,
    latent_holdout,
)
from qcore.analysis.validation.losses import Question
from qcore.analysis.validation.scores import OWN, ScoreAccumulator, Scores
from qcore.analysis.validation.splits import ShuffleSplit, Split
from qcore.discretise.cuts import bin_codes
from qcore.discretise.fitting import learn_cuts
from qcore.discretise.labels import as_numbers
from qcore.discretise.rules import Mdl, Quantiles
from qcore.estimators import METHODS, TOLERANCE, reversals
from qcore.learning.dataset import CptSpec, Dataset
from qcore.learning.fit import fit_tables
from qcore.learning.incomplete import linked_groups
from qcore.limits import check_cells
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.progress import steps
from qcore.project.project import Settings

_CHUNK_CELLS = 60_000


@dataclass(frozen=True, eq=False)
class _Unit:
    """Tables that are fitted together, to score some children, with some variables cut anew."""

    specs: Sequence[CptSpec]
    gaps: str
    scored: Sequence[str]
    relearned: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class _Job:
    """One split, as a unit sees it."""

    number: int
    codes: Mapping[str, np.ndarray]  # of the training rows
    cases: np.ndarray
    held_out: Mapping[str, HeldOut]


class ValidationRun:
    """With `questions` the network meets its rivals. Otherwise the estimators meet."""

    def __init__(
        self,
        network: Network,
        scored: Sequence[Family],
        plan: Settings,
        splitter: ShuffleSplit,
        questions: bool,
    ) -> None:
        self._network, self._plan, self._splitter = network, plan, splitter
        self._ablations = ablations(network, scored) if questions else None
        self._units = _units(network, scored, plan.relearn)
        self._holdout_sets = {
            f.child.name: family_holdout(f.spec, {m.name: m.codes for m in f.members}, splitter)
            if f.rows
            else latent_holdout(network, f.child.name, splitter)
            for f in scored
        }
        self._scores = Scores(splitter, len(plan.sizes or ()), plan.replications or 0)

    def run(self) -> Scores:
        plan, splitter = self._plan, self._splitter
        sizes = np.repeat(plan.sizes or (), plan.replications or 0).tolist()
        # A stream for each size, so that its splits do not depend on which other sizes are run.
        streams = {size: np.random.default_rng([plan.seed, size]) for size in set(sizes)}
        widest = max(math.prod(spec.shape) for unit in self._units for spec in unit.specs)
        chunk = max(1, _CHUNK_CELLS // max(widest, min(sizes[-1], len(splitter.weights)) // 10))
        for start in steps(range(0, len(sizes), chunk)):
            splits = [splitter.draw(size, streams[size]) for size in sizes[start : start + chunk]]
            for unit in steps(self._units):
                for levels, jobs in steps(list(self._batches(unit, splits, start).items())):
                    batch = _Batch(unit, dict(levels), jobs, self._holdout_sets, self._scores)
                    if self._ablations is None:
                        batch.compare_estimators(plan.prior)
                    else:
                        batch.ask(self._ablations)
        return self._scores

    def _batches(
        self, unit: _Unit, splits: Sequence[Split], start: int
    ) -> dict[tuple[tuple[str, int], ...], list[_Job]]:
        """The jobs, grouped by how many levels their relearned variables have."""
        fixed = {n: self._network.variable(n).codes for o in unit.specs for n in o.members}
        numbers = {name: as_numbers(self._network.values(name)) for name in unit.relearned}
        batches = defaultdict(list)
        for number, split in enumerate(splits, start):
            codes, levels = dict(fixed), {}
            for name in unit.relearned:
                codes[name], levels[name] = _recut(self._network, name, numbers[name], split)
            holdout_sets: list[HoldoutSet] = [
                family_holdout(_resized(o, levels), codes, self._splitter)
                if levels
                else self._holdout_sets[o.child]
                for o in unit.specs
                if o.child in unit.scored
            ]
            training = {name: column[split.rows] for name, column in codes.items()}
            held_out = {
                holdout_set.child: holdout_set.held_out(split) for holdout_set in holdout_sets
            }
            batches[tuple(levels.items())].append(_Job(number, training, split.cases, held_out))
        return batches


class _Batch:
    """Jobs whose tables have one shape, so that each contender fits them all in one call."""

    def __init__(
        self,
        unit: _Unit,
        levels: Mapping[str, int],
        jobs: Sequence[_Job],
        holdout_sets: Mapping[str, HoldoutSet],
        scores: Scores,
    ) -> None:
        self._unit, self._levels, self._holdout_sets = unit, levels, holdout_sets
        self._specs = [_resized(spec, levels) for spec in unit.specs]
        self._cases = np.concatenate([job.cases for job in jobs])
        codes = {name: np.concatenate([job.codes[name] for job in jobs]) for name in jobs[0].codes}
        owner = np.repeat(np.arange(len(jobs)), [len(job.cases) for job in jobs])
        self._samples = Dataset(codes, self._cases, owner, len(jobs))
        numbers = np.array([job.number for job in jobs])
        self._accumulators = {
            child: ScoreAccumulator(scores, numbers, [job.held_out[child] for job in jobs])
            for child in unit.scored
        }

    def compare_estimators(self, prior: float) -> None:
        specs, gaps = self._specs, self._unit.gaps
        fits = {m: fit_tables(specs, self._samples, m, prior, gaps).tables for m in steps(METHODS)}
        for spec in specs:
            if accumulator := self._accumulators.get(child := spec.child):
                chances = {m: self._holdout_sets[child].chances(specs, fits[m]) for m in METHODS}
                for method in METHODS:
                    accumulator.add_loss(method, chances[method])
                    accumulator.add_gain(method, chances[method], chances["stand"])
                broken = reversals(fits["stand"][child], spec.signs) > TOLERANCE
                accumulator.add_reversals(np.asarray(broken.any(axis=-1)))

    def ask(self, questions: Mapping[Question, Ablation]) -> None:
        own = fit_tables(self._specs, self._samples, ASKED, 1, self._unit.gaps).tables
        ours = {
            child: self._holdout_sets[child].chances(self._specs, own)
            for child in self._accumulators
        }
        for child, accumulator in self._accumulators.items():
            accumulator.add_loss(OWN, ours[child], floored=True)

        # With one sign in these tables, the question about it is also that about all signs.
        alike: dict[object, list[Question]] = defaultdict(list)
        for question, ablation in questions.items():
            if changed := [o for child, o in ablation.specs.items() if child in own]:
                key = tuple((o.child, o.signs, id(o.judged)) for o in changed)
                alike[key, ablation.gaps, ablation.learns].append(question)
        for same in steps(list(alike.values())):
            specs, tables = self._refit(questions[same[0]])
            for child, accumulator in self._accumulators.items():
                theirs = self._holdout_sets[child].chances(specs, {**own, **tables})
                for question in same:
                    accumulator.add_gain(question, ours[child], theirs)

    def _refit(self, ablation: Ablation) -> tuple[list[CptSpec], Mapping[str, np.ndarray]]:
        """The rival's outlines, and those of its tables that can differ from ours."""
        unit, samples = self._unit, self._samples
        specs = [_resized(ablation.specs.get(o.child, o), self._levels) for o in unit.specs]
        gaps = ablation.gaps or unit.gaps
        changed = [o for o in specs if gaps == "em" or o.child in ablation.specs]
        samples = samples if ablation.learns else replace(samples, weights=0 * self._cases)
        return specs, fit_tables(changed, samples, ASKED, 1, gaps).tables


def _units(network: Network, scored: Sequence[Family], relearn: bool) -> list[_Unit]:
    children = [family.child.name for family in scored]
    if not all(family.rows for family in scored):
        return [_Unit(network.specs(), "em" if network.uses_em else "drop", children)]
    groups = linked_groups(network.specs(), network.dataset()) if network.uses_em else []
    linked = {spec.child for group in groups for spec in group}
    units = [_Unit(g, "em", [o.child for o in g if o.child in children]) for g in groups]
    units += [_Unit([f.spec], "drop", [f.child.name]) for f in scored if f.child.name not in linked]
    if relearn:
        return [part for unit in units for part in _relearning(network, unit)]
    return [unit for unit in units if unit.scored]


def _relearning(network: Network, unit: _Unit) -> Iterator[_Unit]:
    """A unit for each child, which keeps its levels. So does any variable in a judged table."""
    tied = {name for o in unit.specs if o.judged is not None for name in o.members}
    for child in unit.scored:
        learned = [
            name
            for name in network.parents(child)
            if name not in tied and isinstance(network.variable(name).rule, Quantiles | Mdl)
        ]
        yield replace(unit, scored=[child], relearned=learned)


def _recut(
    network: Network, name: str, numbers: np.ndarray, split: Split
) -> tuple[np.ndarray, int]:
    """Every row's code, and the number of levels, under cuts learned from the sample alone."""
    rule = network.variable(name).rule
    assert isinstance(rule, Quantiles | Mdl)
    classes, most = None, None
    if isinstance(rule, Mdl):
        classes, most = network.variable(rule.against).codes[split.rows], rule.max_bins - 1
        rule = Mdl(rule.against, max(rule.min_cuts, 1))
    cuts = learn_cuts(rule, numbers[split.rows], split.cases, classes, network.found(name).bounds)
    return bin_codes(numbers, cuts[:most]), len(cuts[:most]) + 1


def _resized(spec: CptSpec, levels: Mapping[str, int]) -> CptSpec:
    shape = tuple(levels.get(n, size) for n, size in zip(spec.members, spec.shape, strict=True))
    check_cells(shape, f"With relearned cuts, the table of “{spec.child}”")
    return replace(spec, shape=shape)
