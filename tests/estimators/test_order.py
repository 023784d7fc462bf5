import numpy as np
import pytest

from qcore.errors import QcoreError
from qcore.estimators import check_signs, cover_edges, reversals
from tests.estimators.oracle import neighbours


@pytest.mark.parametrize(
    ("levels", "signs"), [((3, 2), "++"), ((2, 3, 4), "-?+"), ((1, 3), "+-"), ((3,), "?"), ((), "")]
)
def test_cover_edges_join_neighbours_in_the_direction_of_the_sign(levels, signs):
    edges = np.transpose(cover_edges(levels, signs))
    assert sorted(edges.tolist()) == sorted(neighbours(levels, signs).T.tolist())


def test_cover_edges_need_a_sign_for_each_parent():
    with pytest.raises(QcoreError, match="2 parents but 1 signs"):
        cover_edges((2, 2), "+")


def test_reversals_give_the_largest_breach_of_each_edge():
    table = [[0.2, 0.3, 0.5], [0.3, 0.5, 0.2], [0.1, 0.1, 0.8]]
    np.testing.assert_allclose(reversals(table, "+"), [0.3, 0])
    np.testing.assert_allclose(reversals([table, table[::-1]], "-"), [[0, 0.6], [0, 0.3]])


@pytest.mark.parametrize(
    ("shape", "signs", "expected"),
    [((5, 3, 2), "?", (5, 0)), ((0, 3, 2), "+", (0, 2)), ((3, 1), "+", (2,)), ((4,), "", (0,))],
)
def test_reversals_keep_the_batch_axes(shape, signs, expected):
    assert reversals(np.full(shape, 1 / shape[-1]), signs).shape == expected


def test_signs_are_normalised():
    assert check_signs("+−?-") == check_signs(np.array(["+", "-", "?", "−"])) == tuple("+-?-")
