"""To and from pyAgrum, the peer for inference and EM. `gum` is that package."""

import numpy as np
import pandas as pd


def as_agrum(gum, net):
    peer = gum.BayesNet()
    for name, entry in net.items():
        peer.add(gum.LabelizedVariable(name, name, [f"s{at}" for at in range(len(entry.labels))]))
        for parent in reversed(entry.parents):
            peer.addArc(parent, name)
        peer.cpt(name).fillWith(entry.table.ravel().tolist())
    return peer


def table_of(peer, name, parents):
    axes = peer.cpt(name).names[::-1]
    return peer.cpt(name).toarray().transpose([axes.index(n) for n in (*parents, name)])


def learner_for(gum, peer, codes):
    """A learner on rows of level codes, with a prior of 1 in every cell."""
    cells = {n: np.where(c < 0, "?", np.char.add("s", c.astype(str))) for n, c in codes.items()}
    learner = gum.BNLearner(pd.DataFrame(cells), peer, ["?"])
    learner.setNumberOfThreads(1)
    learner.useSmoothingPrior(1)
    return learner
