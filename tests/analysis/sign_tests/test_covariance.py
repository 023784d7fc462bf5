import numpy as np
import pytest
from scipy import stats

from qcore.analysis.sign_tests import splines
from qcore.analysis.sign_tests.covariance import Design, covariances


def test_the_z_score_is_that_of_the_formula_with_a_whole_hat_matrix():
    rng = np.random.default_rng(0)
    strata, covariates = rng.integers(3, size=60), rng.normal(size=(60, 4))
    responses, weight = rng.normal(size=(60, 2)) + covariates[:, :1], rng.uniform(0.3, 3, 60)
    found = covariances(
        Design(strata, covariates, np.ones(60), weight), responses, strata, np.arange(60)
    )

    columns = np.hstack([np.eye(3)[strata], covariates])
    hat = columns @ np.linalg.solve(columns.T * weight @ columns, columns.T * weight)
    products = weight * (responses - hat @ responses).prod(axis=1)
    assert found.z == pytest.approx(
        products.sum() / np.sqrt((products**2 / (1 - np.diag(hat))).sum())
    )
    whole = np.column_stack([responses[:, 0], columns]) * np.sqrt(weight)[:, None]
    assert found.slope == pytest.approx(
        np.linalg.lstsq(whole, responses[:, 1] * np.sqrt(weight), None)[0][0]
    )


def test_normal_scores_are_scipys_ranks_with_a_row_for_each_case():
    rng = np.random.default_rng(1)
    values, times = rng.integers(9, size=30).astype(float), rng.integers(1, 4, 30)
    expected = stats.norm.ppf((stats.rankdata(values.repeat(times)) - 0.5) / times.sum())
    np.testing.assert_allclose(splines.normal_scores(values, times).repeat(times), expected)
