"""The covariance of a parent and its child, once both are regressed on the other parents.

With residuals a and r, weights w and leverages h,

    Σ w·a·r / √Σ (w·a·r)² / (1 − h)

is standard normal where the parent has no influence. Its bias is the product of the two
regressions' errors, so it is small if either fits. This is the generalised covariance measure of
Shah and Peters, Annals of Statistics 48 (2020), with the HC2 variance.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

_LEAST_FREEDOM = 0.05  # of a row, 1 − h


@dataclass(frozen=True, eq=False)
class Design:
    """What to regress on: a mean for each of the `strata`, and the `covariates`, (rows, columns).

    A row stands for `frequency` independent cases, each of which has the sampling `weight`.
    """

    strata: np.ndarray
    covariates: np.ndarray
    frequency: np.ndarray
    weight: np.ndarray


@dataclass(frozen=True, eq=False)
class Covariances:
    """By group of rows and outcome: the sum of the residuals' `products`, and its `variance`.

    `even` is what that variance would be if the outcome varied as much in every row. `cases` counts
    each group's informative cases, and `spread` is the parent's sum of squares in all.
    """

    products: np.ndarray
    variance: np.ndarray
    even: np.ndarray
    cases: np.ndarray
    spread: float

    @property
    def z(self) -> float:
        """The first outcome's z-score, over all groups."""
        return float(ratio(self.products[:, 0].sum(), self.variance[:, 0].sum() ** 0.5))

    @property
    def slope(self) -> float:
        """Of the first outcome on the parent."""
        return float(ratio(self.products[:, 0].sum(), self.spread))

    def z_within(self, sets: sparse.csr_array) -> np.ndarray:
        """A z-score for each of these sets of groups, (sets, groups), and each outcome.

        It is meant for the far tail, so the variance is the larger estimate: a few rows may happen
        to lack the rare large products that would have balanced their many small ones.
        """
        variance = np.maximum(sets @ self.variance, sets @ self.even)
        return ratio(sets @ self.products, np.sqrt(variance))


def covariances(
    design: Design, responses: np.ndarray, groups: np.ndarray, rows: np.ndarray
) -> Covariances:
    """Regress the `responses`, which are the parent and then the outcomes, in these `rows`.

    A stratum in which the parent or the first outcome is constant says nothing, and is left out.
    """
    for values in responses.T[:2]:
        rows = rows[_varies(values[rows], design.strata[rows])]
    strata, weight = design.strata[rows], design.weight[rows]
    mass = design.frequency[rows] * weight
    by_stratum = adder(strata, mass, design.strata.max() + 1)
    totals = by_stratum.sum(axis=1)

    def centred(columns: np.ndarray) -> np.ndarray:
        columns -= ratio(by_stratum @ columns, totals[:, None])[strata]
        return columns

    basis = orthonormal(centred(design.covariates[rows]), mass)
    residuals = centred(responses[rows])
    residuals -= basis @ (basis.T @ (mass[:, None] * residuals))
    leverage = weight * (1 / totals[strata] + np.einsum("ij,ij->i", basis, basis))
    freedom = np.maximum(1 - leverage, _LEAST_FREEDOM)

    parent, outcomes = residuals[:, :1], residuals[:, 1:]
    squares, by_group = weight[:, None] * parent**2, adder(groups[rows], mass, groups.max() + 1)
    return Covariances(
        products=by_group @ (parent * outcomes),
        variance=by_group @ (squares * outcomes**2 / freedom[:, None]),
        even=(by_group @ squares) * ratio(mass @ outcomes**2, mass @ freedom),
        cases=by_group @ (1 / weight),
        spread=float(mass @ parent[:, 0] ** 2),
    )


def regress(columns: np.ndarray, responses: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """The coefficients of weighted least squares, the shortest if they are not unique."""
    whitening = _whitening(columns, mass)
    return np.asarray(whitening @ (whitening.T @ ((columns.T * mass) @ responses)))


def orthonormal(columns: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """A basis of the columns' span that is orthonormal when the rows have these weights."""
    return np.asarray(columns @ _whitening(columns, mass))


def ratio(top: np.ndarray, bottom: np.ndarray | float) -> np.ndarray:
    """A quotient that is 0 where only rounding is left to divide by."""
    return np.asarray(top / np.where(bottom > 1e-9, bottom, np.inf))


def _whitening(columns: np.ndarray, mass: np.ndarray) -> np.ndarray:
    rooted = columns * np.sqrt(mass)[:, None]
    sizes, axes = np.linalg.eigh(rooted.T @ rooted)
    kept = sizes > 1e-9 * mass.sum()
    return np.asarray(axes[:, kept] / np.sqrt(sizes[kept]))


def adder(index: np.ndarray, mass: np.ndarray, count: int) -> sparse.csr_array:
    """The matrix that makes a weighted sum of the rows with each index."""
    return sparse.csr_array((mass, (index, np.arange(len(index)))), (count, len(index)))


def _varies(values: np.ndarray, strata: np.ndarray) -> np.ndarray:
    """For each row, whether its stratum holds more than one value."""
    one = np.zeros(strata.max(initial=0) + 1)
    one[strata] = values
    return np.asarray(np.bincount(strata, values != one[strata])[strata] > 0)
