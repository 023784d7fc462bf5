import numpy as np
import pytest

from qcore.estimators import ESTIMATORS, estimate_judged
from qcore.learning.dataset import CptSpec
from qcore.learning.maximisation import Maximisation


@pytest.mark.parametrize("prior", [0.0, 1.0])
@pytest.mark.parametrize("estimator", ESTIMATORS.values(), ids=ESTIMATORS)
def test_tables_fitted_together_are_those_fitted_one_by_one(estimator, prior):
    rng, specs = np.random.default_rng(0), []
    for signs, shape in ((), (3,)), (("+",), (2, 1)), (("-",), (2, 2)), (("+", "?"), (3, 2, 3)):
        imported, some_rows = rng.gamma(2, size=(2, *shape))
        some_rows[1:] *= len(shape) == 1
        for judged in None, None, imported, 3 * imported, some_rows:
            specs.append(CptSpec(f"y{len(specs)}", ("a", "b")[: len(signs)], signs, shape, judged))
    counts = [rng.poisson(1.0, (6, *spec.shape)).astype(float) for spec in specs]

    m_step = Maximisation(specs, estimator, prior)
    together = m_step.split(m_step(np.hstack([part.reshape(6, -1) for part in counts])))
    for spec, part, table in zip(specs, counts, together, strict=True):
        alone = estimate_judged(part, spec.signs, estimator, prior, spec.judged)
        np.testing.assert_allclose(table, alone, atol=1e-9)
