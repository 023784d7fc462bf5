"""One log-loss run: fit the contenders to each training sample, and keep their scores."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qcore.analysis.validation.ablations import ASKED, Rival, rivals
from qcore.analysis.validation.holdout_sets import Exam, HeldOut, family_exam, hidden_exam
from qcore.analysis.validation.losses import Question
from qcore.analysis.validation.scores import OWN, Scores, Sheet
from qcore.analysis.validation.splits import Split, Urn
from qcore.discretise.cuts import bin_codes
from qcore.discretise.fitting import learn_cuts
from qcore.discretise.labels import as_numbers
from qcore.discretise.rules import Mdl, Quantiles
from qcore.estimators import METHODS, TOLERANCE, reversals
from qcore.learning.dataset import Outline, Samples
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

    outlines: Sequence[Outline]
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


class Trials:
    """With `questions` the network meets its rivals. Otherwise the estimators meet."""

    def __init__(
        self, network: Network, scored: Sequence[Family], plan: Settings, urn: Urn, questions: bool
    ) -> None:
        self._network, self._plan, self._urn = network, plan, urn
        self._rivals = rivals(network, scored) if questions else None
        self._units = _units(network, scored, plan.relearn)
        self._exams = {
            f.child.name: family_exam(f.outline, {m.name: m.codes for m in f.members}, urn)
            if f.rows
            else hidden_exam(network, f.child.name, urn)
            for f in scored
        }
        self._scores = Scores(urn, len(plan.sizes or ()), plan.replications or 0)

    def run(self) -> Scores:
        plan, urn = self._plan, self._urn
        sizes = np.repeat(plan.sizes or (), plan.replications or 0).tolist()
        # A stream for each size, so that its splits do not depend on which other sizes are run.
        streams = {size: np.random.default_rng([plan.seed, size]) for size in set(sizes)}
        widest = max(math.prod(outline.shape) for unit in self._units for outline in unit.outlines)
        chunk = max(1, _CHUNK_CELLS // max(widest, min(sizes[-1], len(urn.weights)) // 10))
        for start in steps(range(0, len(sizes), chunk)):
            splits = [urn.draw(size, streams[size]) for size in sizes[start : start + chunk]]
            for unit in steps(self._units):
                for levels, jobs in steps(list(self._batches(unit, splits, start).items())):
                    batch = _Batch(unit, dict(levels), jobs, self._exams, self._scores)
                    if self._rivals is None:
                        batch.compare_estimators(plan.prior)
                    else:
                        batch.ask(self._rivals)
        return self._scores

    def _batches(
        self, unit: _Unit, splits: Sequence[Split], start: int
    ) -> dict[tuple[tuple[str, int], ...], list[_Job]]:
        """The jobs, grouped by how many levels their relearned variables have."""
        fixed = {n: self._network.variable(n).codes for o in unit.outlines for n in o.members}
        numbers = {name: as_numbers(self._network.values(name)) for name in unit.relearned}
        batches = defaultdict(list)
        for number, split in enumerate(splits, start):
            codes, levels = dict(fixed), {}
            for name in unit.relearned:
                codes[name], levels[name] = _recut(self._network, name, numbers[name], split)
            exams: list[Exam] = [
                family_exam(_resized(o, levels), codes, self._urn)
                if levels
                else self._exams[o.child]
                for o in unit.outlines
                if o.child in unit.scored
            ]
            training = {name: column[split.rows] for name, column in codes.items()}
            held_out = {exam.child: exam.held_out(split) for exam in exams}
            batches[tuple(levels.items())].append(_Job(number, training, split.cases, held_out))
        return batches


class _Batch:
    """Jobs whose tables have one shape, so that each contender fits them all in one call."""

    def __init__(
        self,
        unit: _Unit,
        levels: Mapping[str, int],
        jobs: Sequence[_Job],
        exams: Mapping[str, Exam],
        scores: Scores,
    ) -> None:
        self._unit, self._levels, self._exams = unit, levels, exams
        self._outlines = [_resized(outline, levels) for outline in unit.outlines]
        self._cases = np.concatenate([job.cases for job in jobs])
        codes = {name: np.concatenate([job.codes[name] for job in jobs]) for name in jobs[0].codes}
        owner = np.repeat(np.arange(len(jobs)), [len(job.cases) for job in jobs])
        self._samples = Samples(codes, self._cases, owner, len(jobs))
        numbers = np.array([job.number for job in jobs])
        self._sheets = {
            child: Sheet(scores, numbers, [job.held_out[child] for job in jobs])
            for child in unit.scored
        }

    def compare_estimators(self, prior: float) -> None:
        outlines, gaps = self._outlines, self._unit.gaps
        fits = {
            m: fit_tables(outlines, self._samples, m, prior, gaps).tables for m in steps(METHODS)
        }
        for outline in outlines:
            if sheet := self._sheets.get(child := outline.child):
                chances = {m: self._exams[child].chances(outlines, fits[m]) for m in METHODS}
                for method in METHODS:
                    sheet.add_loss(method, chances[method])
                    sheet.add_gain(method, chances[method], chances["stand"])
                broken = reversals(fits["stand"][child], outline.signs) > TOLERANCE
                sheet.add_reversals(np.asarray(broken.any(axis=-1)))

    def ask(self, questions: Mapping[Question, Rival]) -> None:
        own = fit_tables(self._outlines, self._samples, ASKED, 1, self._unit.gaps).tables
        ours = {child: self._exams[child].chances(self._outlines, own) for child in self._sheets}
        for child, sheet in self._sheets.items():
            sheet.add_loss(OWN, ours[child], floored=True)

        # With one sign in these tables, the question about it is also that about all signs.
        alike: dict[object, list[Question]] = defaultdict(list)
        for question, rival in questions.items():
            if changed := [o for child, o in rival.outlines.items() if child in own]:
                key = tuple((o.child, o.signs, id(o.judged)) for o in changed)
                alike[key, rival.gaps, rival.learns].append(question)
        for same in steps(list(alike.values())):
            outlines, tables = self._refit(questions[same[0]])
            for child, sheet in self._sheets.items():
                theirs = self._exams[child].chances(outlines, {**own, **tables})
                for question in same:
                    sheet.add_gain(question, ours[child], theirs)

    def _refit(self, rival: Rival) -> tuple[list[Outline], Mapping[str, np.ndarray]]:
        """The rival's outlines, and those of its tables that can differ from ours."""
        unit, samples = self._unit, self._samples
        outlines = [_resized(rival.outlines.get(o.child, o), self._levels) for o in unit.outlines]
        gaps = rival.gaps or unit.gaps
        changed = [o for o in outlines if gaps == "em" or o.child in rival.outlines]
        samples = samples if rival.learns else replace(samples, weights=0 * self._cases)
        return outlines, fit_tables(changed, samples, ASKED, 1, gaps).tables


def _units(network: Network, scored: Sequence[Family], relearn: bool) -> list[_Unit]:
    children = [family.child.name for family in scored]
    if not all(family.rows for family in scored):
        return [_Unit(network.outlines(), "em" if network.uses_em else "drop", children)]
    groups = linked_groups(network.outlines(), network.samples()) if network.uses_em else []
    linked = {outline.child for group in groups for outline in group}
    units = [_Unit(g, "em", [o.child for o in g if o.child in children]) for g in groups]
    units += [
        _Unit([f.outline], "drop", [f.child.name]) for f in scored if f.child.name not in linked
    ]
    if relearn:
        return [part for unit in units for part in _relearning(network, unit)]
    return [unit for unit in units if unit.scored]


def _relearning(network: Network, unit: _Unit) -> Iterator[_Unit]:
    """A unit for each child, which keeps its levels. So does any variable in a judged table."""
    tied = {name for o in unit.outlines if o.judged is not None for name in o.members}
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


def _resized(outline: Outline, levels: Mapping[str, int]) -> Outline:
    shape = tuple(
        levels.get(n, size) for n, size in zip(outline.members, outline.shape, strict=True)
    )
    check_cells(shape, f"With relearned cuts, the table of “{outline.child}”")
    return replace(outline, shape=shape)
