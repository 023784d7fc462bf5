import numpy as np
import pytest
from scipy.stats import fisher_exact

from qcore import progress
from qcore.analysis.sign_tests import signs as module
from qcore.analysis.sign_tests.signs import SignCheck, check_both, check_sign, leaning
from qcore.errors import QcoreError
from qcore.reference import pav
from tests.benchmarks.calibration import SIGN_TRUTHS, verdict_shares
from tests.benchmarks.shrink_families import ten_families

RISING = np.array([[20, 8, 2], [10, 10, 10], [3, 7, 20]])


@pytest.mark.parametrize(
    ("truth", "samples", "verdicts", "least", "most"),
    [
        ("flat", 200, ("contradicted", "mixed"), 0, 0.08),
        ("flat", 200, ("supported",), 0.01, 0.08),
        ("weak", 60, ("contradicted", "mixed"), 0, 0.05),
        ("strong", 30, ("supported",), 0.95, 1),
        ("strong, reversed", 40, ("contradicted",), 0.95, 1),
        ("U-shape", 40, ("mixed",), 0.92, 1),
    ],
)
def test_error_rates_and_power_at_270_rows(monkeypatch, truth, samples, verdicts, least, most):
    monkeypatch.setattr(module, "_MAX_DRAWS", 199)
    shares = verdict_shares(SIGN_TRUTHS[truth], 270, samples)
    assert least <= sum(shares[verdict] for verdict in verdicts) <= most


def test_the_papers_families(data_dir):
    families = ten_families(data_dir)
    assert [check_sign(*families["windsor"], parent).verdict for parent in (0, 1)] == [
        "supported"
    ] * 2
    pregnancies = check_sign(*families["pima_bmi"], 1)
    assert pregnancies.verdict == "cannot tell"
    assert pregnancies.p_against == pytest.approx(0.08, abs=0.03)
    assert pregnancies.p_for == pytest.approx(0.85, abs=0.04)


def test_two_by_two_is_fishers_exact_test():
    counts = [[9, 5], [4, 8]]
    exact = fisher_exact(counts, alternative="greater").pvalue
    assert check_sign(counts, "+", 0).p_for == pytest.approx(exact, abs=0.025)
    assert check_sign(counts, "-", 0).p_against == pytest.approx(exact, abs=0.025)


def test_statistics_match_one_chain_at_a_time():
    rng = np.random.default_rng(1)
    strata = module._informative_strata(rng.poisson(0.8, (6, 5, 4)), 1)
    tables = module._shuffled(strata, 4, rng)
    for axis in (-1, -2):
        assert (tables.sum(axis=axis) == strata.sum(axis=axis)).all()
    expected = np.zeros((2, 2, len(tables)))
    for draw, stratum, child in np.ndindex(4, len(strata), 3):
        rows = tables[draw, stratum][strata[stratum].any(axis=1)]
        hits, run = rows[:, : child + 1].sum(axis=1), rows.sum(axis=1)
        shares = hits / run
        fits = (
            shares,
            np.average(shares, weights=run),
            pav(shares, run),
            -pav(-shares, run),
        )
        free, equal, *ordered = (np.log(f**hits * (1 - f) ** (run - hits)).sum() for f in fits)
        expected[..., draw] += [[free - score, score - equal] for score in ordered]
    np.testing.assert_allclose(module._statistics(tables), expected, atol=1e-9)


def test_other_parents_are_held_fixed():
    simpson = np.stack([[[400, 200], [75, 5]], [[5, 75], [200, 400]]])
    assert check_sign(simpson.sum(axis=0), "+", 0).verdict == "supported"
    assert check_sign(simpson, "?+", 1).verdict == "contradicted"


def test_a_small_rise_after_a_deep_fall_is_mixed():
    check = check_sign([[10, 290], [270, 30], [220, 80]], "+", 0)
    assert check.verdict == "mixed"
    assert check.p_for > 0.5


def test_both_signs_come_from_the_same_draws():
    counts = np.stack([RISING, RISING // 2], axis=1)
    both = check_both(counts, 0, seed=3)
    assert both == {
        "+": check_sign(counts, "+?", 0, seed=3),
        "-": check_sign(counts, "−+", 0, seed=3),
    }
    assert (both["+"].verdict, both["-"].verdict) == ("supported", "contradicted")


@pytest.mark.parametrize(
    ("counts", "sign"),
    [(RISING, "+"), (RISING[::-1], "-"), (RISING[[2, 0, 2]], None), (RISING[[1, 1]], None)],
)
def test_leaning(counts, sign):
    assert leaning(check_both(counts, 0)) == sign


@pytest.mark.parametrize(
    "counts",
    [np.zeros((3, 3)), [[4, 5]], [[4], [5]], [[0, 9], [0, 4]], [[3, 4], [0, 0]], 0.4 * np.eye(2)],
)
def test_no_information(counts):
    assert check_sign(counts, "+", 0) == SignCheck(1.0, 1.0, "cannot tell")


def test_fractional_counts_are_rounded_and_huge_ones_work():
    counts = np.array([[6, 3], [4, 5]])
    assert check_sign(counts + 0.3, "+", 0) == check_sign(counts - 0.3, "+", 0)
    assert check_sign(1e30 * counts, "+", 0).verdict == "supported"


def test_draws_in_chunks_report_progress(monkeypatch):
    monkeypatch.setattr(module, "_CHUNK_CELLS", 9 * 500)
    seen = []
    with progress.watching(seen.append):
        check = check_sign(RISING, "+", 0)
    assert seen == [0, 0.25, 0.5, 0.75]
    assert (check.p_for, check.p_against) == (1 / 2000, 1)


@pytest.mark.parametrize(
    ("counts", "signs", "parent", "message"),
    [
        (RISING, "?", 0, "claims nothing"),
        (RISING, "+", 1, "no parent 1"),
        (RISING, "+", -1, "no parent -1"),
        (RISING, "+", "age", "no parent 'age'"),
        (RISING[None], "+", 0, "one table"),
        (-RISING, "+", 0, "negative"),
    ],
)
def test_refusals(counts, signs, parent, message):
    with pytest.raises(QcoreError, match=message):
        check_sign(counts, signs, parent)


@pytest.mark.parametrize("seed", [-1, 0.5, "7", None])
@pytest.mark.parametrize("counts", [RISING, np.zeros((2, 2))])
def test_a_bad_seed_is_refused_even_where_nothing_is_drawn(counts, seed):
    with pytest.raises(QcoreError, match="The seed must be a whole number"):
        check_sign(counts, "+", 0, seed=seed)
