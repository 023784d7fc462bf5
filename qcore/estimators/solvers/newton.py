"""One step of Newton's method for CDFs whose entries are tied in blocks."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import LinearOperator, SuperLU, cg, splu

from qcore import progress
from qcore.estimators.iso import differences
from qcore.estimators.solvers.lagrangian import TINY, Springs, around, net

_DAMPING = 10.0
_RIDGE = 1e-8
_FACTOR_UP_TO = 5_000
_STIFF = 30.0
_MAX_ITERATIONS = 1_000


@dataclass(frozen=True)
class Step:
    """A proposed move of every joint, and what the linear model expects at its end."""

    move: np.ndarray
    promise: np.ndarray
    """For each table, the most that the move can add to the objective."""
    force: np.ndarray
    """The force in each cell."""
    held_back: np.ndarray
    """The force on each joint that damping left unanswered."""
    scale: np.ndarray
    """The size of the forces in each cell; 0 in an empty row."""
    stiffness: np.ndarray
    inertia: np.ndarray
    """How hard each joint is to move with its neighbours held still."""


def newton_step(cdf: np.ndarray, block: np.ndarray, springs: Springs) -> Step:
    """Find the move that balances the forces on every block, were the springs linear.

    Each block meets a drag in proportion to the net force on it, as in the Levenberg–Marquardt
    method. That reins in a block which only slack cells hold, and fades as balance is reached.
    """
    length, force = springs.respond(differences(cdf))
    stiffness, scale = springs.stiffness(length, force), springs.totals + force
    imbalance = np.abs(np.bincount(block, net(force).ravel()))
    imbalance /= np.bincount(block, around(scale).ravel()) + TINY
    damping = _DAMPING * imbalance[block].reshape(cdf.shape)
    drag = (_RIDGE + damping) * around(scale)
    inertia = around(stiffness) + drag
    move = _solve(block, net(force), inertia, stiffness, scale)
    change = differences(move, top=0.0)
    promise = (force * change).sum(axis=(1, 2))
    return Step(move, promise, force - stiffness * change, drag * move, scale, stiffness, inertia)


def _solve(
    block: np.ndarray,
    gradient: np.ndarray,
    inertia: np.ndarray,
    stiffness: np.ndarray,
    scale: np.ndarray,
) -> np.ndarray:
    """Solve the rows' tridiagonal systems with one unknown for each block.

    In a large table with many parents the factors of that matrix are all but dense. There only the
    stiff cells are factored, as a preconditioner, and conjugate gradients deal with the others.
    """
    leads = block == np.arange(block.size)
    count = int(leads.sum())
    number = (np.cumsum(leads, dtype=np.int32) - 1)[block].reshape(gradient.shape)
    pull = np.bincount(number.ravel(), gradient.ravel(), count)
    # The factor keeps a pivot from cancelling to 0 where a stiff cell joins two floating blocks.
    diagonal = np.bincount(number.ravel(), inertia.ravel(), count) * (1 + 1e-14)
    diagonal[diagonal == 0] = 1
    coupling = stiffness[:, 1:-1]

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
            pull,
            rtol=1e-10,
            maxiter=_MAX_ITERATIONS,
            M=LinearOperator(matrix.shape, stiff.solve, dtype=float),
            callback=lambda _: progress.pulse(),
        )
        if not unfinished:
            return move[number]
    return _factor(matrix).solve(pull)[number]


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
