"""Which variable, if it were found out, would tell most about another."""

import pandas as pd

from qcore.analysis.queries.query import Known, impossible, known_levels
from qcore.errors import QcoreError
from qcore.inference.information import mutual_information
from qcore.inference.posteriors import Inference
from qcore.network.network import Network, check_nodes


def sensitivity(network: Network, target: str, known: Known = None) -> pd.Series:
    """The mutual information, in bits, of `target` with each node that is not known; largest first.

    It is how far finding out that one node is expected to lower the entropy of `target`, given
    `known`, which is as in `query`. The tables are those of the estimator in use.

    >>> import qcore
    >>> arrows = [("lotsize", "+", "price"), ("garage", "+", "price")]
    >>> sensitivity(qcore.fit(qcore.example("windsor"), arrows), "price").index[0]
    'lotsize'
    """
    (target,) = check_nodes(network, [target])
    codes = known_levels(network, known)
    if target in codes:
        raise QcoreError(
            f"“{target}” is known, so nothing could tell more about it. Leave it out of what is "
            "known, or ask about another variable."
        )
    others = [name for name in network.nodes if name != target and name not in codes]
    bits = mutual_information(Inference(network.bayes_net()), target, others, codes)
    if bits is None:
        raise impossible(network, codes)
    answer = pd.Series(bits, pd.Index(others, name="variable"), float, target)
    return answer.sort_values(ascending=False, kind="stable")
