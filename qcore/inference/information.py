"""How much finding out one variable would tell about another."""

from collections.abc import Mapping, Sequence

import numpy as np

from qcore.inference.posteriors import Inference

_ROUNDING = 1e-13


def mutual_information(
    inference: Inference, target: str, others: Sequence[str], known: Mapping[str, int]
) -> np.ndarray | None:
    """I(target; X | known) in bits for each X of `others`, or None if `known` is impossible.

    I = Σ_t P(t) Σ_x P(x | t) log₂(P(x | t) / P(x)), all given `known`. Each level t is one case
    of a batch, so two passes serve every X.
    """
    found, possible = inference.posteriors({n: np.array([c]) for n, c in known.items()}, [target])
    if not possible[0]:
        return None
    levels = np.flatnonzero(found[target][0])
    shares = found[target][0, levels]
    evidence = {name: np.full(len(levels), code) for name, code in known.items()}
    given, _ = inference.posteriors({**evidence, target: levels}, others)
    bits = np.array([_entropy(shares @ given[n]) - shares @ _entropy(given[n]) for n in others])
    return np.where(bits > _ROUNDING, bits, 0.0)


def _entropy(rows: np.ndarray) -> np.ndarray:
    return -(rows * np.log2(np.where(rows > 0, rows, 1))).sum(axis=-1)
