"""Edits of arrows, and of the judgements in their tables."""

from dataclasses import replace

from qcore.errors import UnorderedError
from qcore.network.network import Network
from qcore.notes import quoted
from qcore.project.priors import ElicitedPrior, Judgement
from qcore.project.project import Arrow, Project


def set_arrow(
    network: Network, parent: str, sign: str, child: str, from_data: bool = False
) -> Project:
    """Draw an arrow, or give an existing one another sign."""
    project = network.project
    old = project.arrow(parent, child)
    new = replace(old, sign=sign) if old else Arrow(parent, sign, child, from_data=from_data)
    arrows = tuple(new if a is old else a for a in project.arrows) + (() if old else (new,))
    project = replace(project, arrows=arrows)
    check_sign_allowed(network, new)
    network.with_project(project).family(child)
    return project


def check_sign_allowed(network: Network, arrow: Arrow) -> None:
    """Refuse + or − on a variable whose levels have no order."""
    if arrow.sign != "?" and (unordered := network.unordered(*arrow.ends)):
        raise UnorderedError(
            f"The levels of {quoted(unordered)} have no order, so “higher” means nothing there. "
            "Put them in order, or draw the arrow with no sign (?)."
        )


def remove_arrow(network: Network, parent: str, child: str) -> Project:
    kept = tuple(arrow for arrow in network.project.arrows if arrow.ends != (parent, child))
    return replace(network.project, arrows=kept)


def set_reason(network: Network, parent: str, child: str, reason: str) -> Project:
    arrows = tuple(
        replace(arrow, reason=reason.strip()) if arrow.ends == (parent, child) else arrow
        for arrow in network.project.arrows
    )
    return replace(network.project, arrows=arrows)


def judge(network: Network, judgement: Judgement) -> Project:
    """Add a judgement, in place of any that applies to the same row."""
    family = network.family(judgement.child)
    scales = [member.scale for member in family.members]
    new = ElicitedPrior.of(judgement, scales)
    row = new.judgement(scales).given
    replaced = [b for b in family.priors if b.row is not None and b.judgement(scales).given == row]
    kept = (elicited for elicited in network.project.judgements if elicited not in replaced)
    return replace(network.project, judgements=(*kept, new))


def unjudge(network: Network, *priors: ElicitedPrior) -> Project:
    """Drop these judgements or imported tables, whether they apply or lie dormant."""
    project = network.project
    return replace(
        project,
        judgements=tuple(elicited for elicited in project.judgements if elicited not in priors),
        tables=tuple(elicited for elicited in project.tables if elicited not in priors),
    )
