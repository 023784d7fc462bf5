"""Edits of the panel: asking it, taking in its replies, and deciding."""

import re
import secrets
import string
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qcore.errors import QcoreError
from qcore.network.edits.arrows import set_signs
from qcore.network.network import Network
from qcore.network.panel.unused import unused
from qcore.network.panel.votes import Tally, ids_of, tallies
from qcore.notes import quote
from qcore.project.panel import Decision, Panel, PlannedRow, checked_name, name_key
from qcore.project.priors import ElicitedPrior
from qcore.project.project import Project
from qcore.project.questionnaire import Reply

_SHORTEST_SOUGHT = 3  # a shorter name in a reason cannot be told from a word


class ForeignReplyError(QcoreError):
    """A reply to another panel's questionnaire."""


@dataclass(frozen=True)
class Receipt:
    """What taking in one reply did: how many `answers` it has, and how many it `replaced`."""

    expert: str
    kind: str
    answers: int
    replaced: int
    unused: tuple[str, ...]


def start(network: Network) -> Project:
    """Give the panel an id, so that it can be asked. An example's invented experts go."""
    project = network.project
    if project.panel.invented:
        project = replace(remove_experts(network, *project.panel.experts), panel=Panel())
    return _with(project, id=project.panel.id or secrets.token_hex(8))


def set_introduction(network: Network, text: str) -> Project:
    return _with(network.project, introduction=text.strip())


def set_pooled(network: Network, pooled: bool) -> Project:
    return _with(network.project, pooled=pooled)


def add_round(network: Network, rows: Sequence[PlannedRow]) -> Project:
    return _with(network.project, rounds=(*network.project.panel.rounds, tuple(rows)))


def set_left_out(network: Network, expert: str, left_out: bool) -> Project:
    project = network.project
    others = set(project.panel.left_out) - {expert}
    names = (name for name in project.experts if name in others or (left_out and name == expert))
    return _with(project, left_out=tuple(names))


def remove_experts(network: Network, *names: str) -> Project:
    """Delete these experts with all their answers."""
    project, panel = network.project, network.project.panel
    return _with(
        replace(project, priors=tuple(p for p in project.priors if p.expert not in names)),
        experts=tuple(name for name in panel.experts if name not in names),
        left_out=tuple(name for name in panel.left_out if name not in names),
        votes=tuple(vote for vote in panel.votes if vote.expert not in names),
    )


def check_reply(network: Network, reply: Reply, *, any_panel: bool = False) -> None:
    """Refuse a reply that is empty, has no name, or answers another panel's questions."""
    if not (reply.votes or reply.priors):
        raise QcoreError("It holds no answers. If it is the questionnaire, ask for the reply.")
    checked_name(reply.expert)
    own = network.project.panel.id
    if not any_panel and not (own and reply.questionnaire.panel == own):
        raise ForeignReplyError(
            f"It answers a questionnaire from another project, {quote(reply.questionnaire.title)}."
        )


def receive(
    network: Network, replies: Iterable[Reply], *, any_panel: bool = False
) -> tuple[Project, list[Receipt]]:
    """Keep replies, in the order in which they were written, or refuse them as `check_reply` does.

    A reply replaces what the same expert said before to any of its questions, even those that it
    skips. Answers that do not fit the network are kept too, and count once they do.
    """
    project, receipts = network.project, []
    experts = {name_key(name): name for name in project.experts}
    votes, priors = list(project.panel.votes), list(project.priors)
    for reply in sorted(replies, key=lambda reply: reply.written):
        check_reply(network, reply, any_panel=any_panel)
        name = experts.setdefault(name_key(reply.expert), checked_name(reply.expert))
        reply = reply if reply.expert == name else replace(reply, expert=name)
        asked, before = reply.questionnaire, len(votes) + len(priors)
        arrows = {(item.parent, item.child) for item in asked.items}
        rows = {
            (item.child, frozenset(asked.given(item).items()))
            for item in asked.items
            if item.row is not None
        }
        votes = [vote for vote in votes if vote.expert != name or vote.ends not in arrows]
        priors = [prior for prior in priors if prior.expert != name or _place(prior) not in rows]
        receipts.append(
            Receipt(
                name,
                asked.kind,
                len(reply.votes) + len(reply.priors),
                before - len(votes) - len(priors),
                tuple(unused(network, reply.votes, reply.priors)),
            )
        )
        votes += reply.votes
        priors += reply.priors
    names = tuple(dict.fromkeys([*project.experts, *(receipt.expert for receipt in receipts)]))
    project = replace(project, priors=tuple(priors))
    return _with(project, experts=names, votes=tuple(votes)), receipts


def adopt_undisputed(network: Network) -> Project:
    """Give each arrow the sign on which the panel agrees, unless another was decided for it."""
    found = [(t, t.agreed, "") for t in tallies(network) if t.agreed and t.can_be_adopted]
    return _decided(network, found)


def decide(network: Network, parent: str, child: str, sign: str, reason: str = "") -> Project:
    """Give an arrow a sign in view of the votes so far."""
    found = [(t, sign, reason.strip()) for t in tallies(network) if t.arrow.ends == (parent, child)]
    if not found:
        raise QcoreError(f"The panel has no votes on an arrow from “{parent}” to “{child}”.")
    return _decided(network, found)


def with_letters(network: Network) -> Project:
    """A copy to hand out, with a letter for each expert's name, in reasons too.

    It has no panel id, since a later reply could not be matched to its writer's letter.
    """
    project, panel = network.project, network.project.panel
    letters = {name: letter(at) for at, name in enumerate(project.experts)}
    sought = sorted((n for n in letters if len(n) >= _SHORTEST_SOUGHT), key=len, reverse=True)
    pattern = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, sought))})(?!\w)")

    def hidden(text: str) -> str:
        return pattern.sub(lambda found: letters[found[0]], text) if sought else text

    def lettered(answer: Any) -> Any:
        return replace(answer, expert=letters.get(answer.expert, ""), reason=hidden(answer.reason))

    return _with(
        replace(
            project,
            arrows=tuple(replace(arrow, reason=hidden(arrow.reason)) for arrow in project.arrows),
            priors=tuple(p if p.is_imported else lettered(p) for p in project.priors),
        ),
        id="",
        introduction=hidden(panel.introduction),
        experts=tuple(letters[name] for name in panel.experts),
        left_out=tuple(letters[name] for name in panel.left_out if name in letters),
        votes=tuple(map(lettered, panel.votes)),
        decisions=tuple(replace(made, reason=hidden(made.reason)) for made in panel.decisions),
    )


def letter(at: int) -> str:
    """
    >>> [letter(at) for at in (0, 25, 26, 27)]
    ['A', 'Z', 'AA', 'AB']
    """
    rest, last = divmod(at, 26)
    return (letter(rest - 1) if rest else "") + string.ascii_uppercase[last]


def _decided(network: Network, choices: Sequence[tuple[Tally, str, str]]) -> Project:
    project = set_signs(network, {tally.arrow.ends: sign for tally, sign, _ in choices})
    decisions = {(made.parent, made.child): made for made in project.panel.decisions}
    for tally, sign, reason in choices:
        ends = ids_of(network, tally.arrow)
        decisions[ends] = Decision(*ends, sign, tally.dissent(sign), reason)
    return _with(project, decisions=tuple(decisions.values()))


def _place(prior: ElicitedPrior) -> tuple[str, frozenset[tuple[str, str]]]:
    return prior.child_id, frozenset(prior.given.items())


def _with(project: Project, **changes: Any) -> Project:
    return replace(project, panel=replace(project.panel, **changes))
