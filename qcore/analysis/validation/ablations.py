"""The ways of fitting that a log-loss run sets against each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qcore.analysis.validation.losses import Question
from qcore.learning.dataset import Outline
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.project.priors import imagined_counts

# Every question is put to SHRINK. Under ISO and CML any sign smooths a sparse table, so that a sign
# on noise would seem to help, and a wrong one would seldom seem to hurt.
ASKED = "shrink"


@dataclass(frozen=True, eq=False)
class Rival:
    """The network with one thing taken away.

    `outlines` replace those of the same child. `gaps` replaces the setting, and without
    `learns` the training rows are ignored.
    """

    outlines: Mapping[str, Outline]
    gaps: str | None = None
    learns: bool = True


def rivals(network: Network, scored: Sequence[Family]) -> dict[Question, Rival]:
    """A rival for each question that applies to these families."""
    outlines = [family.outline for family in scored]
    # Through an unobserved variable, what is believed of any table bears on the scored ones.
    bearing = scored if all(family.rows for family in scored) else network.families()
    signed = [(f.outline, at) for f in bearing for at, sign in enumerate(f.signs) if sign != "?"]
    worth = network.project.settings.worth

    def believing(family: Family, *, imported: bool) -> Outline:
        kept = [belief for belief in family.beliefs if imported and belief.row is None]
        scales = [member.scale for member in family.members]
        return replace(family.outline, judged=imagined_counts(kept, scales, worth))

    def changing(changed: Sequence[Outline], **more: Any) -> Rival:
        return Rival({outline.child: outline for outline in changed}, **more)

    alone = [Outline(o.child, (), (), o.shape[-1:]) for o in outlines if o.parents]
    imported = [family for family in bearing if family.imported]
    found: dict[Question, Rival] = {
        "parents": changing(alone, gaps="drop"),
        "signs": changing([_unsigned(outline) for outline, _ in signed]),
        "judgements": changing(
            [believing(f, imported=True) for f in bearing if f.judged_rows.any()]
        ),
        "imported tables": changing([believing(family, imported=False) for family in imported]),
        "data": changing([_unsigned(f.outline) for f in imported], gaps="drop", learns=False),
        "incomplete rows": changing([f.outline for f in bearing if network.uses_em], gaps="drop"),
    }
    for outline, at in signed:
        signs = (*outline.signs[:at], "?", *outline.signs[at + 1 :])
        found[outline.parents[at], outline.child] = changing([replace(outline, signs=signs)])
    return {question: rival for question, rival in found.items() if rival.outlines}


def _unsigned(outline: Outline) -> Outline:
    return replace(outline, signs=("?",) * len(outline.signs))
