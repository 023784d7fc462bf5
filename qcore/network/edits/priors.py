"""Edits of the experts' judgements and of the imported tables."""

from dataclasses import replace

from qcore.network.network import Network
from qcore.project.priors import ElicitedPrior, Judgement
from qcore.project.project import Project


def judge(network: Network, *judgements: Judgement) -> Project:
    """Add judgements, each in place of what the same expert said of the same row."""
    project, new, replaced = network.project, {}, set()
    for judgement in judgements:
        family = network.family(judgement.child)
        prior = ElicitedPrior.of(judgement, family.scales)
        place = prior.expert, prior.given
        new[prior.child_id, prior.expert, prior.row] = prior
        replaced |= {
            id(old)
            for old in family.priors
            if not old.is_imported and (old.expert, old.given) == place
        }
    # A spec that is stored keeps its id, whatever other variables come and go.
    names = {name for judgement in judgements for name in (judgement.child, *judgement.given)}
    project = project.with_specs(map(project.spec, sorted(names)))
    kept = (prior for prior in project.priors if id(prior) not in replaced)
    return replace(project, priors=(*kept, *new.values()))


def unjudge(network: Network, *priors: ElicitedPrior) -> Project:
    """Drop these judgements or imported tables, whether they apply or lie dormant."""
    kept = tuple(prior for prior in network.project.priors if prior not in priors)
    return replace(network.project, priors=kept)


def replace_prior(network: Network, old: ElicitedPrior, new: ElicitedPrior) -> Project:
    priors = tuple(new if prior is old else prior for prior in network.project.priors)
    return replace(network.project, priors=priors)
