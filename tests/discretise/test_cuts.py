import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import entropy

from qcore import QcoreError, mdl_cuts, quantile_cuts
from qcore.discretise.cuts import bin_codes
from qcore.discretise.labels import bin_labels, cut_texts, shortened


def test_mdl_gives_every_cut_of_weka_in_any_row_order(data_dir):
    cases = json.loads((data_dir / "weka_mdl.json").read_text())
    assert len(cases) == 24
    for case in cases:
        frame = pd.read_csv(data_dir / "real" / case["file"])
        for rows in frame, frame[::-1], frame.sample(frac=1, random_state=0):
            cuts = mdl_cuts(rows[case["column"]], rows[case["class_column"]])
            assert cuts == pytest.approx(case["cuts"]), case


@pytest.mark.parametrize("seed", range(6))
def test_the_pruned_search_finds_the_best_of_all_splits(seed):
    rng = np.random.default_rng(seed)
    classes = rng.integers(0, 2 + seed, 5000)
    values = rng.normal(classes * [0, 0.02, 2][seed % 3])
    order = np.argsort(values)
    left = np.eye(2 + seed)[classes[order]].cumsum(axis=0)
    sides = left[:-1], left[-1] - left[:-1]
    at = sum(side.sum(axis=1) * entropy(side, axis=1) for side in sides).argmin()
    best = values[order][at : at + 2].mean()
    assert pytest.approx(best) in mdl_cuts(values, classes, min_cuts=1)


def test_min_cuts_takes_refused_splits_and_no_more():
    values, classes = [1, 2, 3, 4, 5, 6], list("aababb")
    assert mdl_cuts(values, classes) == ()
    assert mdl_cuts(values, classes, min_cuts=1) == (2.5,)
    assert len(mdl_cuts(values, classes, min_cuts=99)) == 5
    assert mdl_cuts([7, 7], ["a", "b"], min_cuts=1) == ()


def test_rows_with_a_gap_are_left_out():
    values, classes = [*range(20), None, 3], [*"a" * 10, *"b" * 10, "a", None]
    assert mdl_cuts(values, classes) == (9.5,)
    assert quantile_cuts([1, None, 2, np.nan, 3], 2) == (2.0,)
    assert quantile_cuts([], 3) == mdl_cuts([], []) == ()


def test_quantiles_are_numpys():
    values = np.random.default_rng(0).normal(size=101)
    for bins in 2, 3, 7:
        assert quantile_cuts(values, bins) == pytest.approx(
            pd.qcut(values, bins, retbins=True)[1][1:-1]
        )


def test_two_values_give_two_bins():
    values = np.array([0.0, 0, 0, 1, 1, 1, 1])
    assert np.bincount(bin_codes(values, quantile_cuts(values, 2))).tolist() == [3, 4]


@pytest.mark.parametrize("seed", range(30))
def test_ties_leave_no_bin_empty_and_weights_are_repeats(seed):
    rng = np.random.default_rng(seed)
    values = np.append(rng.choice(5, 30, p=rng.dirichlet([0.3] * 5)), 9).astype(float)
    weights, bins = np.append(rng.integers(0, 6, 30), 1), int(rng.integers(2, 9))
    cuts = quantile_cuts(values, bins)
    assert 1 <= len(cuts) < bins
    assert np.bincount(bin_codes(values, cuts), minlength=len(cuts) + 1).all()

    classes = values + rng.normal(size=31) > 2
    many = values.repeat(weights)
    assert quantile_cuts(values, bins, weights=weights) == quantile_cuts(many, bins)
    assert mdl_cuts(values, classes, weights=weights) == mdl_cuts(many, classes.repeat(weights))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: quantile_cuts([1, 2], 0), "whole number from 1 to 50"),
        (lambda: quantile_cuts(["a"], 2), "numbers"),
        (lambda: quantile_cuts([1, np.inf], 2), "finite"),
        (lambda: quantile_cuts([1, 2], 2, weights=[1, -1]), "negative"),
        (lambda: mdl_cuts([1, 2], ["a"]), "2 values but 1 classes"),
        (lambda: mdl_cuts(range(99), range(99)), "99 classes"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(QcoreError, match=cause):
        call()


def test_labels_have_the_digits_that_they_need():
    assert cut_texts([28.9, 34.733333], np.array([34.7, 34.8]), "number") == ["28.9", "34.73"]
    assert cut_texts([34.733333], np.array([34.731]), "number") == ["34.733"]
    assert cut_texts([1.0000001, 1.0000002], np.array([]), "number") == ["1.0000001", "1.0000002"]
    assert bin_labels(["2", "5"]) == ("≤ 2", "(2, 5]", "> 5")


def test_long_names_lose_whole_words_and_stay_distinct():
    asked = "Please state whether you are familiar with Yoda"
    assert shortened([asked, "x" * 40, "age"], 24) == [
        "Please…with Yoda",
        "x" * 8 + "…" + "x" * 15,
        "age",
    ]
    alike = [asked, asked.replace("you", "they")]
    assert shortened(alike, 24) == alike
