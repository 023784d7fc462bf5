"""The ways of fitting that a log-loss run sets against each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qcore.analysis.validation.losses import Question
from qcore.learning.dataset import CptSpec
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.project.priors import elicited_counts

# Every question is put to SHRINK. Under ISO and CML any sign smooths a sparse table, so that a sign
# on noise would seem to help, and a wrong one would seldom seem to hurt.
ASKED = "shrink"


@dataclass(frozen=True, eq=False)
class Ablation:
    """The network with one thing taken away.

    `specs` replace those of the same child. `gaps` replaces the setting, and without
    `learns` the training rows are ignored.
    """

    specs: Mapping[str, CptSpec]
    gaps: str | None = None
    learns: bool = True


def ablations(network: Network, scored: Sequence[Family]) -> dict[Question, Ablation]:
    """A rival for each question that applies to these families."""
    specs = [family.spec for family in scored]
    # Through an unobserved variable, what is believed of any table bears on the scored ones.
    bearing = scored if all(family.rows for family in scored) else network.families()
    signed = [(f.spec, at) for f in bearing for at, sign in enumerate(f.signs) if sign != "?"]
    worth = network.project.settings.worth

    def believing(family: Family, *, imported: bool) -> CptSpec:
        kept = [elicited for elicited in family.priors if imported and elicited.row is None]
        scales = [member.scale for member in family.members]
        return replace(family.spec, judged=elicited_counts(kept, scales, worth))

    def changing(changed: Sequence[CptSpec], **more: Any) -> Ablation:
        return Ablation({spec.child: spec for spec in changed}, **more)

    alone = [CptSpec(o.child, (), (), o.shape[-1:]) for o in specs if o.parents]
    imported = [family for family in bearing if family.imported]
    found: dict[Question, Ablation] = {
        "parents": changing(alone, gaps="drop"),
        "signs": changing([_unsigned(spec) for spec, _ in signed]),
        "judgements": changing(
            [believing(f, imported=True) for f in bearing if f.judged_rows.any()]
        ),
        "imported tables": changing([believing(family, imported=False) for family in imported]),
        "data": changing([_unsigned(f.spec) for f in imported], gaps="drop", learns=False),
        "incomplete rows": changing([f.spec for f in bearing if network.uses_em], gaps="drop"),
    }
    for spec, at in signed:
        signs = (*spec.signs[:at], "?", *spec.signs[at + 1 :])
        found[spec.parents[at], spec.child] = changing([replace(spec, signs=signs)])
    return {question: ablation for question, ablation in found.items() if ablation.specs}


def _unsigned(spec: CptSpec) -> CptSpec:
    return replace(spec, signs=("?",) * len(spec.signs))
