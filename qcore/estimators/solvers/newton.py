"""One step of Newton's method for CDFs whose entries are tied in blocks."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import LinearOperator, SuperLU, cg, splu

from qcore import progress
from qcore.estimators.iso import differences
from qcore.estimators.solvers.lagrangian import TINY, Lagrangian, around, cdf_gradient

_DAMPING = 10.0
_RIDGE = 1e-8
_FACTOR_UP_TO = 5_000
_STIFF = 30.0
_MAX_ITERATIONS = 1_000


@dataclass(frozen=True)
class Step:
    """A proposed move of every CDF entry, and what the quadratic model expects at its end."""

    move: np.ndarray
    decrement: np.ndarray
    """For each table, the most that the move can add to the objective."""
    gradient: np.ndarray
    """The gradient in each cell."""
    residual: np.ndarray
    """The gradient in each CDF entry that damping left unanswered."""
    scale: np.ndarray
    """The size of the gradient in each cell; 0 in an empty row."""
    curvature: np.ndarray
    """The negated second derivative in each cell."""
    diagonal: np.ndarray
    """The diagonal of the damped, negated Hessian in the CDF entries."""


def newton_step(cdf: np.ndarray, block: np.ndarray, objective: Lagrangian) -> Step:
    """Find the move of each block that maximises the objective's quadratic model.

    Each block is damped in proportion to its gradient, as in the Levenberg–Marquardt method. That
    reins in a block whose cells have no curvature, and fades as the maximum is reached.
    """
    probability, gradient = objective.solve(differences(cdf))
    curvature, scale = objective.curvature(probability, gradient), objective.totals + gradient
    in_entries, entry_scale = cdf_gradient(gradient), around(scale)
    relative = np.abs(np.bincount(block, in_entries.ravel()))
    relative /= np.bincount(block, entry_scale.ravel()) + TINY
    damping = (_RIDGE + _DAMPING * relative[block].reshape(cdf.shape)) * entry_scale
    diagonal = around(curvature) + damping
    move = _solve(block, in_entries, diagonal, curvature, scale)
    change = differences(move, top=0.0)
    decrement, expected = (gradient * change).sum(axis=(1, 2)), gradient - curvature * change
    return Step(move, decrement, expected, damping * move, scale, curvature, diagonal)


def _solve(
    block: np.ndarray,
    gradient: np.ndarray,
    diagonal: np.ndarray,
    curvature: np.ndarray,
    scale: np.ndarray,
) -> np.ndarray:
    """Solve the rows' tridiagonal systems with one unknown for each block.

    In a large table with many parents the factors of that matrix are all but dense. There only the
    stiff cells (those of high curvature) are factored, to precondition conjugate gradients.
    """
    leads = block == np.arange(block.size)
    count = int(leads.sum())
    number = (np.cumsum(leads, dtype=np.int32) - 1)[block].reshape(gradient.shape)
    right_side = np.bincount(number.ravel(), gradient.ravel(), count)
    # The factor keeps a pivot from cancelling to 0 where a stiff cell joins two nearly free blocks.
    diagonal = np.bincount(number.ravel(), diagonal.ravel(), count) * (1 + 1e-14)
    diagonal[diagonal == 0] = 1
    coupling = curvature[:, 1:-1]

    def linked_by(cells: np.ndarray) -> csc_array:
        below, above, link = number[:, :-1][cells], number[:, 1:][cells], -coupling[cells]
        own = np.arange(count, dtype=np.int32)
        places = np.concatenate([own, below, above]), np.concatenate([own, above, below])
        return csc_array((np.concatenate([diagonal, link, link]), places), (count, count))

    matrix = linked_by(coupling > 0)
    if gradient[0].size > _FACTOR_UP_TO:
        stiff = _factor(linked_by(coupling > _STIFF * scale[:, 1:-1]))
        move, unfinished = cg(
            matrix,
            right_side,
            rtol=1e-10,
            maxiter=_MAX_ITERATIONS,
            M=LinearOperator(matrix.shape, stiff.solve, dtype=float),
            callback=lambda _: progress.pulse(),
        )
        if not unfinished:
            return move[number]
    return _factor(matrix).solve(right_side)[number]


def _factor(matrix: csc_array) -> SuperLU:
    """Factor a symmetric, diagonally dominant matrix, which needs no pivoting."""
    return splu(
        matrix,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        relax=1,
        panel_size=1,
        options={"SymmetricMode": True},
    )
