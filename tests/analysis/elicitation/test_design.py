import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import betabinom

from qcore.analysis.elicitation.design import UNLIKELY, at_least, questions, surprise
from qcore.estimators import estimate, estimate_judged
from qcore.network.notes.clashes import find_clashes
from tests.benchmarks import judgements as benchmark
from tests.benchmarks.shrink import log_loss, split
from tests.benchmarks.shrink_families import ten_families
from tests.estimators.oracle import neighbours


@pytest.mark.parametrize(
    ("levels", "signs", "rows", "kinds"),
    [
        ((), "", [()], "only"),
        ((1, 1), "+?", [(0, 0)], "only"),
        ((3,), "-", [(0,), (2,)], "highest lowest"),
        ((3,), "?", [(0,), (1,), (2,)], "first changed changed"),
        ((1, 2), "++", [(0, 1), (0, 0)], "highest lowest"),
        ((3, 2), "+-", [(2, 0), (0, 1), (0, 0), (2, 1)], "highest lowest changed changed"),
    ],
)
def test_the_rows_asked(levels, signs, rows, kinds):
    asked = questions(levels, signs)
    assert [(q.row, q.kind) for q in asked] == list(zip(rows, kinds.split(), strict=True))


@pytest.mark.parametrize("parents", [2, 3, 6])
def test_k_signed_parents_take_two_more_questions(parents):
    assert len({q.row for q in questions([3] * parents, "+-+--+"[:parents])}) == 2 + parents


def some_table_holds(answers, levels, signs):
    """Whether a linear program finds CDFs that obey the signs and hold the answers."""
    rows = list(itertools.product(*map(range, levels)))
    lower, higher = neighbours(levels, signs)
    rises = np.eye(len(rows))[higher] - np.eye(len(rows))[lower]
    for cut in (1, 2):
        bounds = [(sum(answers[row][:cut]),) * 2 if row in answers else (0, 1) for row in rows]
        if not linprog(np.zeros(len(rows)), rises, np.zeros(len(rises)), bounds=bounds).success:
            return False
    return True


def test_answers_clash_exactly_when_no_table_can_hold_them():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(60):
        levels, signs = (3, 2, 3), ["+", *rng.choice(list("+-?"), 2)]
        rows = {tuple(rng.integers(levels).tolist()) for _ in range(4)}
        answers = {row: rng.multinomial(4, [1 / 3] * 3) / 4 for row in rows}
        judged = np.zeros((*levels, 3))
        for row, shares in answers.items():
            judged[row] = shares * rng.choice([5, 20])
        found = find_clashes(judged, signs, list(answers))
        assert (not found) == some_table_holds(answers, levels, signs)
        for clash in found:
            low, high = (answers[row][clash.cut + 1 :].sum() for row in (clash.low, clash.high))
            assert low - high == pytest.approx(clash.size)
        outcomes.add(bool(found))
    assert outcomes == {True, False}


@pytest.mark.parametrize(("seen", "cases"), [(0, 5), (1, 1), (7, 9), (400, 900)])
def test_the_tail_is_scipys(seen, cases):
    assert at_least(seen, cases, 4.5, 15) == pytest.approx(betabinom.sf(seen - 1, cases, 4.5, 15))


def test_the_same_cases_surprise_a_sure_expert_but_not_a_hesitant_one():
    counts, shares = np.array([[0, 0], [12, 8]]), np.array([0.25, 0.75])
    assert surprise(counts, "+", (1,), 5 * shares) is None
    found = surprise(counts, "+", (1,), 100 * shares)
    assert (found.where, found.levels, found.seen, found.cases) == ("here", range(1), 12, 20)
    assert found.expected == 0.25


def test_cases_in_other_rows_count_only_through_the_signs():
    counts, imagined = np.array([[2, 38], [0, 0]]), np.array([16.0, 4.0])
    assert surprise(counts, "+", (1,), imagined).where == "below"
    assert surprise(counts, "-", (1,), imagined) is None
    assert surprise(counts, "?", (1,), imagined) is None


def test_a_judged_zero_allows_for_a_rare_case_but_not_for_many():
    assert surprise(np.array([500.0, 1]), "", (), np.array([20.0, 0])) is None
    assert surprise(np.array([40.0, 10]), "", (), np.array([20.0, 0])).expected == 0
    assert surprise(np.zeros(2), "", (), np.array([20.0, 0])) is None


def test_an_expert_who_is_as_good_as_claimed_is_seldom_doubted():
    rng, imagined = np.random.default_rng(0), np.array([4.0, 10, 6])
    samples = [rng.multinomial(30, rng.dirichlet(imagined), 3) for _ in range(400)]
    doubted = np.mean([surprise(counts, "+", (1,), imagined) is not None for counts in samples])
    assert 0 < doubted <= UNLIKELY


def test_a_few_judgements_help_small_samples(data_dir):
    ratios = []
    for counts, signs in ten_families(Path(data_dir)).values():
        judged = benchmark.interview(estimate(counts, signs, "shrink"), signs, "accurate", None)[1]
        train, test = split(counts, 20, 25)
        tables = (estimate_judged(train, signs, "shrink", 1, j) for j in (judged, None))
        ratios.append(np.divide(*(log_loss(each, test) for each in tables)))
    assert np.mean(ratios) <= 0.91
